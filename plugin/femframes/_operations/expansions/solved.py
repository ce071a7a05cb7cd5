"""A VTK object as the solved part of a model: which of its fields can be expanded."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import cast

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Field, Frame, Global
from femframes_core._arrays import Array
from femframes_core._expansions import FieldKind, SolvedModel, refusal_instead_of
from femframes_core._faults import Fate, Unsuitable
from femframes_core._fields import Law, Names, as_requests
from femframes_core._frames import Whole, all_axes
from femframes_core._mesh import Mesh, has_upright_cells

from ..._data import Block, Model, Support, to_numpy
from ..._fields import (
    DerivedField,
    Lookalike,
    StoredField,
    derived_among,
    find_fields,
    frame_of_field,
    lookalikes_among,
    loose_fields,
    matching,
    nature,
)
from ..carrying import LOOSE_LEFT_OUT
from ..moves import moved_dataset

_ADRIFT = Fate.warning(
    "Left out: {names}, since their rows no longer match their cells. Expand before cutting the mesh."
)
_SOURCE_LEFT_OUT = Fate.warning("Left out with the field that they are worked out from: {names}.")
_NUMBERS_FOR_AXES = 40  # for each sample in a local frame: its axes, and the tables in which they are compared


def kind_of(field: StoredField) -> FieldKind:
    meaning = field.meaning
    is_unplaced = meaning.is_directional and meaning.is_unplaced
    frame = meaning.frame if meaning.is_directional and meaning.frame != Global() else None
    return FieldKind(
        field.name,
        field.support.title,
        field.layout,
        nature(field),
        is_complex=len(field.affixes) == 2 or field.packed_complex,
        labels="XYZ" if is_unplaced else frame.labels if frame else "",
        is_unplaced=is_unplaced,
        reverses=meaning.axis == 1,
    )


class SolvedMesh(SolvedModel):
    """The fields that are wanted are the ``arrays``, or else all. ``fields`` has those of floats in each block.

    Those that ``cannot_go`` are left out. Those that are ``derived`` from another stand apart, under their source.
    """

    def __init__(
        self,
        mesh: vtkDataObject,
        arrays: Names | None,
        hints: Sequence[Field],
        cannot_go: Callable[[StoredField], Fate | None] | None = None,
    ) -> None:
        self.model = model = _with_general_cells(mesh)
        self.whole = Whole(model.blocks, model.context, model.exchange)
        requests = as_requests(arrays)
        self.catalogs = find_fields(model, hints=[*requests, *as_requests(hints)])
        self.fields = {
            block: {kind_of(field): field for field in catalog if _is_carried(field)}
            for block, catalog in self.catalogs.items()
        }
        self.kinds = model.union(lambda: [kind for fields in self.fields.values() for kind in fields])
        self.is_narrowed = arrays is not None
        self._asked = self.named([request.name for request in requests])
        derived = self._derived_kinds()
        needed = [*self._asked, *(derived[kind][0] for kind in self._asked if kind in derived)]
        self.wanted = [kind for kind in self.kinds if arrays is None or kind in needed or kind.nature.law is Law.FIXED]
        self._axes: dict[tuple[Block, Support, Frame], Array] = {}
        self.derived: dict[FieldKind, dict[FieldKind, DerivedField]] = {}
        self.leave_out_by(lambda field: _unfit(field) or (cannot_go(field) if cannot_go else None))
        self._set_apart(derived)
        if arrays is None:
            for block in model.blocks:
                model.findings.account.enter(LOOSE_LEFT_OUT, *loose_fields(block))

    def _derived_kinds(self) -> dict[FieldKind, tuple[FieldKind, DerivedField]]:
        """Each with its source."""

        def lookalikes() -> list[tuple[tuple[str, str], Lookalike]]:
            found = [lookalikes_among(list(fields.values())) for fields in self.fields.values()]
            return [((field.name, field.support.title), one) for own in found for field, one in own.items()]

        found = derived_among(pair for share in self.model.exchange(lookalikes) for pair in share)
        kinds = {(kind.name, kind.support): kind for kind in self.kinds}
        return {kinds[key]: (kinds[one.derivation.source.name, key[1]], one) for key, one in found.items()}

    def _set_apart(self, derived: dict[FieldKind, tuple[FieldKind, DerivedField]]) -> None:
        """No factor takes a principal value from copy to copy. It is worked out again from its expanded source."""
        for kind, (source, own) in derived.items():
            # A solver's own average of von Mises stress holds in every copy, and cannot be made again to the digit.
            is_better_copied = kind.nature.law is Law.EVEN and not (own.derivation.is_exact or source.is_complex)
            if kind in self.wanted and source in self.wanted and not is_better_copied:
                self.derived.setdefault(source, {})[kind] = own
                self.wanted.remove(kind)
                self.kinds.remove(kind)

    def named(self, names: Sequence[str]) -> list[FieldKind]:
        def own() -> list[FieldKind]:
            found = [field for catalog in self.catalogs.values() for name in names for field in matching(catalog, name)]
            return [kind_of(field) for field in found if _is_carried(field)]

        return self.model.union(own)

    def wanted_in(self, block: Block) -> dict[FieldKind, StoredField]:
        return {kind: field for kind, field in self.fields[block].items() if kind in self.wanted}

    def stated(self, name: str) -> Array | None:
        """The numbers that a reader has left in the field data under this name."""

        def own() -> list[Array]:
            arrays = [block.dataset.GetFieldData().GetArray(name) for block in self.model.blocks]
            return [to_numpy(array).ravel() for array in arrays if array is not None]

        return next((values for share in self.model.exchange(own) for values in share), None)

    def leave_out_by(self, fate_of: Callable[[StoredField], Fate | None]) -> None:
        """A field that has a fate in one block is left out of all."""

        def own() -> list[tuple[FieldKind, Fate | None]]:
            return [(kind, fate_of(field)) for block in self.fields for kind, field in self.wanted_in(block).items()]

        for kind, fate in self.model.union(own):
            if fate is not None:
                self.leave_out(kind, fate)

    def leave_out(self, kind: FieldKind, fate: Fate) -> None:
        if kind in self._asked:
            raise refusal_instead_of(fate, kind)
        if kind in self.wanted:
            self.wanted.remove(kind)
            self.findings.account.enter(fate, kind.name)
            self.findings.account.enter(_SOURCE_LEFT_OUT, *(one.name for one in self.derived.pop(kind, ())))

    def values(self, mesh: Mesh, kind: FieldKind) -> Array | None:
        field = self.fields[cast(Block, mesh)].get(kind)
        return None if field is None else field.values()

    def axes(self, mesh: Mesh, kind: FieldKind) -> Array | None:
        return self.axes_of(self.fields[cast(Block, mesh)][kind]) if kind.has_axes else None

    def axes_of(self, field: StoredField) -> Array:
        """Of a field in a recorded local frame, with the shape (n, 3, 3)."""
        key = (field.block, field.support, frame_of_field(field))
        if key not in self._axes:
            self._axes[key] = all_axes(key[2], field.samples())
        return self._axes[key]

    def bytes_per_copy(self) -> int:
        numbers = 0
        for block in self.model.blocks:
            numbers += 5 * block.point_count + len(block.cells.connectivity) + 3 * block.cell_count
            for kind, field in self.wanted_in(block).items():
                width = field.width + (_NUMBERS_FOR_AXES if kind.labels else 0)
                width += sum(one.layout.width for one in self.derived.get(kind, ()))
                numbers += field.vtk_array().GetNumberOfTuples() * width
        return 8 * numbers


def _is_carried(field: StoredField) -> bool:
    """Arrays of whole numbers are just repeated, and those that are derived from a field are made anew."""
    return field.is_float and field.meaning.role in ("field", "axes")


def _unfit(field: StoredField) -> Fate | None:
    try:
        field.samples()
    except Unsuitable:
        return _ADRIFT
    return None


def _with_general_cells(mesh: vtkDataObject) -> Model:
    """The model, with cells that may lie any way in place of an unstructured grid's pixels and voxels."""

    def general(block: Block) -> vtkDataObject | None:
        is_needed = block.dataset.IsA("vtkUnstructuredGrid") and has_upright_cells(block.cells)
        return moved_dataset(block, block.points, True, False) if is_needed else None

    model = Model(mesh)
    model.refuse_foreign_blocks("expanded")
    changed = model.each(general)
    # If one process starts anew, all must.
    return Model(model.output(changed)) if changed or model.context.partitioned else model
