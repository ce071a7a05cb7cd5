"""Find the worst of several combinations, steps or files at each point, and which one governs."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import femframes as ff

from .._operations.sums import as_combinations
from .files import Files, add_file_options, add_files, hints_of
from .sums import sources_of, write_sums


def add_arguments(parser: ArgumentParser) -> None:
    add_files(parser, several=True)
    parser.add_argument(
        "--combinations",
        metavar="TEXT",
        help="'ULS = 1.35 G + 1.5 Q; G +/- 1.5 W', or the path of a table of factors; default: the steps or inputs",
    )
    parser.add_argument("--arrays", nargs="+", metavar="NAME", help="default: every field")
    add_file_options(parser)


def run(options: Namespace) -> None:
    if options.combinations is not None:
        write_sums(options, options.combinations, ff.extremes, lambda *given: as_combinations(*given).terms)
        return
    files = Files(options)
    files.write([ff.extremes(sources_of(files, options), arrays=options.arrays, hints=hints_of(options))], 1)
