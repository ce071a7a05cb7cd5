"""List a file's fields, how each is understood, and its steps and groups."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import femframes as ff

from .._data import Model
from .._files import UNLABELLED, is_unlabelled
from .._frd import FrdFile
from .._text import format_table, printable
from .options import add_step_options, opened, read_one_step


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="a MED or .frd file, or any that pyvista reads")
    add_step_options(parser)


def run(options: Namespace) -> None:
    series = opened(options.file, options)
    mesh = read_one_step(series, options)
    model = Model(mesh)
    points = sum(block.point_count for block in model.blocks)
    print(f"{printable(series.path.name)}: {points} points, {model.cell_count} cells")
    if series.mesh_names:
        print("meshes:", ", ".join(map(printable, series.mesh_names)))
    print(f"\n{ff.describe(mesh)}\n")
    steps = [[str(k), str(step.order), str(step.mode), f"{step.time:.10g}"] for k, step in enumerate(series.steps)]
    table = [["step", "order", "mode", "time or frequency"], *steps]
    if isinstance(series, FrdFile) and any(one is not None for one in series.nodal_diameters):
        column = ["nodal diameter", *("" if one is None else str(one) for one in series.nodal_diameters)]
        table = [[*row, last] for row, last in zip(table, column)]
    print(format_table(table))
    if any(map(is_unlabelled, series.steps)):
        print(UNLABELLED)
    groups = [[printable(name), str(size["cells"]), str(size["points"])] for name, size in ff.groups(mesh).items()]
    if groups:
        print("\n" + format_table([["group", "cells", "points"], *groups]))
