"""How the triangles of a skin hang together, and which of them are the cut ends of a wall."""

from __future__ import annotations

from itertools import permutations

import numpy as np

from ..._arrays import Array, across, blocks, inner, position_keys, unit
from ..cells import Cells, CellType
from ..neighbours import connected, face_pairs
from .triangles import Triangles, spread_evenly

_MOST_PROBED = 48  # sheets; smaller ones with sharp rims, such as the sides of holes, are no wall
_RAYS = 5


class Joints:
    """The vertices that triangles share, and the cosine of the angle by which the surface turns at each shared side."""

    def __init__(self, surface: Triangles) -> None:
        self.surface, corners = surface, surface.corners.reshape(-1, 3)
        self.keys, first, nodes = np.unique(position_keys(corners), return_index=True, return_inverse=True)
        self.vertices, self.nodes = corners[first], nodes.reshape(-1, 3)
        pairs = face_pairs(Cells.of_type(CellType.TRIANGLE, self.nodes))
        self._first, self._second = pairs.first, pairs.second
        self.is_closed = 2 * np.count_nonzero(pairs.alone) == self.nodes.size
        cosines = inner(surface.normals[pairs.first], surface.normals[pairs.second]) * np.where(pairs.clash, -1, 1)
        self._cosines = np.where(pairs.alone, cosines, 0)
        self._shared = self.nodes[pairs.first][:, :, None] == self.nodes[pairs.second][:, None]

    def _gentle(self, degrees: float) -> Array:
        return self._cosines > np.cos(np.radians(degrees))

    def fans(self, chosen: Array) -> Array:
        """For each corner of the chosen triangles, a number shared by those that meet there with no crease."""
        pair, mine, theirs = np.nonzero(
            self._shared & (self._gentle(50) & chosen[self._first] & chosen[self._second])[:, None, None]
        )
        labels = connected(self.nodes.size, 3 * self._first[pair] + mine, 3 * self._second[pair] + theirs)
        return np.unique(labels.reshape(-1, 3)[chosen], return_inverse=True)[1].reshape(-1, 3)

    def cut_ends(self, ignored: Array) -> tuple[Array, int]:
        """A mask of the smooth sheets that are narrower than the solid behind them is deep; and how many have rims."""
        surface, counted = self.surface, ~(ignored[self._first] | ignored[self._second])
        smooth, sharp = self._gentle(25) & counted, ~self._gentle(65) & counted
        sheets = connected(len(surface), self._first[smooth], self._second[smooth])
        on_side = self._shared[sharp].any(axis=2)
        lengths = (surface.sides[self._first[sharp]] * (on_side & np.roll(on_side, -1, axis=1))).sum(axis=1)
        bordering = sheets[np.append(self._first[sharp], self._second[sharp])]
        rims = np.bincount(bordering, np.tile(lengths, 2), len(surface))
        areas = np.bincount(sheets, surface.areas * surface.solid, len(surface))
        is_end = (rims > 0) & (areas > 0)
        candidates = np.flatnonzero(is_end)
        probed = candidates[np.argsort(-areas[candidates], kind="stable")[:_MOST_PROBED]]
        # Rays go straight in; and from the rim along the face beyond it, since a cut may be oblique.
        own, beyond = (np.append(a[sharp], b[sharp]) for a, b in permutations((self._first, self._second)))
        starts, guides = [], []
        for sheet in probed:
            inside, at_rim = np.flatnonzero(sheets == sheet), np.flatnonzero(bordering == sheet)
            inside = inside[spread_evenly(surface.areas[inside], _RAYS)]
            at_rim = at_rim[spread_evenly(lengths[at_rim % len(lengths)], _RAYS)]
            starts += [*inside, *own[at_rim]]
            guides += [*np.zeros((_RAYS, 3)), *surface.normals[beyond[at_rim]]]
        depths = depths_behind(
            surface[surface.solid], surface[np.array(starts, dtype=int)], np.reshape(guides, (-1, 3))
        )
        is_end[probed] = np.median(depths.reshape(-1, 2, _RAYS), axis=2).max(axis=1) > 2 * areas[probed] / rims[probed]
        return is_end[sheets] & surface.solid, len(candidates)


def depths_behind(skin: Triangles, starts: Triangles, guides: Array) -> Array:
    """How far the solid reaches behind each of some triangles, in the planes normal to ``guides``, if not zero.

    A ray leaves the solid once more often than it enters.
    """
    if not len(starts):
        return np.empty(0)
    middle = starts.centres[0]
    origins = np.einsum("c,nci->ni", [0.31, 0.33, 0.36], starts.corners) - middle
    directions = unit(across(starts.normals, guides))
    rays = np.hstack([directions, np.cross(origins, directions)]).T
    ahead, behind, count = np.full(len(starts), np.inf), np.full(len(starts), np.inf), np.zeros(len(starts), dtype=int)
    for block in blocks(len(skin), 2048):
        tails = skin.corners[block] - middle
        heads = np.roll(tails, -1, axis=1)
        sides = (np.concatenate([np.cross(tails, heads), heads - tails], axis=2).reshape(-1, 6) @ rays > 0).reshape(
            len(tails), 3, -1
        )
        met, ray = np.nonzero((sides[:, 0] == sides[:, 1]) & (sides[:, 1] == sides[:, 2]))
        normals = skin.normals[block][met]
        cosines = inner(normals, directions[ray])
        reaches = inner(tails[met, 0] - origins[ray], normals) / np.where(np.abs(cosines) > 1e-6, cosines, np.inf)
        least = 1e-4 * starts.sides[ray, 0]
        np.minimum.at(ahead, ray[reaches > least], reaches[reaches > least])
        np.minimum.at(behind, ray[reaches < -least], -reaches[reaches < -least])
        count += np.bincount(ray[reaches > least], minlength=len(starts))
    return np.where(count % 2, ahead, behind)
