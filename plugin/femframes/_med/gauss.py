"""Gauss points: MED gives their coordinates in a reference cell, VTK the shape functions there."""

from __future__ import annotations

import re

import numpy as np

from femframes_core import CellType
from femframes_core._arrays import Array
from femframes_core._mesh import GaussRule, stacked

from . import hdf
from .cell_types import MedType
from .hdf import Node
from .read_cells import Section

# code_aster names a rule by its cell type, its family and its number of levels: QU4_____FPG4___________3.
_WITH_LEVELS = re.compile(r"^[A-Z0-9]{3}_{5}\w{8}_*\d+$|ASTER_SP")
# The reference cells that we write have the corners of code_aster's, which other readers know.
_REFERENCE_CORNERS = {
    (0, 1): [[0.0]],
    (1, 2): [[-1.0], [1]],
    (2, 3): [[0.0, 0], [1, 0], [0, 1]],
    (2, 4): [[-1.0, -1], [1, -1], [1, 1], [-1, 1]],
    (3, 4): [[0.0, 1, 0], [0, 0, 0], [0, 0, 1], [1, 0, 0]],
    (3, 5): [[1.0, 0, 0], [0, -1, 0], [-1, 0, 0], [0, 1, 0], [0, 0, 1]],
    (3, 6): [[-1.0, 1, 0], [-1, 0, 0], [-1, 0, 1], [1, 1, 0], [1, 0, 0], [1, 0, 1]],
    (3, 8): [[-1.0, -1, -1], [-1, 1, -1], [1, 1, -1], [1, -1, -1], [-1, -1, 1], [-1, 1, 1], [1, 1, 1], [1, -1, 1]],
}


def _nodes(kind: MedType) -> Array:
    """Those of our reference cell, in VTK's order."""
    return kind.cell.nodes if kind.size > 1 else np.zeros((1, 3))


def _shape_functions(kind: MedType, places: Array) -> Array:
    """With a row for each of the places, which are rows too."""
    if kind.size == 1:
        return np.ones((len(places), 1))
    return np.ascontiguousarray(kind.cell.shape_functions(places.T[: kind.dimension]).T)


def _mapped(points: Array, corners: Array, images: Array) -> Array | None:
    """``points`` under the affine map that takes ``corners`` to ``images``; None if there is none."""
    lifted = np.column_stack([corners, np.ones(len(corners))])
    matrix = np.linalg.lstsq(lifted, images, rcond=None)[0]
    return points @ matrix[:-1] + matrix[-1] if np.allclose(lifted @ matrix, images, atol=1e-5) else None


def centre_rule(kind: MedType) -> GaussRule:
    return GaussRule(_shape_functions(kind, _nodes(kind)[: kind.corners].mean(axis=0, keepdims=True)), np.ones(1))


def read_rule(name: str, stored: Node, kind: MedType, order: Array, reference: Array | None = None) -> GaussRule | None:
    """None if the points cannot be placed. ``order`` is the MED node at each place of the VTK cell.

    A structure element has the nodes of its ``reference`` cell elsewhere.
    """
    if stored is None or (reference is None and "COO" not in stored) or not kind.size:
        return None
    weights = hdf.read(stored["VAL"]).astype(float)
    if kind.vtk == CellType.VERTEX:
        return GaussRule(np.ones((len(weights), 1)), weights)
    nodes = hdf.read(stored["COO"]).reshape(-1, kind.size).T if reference is None else reference
    points = hdf.read(stored["GAU"], len(weights) * nodes.shape[1]).reshape(nodes.shape[1], -1).T
    if not (np.isfinite(nodes).all() and np.isfinite(points).all()):
        return None
    if _WITH_LEVELS.search(name):
        level_order = _levels_fastest(points)
        points, weights = points[level_order], weights[level_order]
    # Only the corners are used: writers disagree on the order of the other nodes of the reference cell.
    places = _mapped(points, nodes[order[: kind.corners]], _nodes(kind)[: kind.corners])
    return None if places is None else GaussRule(_shape_functions(kind, places), weights)


def _levels_fastest(points: Array) -> Array:
    """code_aster lists the points again for each level, but writes the values of one point's levels together."""
    count = len(points)
    period = next(p for p in range(1, count + 1) if not count % p and np.array_equal(points[p:], points[: count - p]))
    return np.arange(count).reshape(-1, period).T.ravel()


def stray_points(rule: GaussRule, section: Section) -> Array | None:
    """For cells that were turned the other way than the rest: which of their points is each point of the rule.

    None if the rule is not its own mirror image.
    """
    if not len(section.strays):
        return np.arange(len(rule.weights))
    own = rule.shape[:, np.argsort(section.order)[section.stray_order]]
    close = np.abs(rule.shape[:, None] - own).max(axis=2) < 1e-6
    # Levels share a position, and keep their order.
    levels = np.argsort(stacked(rule), axis=None) % stacked(rule).shape[1]
    close &= levels[:, None] == levels
    return close.argmax(axis=1) if close.any(axis=1).all() else None


def write_rule(parent: Node, name: str, kind: MedType, rule: GaussRule) -> None:
    order = kind.order()
    corners = np.array(_REFERENCE_CORNERS[kind.dimension, kind.corners])[order[: kind.corners]]
    nodes = _mapped(_nodes(kind), _nodes(kind)[: kind.corners], corners)
    assert nodes is not None
    nodes = np.round(nodes * 6) / 6 + 0.0
    group = hdf.make_group(parent, name, NBR=len(rule.weights), DIM=nodes.shape[1], GEO=kind.code, INM="")
    hdf.make_table(group, "COO", nodes[np.argsort(order)])
    hdf.make_table(group, "GAU", rule.shape @ nodes)
    hdf.make_table(group, "VAL", rule.weights)


def can_write_rule(kind: MedType) -> bool:
    return (kind.dimension, kind.corners) in _REFERENCE_CORNERS
