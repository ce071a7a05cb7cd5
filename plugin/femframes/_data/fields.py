"""A field: one quantity on one block, whichever arrays hold it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import FrameError
from femframes_core._blocks import Array
from femframes_core._kernel import blank
from femframes_core._layout import Layout
from femframes_core._recognition import Reading
from femframes_core._samples import Samples

from .arrays import to_numpy, to_vtk
from .block import Block, Support
from .records import Record, Records

# What stands before and after a field's name in the names of its arrays.
Affixes = tuple[tuple[str, str], ...]
REAL: Affixes = (("", ""),)
COMPLEX: Affixes = (("", "_real"), ("", "_imag"))


def array_names(name: str, affixes: Affixes) -> list[str]:
    return [f"{before}{name}{after}" for before, after in affixes]


@dataclass(frozen=True, eq=False)
class StoredField:
    """``members`` is for a field split over several arrays: the member and its column, for each column.

    ``role`` is ``"axes"`` for stored local axes and ``"copy"`` for SALOME's copies of three columns.
    """

    block: Block
    support: Support
    name: str
    width: int
    components: tuple[str, ...] | None
    reading: Reading
    affixes: Affixes = REAL
    members: tuple[tuple[str, int], ...] = ()
    record: Record | None = None
    role: str = "field"
    stated: bool = False  # the layout is what the user said
    is_float: bool = True
    packed_complex: bool = False  # pyvista's complex scalar: two columns of one array

    @property
    def layout(self) -> Layout:
        """Plain columns, if it is not understood as directional."""
        return self.reading.layout or Layout.of_scalars(self.width, self.components)

    @property
    def is_directional(self) -> bool:
        return bool(self.layout.parts)

    @property
    def arrays(self) -> list[str]:
        """The names of all the arrays that hold it."""
        stems = dict.fromkeys(member for member, _ in self.members) or [self.name]
        return [name for stem in stems for name in array_names(stem, self.affixes)]

    @property
    def title(self) -> str:
        return repr(self.name) + (f" in block {self.block.name!r}" if self.block.path else "")

    def vtk_array(self, name: str | None = None) -> vtkDataArray:
        return self.support.holder(self.block.dataset).GetArray(name or self.arrays[0])

    def samples(self) -> Samples:
        samples = self.block.samples(self.support, self.vtk_array())
        for name in self.arrays:
            if self.vtk_array(name).GetNumberOfTuples() != len(samples):
                raise FrameError(f"{name!r} does not have one row for each {samples.noun}. Mend or remove that array.")
        return samples

    def halves(self) -> list[Array]:
        """The values; for a complex pair, the real and the imaginary ones."""
        if not self.members:
            return [to_numpy(self.vtk_array(name)) for name in self.arrays]
        return [
            np.column_stack([to_numpy(self.vtk_array(before + name + after))[:, k] for name, k in self.members])
            for before, after in self.affixes
        ]

    def values(self) -> Array:
        """One real or complex array."""
        halves = self.halves()
        if self.packed_complex:
            halves = [halves[0][:, :1], halves[0][:, 1:]]
        if len(halves) == 1:
            return halves[0]
        values = np.empty(halves[0].shape, dtype=np.result_type(*halves, np.complex64))
        values.real, values.imag = halves
        return values


def put_field(
    dataset: vtkDataSet,
    records: Records,
    support: Support,
    name: str,
    halves: Sequence[Array],
    record: Record,
    affixes: Affixes | None = None,
) -> None:
    """Add the arrays of a result, and their entries to ``records``."""
    for array_name, values in zip(array_names(name, affixes or (REAL, COMPLEX)[len(halves) - 1]), halves):
        support.add(dataset, to_vtk(values, array_name, record.components))
        records[support.kind, array_name] = record


def as_halves(values: Array) -> list[Array]:
    return [values.real, values.imag] if values.dtype.kind == "c" else [values]


def share_nan(halves: Sequence[Array], layout: Layout) -> None:
    """Make a vector or tensor that is NaN in one half of a complex pair NaN in the other, in place."""
    for part in layout.parts if len(halves) == 2 else ():
        spoilt = np.isnan(halves[0][:, part.columns[0]]) != np.isnan(halves[1][:, part.columns[0]])
        for half in halves:
            blank(half, spoilt, part)
