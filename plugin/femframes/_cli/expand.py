"""Make the whole model of a sector, a half, a quarter or an eighth."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import FrameError
from femframes_core._expansions import GivenWheel, NodalDiameter

from .._operations.expansions import WholeWheel, mirrored_in
from .._text import all_numbers, numbers, parse_plane
from .files import Files, add_file_options, add_files, hints_of

_OF_WHEELS = ("sectors", "origin", "axis", "nodal_diameter", "phase", "arrays")


def add_arguments(parser: ArgumentParser) -> None:
    add_files(parser)
    kinds = parser.add_mutually_exclusive_group()
    kinds.add_argument("--cyclic", action="store_true", help="a sector; what is not given is found from its cut faces")
    kinds.add_argument(
        "--mirror",
        nargs="*",
        action="extend",
        metavar="PLANE",
        help="one to three, like x=0, 'y=5 antisymmetric' or 'point=1,0,0 normal=1,1,0'; with none, they are found",
    )
    wheel = parser.add_argument_group("a sector")
    wheel.add_argument("--sectors", type=int, help="how many make the wheel")
    wheel.add_argument("--origin", nargs="+", metavar="V", help="a point of the axis")
    wheel.add_argument("--axis", nargs="+", metavar="V", help="the direction of the axis")
    wheel.add_argument("--nodal-diameter", type=int, metavar="N", help="of the complex pairs")
    wheel.add_argument("--phase", nargs="+", metavar="V", help="in degrees; several make the steps of an animation")
    wheel.add_argument("--arrays", nargs="+", metavar="NAME", help="default: every field")
    parser.add_argument("--keep-sign", nargs="+", default=[], metavar="NAME", help="the same under the opposite load")
    parser.add_argument("--no-merge", action="store_true", help="leave the points on the seams apart")
    add_file_options(parser)


def run(options: Namespace) -> None:
    given = [key for key in _OF_WHEELS if getattr(options, key) is not None]
    if options.mirror is not None and given:
        raise FrameError(f"--{given[0].replace('_', '-')} is for a sector, not for --mirror. Leave out one of them.")
    if options.mirror is None and not (options.cyclic or given):
        raise FrameError("The kind of symmetry is not given. Give --cyclic or --mirror.")
    files, hints, merge = Files(options), hints_of(options), not options.no_merge
    planes = [parse_plane(text) for text in options.mirror or ()]
    origin, axis = (
        one and numbers(" ".join(one), key) for key, one in (("origin", options.origin), ("axis", options.axis))
    )
    phases = all_numbers(options.phase or ["0"], "angles")

    def mirrored(mesh: vtkDataObject) -> vtkDataObject:
        return mirrored_in(mesh, planes or None, merge, options.keep_sign, hints)

    def wheel(mesh: vtkDataObject) -> WholeWheel:
        order: NodalDiameter = "auto" if options.nodal_diameter is None else options.nodal_diameter
        return WholeWheel(mesh, GivenWheel.checked(options.sectors, origin, axis), order, options.arrays, merge, hints)

    if options.mirror is not None:
        files.write_each(mirrored)
    elif len(phases) == 1:
        files.write_each(lambda mesh: wheel(mesh).at(phases[0]))
    elif len(files.steps) > 1:
        raise FrameError("Several phases are those of one step. Choose it, as with --step -1.")
    else:
        files.write(map(wheel(files.read(files.steps[0])).at, phases), len(phases), phases)
