"""Change the frame of a file's fields, at all its steps or chosen ones."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataObject

import femframes as ff
from femframes_core._frames import fit_report

from .._data import Model
from .._files import StepSeries, is_med
from .._operations.conversion import NothingToConvert
from .._operations.inspection import fitted_on
from .._text import parse_frame
from .files import Files, add_file_options, add_files, hints_of
from .options import add_frame_options, chosen_frame


def add_arguments(parser: ArgumentParser) -> None:
    add_files(parser)
    add_frame_options(parser)
    group = parser.add_argument_group("fields")
    group.add_argument("--arrays", nargs="+", metavar="NAME", help="default: every field that is recognised")
    group.add_argument("--source", metavar="FRAME", help="the frame that they are in, as in 'shell direction=1,0,0'")
    group.add_argument("--suffix", help="added to their names; '' replaces them")
    group.add_argument("--vtk-order", action="store_true", help="give tensors in VTK's column order")
    group.add_argument("--average", action="store_true", help="at points, average element frames that differ")
    add_file_options(parser)


def run(options: Namespace) -> None:
    frame = chosen_frame(options)
    if frame is None:
        raise ff.FrameError("No frame is given. Give --frame, such as --frame cylindrical.")
    settings = {
        "arrays": options.arrays and [ff.Field(name) for name in options.arrays],
        "source": parse_frame(options.source) if options.source else None,
        "suffix": options.suffix,
        "order": "vtk" if options.vtk_order else "input",
        "average": options.average,
        "hints": hints_of(options),
    }
    files = Files(options, undeformed=is_med(options.output))
    [series], indices = files.inputs, files.steps

    def converted() -> Iterator[vtkDataObject]:
        cache, idle = ff.FrameCache() if len(indices) > 1 else None, []
        for index in indices:
            mesh = files.read(index)
            try:
                found = fitted_on(mesh, frame, cache)
                if index == indices[0] and (report := fit_report(found)):
                    print(report)
                yield ff.change_frame(mesh, found, cache=cache, **_for_step(settings, series, mesh))
            except NothingToConvert as error:  # a field may begin at a later step
                idle.append(error)
                yield mesh
        if len(idle) == len(indices):
            raise idle[-1]

    files.write(converted(), len(indices))


def _for_step(settings: dict[str, Any], series: StepSeries, mesh: vtkDataObject) -> dict[str, Any]:
    """The settings, less the MED fields that begin at a later step."""
    names = getattr(series, "field_names", ())
    later = set(names).difference(Model(mesh).blocks[0].array_names() if names else ())
    present = {key: [one for one in settings[key] or () if one.name not in later] for key in ("arrays", "hints")}
    if settings["arrays"] and not present["arrays"]:
        raise NothingToConvert("The --arrays have no values at the chosen steps. Choose later ones.")
    return {**settings, "arrays": present["arrays"] or None, "hints": present["hints"]}
