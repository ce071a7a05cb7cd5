"""The plot of a line through the wall, or of a circle round the axis. It needs no display."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core import FrameError
from femframes_core._arrays import Array
from femframes_core._faults import Name, Remedy

from .._data import to_numpy, units_of
from .._operations.walls import HARMONICS, Chart, chart_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PLOT_FORMATS = (".png", ".svg", ".pdf")
_ORDERS_SHOWN = 13
_CURVES = Name("through_wall or around_axis", "Through Wall or Around Axis", "through-wall or around-axis")


def write_plot(path: Path, curve: vtkDataObject) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    chart = chart_of(curve) if isinstance(curve, vtkDataSet) else None
    if chart is None:
        raise FrameError(
            f"A {path.suffix} file is the plot of a line or a circle, and this mesh is neither.",
            Remedy.naming("Write it as .vtu, or plot a result of {}.", _CURVES),
        )
    amplitudes = curve.GetFieldData().GetArray(chart.series[0].array + HARMONICS)
    with rc_context({"text.parse_math": False, "text.usetex": False}):  # names are text, whatever signs they hold
        figure = Figure(figsize=(7, 4.5) if amplitudes is None else (11, 4.5), layout="constrained")
        if amplitudes is None:
            _draw_curves(figure.subplots(), curve, chart)
        else:
            left, right = figure.subplots(1, 2, width_ratios=(3, 2))
            _draw_curves(left, curve, chart, period=360)
            _draw_harmonics(right, to_numpy(amplitudes)[:_ORDERS_SHOWN], chart)
        figure.savefig(path, format=path.suffix.lower()[1:], dpi=130)


def _draw_curves(axes: Axes, curve: vtkDataSet, chart: Chart, period: float | None = None) -> None:
    arrays = curve.GetPointData()
    x = to_numpy(arrays.GetArray(chart.x))[:, 0]
    x = x if period is None else np.append(x, period)
    lines = []
    for series in chart.series:
        values = np.resize(to_numpy(arrays.GetArray(series.array))[:, series.column], len(x))  # which closes a circle
        lines += axes.plot(x, values, linestyle=series.style, linewidth=2)
    unit = units_of(arrays.GetArray(chart.series[0].array))[0]
    axes.set(xlabel=chart.x_title, ylabel=chart.y_title + f" [{unit}]" * bool(unit), xlim=(x[0], x[-1]))
    if period is not None:
        axes.set_xticks(np.linspace(0, period, 9))
    axes.grid(alpha=0.3)
    axes.legend(lines, [series.label for series in chart.series])


def _draw_harmonics(axes: Axes, amplitudes: Array, chart: Chart) -> None:
    orders, width = np.arange(len(amplitudes)), 0.8 / len(chart.series)
    for number, series in enumerate(chart.series):
        axes.bar(orders - 0.4 + (number + 0.5) * width, np.nan_to_num(amplitudes[:, series.column]), width)
    axes.set(xlabel="order of the harmonic", ylabel="amplitude", xticks=orders)
    axes.grid(alpha=0.3, axis="y")
