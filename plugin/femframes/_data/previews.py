"""Plain arrays that stand for those that ParaView can neither colour nor warp by."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray

from femframes_core._arrays import blocks
from femframes_core._mesh import Quadrature

from .arrays import component_names, set_units, to_numpy, to_vtk, units_of

PEAK, VECTOR = "_peak", "_Vector"


def cell_peaks(array: vtkDataArray, rows: Quadrature) -> vtkDataArray:
    """Of each component, the value of the largest size among each cell's samples, with its sign."""
    values = to_numpy(array)
    peaks = np.full((len(rows.counts), values.shape[1]), np.nan, dtype=np.result_type(values, np.float32))
    for count in (np.flatnonzero(np.bincount(rows.counts)[1:]) + 1).tolist():
        cells = np.flatnonzero(rows.counts == count)
        for block in blocks(len(cells), max((1 << 14) // count, 1)):
            own = values.take(rows.starts[cells[block]] + np.arange(count)[:, None], axis=0).astype(
                peaks.dtype, copy=False
            )
            low, high = np.fmin.reduce(own), np.fmax.reduce(own)
            peaks[cells[block]] = np.where(-low > high, low, high)
    return set_units(to_vtk(peaks, array.GetName() + PEAK, component_names(array)), units_of(array))


def bending_moments(array: vtkDataArray) -> vtkDataArray | None:
    """The size of a beam's bending moment, which does not depend on how the beam is twisted."""
    columns = [k for k, name in enumerate(component_names(array) or ()) if name in ("MFY", "MFZ")]
    if not columns:
        return None
    moments = to_vtk(np.linalg.norm(to_numpy(array)[:, columns], axis=1), f"{array.GetName()}_bending")
    return set_units(moments, [units_of(array)[columns[0]]])


def translations(array: vtkDataArray) -> vtkDataArray | None:
    """The three columns DX DY DZ of an array that starts with those, or with DX DY alone."""
    names, values = component_names(array) or (), to_numpy(array)
    if names[:2] != ("DX", "DY") or values.dtype.kind != "f":
        return None
    count = 3 if names[2:3] == ("DZ",) else 2
    return to_vtk(np.pad(values[:, :count], ((0, 0), (0, 3 - count))), array.GetName() + VECTOR, ("DX", "DY", "DZ"))
