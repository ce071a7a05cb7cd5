"""A model that is displaced for the eye."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkUnstructuredGrid
from vtkmodules.vtkFiltersCore import vtkAppendFilter

from femframes_core import FrameError, Global
from femframes_core._arrays import Array
from femframes_core._faults import listing
from femframes_core._fields import names_a_displacement

from ..._data import Block, Model, Place, leaves, make_points, map_leaves, shallow_copy
from ..._fields import StoredField, fields_of

Displacements = dict[Place, Array]  # three columns for the points of each block; complex for a mode with phases


def can_displace(field: StoredField) -> bool:
    """Whether it has a vector in global axes at each point."""
    has_vector = any(part.kind == "vector" for part in field.layout.parts)
    is_global = field.meaning.known_frame == Global()
    return field.support.kind == "point" and field.meaning.role == "field" and has_vector and is_global


def mode_shape_in(mesh: vtkDataObject, name: str = "") -> str:
    """The field to displace by: the one called ``name``, or else the displacement on screen, or else the first."""
    model = Model(mesh)
    fields = [field for found in model.each(fields_of).values() for field in found if can_displace(field)]
    names = model.union(lambda: [field.name for field in fields])
    if name:
        matches = model.union(lambda: [field.name for field in fields if name in (field.name, *field.arrays)])
        if not matches:
            raise FrameError(f"{name!r} is no vector in global axes at the points. Those are: {listing(names)}.")
        return matches[0]

    displacements = [field for field in fields if names_a_displacement(field.name)]
    on_screen = model.union(lambda: [field.name for field in displacements if _is_active(field)])
    found = on_screen or [name for name in names if names_a_displacement(name)]
    if not found:
        advice = f"Choose one of {listing(names)} as Mode Shape." if names else "Load it, or go to a step that has it."
        raise FrameError(f"No field at the points is named like a displacement. {advice}")
    return found[0]


def _is_active(field: StoredField) -> bool:
    scalars = field.block.dataset.GetPointData().GetScalars()
    return scalars is not None and scalars.GetName() in field.arrays


def displacements_of(mesh: vtkDataObject, name: str) -> Displacements:
    """Without the rotations that the field may also have. Where it has no value, a point stays."""

    def of_block(block: Block) -> Array | None:
        field = next((one for one in fields_of(block) if one.name == name and can_displace(one)), None)
        if field is None:
            return None
        part = next(part for part in field.layout.parts if part.kind == "vector")
        values = field.values()
        vectors = np.zeros((len(values), 3), dtype=np.result_type(values, float))
        vectors[:, [slot[0] for slot in part.slots]] = values[:, list(part.columns)]
        return np.nan_to_num(vectors, posinf=0, neginf=0)

    return {block.place: vectors for block, vectors in Model(mesh).each(of_block).items()}


def displaced(mesh: vtkDataObject, displacements: Displacements, factor: complex) -> vtkDataObject:
    """With the real part of ``factor`` times the displacements added to the points."""
    moved = {}
    for dataset, place in leaves(mesh):
        if place in displacements:
            moved[place] = copy = _with_own_points(dataset)
            points = Block.alone(dataset).points
            copy.SetPoints(make_points((points + (factor * displacements[place]).real).astype(points.dtype)))
    return map_leaves(mesh, lambda dataset, place: moved[place] if place in moved else _with_own_points(dataset))


def _with_own_points(dataset: vtkDataSet) -> vtkDataSet:
    """A copy whose points can be replaced, which those of an image or a rectilinear grid cannot."""
    if dataset.IsA("vtkPointSet"):
        return shallow_copy(dataset)
    append = vtkAppendFilter()
    append.AddInputData(dataset)
    append.Update()
    grid: vtkUnstructuredGrid = shallow_copy(append.GetOutput())
    grid.GetFieldData().ShallowCopy(dataset.GetFieldData())
    return grid
