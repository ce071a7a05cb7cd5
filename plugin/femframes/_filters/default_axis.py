"""Noticing that the axis was left at its default on a model that plainly has another."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Cylindrical, FrameError
from femframes_core._frames import AXIS, ORIGIN, Fitted, fit_report

from .._data import Model
from .._fields import fitted_frame
from .properties import Values

_ABOUT_AN_AXIS = ("Cylindrical", "Shell along cylinder")
_MOST_TILT, _MOST_OFFSET = np.radians(1), 0.02  # the second is a share of the radius


def uses_default_axis(values: Values) -> bool:
    is_default = all(tuple(values[one.name]) == one.default for one in (ORIGIN, AXIS))
    return values["Frame"] in _ABOUT_AN_AXIS and is_default and not values["FitToModel"]


def doubt_of_default_axis(mesh: vtkDataObject) -> str:
    """A warning; empty if the model is round about global Z, or about nothing. Every process must ask."""
    model = Model(mesh)
    try:
        found = fitted_frame(model, Fitted("axis or centreline"))
    except FrameError:
        return ""
    fit, start = getattr(found, "fit", None), "The axis is still global Z through (0, 0, 0), but the model"
    if fit is None:
        return ""
    if not isinstance(found, Cylindrical):
        return f"{start} is a bent tube. Set Frame to Centreline or Wall."
    origin, axis = np.array(found.origin), np.array(found.axis)
    # How far the fitted axis is from Z, where it passes the middle of the model.
    middle = origin + axis * ((model.context.bounds.mean(axis=0) - origin) @ axis)
    if np.hypot(*axis[:2]) <= _MOST_TILT and np.hypot(*middle[:2]) <= _MOST_OFFSET * fit.radius:
        return ""
    return f"{start} is round about another. Tick Fit To Model, or type it: {fit_report(found)}."
