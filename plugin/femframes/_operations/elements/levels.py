"""Keeping one level of the Gauss-point fields that have sub-points."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core._arrays import Array
from femframes_core._faults import DESCRIBE, Fate, Findings, Message, Name, Remedy
from femframes_core._fields import Names, names_of
from femframes_core._mesh import Level, Stacks

from ..._data import Block, Model, shallow_copy, stacks_in, to_numpy, with_values
from ..._fields import StoredField, find_fields, matching
from .showing import quadrature_of

_NO_FIBRE = Fate.warning("{names}: left out on multifibre beams.", Remedy("Choose a fibre by its number, or 'worst'."))
_BETWEEN_LAYERS = Fate.warning(
    "The middle is between two layers, where there is a jump in {names}. The lower layer's value is kept.",
    Remedy("Choose the layer too."),
)


def at_level(mesh: vtkDataObject, choice: Level, arrays: Names | None = None) -> vtkDataObject:
    """The mesh with NaN at the sub-points that are not chosen, so that each sample keeps its row and its labels.

    Cells with one sample per Gauss point keep theirs.
    """
    if choice == Level():
        return mesh
    model = Model(mesh)
    names = None if arrays is None else names_of(arrays)
    catalogs = find_fields(model, names or [])

    def of_block(block: Block) -> vtkDataSet:
        fields = (
            catalogs[block] if names is None else [one for name in names for one in matching(catalogs[block], name)]
        )
        dataset, has_levels = shallow_copy(block.dataset), False
        for field in (field for field in fields if field.support.title == "Gauss-point"):
            stacks = [one for one in stacks_in(block.dataset, quadrature_of(field)) if one.section.size > 1]
            for name in field.arrays if stacks else ():
                array, dropped = field.vtk_array(name), _dropped(field, stacks, choice, model.findings)
                values = to_numpy(array).astype(np.result_type(to_numpy(array), np.float32))
                values[dropped], has_levels = np.nan, True
                field.support.add(dataset, with_values(array, values))
        model.findings.demand(
            "No field has levels: only the Gauss-point fields of shells, pipes and multifibre beams do. "
            "Choose no level and no layer.",
            has_levels or not any(field.support.title == "Gauss-point" for field in fields),  # as before a first step
        )
        return dataset

    return model.output(model.each(of_block))


def _dropped(field: StoredField, stacks: list[Stacks], choice: Level, findings: Findings) -> Array:
    values = field.values()
    dropped = np.zeros(len(values), dtype=bool)
    scores = _severity(field, values, choice.by) if choice.level == "worst" else None
    findings.demand(
        Message(
            f"No field with levels has the component {choice.by!r}.",
            Remedy.naming("Give {} one that {} lists.", Name("`by`", "Worst By", "the worst level"), DESCRIBE),
        ),
        choice.by is None or _column_of(field, choice.by) is not None,
    )
    for one in stacks:
        chosen = choice.rows_in(one, scores)
        dropped[one.rows], dropped[chosen] = True, False
        findings.demand(
            f"No cell has the level {choice.level!r}{f' in layer {choice.layer}' * bool(choice.layer)}. Layers count "
            "from 1 and levels from 0, as gauss_layer and gauss_level show. Fibres have only numbers and 'worst'.",
            bool(chosen.size),
        )
        if one.section.kind == "fibres" and not chosen.size and not np.isnan(values[one.rows[:, 0, 0]]).all():
            findings.account.enter(_NO_FIBRE, field.name)
        if choice.is_between_layers(one.section) and _differ(values[chosen], values[chosen + 1]):
            findings.account.enter(_BETWEEN_LAYERS, field.name)
    return dropped


def _differ(first: Array, second: Array) -> bool:
    return bool((np.abs(first - second) > 1e-6 * np.fmax.reduce(np.abs(first), None, initial=0)).any())


def _column_of(field: StoredField, component: str) -> int | None:
    names = [name.upper() for name in field.components or ()]
    return names.index(component.strip().upper()) if component.strip().upper() in names else None


def _severity(field: StoredField, values: Array, by: str | None) -> Array:
    """The size of the component ``by``; else the von Mises value of a tensor; else the size of the first column."""
    column = None if by is None else _column_of(field, by)
    tensor = next((part for part in field.layout.parts if part.kind == "tensor"), None)
    if column is not None or tensor is None:
        return np.abs(values[:, column or 0])
    is_normal = np.array([row == column for row, column in tensor.slots])
    normal, shear = (values[:, np.array(tensor.columns)[mask]] for mask in (is_normal, ~is_normal))
    squares = (np.abs(normal) ** 2).sum(axis=1) + 2 * (np.abs(shear / field.layout.shear_factor(tensor)) ** 2).sum(
        axis=1
    )
    return squares - np.abs(normal.sum(axis=1)) ** 2 / 3
