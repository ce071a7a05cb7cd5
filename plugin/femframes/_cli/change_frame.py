"""Change the frame of a file's fields, at all its steps or chosen ones."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataObject

import femframes as ff
from femframes_core._frames import fit_report

from .._data import Model
from .._files import StepSeries, is_med, with_parts
from .._operations.conversion import NothingToConvert
from .._operations.inspection import settled_on
from .._text import parse_frame
from .options import add_frame_options, add_step_options, chosen_frame, chosen_steps, opened, read_step


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", type=Path, help="a MED file, or any that pyvista reads")
    parser.add_argument("output", type=Path, help=".med, .rmed or .pvd for several steps; .vtu and so on for one")
    add_frame_options(parser)
    group = parser.add_argument_group("fields")
    group.add_argument("--arrays", nargs="+", metavar="NAME", help="default: every field that is recognised")
    group.add_argument("--source", metavar="FRAME", help="the frame that they are in, as in 'shell direction=1,0,0'")
    group.add_argument("--suffix", help="added to their names; '' replaces them")
    group.add_argument("--kind", help="what the --arrays are: vector, axial, dofs, tensor, shell, beam, ...")
    group.add_argument("--components", help="the columns of the --arrays, as in 'XX YY ZZ XY XZ YZ'")
    group.add_argument("--engineering-shear", nargs="+", default=[], metavar="NAME", help="strains with doubled shear")
    group.add_argument("--vtk-order", action="store_true", help="give tensors in VTK's column order")
    group.add_argument("--average", action="store_true", help="at points, average element frames that differ")
    add_step_options(parser)
    parser.add_argument("--overwrite", action="store_true", help="allow the output to be the input file")
    parser.add_argument("--quiet", action="store_true", help="show no progress bar")


def run(options: Namespace) -> None:
    from tqdm import tqdm

    frame = chosen_frame(options)
    if frame is None:
        raise ff.FrameError("No frame is given. Give --frame, such as --frame cylindrical.")
    if (options.kind or options.components) and not options.arrays:
        raise ff.FrameError("--kind and --components describe the --arrays. Name those too.")
    settings = {
        "arrays": options.arrays and [ff.Field(name, options.kind, options.components) for name in options.arrays],
        "source": parse_frame(options.source) if options.source else None,
        "suffix": options.suffix,
        "order": "vtk" if options.vtk_order else "input",
        "average": options.average,
        "hints": [ff.Field(name, shear="engineering") for name in options.engineering_shear],
    }
    series = opened(options.input, options, undeformed=is_med(options.output))
    replaced = _replaced_input(series.path, options.output.expanduser())
    if replaced and not options.overwrite:
        raise ff.FrameError(f"The output would replace the input {str(replaced)!r}. Give another name, or --overwrite.")
    indices = chosen_steps(series, options) or list(range(len(series.steps)))
    if len(indices) > 1 and not (is_med(options.output) or options.output.suffix.lower() == ".pvd"):
        raise ff.FrameError(
            f"There are {len(indices)} steps, and a {options.output.suffix} file holds one. "
            "Choose one, as with --step -1, or write a .pvd or MED file."
        )

    def converted() -> Iterator[vtkDataObject]:
        cache, idle = ff.FrameCache() if len(indices) > 1 else None, []
        for index in tqdm(indices, unit="step", disable=options.quiet or len(indices) == 1):
            mesh = read_step(series, index, options)
            try:
                found = settled_on(mesh, frame, cache)
                if index == indices[0] and (report := fit_report(found)):
                    print(report)
                yield ff.change_frame(mesh, found, cache=cache, **_for_step(settings, series, mesh))
            except NothingToConvert as error:  # a field may begin at a later step
                idle.append(error)
                yield mesh
        if len(idle) == len(indices):
            raise idle[-1]
        if replaced and (series.skipped or len(series.mesh_names) > 1):
            raise ff.FrameError(
                "The input has other meshes, or parts that were skipped, which would be lost. Give another name."
            )

    ff.write(options.output, converted())
    print(f"Wrote {len(indices)} step{'s' * (len(indices) > 1)} to {options.output}")


def _for_step(settings: dict[str, Any], series: StepSeries, mesh: vtkDataObject) -> dict[str, Any]:
    """The settings, less the MED fields that begin at a later step."""
    names = getattr(series, "field_names", ())
    later = set(names).difference(Model(mesh).blocks[0].array_names() if names else ())
    present = {key: [one for one in settings[key] or () if one.name not in later] for key in ("arrays", "hints")}
    if settings["arrays"] and not present["arrays"]:
        raise NothingToConvert("The --arrays have no values at the chosen steps. Choose later ones.")
    return {**settings, "arrays": present["arrays"] or None, "hints": present["hints"]}


def _replaced_input(source: Path, output: Path) -> Path | None:
    """A .pvd or .vtm file is written with a folder of its name."""
    folder = output.with_suffix("").resolve() if output.suffix.lower() in (".pvd", ".vtm") else None
    inputs = [file for file in with_parts(source) if file.exists()]
    return next(
        (file for file in inputs if folder in file.parents or (output.exists() and output.samefile(file))), None
    )
