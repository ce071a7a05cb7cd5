"""What the commands for lines through the wall and circles round the axis share."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .._text import all_numbers


def add_input(parser: ArgumentParser) -> None:
    """``input`` is a list of one path, as the commands that take several files have it."""
    parser.add_argument("input", type=Path, nargs=1, help="a MED or .frd file, or any that pyvista reads")


def add_curve_files(parser: ArgumentParser, about_the_point: str) -> None:
    """The input, the output, and the point that the curve goes through, with ``about_the_point`` as its help."""
    add_input(parser)
    text = ".png, .svg or .pdf for the plot; .csv for the table; .vtp, or .pvd for several steps, for the curve"
    parser.add_argument("output", type=Path, help=text)
    parser.add_argument("--at", nargs="+", required=True, metavar="V", help=about_the_point)


def add_stress_options(parser: ArgumentParser) -> None:
    parser.add_argument("--array", help="the tensor to linearise; by default, the model's stress")
    text = "all (the default) bends all six components; in-plane leaves out RR, RT and RZ"
    parser.add_argument("--bending", default="all", metavar="RULE", help=text)


def numbers_of(options: Namespace, flag: str) -> list[float] | None:
    """The numbers that were typed after a flag; None if it was not given."""
    words = getattr(options, flag)
    return None if words is None else list(all_numbers(words, flag))
