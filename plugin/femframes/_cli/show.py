"""Draw a file's local frames, and count its badly oriented cells."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import femframes as ff

from .._operations.inspection import FLAGS, MAX_TRIADS, fitted_on, natural_frame
from .options import add_frame_options, add_step_options, chosen_frame, opened, read_one_step


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="a MED or .frd file, or any that pyvista reads")
    add_frame_options(parser)
    group = parser.add_argument_group("picture")
    group.add_argument("--screenshot", metavar="PNG", help="save a picture instead of opening a window")
    group.add_argument("--scale", type=float, default=1.0, help="multiplies the length of the axes")
    group.add_argument("--axes", default="xyz", help="the axes to draw (default: xyz)")
    group.add_argument("--max-triads", type=int, default=MAX_TRIADS, help="thin above this (default: %(default)s)")
    add_step_options(parser)


def run(options: Namespace) -> None:
    frame = chosen_frame(options)
    mesh = read_one_step(opened(options.file, options), options)
    frame = fitted_on(mesh, frame or natural_frame(mesh))
    print(f"frame: {frame!r}")
    for flag, count in ff.orientation_counts(ff.check_orientation(mesh, frame)).items():
        print(f"{FLAGS[flag]}: {count}", flush=True)
    picture = {"scale": options.scale, "axes": options.axes, "max_triads": options.max_triads}
    ff.plot_frames(mesh, frame, check=True, screenshot=options.screenshot, **picture)
    if options.screenshot:
        print(f"Wrote {options.screenshot}")
