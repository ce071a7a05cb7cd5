"""A field: one quantity on one block, whichever arrays hold it."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray

from femframes_core import FrameError
from femframes_core._arrays import Array
from femframes_core._fields import Grounds, Law, Layout, Meaning, Nature, nature_of
from femframes_core._mesh import Samples

from .._data import VECTOR, Block, Support, to_numpy
from .cases import name_in_case
from .records import Record

# What stands before and after a field's name in the names of its arrays.
Affixes = tuple[tuple[str, str], ...]
REAL: Affixes = (("", ""),)
COMPLEX: Affixes = (("", "_real"), ("", "_imag"))
_ASTER_COMPLEX: Affixes = (("REEL____", ""), ("IMAG____", ""))
CALCULIX_COMPLEX: Affixes = (("", ""), ("", "I"))  # roughly: the table below has the exact names

# By the real part. CalculiX's names have eight letters at most, and ccx2paraview renames only the real parts.
CALCULIX_IMAGINARY = {
    **{
        name: f"{name}I"
        for name in ["DISP", "STRESS", "FORC", "ZZSTR", "CONTACT", "EMFE", "EMFB", "NDTEMP", "FLUX", "RFL"]
    },
    "TOSTRAIN": "TOSTRAII",
    "MESTRAIN": "MESTRAII",
    "U": "DISPI",
    "S": "STRESSI",
    "E": "TOSTRAII",
    "RF": "FORCI",
}


def array_names(name: str, affixes: Affixes) -> list[str]:
    """What is made from one of CalculiX's pairs has the usual names, such as DISP_cyl_real and DISP_cyl_imag."""
    if affixes == CALCULIX_COMPLEX:
        return [name, CALCULIX_IMAGINARY[name]] if name in CALCULIX_IMAGINARY else array_names(name, COMPLEX)
    return [f"{before}{name}{after}" for before, after in affixes]


def as_real_half(name: str) -> tuple[str, Affixes] | None:
    """The complex field whose real half an array of this name would be, and how its halves are named."""
    for affixes in (COMPLEX, _ASTER_COMPLEX):
        if match := re.fullmatch(f"{affixes[0][0]}(.+){affixes[0][1]}", name):
            return match[1], affixes
    return (name, CALCULIX_COMPLEX) if name in CALCULIX_IMAGINARY else None


@dataclass(frozen=True, eq=False)
class StoredField:
    """``members`` is for a field split over several arrays: the member and its column, for each column."""

    block: Block
    support: Support
    name: str
    width: int
    components: tuple[str, ...] | None
    meaning: Meaning
    affixes: Affixes = REAL
    members: tuple[tuple[str, int], ...] = ()
    record: Record | None = None
    split_record: Record | None = None  # that of the field that this array is, or was, a member of
    is_float: bool = True
    packed_complex: bool = False  # pyvista's complex scalar: two columns of one array

    @property
    def layout(self) -> Layout:
        return self.meaning.layout

    @property
    def is_directional(self) -> bool:
        return self.meaning.is_directional

    @property
    def key(self) -> tuple[str, str]:
        return self.support.kind, self.name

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

    def rows(self, ids: Array) -> Array:
        """Some of the values; of a complex pair, the real ones."""
        before, after = self.affixes[0]
        if not self.members:
            return to_numpy(self.vtk_array())[ids].astype(float)
        columns = [to_numpy(self.vtk_array(before + name + after))[ids, k] for name, k in self.members]
        return np.column_stack(columns).astype(float)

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


def original_of(copy: StoredField) -> str:
    return copy.name.removesuffix(VECTOR)


def nature(field: StoredField) -> Nature:
    if not field.is_float:
        return Nature(Law.FIXED)
    return nature_of(name_in_case(field.name), field.meaning)


def record_of(field: StoredField) -> Record:
    """One that keeps how the field is read, for each of its arrays."""
    meaning, record = field.meaning, field.record or Record(field.layout, field.components)
    if field.members:
        record = Record(field.layout, None, part_of=field.name, members=field.members)
    return replace(
        record,
        layout=field.layout,
        lost=meaning.lost if record.frame is None else record.lost,
        configuration=meaning.configuration,
        order=meaning.order,
        shear=meaning.shear,
        doubt=meaning.doubt,
        unread=meaning.unread,
    )


def record_to_keep(field: StoredField) -> Record | None:
    """For a result that holds the same field. The marks and the values that showed how to read it may not be there."""
    meaning = field.meaning
    is_known = meaning.grounds in (Grounds.STATED, Grounds.RECORDED) or meaning.needs_record or meaning.is_by_solver
    return record_of(field) if is_known and not meaning.doubtful else field.record
