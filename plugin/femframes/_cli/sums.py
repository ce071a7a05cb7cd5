"""What the commands that add fields up share."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import FrameError

from .._text import Sources, parse_harmonics
from .files import Files, add_file_options, hints_of
from .options import read_one_step


def add_sum_options(parser: ArgumentParser, name: str) -> None:
    parser.add_argument("--name", default=name, help="of the result; with every field, it is joined to each one's own")
    parser.add_argument("--arrays", nargs="+", metavar="NAME", help="default: every field that adds")
    add_file_options(parser)


def add_harmonic_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--harmonics",
        default="",
        metavar="TEXT",
        help="of each step or input in turn, as in '0S 1S 1A 2S'; by default, those in names like U_3_sym",
    )
    parser.add_argument("--axis", choices=("x", "y", "z"), help="default: y for a section in the XY plane, else z")


def write_sums(
    options: Namespace,
    text: str,
    operation: Callable[..., vtkDataObject],
    parse: Callable[[str, Sources], list[Any]] = parse_harmonics,
) -> None:
    """``operation(meshes, items, arrays=, hints=)``, of several inputs or of several steps; or else at each step."""
    files, choice = Files(options), {"arrays": options.arrays, "hints": hints_of(options)}
    count = len(files.inputs)
    sources = Sources("input", count) if count > 1 else Sources("step", len(files.steps))
    items = parse(text, sources) if text else []
    steps = list(dict.fromkeys(item.step for item in items))
    if count > 1:
        if any(step is not None for step in steps):
            raise FrameError("With several inputs, the terms name inputs, not steps. Choose their step with --step.")
        files.write([operation([read_one_step(one, options) for one in files.inputs], items or text, **choice)], 1)
    elif any(step is not None for step in steps):
        if None in steps or not all(-len(files.steps) <= step < len(files.steps) for step in steps):
            raise FrameError(f"There are {len(files.steps)} steps. Give each term one of them, counting from 0.")
        placed = [replace(item, step=None, input=steps.index(item.step)) for item in items]
        files.write([operation([files.read(files.steps[step]) for step in steps], placed, **choice)], 1)
    else:
        # Load cases may each have a step of their own, and only the last step has them all.
        files.steps = files.steps if files.chosen or not items else files.steps[-1:]
        files.write_each(lambda mesh: operation(mesh, items or text, **choice))
