"""Work out von Mises, Tresca and principal values of each symmetric tensor."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

import femframes as ff

from .files import Files, add_file_options, add_files, hints_of


def add_arguments(parser: ArgumentParser) -> None:
    add_files(parser)
    parser.add_argument("--arrays", nargs="+", metavar="NAME", help="default: every symmetric tensor")
    add_file_options(parser)


def run(options: Namespace) -> None:
    Files(options).write_each(partial(ff.equivalents, arrays=options.arrays, hints=hints_of(options)))
