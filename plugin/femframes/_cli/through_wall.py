"""Linearise the stress on one line through the wall, and save it as a plot, a table or a mesh."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import femframes as ff

from .files import Files, add_file_options, hints_of
from .walls import add_curve_files, add_stress_options, numbers_of


def add_arguments(parser: ArgumentParser) -> None:
    add_curve_files(parser, "the line starts at the face nearest this point, and runs along its normal")
    parser.add_argument("--to", nargs="+", metavar="V", help="the line runs from --at to this point instead")
    add_stress_options(parser)
    add_file_options(parser)


def run(options: Namespace) -> None:
    at, to, hints = numbers_of(options, "at"), numbers_of(options, "to"), hints_of(options)
    assert at is not None
    Files(options).write_each(
        lambda mesh: ff.through_wall(mesh, at, to, array=options.array, bending=options.bending, hints=hints)
    )
