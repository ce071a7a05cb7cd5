"""Named groups of cells and points, held as MED holds them: each item has a family, each group lists families."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from vtkmodules.vtkCommonDataModel import vtkDataSet

from .arrays import read_note, write_note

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
