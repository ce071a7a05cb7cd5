"""One process's share of a mesh, found a block of cells at a time, so that none holds the whole."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femframes_core._arrays import Array

from . import hdf
from .read_cells import Section


class Request(NamedTuple):
    """The run of cells with this ``number`` among so many, and some layers of ghost cells round it."""

    number: int = 0
    among: int = 1
    ghost_layers: int = 0


class Share(NamedTuple):
    """The rising numbers of some of a mesh's points and cells, and with ghost layers, which of them are ghosts."""

    points: Array
    cells: Array
    ghost_points: Array | None = None
    ghost_cells: Array | None = None


def share_of(sections: list[Section], point_count: int, request: Request) -> Share:
    """A point belongs to the first process that has one of its cells."""
    total = sum(section.count for section in sections)
    start, stop = (-(-number * total // request.among) for number in (request.number, request.number + 1))
    cells = np.arange(start, stop)
    used = _points_of(sections, point_count, cells)
    if not request.ghost_layers:
        return Share(np.flatnonzero(used), cells)
    own = used & ~_points_of(sections, point_count, np.arange(start))
    for _ in range(request.ghost_layers):
        touching = [ids[used[nodes].any(axis=0)] for ids, nodes in _nodes(sections, point_count)]
        cells = np.concatenate(touching)
        used = _points_of(sections, point_count, cells)
    return Share(np.flatnonzero(used), cells, ~own[used], (cells < start) | (cells >= stop))


def _points_of(sections: list[Section], point_count: int, cells: Array) -> Array:
    used = np.zeros(point_count, dtype=bool)
    for _, nodes in _nodes(sections, point_count, cells):
        used[nodes] = True
    return used


def _nodes(sections: list[Section], point_count: int, cells: Array | None = None) -> Iterator[tuple[Array, Array]]:
    """Some cells at a time, with a column of nodes for each."""
    for section in sections:
        wanted = None if cells is None else section.among(cells)
        for block, columns in hdf.column_blocks(section.stored["NOD"], section.kind.size, wanted=wanted):
            hdf.check_numbers(section.stored["NOD"], columns, point_count)
            ids = np.arange(block.start, block.stop) if wanted is None else wanted[block]
            yield section.start + ids, np.subtract(columns, 1, dtype=np.int64, casting="unsafe")
