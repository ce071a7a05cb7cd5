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
