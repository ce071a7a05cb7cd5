"""Sub-points: the samples through a shell, round a pipe or across a beam that share one Gauss point."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .quadrature import GaussRule, Quadrature

_LINE_NODES = {2: (-1.0, 1.0), 3: (-1.0, 1.0, 0.0), 4: (-1.0, 1.0, -1 / 3, 1 / 3)}


@dataclass(frozen=True)
class CrossSection:
    """``kind`` is ``"shell"``, ``"pipe"``, or ``"fibres"`` for sub-points that have no order in space.

    Sub-point k lies at ``places[k]``, in multiples of its cell's two spans. A shell has three levels per layer, from
    the bottom up. A pipe has two per layer and one more, from the inside out, each with ``around`` sub-points.
    """

    kind: str
    places: tuple[tuple[float, float], ...]
    around: int = 1

    @classmethod
    def unplaced(cls, size: int, dimension: int) -> CrossSection:
        """Of a cell for which only the number of sub-points is known."""
        return cls("shell" if dimension == 2 and not size % 3 else "fibres", ((0.0, 0.0),) * size)

    @property
    def size(self) -> int:
        return len(self.places)

    @property
    def level_count(self) -> int:
        return self.size // self.around

    @property
    def layer_count(self) -> int:
        return {"shell": self.level_count // 3, "pipe": self.level_count // 2}.get(self.kind, 0)

    def levels_of(self, layer: int | None) -> range:
        """Layers count from 1. Two layers of a pipe share the level between them."""
        if layer is None:
            return range(self.level_count)
        first = (layer - 1) * (3 if self.kind == "shell" else 2)
        return range(first, first + 3) if 1 <= layer <= self.layer_count else range(0)

    def labels(self) -> Array:
        """The level, layer and sector of each sub-point."""
        level, sector = np.divmod(np.arange(self.size), self.around)
        layer = level // 3 if self.kind == "shell" else np.maximum(level - 1, 0) // 2
        return np.column_stack([level, layer + 1 if self.layer_count else 0 * level, sector])


class Stacks(NamedTuple):
    """Cells of one type and cross-section. ``rows[i, g, k]`` is sub-point k, at Gauss point g, of ``cells[i]``."""

    section: CrossSection
    cells: Array
    rows: Array


def stacked(rule: GaussRule) -> Array:
    """The points of a rule, with a row for each position: those in a row are its sub-points."""
    _, first, place = np.unique(rule.shape.round(12) + 0.0, axis=0, return_index=True, return_inverse=True)
    is_even = np.ptp(np.bincount(place.ravel())) == 0
    order = np.argsort(first[place.ravel()], kind="stable")
    return order.reshape(len(first), -1) if is_even else np.arange(len(order))[:, None]


def stacks_of(rows: Quadrature, numbers: Array | None, sections: Sequence[CrossSection]) -> Iterator[Stacks]:
    """``numbers`` gives each cell's place in ``sections``, or -1.

    A rule has room for the largest cross-section of its cell type. The rows that a smaller one leaves are in no stack.
    """
    for cell_type, rule in (rows.rules or {}).items():
        table, cells = stacked(rule), np.flatnonzero(rows.cells.types == cell_type)
        own = np.full(len(cells), -1) if numbers is None else numbers[cells]
        for number in np.unique(own).tolist():
            ids = cells[own == number]
            section = sections[number] if 0 <= number < len(sections) else None
            if section is None or section.size > table.shape[1]:
                section = CrossSection.unplaced(table.shape[1], int(rows.cells.dimensions[ids[0]]))
            yield Stacks(section, ids, rows.starts[ids][:, None, None] + table[:, : section.size])


def tangents_at(stacks: Stacks, rows: Quadrature, points: Array) -> Array:
    """For stacks on lines: the unit tangents, by cell and Gauss point."""
    rule = (rows.rules or {})[int(rows.cells.types[stacks.cells[0]])]
    nodes = np.array(_LINE_NODES[rule.shape.shape[1]])
    along = rule.shape[stacked(rule)[:, 0]] @ nodes
    powers = np.arange(len(nodes))
    slopes = (powers * along[:, None] ** np.maximum(powers - 1, 0)) @ np.linalg.inv(nodes[:, None] ** powers)
    at_nodes = points[rows.cells.table(stacks.cells, len(nodes))].astype(float)
    tangents = slopes @ (at_nodes - at_nodes[:, :1])
    return tangents / np.maximum(np.linalg.norm(tangents, axis=2, keepdims=True), 1e-300)


def offsets_of(stacks: Stacks, rows: Quadrature, points: Array, spans: Array) -> Array:
    """From the Gauss points to their sub-points, in the shape of ``stacks.rows`` and then 3."""
    own = np.broadcast_to(spans[stacks.cells][:, None], (*stacks.rows.shape[:2], 2, 3))
    if stacks.section.kind == "pipe":  # which may be curved: its cross-section turns with the tangent
        tangents, normals = tangents_at(stacks, rows, points), np.cross(own[:, :, 0], own[:, :, 1])
        normals /= np.linalg.norm(normals, axis=2, keepdims=True)
        cosines = (normals * tangents).sum(axis=2, keepdims=True)
        halfway = (np.copysign(1, cosines) * normals + tangents) / (1 + np.abs(cosines))
        own = own - (own @ tangents[..., None]) * halfway[:, :, None]
    return np.array(stacks.section.places) @ own


def wall_axes(stacks: Stacks, rows: Quadrature, points: Array, spans: Array) -> Array:
    """For stacks on pipes, the axes of each sub-point, as rows: along the pipe, round it, and outward."""
    outward = offsets_of(stacks, rows, points, spans)
    outward /= np.linalg.norm(outward, axis=3, keepdims=True)
    along = np.broadcast_to(tangents_at(stacks, rows, points)[:, :, None], outward.shape)
    return np.stack([along, np.cross(outward, along), outward], axis=3)
