"""Take the fields on a circle round the axis, with their harmonics, and save them as a plot, a table or a mesh."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import femframes as ff

from .files import Files, add_file_options, hints_of
from .walls import add_curve_files, numbers_of


def add_arguments(parser: ArgumentParser) -> None:
    add_curve_files(parser, "the circle goes through this point, where the angle is 0")
    parser.add_argument("--axis", nargs="+", metavar="V", help="its direction; by default, the axis is found")
    parser.add_argument("--origin", nargs="+", metavar="V", help="a point on the axis (default: 0 0 0)")
    parser.add_argument("--count", type=int, default=72, help="the number of points on the circle (default: 72)")
    text = "the fields to take; by default, all. A plot shows the displacement if it is among them, else the stress"
    parser.add_argument("--arrays", nargs="+", metavar="NAME", help=text)
    add_file_options(parser)


def run(options: Namespace) -> None:
    at, origin, axis = (numbers_of(options, key) for key in ("at", "origin", "axis"))
    assert at is not None
    if origin is not None and axis is None:
        raise ff.FrameError("--origin is a point on the axis. Give --axis too, or neither to have the axis found.")
    frame, hints = None if axis is None else ff.Cylindrical(origin or (0, 0, 0), axis), hints_of(options)
    Files(options).write_each(
        lambda mesh: ff.around_axis(mesh, at, frame, count=options.count, arrays=options.arrays, hints=hints)
    )
