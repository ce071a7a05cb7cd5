"""Draw a force or a moment of beams beside them, as a picture or as a surface."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from vtkmodules.vtkCommonDataModel import vtkDataObject

import femframes as ff

from .._operations.inspection import SIDES
from .files import Files
from .options import add_step_options, read_one_step
from .walls import add_input


def add_arguments(parser: ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument(
        "output", type=Path, help=".png for a picture; .vtp, or .pvd for several steps, for the surface"
    )
    parser.add_argument("--array", help="the beam forces; by default, the latest")
    parser.add_argument("--component", choices=SIDES, help="by default, the larger bending moment")
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies the height of the diagram")
    add_step_options(parser)
    parser.add_argument("--overwrite", action="store_true", help="allow the output to be the input file")
    parser.add_argument("--quiet", action="store_true", help="show no progress bar and no notes")


def run(options: Namespace) -> None:
    def diagram_of(mesh: vtkDataObject) -> vtkDataObject:
        return ff.beam_diagram(mesh, options.array, options.component, scale=options.scale)

    files = Files(options)
    if options.output.suffix.lower() != ".png":
        files.write_each(diagram_of)
        return
    from .._pyvista import save_diagram

    mesh = read_one_step(files.inputs[0], options)
    save_diagram(options.output, mesh, diagram_of(mesh))
    print(f"Wrote {options.output}")
