"""Linearise the stress through the wall at every node of the skin, and list the worst places."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from vtkmodules.vtkCommonDataModel import vtkDataObject

import femframes as ff

from .files import Files, add_file_options, hints_of
from .options import chosen_steps, opened, read_one_step
from .walls import add_input, add_stress_options


def add_arguments(parser: ArgumentParser) -> None:
    add_input(parser)
    text = "the skin, as .vtu, .pvd, .med or .csv; with none, only the worst places of one step are listed"
    parser.add_argument("output", type=Path, nargs="?", help=text)
    add_stress_options(parser)
    add_file_options(parser)


def run(options: Namespace) -> None:
    hints = hints_of(options)

    def skin_of(mesh: vtkDataObject) -> vtkDataObject:
        return ff.linearise(mesh, array=options.array, bending=options.bending, hints=hints)

    if options.output is not None:
        Files(options).write_each(skin_of)
        return
    series = opened(options.input[0], options, undeformed=True)
    if len(series.steps) > 1 and chosen_steps(series, options) is None:
        raise ff.FrameError(f"There are {len(series.steps)} steps. Choose one, as with --step -1, or give an output.")
    skin_of(read_one_step(series, options))
