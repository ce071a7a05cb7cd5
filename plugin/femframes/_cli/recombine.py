"""Sum Fourier harmonics on their section: at some angles, or as extremes over all angles."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Field, FrameError

from .._operations.harmonics import Fourier, Harmonics, Recombination
from .._operations.sums import ResultName, Sources
from .._text import all_numbers
from .files import add_files
from .sums import add_harmonic_options, add_sum_options, write_sums


def add_arguments(parser: ArgumentParser) -> None:
    add_files(parser, several=True)
    add_harmonic_options(parser)
    parser.add_argument("--angle", nargs="+", default=[], metavar="V", help="in degrees; several give U_0, U_45, ...")
    parser.add_argument("--envelope", action="store_true", help="give each component's extremes: U_min, U_max, ...")
    parser.add_argument("--angle-step", type=float, default=1.0, help="of the envelope, in degrees (default: 1)")
    add_sum_options(parser, "recombined")


def run(options: Namespace) -> None:
    angles = all_numbers(options.angle, "angles")
    if not (angles or options.envelope):
        raise FrameError("Nothing is asked for. Give --angle, --envelope or both.")

    def recombined(mesh: Sources, harmonics: Harmonics, arrays: list[str], hints: list[Field]) -> vtkDataObject:
        series = Fourier(mesh, harmonics, ResultName.given(options.name, "recombined"), options.axis, arrays, hints)
        step = options.angle_step if options.envelope else None
        return Recombination(series, angles if len(angles) > 1 else (), step).at(
            angles[0] if len(angles) == 1 else None
        )

    write_sums(options, options.harmonics, recombined)
