"""Stress linearised through a wall, on one line or everywhere, and fields round an axis."""

from .charts import HARMONICS, Chart, chart_for, chart_of
from .circle import around_axis
from .line import through_wall
from .skin import linearise
from .stress import is_linearisable
from .tables import harmonics_table, worst_points
