"""Which columns of an array form vectors and tensors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from .._faults import Json

# A component, by the numbers of its axes: (1,) is Y of a vector, and (0, 2) is XZ of a tensor.
Slot = tuple[int, ...]

VECTOR_SLOTS: tuple[Slot, ...] = ((0,), (1,), (2,))
TENSOR_SLOTS: tuple[Slot, ...] = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2))  # VTK's order
MATRIX_SLOTS: tuple[Slot, ...] = tuple((i, j) for i in range(3) for j in range(3))

# The kinds of part, and the components of each when it is whole.
SLOTS: dict[str, tuple[Slot, ...]] = {
    "vector": VECTOR_SLOTS,
    "axial": VECTOR_SLOTS,
    "tensor": TENSOR_SLOTS,
    "matrix": MATRIX_SLOTS,
    "shell vector": ((0,), (1,)),
    "shell tensor": ((0, 0), (1, 1), (0, 1)),
}
# A beam's forces and moments, and the strains and curvatures that go with them, in its own axes.
# They are listed by prefix and kind, under code_aster's names.
BEAM_NAMES = {
    ("F", "vector"): ("N", "VY", "VZ"),
    ("M", "axial"): ("MT", "MFY", "MFZ"),
    ("E", "vector"): ("EPXX", "GAXY", "GAXZ"),
    ("K", "axial"): ("GAT", "KY", "KZ"),
}

_ASTER_TENSOR_SLOTS: tuple[Slot, ...] = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))
_ASTER_TENSOR_PREFIXES = ("SI", "EP")  # of stresses and strains, as in SIXX and EPXX
_SIGNED_BEAM_STRESSES = ("SVY", "SVZ", "SMT", "SMFY", "SMFZ")  # code_aster's, each from one force or moment
_TITLES = {"axial": "axial vector", "tensor": "symmetric tensor", "matrix": "full tensor"}


class Column(NamedTuple):
    """One component of a part, or, with no kind, a scalar called ``prefix``, which passes through unturned.

    SIXY has the prefix "SI", the kind "tensor" and the slot (0, 1).
    """

    prefix: str
    kind: str = ""
    slot: Slot = ()

    def name(self, labels: str) -> str:
        """The letters of its axes follow the prefix, or take the place of its stars, as in FLU*_INF."""
        letters = [labels[axis] for axis in self.slot]
        if not self.kind or self.prefix.count("*") != len(letters):
            return self.prefix + "".join(letters)
        return "".join(piece + letter for piece, letter in zip(self.prefix.split("*"), [*letters, ""]))


class Part(NamedTuple):
    """One vector or tensor: ``columns[k]`` holds the component ``slots[k]``. The others are zero."""

    prefix: str
    kind: str
    columns: tuple[int, ...]
    slots: tuple[Slot, ...]

    @property
    def in_shell(self) -> bool:
        return self.kind.startswith("shell")

    @property
    def is_whole(self) -> bool:
        return len(self.slots) == len(SLOTS[self.kind])

    @property
    def title(self) -> str:
        title = _TITLES.get(self.kind, self.kind)
        return title if self.is_whole else f"plane {title}"

    @property
    def normal(self) -> int | None:
        """For a part with missing components, the axis normal to its plane; None if it has no such axis."""
        present = set(self.slots)
        for axis in (2, 1, 0):
            if present in self._plane_slots(normal=axis):
                return axis
        return None

    def _plane_slots(self, normal: int) -> list[set[Slot]]:
        """The sets of components that plane models store of this kind."""
        whole = set(SLOTS[self.kind])
        in_plane = {slot for slot in whole if normal not in slot}
        if self.kind == "axial":
            return [in_plane, {(normal,)}]  # a plane model turns about its normal alone
        if len(self.slots[0]) == 1:
            return [in_plane]
        with_normal_stress = in_plane | {(normal, normal)}  # as in plane strain
        with_transverse_shear = whole - {(normal, normal)}  # as in a thick shell
        return [in_plane, with_normal_stress, with_transverse_shear]

    @property
    def lacks_diagonal(self) -> bool:
        return self.kind in ("tensor", "matrix") and any((k, k) not in self.slots for k in range(3))


@dataclass(frozen=True)
class Layout:
    """What each column of a field holds.

    ``engineering``: shear columns hold twice the tensor's component. ``root_two``: the prefixes of the tensors whose
    shear columns hold √2 times it instead. ``beam``: the parts in `BEAM_NAMES` are a beam's. ``labels``: the letters
    for the three axes that the component names were written in.
    """

    columns: tuple[Column, ...]
    engineering: bool = False
    beam: bool = False
    labels: str = "XYZ"
    root_two: tuple[str, ...] = ()

    @classmethod
    def of(cls, kind: str, slots: tuple[Slot, ...] | None = None, prefix: str = "") -> Layout:
        """A field that is one vector or tensor."""
        return cls(tuple(Column(prefix, kind, slot) for slot in slots or SLOTS[kind]))

    @classmethod
    def of_scalars(cls, width: int, names: Sequence[str] | None = None) -> Layout:
        """A field whose columns all pass through."""
        return cls(tuple(Column(name) for name in names or [""] * width))

    @property
    def has_signed_beam_scalars(self) -> bool:
        """Such as the stress that one bending moment gives: its sign goes with axes that a mirror would reverse."""
        return any(column.prefix.upper() in _SIGNED_BEAM_STRESSES for column in self.columns)

    @property
    def width(self) -> int:
        return len(self.columns)

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        found: dict[tuple[str, str], list[int]] = {}
        for position, column in enumerate(self.columns):
            if column.kind:
                found.setdefault((column.prefix, column.kind), []).append(position)
        return tuple(
            Part(prefix, kind, tuple(positions), tuple(self.columns[k].slot for k in positions))
            for (prefix, kind), positions in found.items()
        )

    @cached_property
    def extras(self) -> list[int]:
        """The columns that pass through."""
        return [position for position, column in enumerate(self.columns) if not column.kind]

    @cached_property
    def copies(self) -> list[tuple[int, int]]:
        """The columns that repeat another, each with that one. In a symmetric tensor of nine, "copy1" is YX."""
        sources = {f"copy{k}": k for k, column in enumerate(self.columns) if column.kind}
        return [(k, sources[self.columns[k].prefix]) for k in self.extras if self.columns[k].prefix in sources]

    @cached_property
    def in_shell(self) -> bool:
        return any(part.in_shell for part in self.parts)

    @property
    def has_shear(self) -> bool:
        return any(part.kind.endswith("tensor") for part in self.parts)

    @property
    def shear(self) -> str:
        if self.root_two:
            return "mandel"
        return "engineering" if self.engineering else "tensorial"

    def with_shear(self, shear: str) -> Layout:
        """With "tensorial", "engineering" or "mandel" shear in all its symmetric tensors."""
        tensors = tuple(part.prefix for part in self.parts if part.kind.endswith("tensor"))
        engineering = shear == "engineering" and bool(tensors)
        return replace(self, engineering=engineering, root_two=tensors if shear == "mandel" else ())

    def shear_factor(self, part: Part) -> float:
        """What the shear columns of a symmetric tensor hold, in multiples of its components."""
        if not part.kind.endswith("tensor"):
            return 1.0
        if part.prefix in self.root_two:
            return 2**0.5
        return 2.0 if self.engineering else 1.0

    @property
    def plane_parts(self) -> list[Part]:
        return [part for part in self.parts if not part.is_whole]

    @property
    def title(self) -> str:
        """What the field is, in words."""
        words = []
        if self.beam:
            has_twist = Column("K", "axial", (0,)) in self.columns
            words.append("beam strains" if has_twist else "beam forces")
        if self.in_shell:
            words.append("shell resultants")
        if not words:
            words = [part.title for part in self.parts]
        title = " + ".join(words) or "scalar"
        if self.engineering:
            title += ", engineering shear"
        if self.root_two:
            title += ", shear times sqrt(2)"
        return title

    def names(self, labels: str = "XYZ", along_beam: bool = False) -> tuple[str, ...]:
        """The component names in a frame whose axes have these letters."""
        names = []
        for column in self.columns:
            beam_names = BEAM_NAMES.get((column.prefix, column.kind)) if self.beam and along_beam else None
            names.append(beam_names[column.slot[0]] if beam_names else column.name(labels))
        return tuple(names)

    @property
    def letters(self) -> set[str]:
        """The letters that the component names use."""
        return {self.labels[axis] for column in self.columns for axis in column.slot}

    @property
    def is_curvilinear(self) -> bool:
        """Whether the component names say that the field is in cylindrical or spherical axes."""
        return "R" in self.labels and bool(self.parts)

    @property
    def needs_source(self) -> bool:
        """Whether the field cannot be in global axes."""
        return self.beam or self.in_shell or self.is_curvilinear

    @property
    def why_not_global(self) -> str:
        if self.is_curvilinear:
            return "is in a cylindrical or spherical frame, by its component names"
        return f"holds {self.title}, which are in an element frame such as {'Beam()' if self.beam else 'Shell(...)'}"

    def relabelled(self, labels: str) -> Layout:
        """The same columns, for a frame that has the same letters in another order."""
        order = [labels.find(letter) for letter in self.labels]
        columns = tuple(_with_axes(column, order) for column in self.columns)
        return replace(self, columns=columns, labels=labels)

    def with_normal(self, normal: int) -> Layout:
        """The same plane field, in a frame where axis ``normal`` is the one normal to its plane."""
        columns = list(self.columns)
        for part in self.plane_parts:
            # The new number of each axis: the normal gets ``normal``, and the two in the plane keep their order.
            order = [axis for axis in range(3) if axis != normal]
            order.insert(part.normal or 0, normal)
            for position, slot in zip(part.columns, part.slots):
                is_diagonal = len(slot) == 2 and slot[0] == slot[1]
                if part.lacks_diagonal or not is_diagonal:  # a whole diagonal stays in its columns
                    columns[position] = _with_axes(columns[position], order)
        return replace(self, columns=tuple(columns))

    def widened(self) -> Layout:
        """With the missing components of each plane part added beside its others."""
        orders = {}
        for part in self.plane_parts:
            from_aster = part.kind == "tensor" and part.prefix.upper() in _ASTER_TENSOR_PREFIXES
            whole = _ASTER_TENSOR_SLOTS if from_aster else SLOTS[part.kind]
            kept = part.slots if part.kind == "tensor" and not part.lacks_diagonal else ()
            orders[part] = kept + tuple(slot for slot in whole if slot not in kept)
        return self._reordered(orders)

    def in_vtk_order(self) -> Layout:
        """With the components of each part in VTK's order, and tensorial shear."""
        orders = {part: tuple(slot for slot in SLOTS[part.kind] if slot in part.slots) for part in self.parts}
        return replace(self._reordered(orders), engineering=False, root_two=())

    def _reordered(self, orders: dict[Part, tuple[Slot, ...]]) -> Layout:
        """With these components in each part's columns. Those that have no room there follow its last column."""
        replacements = [[column] for column in self.columns]
        for part, slots in orders.items():
            columns = [Column(part.prefix, part.kind, slot) for slot in slots]
            for position, column in zip(part.columns, columns):
                replacements[position] = [column]
            replacements[part.columns[-1]] += columns[len(part.columns) :]
        return replace(self, columns=tuple(column for group in replacements for column in group))

    def to_json(self) -> Json:
        columns = [[prefix, kind, list(slot)] for prefix, kind, slot in self.columns]
        stored = {"columns": columns, "engineering": self.engineering, "beam": self.beam, "labels": self.labels}
        return {**stored, "root_two": list(self.root_two)} if self.root_two else stored

    @classmethod
    def from_json(cls, stored: Json) -> Layout:
        columns = tuple(Column(str(prefix), kind, tuple(slot)) for prefix, kind, slot in stored["columns"])
        if any(column.kind and column.slot not in SLOTS[column.kind] for column in columns):
            raise ValueError("a component that its kind does not have")
        root_two = tuple(map(str, stored.get("root_two", ())))
        return cls(columns, bool(stored["engineering"]), bool(stored["beam"]), str(stored["labels"]), root_two)


def _with_axes(column: Column, order: list[int]) -> Column:
    """With axis k renumbered to ``order[k]``. A symmetric tensor's slots stay above the diagonal."""
    slot = tuple(order[axis] for axis in column.slot)
    return column._replace(slot=slot if column.kind == "matrix" else tuple(sorted(slot)))
