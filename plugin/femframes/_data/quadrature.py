"""Element-node and Gauss-point fields, held as VTK and SALOME hold them.

The values are field data. An information key on them names a cell array that gives each cell's first
row; a second key holds the shape functions of each cell type at its points.
"""

from __future__ import annotations

from itertools import count, filterfalse

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkQuadratureSchemeDefinition, vtkXMLDataElement

from femframes_core import Cells, CellType
from femframes_core._arrays import Array
from femframes_core._faults import Unsuitable
from femframes_core._mesh import POLYGONS, Quadrature, Rule

from .arrays import hidden, read_note, to_numpy, to_vtk, to_vtk_ids, write_note
from .cross_sections import SECTION_ARRAYS

ELEMENT_NODES = "ELNO@"
GAUSS_POINTS = "ELGA@"
POINT_TAGS = "femframes_point_tag"
CELL_TAGS = "femframes_cell_tag"
PIECE = "femframes_piece"

# Arrays whose names start so only tie rows to cells.
TIES = (ELEMENT_NODES, GAUSS_POINTS, POINT_TAGS, CELL_TAGS, *SECTION_ARRAYS)

_OFFSETS_KEY = vtkQuadratureSchemeDefinition.QUADRATURE_OFFSET_ARRAY_NAME()
_RULES_KEY = vtkQuadratureSchemeDefinition.DICTIONARY()


def offsets_name(dataset: vtkDataSet, array: vtkDataArray) -> str | None:
    """The cell array that indexes a field-data array, or None if it is no such field."""
    if array.HasInformation() and array.GetInformation().Has(_OFFSETS_KEY):
        return str(array.GetInformation().Get(_OFFSETS_KEY))
    # Some file formats drop the keys; element nodes can do without them.
    by_name = f"{ELEMENT_NODES}{array.GetName()}"
    return by_name if dataset.GetCellData().HasArray(by_name) else None


def read_quadrature(dataset: vtkDataSet, cells: Cells, array: vtkDataArray) -> Quadrature:
    """Where the rows of a field-data array lie. Refuses if the cells no longer match them."""
    name = offsets_name(dataset, array) or ""
    offsets = dataset.GetCellData().GetArray(name)
    if offsets is None:
        raise Unsuitable(
            f"{array.GetName()!r} has lost the cell array {name!r} that ties it to its cells. "
            "Keep that array, or work upstream of the filter that removed it."
        )
    rules = None if name.startswith(ELEMENT_NODES) else _read_rules(offsets) or _read_rules(array)
    if rules is not None and not rules:
        raise Unsuitable(
            f"{array.GetName()!r} has lost the positions of its Gauss points. Keep it in a .vtu or MED file."
        )
    if rules and all(rule.is_nodal for rule in rules.values()) and np.isin(cells.types, list(rules)).all():
        rules = None
    starts = to_numpy(offsets)[:, 0].astype(np.int64, copy=False)
    quadrature = Quadrature(cells, starts, array.GetNumberOfTuples(), rules)
    if not quadrature.is_consistent() or _were_cut(dataset, cells):
        raise Unsuitable(
            f"{array.GetName()!r} no longer matches its cells, which have been cut or rebuilt. Apply "
            "element_nodes or gauss_points before Clip or Slice, or keep whole cells (Crinkle clip, Threshold)."
            + " Apply them before cells move between processes, too."
            * dataset.GetFieldData().HasArray(PIECE)
        )
    return quadrature


def _read_rules(array: vtkDataArray) -> dict[int, Rule]:
    information = array.GetInformation()
    rules = {}
    for cell_type in range(_RULES_KEY.Size(information) if information.Has(_RULES_KEY) else 0):
        scheme = _RULES_KEY.Get(information, cell_type)
        if scheme is not None:
            # Python gets the weights only as a bare pointer, but the XML form has all their digits.
            state = vtkXMLDataElement()
            scheme.SaveState(state)
            shape, weights = (
                np.array(state.FindNestedElementWithName(tag).GetCharacterData().split(), dtype=float)
                for tag in ("ShapeFunctionWeights", "QuadratureWeights")
            )
            rules[cell_type] = Rule(shape.reshape(-1, scheme.GetNumberOfNodes()), weights)
    return rules


