"""Finding the fields of a block, and those that the user names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from vtkmodules.vtkCommonCore import vtkDataArray

from femframes_core import Field, FrameError
from femframes_core._faults import listing
from femframes_core._fields import Configuration, Names, as_requests, configuration_of, gathered_by, recognise

from ..._data import OWN_PREFIX, PEAK, Block, Model, Support
from ..evidence import Catalogs, Elsewhere, with_evidence
from ..placement import placed
from ..records import Record, read_records
from ..results import Output, shown_arrays
from ..solvers import Solver, has_glued_rows, with_conventions
from ..stored import CALCULIX_COMPLEX, Affixes, StoredField, array_names, as_real_half
from .single_arrays import described, read_array
from .split import join_split_fields


def fields_of(
    block: Block, gathers: Sequence[Field] = (), solver: Solver | None = None, readers: Sequence[Solver] = ()
) -> list[StoredField]:
    """As the block's own names and records give them. `find_fields` adds what the whole model's values show."""
    records = read_records(block.dataset)
    if any(record.lacks_table for record in records.values()):  # of version 1
        block.dataset = Output.copy_of(block).finished()
        records = read_records(block.dataset)
    shown = shown_arrays(records)
    singles = [
        read_array(block, support, name, array, _fitting(records.get((support.kind, name)), array))
        for support, name, array in block.arrays()
        if not name.startswith(OWN_PREFIX) and (support.kind, name) not in shown
    ]
    by_support: dict[Support, list[StoredField]] = {}
    # SALOME gives each element-node field its own offsets, so halves of a pair may differ in those.
    for field in _paired(singles):
        by_support.setdefault(field.support, []).append(field)
    glued = has_glued_rows(block)
    joined = [field for fields in by_support.values() for field in join_split_fields(fields, gathers, glued)]
    return [_in_configuration(field) for field in with_conventions(placed(joined, bool(records)), solver, readers)]


def _in_configuration(field: StoredField) -> StoredField:
    """With the shape of the body that its name puts it in, unless its record has said that."""
    if field.meaning.configuration is not Configuration.CURRENT:
        return field
    configuration = configuration_of(field.name, field.layout)
    return replace(field, meaning=replace(field.meaning, configuration=configuration))


def _fitting(record: Record | None, array: vtkDataArray) -> Record | None:
    return record if record and record.fits(array) else None


def _paired(fields: list[StoredField]) -> list[StoredField]:
    by_key = {field.key: field for field in fields}
    pairs: dict[StoredField, StoredField | None] = {}
    for field in fields:
        half = as_real_half(field.name)
        other = half and by_key.get((field.support.kind, array_names(*half)[1]))
        if half and other and field not in pairs and other not in pairs and _are_alike(field, other, half[1]):
            (name, affixes), meaning = half, field.meaning
            if meaning == recognise(field.name, field.width, field.components):  # so read it without "_real"
                meaning = recognise(name, field.width, field.components)
            pairs[field], pairs[other] = replace(field, name=name, affixes=affixes, meaning=meaning), None
    return [field for field in (pairs.get(field, field) for field in fields) if field is not None]


def _are_alike(real: StoredField, imaginary: StoredField, affixes: Affixes) -> bool:
    if affixes == CALCULIX_COMPLEX:  # ccx2paraview renames the components of the real part alone
        return real.is_float and imaginary.is_float and real.width == imaginary.width
    return _form(real) == _form(imaginary)


def _form(field: StoredField) -> tuple[object, ...]:
    record = field.record and field.record.to_json()
    return (field.width, field.components, field.is_float, field.packed_complex, field.support.title, record)


def matching(fields: list[StoredField], name: str) -> list[StoredField]:
    """The fields of that name, or else those that an array of that name is part of."""
    named = [field for field in fields if field.name == name]
    if named and named[0].meaning.role == "peak":  # the name that ParaView's lists show for a field inside cells
        return matching(fields, name.removesuffix(PEAK)) or named
    return (
        [field for field in named if name in field.arrays]
        or named
        or [field for field in fields if name in field.arrays or name in dict(field.members)]
    )


def all_fields(catalogs: Catalogs) -> list[StoredField]:
    return [field for found in catalogs.values() for field in found]


def _hinted(fields: list[StoredField], hint: Field) -> list[StoredField]:
    named = matching(fields, hint.name)
    return [described(field, hint) if field in named else field for field in fields]


def find_fields(
    model: Model,
    names: Names | None = None,
    hints: Names = (),
    *,
    solver: Solver | None = None,
    readers: Sequence[Solver] = (),
    elsewhere: Elsewhere | None = None,
    are_global: bool = True,
) -> Catalogs:
    """The catalog of each block, as the ``hints`` describe it. Refuses names that no block on any process has.

    Unless the fields ``are_global``, the displacement gradient says nothing of them.
    """
    catalogs: Catalogs = {}
    statements = as_requests(hints)
    requests = as_requests(names) + statements
    gathers = list({request.name: request for request in requests if gathered_by(request)}.values())
    wanted = [name for request in requests for name in gathered_by(request).values() or [request.name]]

    def look() -> tuple[set[str], list[str]]:
        catalogs.update({block: fields_of(block, gathers, solver, readers) for block in model.blocks})
        fields = all_fields(catalogs)
        fields.sort(key=lambda field: (not field.is_directional, not field.is_float))
        return {name for name in wanted if matching(fields, name)}, [field.name for field in fields]

    answers = model.exchange(look)
    missing = [name for name in wanted if not any(name in found for found, _ in answers)]
    if missing and not model.is_empty:
        known = dict.fromkeys(name for _, available in answers for name in available)
        raise FrameError(
            f"There is no numeric array {listing(missing)} on the points, cells or Gauss points. "
            f"Use one of {listing(known, 20)}."
        )
    catalogs = with_evidence(model, catalogs, elsewhere, are_global)
    if statements:
        catalogs = model.each(lambda block: reduce(_hinted, statements, catalogs[block]))
    model.surroundings.recognised(all_fields(catalogs))
    return catalogs
