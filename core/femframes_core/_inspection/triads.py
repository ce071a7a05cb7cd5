"""Where to draw local frames, how large, and in what shape."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._mesh import Mesh

_SEARCH_STEPS = 10
_OPPOSITE = -0.5  # the cosine of the angle from which two faces count as the two sides of a wall


class Glyph(NamedTuple):
    """What is drawn for one axis: of unit length, along x. ``cells`` are segments or triangles."""

    points: Array
    cells: Array

    @property
    def byte_count(self) -> int:
        """With its arrays and the room needed to make it."""
        return 75 * len(self.points) + 100 * len(self.cells)


def _arrow(sides: int = 6) -> Glyph:
    turns = np.arange(sides) * 2 * np.pi / sides
    rings = [
        np.column_stack([0 * turns + x, r * np.cos(turns), r * np.sin(turns)])
        for x, r in ((0, 0.04), (0.7, 0.04), (0.7, 0.11))
    ]
    k, following = np.arange(sides), np.roll(np.arange(sides), -1)
    bands = [(a, b, b + sides) for a, b in ((k, following), (k + sides, following + sides))]
    bands += [(a, c, a + sides) for a, _, c in bands]
    tip = (k + 2 * sides, following + 2 * sides, 0 * k + 3 * sides)
    return Glyph(np.vstack([*rings, (1, 0, 0)]), np.hstack([*bands, tip]).T)


LINE, ARROW = Glyph(np.array([(0.0, 0, 0), (1, 0, 0)]), np.array([(0, 1)])), _arrow()


def cell_sizes(mesh: Mesh, ids: Array) -> Array:
    """The side of a square or cube with the same spread of nodes; a line's length; 0 for a vertex."""
    nodes, sizes = mesh.cells.nodes(ids)
    spokes = mesh.points[nodes] - np.repeat(mesh.centres(ids), sizes, axis=0)
    spread = np.bincount(np.repeat(np.arange(len(ids)), sizes), (spokes**2).sum(axis=1), len(ids))
    return 2 * np.sqrt(spread / np.maximum(sizes, 1) / np.maximum(mesh.cells.dimensions[ids], 1))


class Boxes:
    """A lattice of cubes over the model. Keeping one cell per cube thins evenly, however cells are numbered."""

    def __init__(self, bounds: Array, pitch: float) -> None:
        self.pitch = pitch
        self._counts = np.floor((bounds[1] - bounds[0]) / pitch) + 1
        self._corner = (bounds.sum(axis=0) - self._counts * pitch) / 2
        # Slightly off the middle, so that the cells of a regular mesh do not tie.
        self._target = np.array([[0.5013], [0.5029], [0.5047]])

    def _places(self, centres: Array) -> tuple[Array, Array]:
        scaled = (centres - self._corner[:, None]) * (1 / self.pitch)
        places = np.floor(scaled)
        return np.array([1, self._counts[0], self._counts[0] * self._counts[1]]) @ places, scaled - places

    def occupied(self, centres: Array) -> Array:
        """The cubes that hold some of the points, which have the shape (3, n)."""
        keys, _ = self._places(centres)
        return np.unique(keys[np.append(True, keys[1:] != keys[:-1])[: len(keys)]])

    def most_central(self, centres: Array) -> Array:
        """The point nearest to the middle of each cube."""
        keys, within = self._places(centres)
        distances = ((within - self._target) ** 2).sum(axis=0)
        cubes = self.occupied(centres)
        owners, least = np.searchsorted(cubes, keys), np.full(len(cubes), np.inf)
        np.minimum.at(least, owners, distances)
        nearest = np.flatnonzero(distances == least[owners])
        return nearest[np.unique(owners[nearest], return_index=True)[1]]


def fitting_boxes(bounds: Array, most: int, occupied: Callable[[Boxes], Sequence[Array]]) -> Boxes:
    """About the finest lattice with at most ``most`` cubes in use. ``occupied`` lists them, for each process."""
    size = float((bounds[1] - bounds[0]).max()) or 1.0
    best = Boxes(bounds, 1.01 * size)
    pitch, too_fine, last = size / max(most ** (1 / 3) - 1, 1), size * 1e-5, (size, 1)
    for _ in range(_SEARCH_STEPS):
        boxes = Boxes(bounds, pitch)
        count = len(np.unique(np.concatenate(occupied(boxes))))
        if count > most:
            too_fine = pitch
        else:
            best = boxes
            if count > 0.7 * most:
                break
        # The count goes as the pitch to the power of the model's dimension, which the last two tries tell.
        dimension = np.log(count / last[1]) / np.log(last[0] / pitch) if last[0] != pitch else 3
        last = (pitch, count)
        pitch *= (count / (0.85 * most)) ** (1 / np.clip(dimension, 1, 3))
        if not too_fine < pitch < best.pitch:
            pitch = float(np.sqrt(too_fine * best.pitch))
    return best


def well_spaced(positions: Array, normals: Array, cells: Array, spacing: float) -> Array:
    """A mask of the triads to draw: each in turn, unless it is too near one that is drawn (Poisson disk sampling).

    Those on opposite sides of a wall, by their ``normals``, do not crowd each other. Each of the ``cells`` gets one.
    """
    drawn, is_free = np.zeros(len(positions), dtype=bool), np.ones(len(positions), dtype=bool)
    for index in range(len(positions)):  # no more than a few thousand
        if is_free[index]:
            drawn[index] = True
            is_near = np.linalg.norm(positions - positions[index], axis=1) < spacing
            is_free &= ~(is_near & (normals @ normals[index] > _OPPOSITE)) & (cells != cells[index])
    return drawn
