"""Arrays that are only for display: the peaks of fields inside cells, and the component that a filter shows."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core._faults import Unsuitable
from femframes_core._fields import Layout

from ..._data import (
    CELLS,
    OWN_PREFIX,
    PEAK,
    Block,
    cell_peaks,
    component_names,
    set_units,
    supported_arrays,
    to_numpy,
    to_vtk,
    units_of,
)
from ..records import Record, Records

SHOWN = Record(Layout.of_scalars(1), None, display="component")


def shown_arrays(records: Records) -> list[tuple[str, str]]:
    return [key for key, record in records.items() if record.display == SHOWN.display]


def is_peak(name: str, record: Record | None) -> bool:
    return name.endswith(PEAK) and record is not None and record.display == "peak"


def add_peaks(block: Block, dataset: vtkDataSet, records: Records, names: Iterable[str]) -> None:
    """``name_peak`` for some element-node and Gauss-point arrays of ``dataset``, which has the cells of ``block``."""
    names = {name for name in names if not name.startswith(OWN_PREFIX)}
    for support, name, array in list(supported_arrays(dataset)):
        if support.kind == "quadrature" and name in names and (rows := block.samples(support, array).quadrature):
            for peaks in (cell_peaks(one, rows) for one in (array, _bending_moments(array)) if one is not None):
                CELLS.add(dataset, peaks)
                # Each component peaks at a sample of its own, so together they are no vector or tensor.
                layout = Layout.of_scalars(peaks.GetNumberOfComponents(), component_names(peaks))
                records["cell", peaks.GetName()] = Record(layout, component_names(peaks), display="peak")


def renew_peaks(dataset: vtkDataSet, records: Records, origin: vtkDataSet | None) -> None:
    """A dataset that shows some fields by their peaks shows its results so too, and never stale values."""
    if not any(is_peak(name, record) for (_, name), record in records.items()):
        return
    new = [name for _, name, array in supported_arrays(dataset) if _is_new(array, origin)]
    with suppress(Unsuitable):  # rows that are adrift from their cells have not been changed
        add_peaks(Block.alone(dataset), dataset, records, new)


def _is_new(array: vtkDataArray, origin: vtkDataSet | None) -> bool:
    return origin is None or origin.GetFieldData().GetArray(array.GetName()) is not array


def _bending_moments(array: vtkDataArray) -> vtkDataArray | None:
    """The size of a beam's bending moment, which does not depend on how the beam is twisted."""
    columns = [k for k, name in enumerate(component_names(array) or ()) if name in ("MFY", "MFZ")]
    if not columns:
        return None
    moments = to_vtk(np.linalg.norm(to_numpy(array)[:, columns], axis=1), f"{array.GetName()}_bending")
    return set_units(moments, [units_of(array)[columns[0]]])
