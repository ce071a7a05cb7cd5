"""Add up load cases, steps or files, every field at once."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

import femframes as ff

from .._text import parse_combinations
from .files import add_files
from .sums import add_sum_options, write_sums


def add_arguments(parser: ArgumentParser) -> None:
    add_files(parser, several=True)
    parser.add_argument(
        "--terms",
        required=True,
        metavar="TEXT",
        help="'1.35 G + 1.5 Q' for cases or arrays, '1.35 step 0 + 1.5 step 2', or '1.35 1.5' for the steps or inputs",
    )
    add_sum_options(parser, "combination")


def run(options: Namespace) -> None:
    write_sums(
        options, options.terms, partial(ff.combine, name=options.name), lambda *given: parse_combinations(*given).terms
    )
