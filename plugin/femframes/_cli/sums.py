"""What the commands that add fields up share."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataObject

from .._operations.sums import Origin, Sources
from .._text import Succession, parse_harmonics
from .files import Files, add_file_options, hints_of
from .options import chosen_steps, read_one_step, read_step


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
    """``operation(sources, text, arrays=, hints=)``, of several inputs or of several steps; or else at each step."""
    files, choice = Files(options), {"arrays": options.arrays, "hints": hints_of(options)}
    sources = sources_of(files, options)
    items = parse(text, sources.succession) if text else []
    if len(files.inputs) > 1 or any(item.step is not None for item in items):
        files.write([operation(sources, text, **choice)], 1)
        return
    # Load cases may each have a step of their own, and only the last step has them all.
    files.steps = files.steps if files.chosen or not items else files.steps[-1:]
    files.write_each(lambda mesh: operation(mesh, text, **choice))


def sources_of(files: Files, options: Namespace) -> Sources:
    """Terms count the chosen steps of an input. One that names no step is of the last, or of the one chosen."""
    steps = tuple(tuple(chosen_steps(one, options) or range(len(one.steps))) for one in files.inputs)

    def read(origin: Origin) -> vtkDataObject:
        if origin.step is None:
            return read_one_step(files.inputs[origin.input], options)
        return read_step(files.inputs[origin.input], steps[origin.input][origin.step], options)

    names = tuple(one.path.stem for one in files.inputs) if len(files.inputs) > 1 else ()
    return Sources(tuple(map(len, steps)), read, names, steps_in_files=steps)
