"""Sweep an axisymmetric section into its 3D body, with every field or with harmonics."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

import femframes as ff

from .files import add_files
from .sums import add_harmonic_options, add_sum_options, write_sums


def add_arguments(parser: ArgumentParser) -> None:
    add_files(parser, several=True)
    add_harmonic_options(parser)
    parser.add_argument("--angle", type=float, default=360.0, help="to sweep through, in degrees (default: 360)")
    parser.add_argument("--resolution", type=int, default=72, help="the number of cells around (default: 72)")
    parser.add_argument("--cylindrical", action="store_true", help="give components along r, z and theta")
    add_sum_options(parser, "revolved")


def run(options: Namespace) -> None:
    sweep = {key: getattr(options, key) for key in ("name", "angle", "resolution", "axis")}
    components = "cylindrical" if options.cylindrical else "global"
    write_sums(options, options.harmonics, partial(ff.revolve, components=components, **sweep))
