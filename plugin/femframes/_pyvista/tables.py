"""The points of a dataset as a table for a spreadsheet."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core import FrameError
from femframes_core._arrays import Array, blocks
from femframes_core._faults import listing, warn

from .._data import OWN_PREFIX, POINTS, Block, component_names, leaves, to_numpy, units_of

# A spreadsheet runs a cell that starts with one of these as a formula.
_FORMULA_MARKS = ("=", "+", "-", "@", "\t", "\r", "\n")


def write_table(path: Path, mesh: vtkDataObject) -> None:
    """A row for each point. NaN is an empty cell, and a first column names the blocks if there are several."""
    parts = [(Block.alone(dataset), place) for dataset, place in leaves(mesh) if dataset.GetNumberOfPoints()]
    if not parts:
        raise FrameError("The mesh has no points, so its table would be empty. Give one that has.")
    tables = [dict(_columns(block)) for block, _ in parts]
    headings = list(dict.fromkeys(heading for table in tables for heading in table))
    lost = [name for block, _ in parts for support, name, _ in block.arrays() if support != POINTS]
    if lost := [name for name in dict.fromkeys(lost) if not name.startswith(OWN_PREFIX)]:
        warn(f"A .csv file holds the arrays of points alone, so {listing(lost)} are not written. Prefer .vtu or MED.")

    with path.open("w", newline="", encoding="utf-8") as file:
        writer, is_tree = csv.writer(file), not isinstance(mesh, vtkDataSet)
        writer.writerow(["block"] * is_tree + [as_text_cell(heading) for heading in headings])
        for (block, place), table in zip(parts, tables):
            label, blank = [as_text_cell("/".join(place.path))] * is_tree, np.full(block.point_count, np.nan)
            for rows in blocks(block.point_count):
                columns = [_as_cells(table.get(heading, blank)[rows]) for heading in headings]
                writer.writerows(label + list(row) for row in zip(*columns))


def as_text_cell(name: str) -> str:
    """With a leading apostrophe where a spreadsheet would otherwise take it for a formula."""
    return "'" + name if name.lstrip(" ").startswith(_FORMULA_MARKS) else name


def _as_cells(values: Array) -> list[str]:
    return np.where(np.isnan(values), "", values.astype(str)).tolist()


def _columns(block: Block) -> Iterator[tuple[str, Array]]:
    """Each heading is the array's name, then its component and its unit, as "S_membrane TT [MPa]"."""
    yield from zip(("Points x", "Points y", "Points z"), block.points.T)
    for _, name, array in block.arrays(POINTS):
        if name.startswith(OWN_PREFIX):
            continue
        values, components = to_numpy(array), component_names(array)
        if components is None or len(set(components)) < len(components):
            components = ("",) if values.shape[1] == 1 else tuple(map(str, range(values.shape[1])))
        for column, component, unit in zip(values.T, components, units_of(array)):
            yield " ".join(word for word in (name, component, unit and f"[{unit}]") if word), column