def tie(dataset: vtkDataSet, rows: Quadrature, name: str = "") -> str:
    """Add offsets for fields with these rows, and return their name. Without a ``name``, a free one is taken."""
    stem = ELEMENT_NODES if rows.rules is None else GAUSS_POINTS
    names = [stem + name] if name else filterfalse(dataset.GetCellData().HasArray, (f"{stem}{k}" for k in count()))
    add_offsets(dataset, offsets := next(iter(names)), rows)
    return offsets


def add_offsets(dataset: vtkDataSet, name: str, quadrature: Quadrature) -> None:
    """Add the cell array ``name``, which fields with these rows are then tied to."""
    offsets = to_vtk_ids(quadrature.starts, name)
    rules = _nodal_rules(quadrature.cells) if quadrature.rules is None else quadrature.rules
    for cell_type, rule in rules.items():
        scheme = vtkQuadratureSchemeDefinition()
        scheme.Initialize(int(cell_type), *rule.shape.shape[::-1], rule.shape.ravel().tolist(), rule.weights.tolist())
        _RULES_KEY.Set(offsets.GetInformation(), scheme, int(cell_type))
    dataset.GetCellData().AddArray(hidden(offsets))


def _nodal_rules(cells: Cells) -> dict[int, Rule]:
    size_of_type = np.zeros(256, dtype=np.int64)
    size_of_type[cells.types] = cells.sizes
    size_of_type[[*POLYGONS, CellType.POLYHEDRON]] = 0  # one rule cannot serve cells of varying size
    return {
        cell_type: Rule(np.eye(size), np.full(size, 1 / size))
        for cell_type, size in enumerate(size_of_type.tolist())
        if size
    }


def add_field(dataset: vtkDataSet, array: vtkDataArray, offsets: str) -> None:
    """Add a new array to the field data, tied to the cell array ``offsets``."""
    array.GetInformation().Set(_OFFSETS_KEY, offsets)
    rules = dataset.GetCellData().GetArray(offsets).GetInformation()
    if rules.Has(_RULES_KEY):
        _RULES_KEY.ShallowCopy(rules, array.GetInformation())
    dataset.GetFieldData().AddArray(hidden(array))  # ParaView would paint the whole mesh with its first row


def tag_cells(dataset: vtkDataSet, cells: Cells, point_ids: Array | None = None, piece: int = 0) -> None:
    """Tag each point with a number and each cell with the sum of its points' tags.

    Clip can cut a hexahedron to a smaller one that keeps the rows of the whole. It interpolates the
    point tags as it does, which gives it away; moving, warping or removing cells does not.

    One ``piece`` of a mesh has only the rows of its own cells, on the points ``point_ids``. Its number is added to the
    sums and kept beside the rows, which gives away a cell that has been sent to another process.
    """
    count = dataset.GetNumberOfPoints() if point_ids is None else point_ids.max(initial=-1) + 1
    tags = np.random.default_rng(0).integers(0, 1 << 20, count, dtype=np.int32)
    if point_ids is not None:
        tags = tags[point_ids]
        write_note(dataset, PIECE, {"number": piece})
    dataset.GetPointData().AddArray(hidden(to_vtk(tags, POINT_TAGS)))
    dataset.GetCellData().AddArray(hidden(to_vtk(_tag_sums(tags, cells) + np.int32(piece), CELL_TAGS)))


def _tag_sums(tags: Array, cells: Cells) -> Array:
    running = np.zeros(len(cells.connectivity) + 1, dtype=np.int32)
    np.cumsum(tags.take(cells.connectivity), dtype=np.int32, out=running[1:])  # may wrap, harmlessly
    return np.diff(running[cells.offsets])


def _excess(dataset: vtkDataSet, cells: Cells) -> Array | None:
    """Of each cell's tag over those of its points: the number of its piece, unless it was cut."""
    tags, sums = dataset.GetPointData().GetArray(POINT_TAGS), dataset.GetCellData().GetArray(CELL_TAGS)
    return None if tags is None or sums is None else to_numpy(sums)[:, 0] - _tag_sums(to_numpy(tags)[:, 0], cells)


def piece_and_origins(dataset: vtkDataSet, cells: Cells) -> tuple[int, Array] | None:
    """Whose rows a piece of a mesh has, and which piece each of its cells comes from; None for a whole mesh."""
    note = read_note(dataset, PIECE)
    origins = None if note is None else _excess(dataset, cells)
    return None if note is None or origins is None else (note["number"], origins)


def _were_cut(dataset: vtkDataSet, cells: Cells) -> bool:
    excess = _excess(dataset, cells)
    return excess is not None and bool((excess != (read_note(dataset, PIECE) or {}).get("number", 0)).any())
