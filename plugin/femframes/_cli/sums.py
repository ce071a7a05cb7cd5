"""What the commands that add fields up share."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataObject

from .._operations.sums import Origin, Sources
from .._text import Succession, parse_harmonics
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
    parse: Callable[[str, Succession], list[Any]] = parse_harmonics,
) -> None:
    """``operation(sources, items, arrays=, hints=)``, of several inputs or of several steps; or else at each step."""
    files, choice = Files(options), {"arrays": options.arrays, "hints": hints_of(options)}
    sources = sources_of(files, options)
    items = parse(text, sources.succession) if text else []
    if len(files.inputs) > 1 or any(item.step is not None for item in items):
        files.write([operation(sources, items or text, **choice)], 1)
        return
    # Load cases may each have a step of their own, and only the last step has them all.
    files.steps = files.steps if files.chosen or not items else files.steps[-1:]
    files.write_each(lambda mesh: operation(mesh, items or text, **choice))


def sources_of(files: Files, options: Namespace) -> Sources:
    """Terms count the chosen steps of a single input. Each of several inputs is read at one step."""

    def read(origin: Origin) -> vtkDataObject:
        if origin.step is None:
            return read_one_step(files.inputs[origin.input], options)
        return files.read(files.steps[origin.step])

    if len(files.inputs) == 1:
        return Sources((len(files.steps),), read)
    step_counts = tuple(len(one.steps) for one in files.inputs)
    return Sources(step_counts, read, tuple(one.path.stem for one in files.inputs))
