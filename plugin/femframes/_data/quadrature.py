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
from femframes_core._faults import SHOW_ELEMENT_NODES, SHOW_GAUSS_POINTS, Remedy, Unsuitable
from femframes_core._mesh import POLYGONS, GaussRule, Quadrature

from .arrays import hidden, to_numpy, to_vtk_ids
from .cross_sections import SECTION_ARRAYS
from .tags import CELL_TAGS, PIECE, POINT_TAGS, were_cut

ELEMENT_NODES = "ELNO@"
GAUSS_POINTS = "ELGA@"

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
    if not quadrature.is_consistent() or were_cut(dataset, cells):
        advice = "Apply {} or {} before Clip or Slice, or keep whole cells (Crinkle clip, Threshold)."
        if dataset.GetFieldData().HasArray(PIECE):
            advice += " Apply them before cells move between processes, too."
        raise Unsuitable(
            f"{array.GetName()!r} no longer matches its cells, which have been cut or rebuilt.",
            Remedy.naming(advice, SHOW_ELEMENT_NODES, SHOW_GAUSS_POINTS),
        )
    return quadrature


def _read_rules(array: vtkDataArray) -> dict[int, GaussRule]:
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
            rules[cell_type] = GaussRule(shape.reshape(-1, scheme.GetNumberOfNodes()), weights)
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


def _nodal_rules(cells: Cells) -> dict[int, GaussRule]:
    size_of_type = np.zeros(256, dtype=np.int64)
    size_of_type[cells.types] = cells.sizes
    size_of_type[[*POLYGONS, CellType.POLYHEDRON]] = 0  # one rule cannot serve cells of varying size
    return {
        cell_type: GaussRule(np.eye(size), np.full(size, 1 / size))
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
