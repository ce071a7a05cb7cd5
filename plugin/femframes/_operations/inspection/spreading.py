"""Placing triads for the eye: large enough to read, apart from each other, and on the outside of solids."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from femframes_core._arrays import Array
from femframes_core._inspection import well_spaced

from ..._data import Block, Model
from .outer_faces import OuterFaces

# As shares of the model's diagonal, for triads that are spread out: about 25 and 60 pixels in a view of the whole.
_SHORTEST, _LONGEST = 0.04, 0.1
_SPACING = 1.8  # in lengths of an axis, so that neighbours do not touch
_CLEARANCE = 0.05  # in lengths of an axis, so that an arrow along a face is not half sunk in it


class Triads(NamedTuple):
    ids: Array
    centres: Array
    directions: Array  # of shape (cells, 3, 3)
    lengths: Array


def spread_out(
    model: Model, placed: dict[Block, Triads], faces: dict[Block, OuterFaces], flagged: dict[Block, Array], scale: float
) -> dict[Block, Triads]:
    """The ``flagged`` cells keep their triads, however near they are to others."""
    size = scale * model.context.size
    sites = {block: _on_outer_faces(own, faces[block]) for block, own in placed.items()}
    is_drawn = _well_spaced_on_all_processes(model, sites, _SPACING * _SHORTEST * size)
    spread = {}
    for block, (own, normals) in sites.items():
        is_first = np.append(True, own.ids[1:] != own.ids[:-1])[: len(own.ids)]
        is_missed = np.isin(own.ids, np.setdiff1d(flagged.get(block, []), own.ids[is_drawn[block]])) & is_first
        kept = is_drawn[block] | is_missed
        ids, centres, directions, lengths = (values[kept] for values in own)
        longest = np.where(block.cells.dimensions[ids] == 1, _LONGEST * size, np.inf)  # a whole member may be one cell
        lengths = np.clip(lengths, _SHORTEST * size, longest)
        # Each is lifted off its face until no axis points into the solid.
        depths = np.maximum(-np.einsum("nij,nj->ni", directions, normals[kept]).min(axis=1, initial=0), 0)
        spread[block] = Triads(
            ids, centres + ((depths + _CLEARANCE) * lengths)[:, None] * normals[kept], directions, lengths
        )
    return spread


def _on_outer_faces(own: Triads, faces: OuterFaces) -> tuple[Triads, Array]:
    """A triad on each outer face of its cell, with the face's normal. The others stay where they are, with none."""
    on_face, staying = np.flatnonzero(np.isin(faces.cells, own.ids)), np.flatnonzero(~np.isin(own.ids, faces.cells))
    rows = np.concatenate([np.searchsorted(own.ids, faces.cells[on_face]), staying])
    centres = np.concatenate([faces.centres[on_face], own.centres[staying]])
    normals = np.concatenate([faces.normals[on_face], np.zeros((len(staying), 3))])
    order = np.argsort(rows, kind="stable")
    rows = rows[order]
    return Triads(own.ids[rows], centres[order], own.directions[rows], own.lengths[rows]), normals[order]


def _well_spaced_on_all_processes(
    model: Model, sites: dict[Block, tuple[Triads, Array]], spacing: float
) -> dict[Block, Array]:
    """The outermost go first, so that the outside of a tube is preferred, however the cells are numbered or shared."""
    own = [np.column_stack([one.centres, normals, block.centres(one.ids)]) for block, (one, normals) in sites.items()]
    shares = model.exchange(lambda: np.concatenate([np.empty((0, 9)), *own]))
    positions, normals, cell_centres = np.split(np.concatenate(shares), 3, axis=1)
    reach = np.linalg.norm(positions - model.context.bounds.mean(axis=0), axis=1)
    order = np.lexsort([*positions.T, -np.round(reach / (spacing or 1), 6)])
    cells = np.unique(cell_centres, axis=0, return_inverse=True)[1].ravel()
    is_drawn = np.empty(len(order), dtype=bool)
    is_drawn[order] = well_spaced(positions[order], normals[order], cells[order], spacing)
    start = sum(map(len, shares[: model.surroundings.rank]))
    ends = start + np.cumsum([len(one) for one in own], dtype=int)
    return {block: is_drawn[end - len(one) : end] for block, one, end in zip(sites, own, ends)}
