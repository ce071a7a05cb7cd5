"""Which arrays of a block become MED fields, and with which type of number."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

from femframes_core._arrays import Array
from femframes_core._faults import listing
from femframes_core._mesh import Quadrature

from .._data import Block, Support, component_names, numeric_arrays, read_note, to_numpy, units_of
from .._fields import COMPLEX, array_names
from .read_mesh import MESH_NOTE
from .write_mesh import LABELS

TYPE_CODES = {"float64": 6, "float32": 4, "int32": 24, "int64": 26}
_AXES = {"frame_x": "REPLO_1", "frame_y": "REPLO_2", "frame_z": "REPLO_3"}
_NO_RESULTS = (*LABELS, vtkDataSetAttributes.GhostArrayName())


class Values(NamedTuple):
    """One array that is a result. The mesh calls it ``array``, MED ``name``, and `MedFile` will call it ``when_read``.

    ``stored_type`` is the type of integer that a MED file had it in.
    """

    name: str
    array: str
    when_read: str
    support: Support
    values: Array
    rows: Quadrature | None
    components: tuple[str, ...] | None = None
    units: tuple[str, ...] = ()
    stored_type: str = ""

    @property
    def number_type(self) -> np.dtype:
        """Integers that were read with gaps have become floats."""
        is_whole = self.stored_type and self.values.dtype.kind == "f" and fits(self.values, np.dtype(self.stored_type))
        return np.dtype(self.stored_type) if is_whole else self.values.dtype

    @property
    def med_type(self) -> np.dtype:
        """Integers get 32 bits where those will do, since older programs read no others."""
        own = self.number_type
        if own.kind == "f":
            return np.dtype(np.float32 if own.itemsize <= 4 else np.float64)
        choices = map(np.dtype, ("int64",) if self.stored_type == "int64" else ("int32", "int64"))
        return next((one for one in choices if fits(self.values, one)), np.dtype(float))


def fits(values: Array, integers: np.dtype) -> bool:
    """Rows of NaN do not count: an integer field gets those where it is absent."""
    known, limits = values[~np.isnan(values).all(axis=1)] if values.dtype.kind == "f" else values, np.iinfo(integers)
    if not known.size:
        return True
    if not np.isfinite(known).all() or (known.dtype.kind == "f" and (known % 1).any()):
        return False
    return limits.min <= int(known.min()) and int(known.max()) <= limits.max


def results_of(block: Block, exports_axes: bool) -> Iterator[Values]:
    """``exports_axes``: the axes were added for the file alone, so they keep MED's names when it is read."""
    left_out = {*_NO_RESULTS, *(_AXES[name] for name in block.array_names() if name in _AXES and exports_axes)}
    integers = (read_note(block.dataset, MESH_NOTE) or {}).get("integers", {})
    for support, name, array in block.arrays():
        if name in left_out:
            continue
        values, rows = to_numpy(array), block.samples(support, array).quadrature
        if name in block.complex_names.get(support.kind.upper(), ()):
            for column, half in enumerate(array_names(name, COMPLEX)):
                yield Values(half, name, half, support, values[:, column : column + 1], rows)
        else:
            in_file, labels = _AXES.get(name, name), (component_names(array), tuple(units_of(array)))
            stored_type = integers.get(name) if integers.get(name) in ("int32", "int64") else ""
            yield Values(in_file, name, in_file if exports_axes else name, support, values, rows, *labels, stored_type)


def warn_of_text(block: Block) -> None:
    for holder in (block.dataset.GetPointData(), block.dataset.GetCellData()):
        names = {holder.GetArrayName(position) for position in range(holder.GetNumberOfArrays())}
        if others := names - {name for name, _ in numeric_arrays(holder)} - {None}:
            block.context.findings.warn(
                f"Not written, since MED fields are numbers: {listing(sorted(others, key=str))}."
            )
