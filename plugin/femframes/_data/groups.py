"""Named groups of cells and points, held as MED holds them: each item has a family, each group lists families."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core._arrays import Array

from .arrays import read_note, to_numpy, write_note

GROUPS = "femframes_groups"
CELL_FAMILIES = "FamilyIdCell"
POINT_FAMILIES = "FamilyIdNode"

Families = Mapping[str, Sequence[int]]


def write_groups(dataset: vtkDataSet, cell_groups: Families, point_groups: Families) -> None:
    """Note which family numbers make up each group."""
    write_note(dataset, GROUPS, {"version": 1, "cells": dict(cell_groups), "points": dict(point_groups)})


def read_groups(dataset: vtkDataSet) -> tuple[Families, Families]:
    """The family numbers of each group of cells, and of each group of points."""
    note = read_note(dataset, GROUPS) or {}
    return note.get("cells", {}), note.get("points", {})


def group_masks(dataset: vtkDataSet, name: str) -> tuple[Array | None, Array | None]:
    """Which cells and which points are in a group; None where it has no group of that name."""

    def members(groups: Families, families: object) -> Array | None:
        if name not in groups or families is None:
            return None
        return np.isin(to_numpy(families)[:, 0], groups[name])

    cell_groups, point_groups = read_groups(dataset)
    return (
        members(cell_groups, dataset.GetCellData().GetArray(CELL_FAMILIES)),
        members(point_groups, dataset.GetPointData().GetArray(POINT_FAMILIES)),
    )
