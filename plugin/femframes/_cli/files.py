"""What the commands that go from file to file share."""

from __future__ import annotations

from argparse import Action, ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from vtkmodules.vtkCommonDataModel import vtkDataObject

import femframes as ff

from .._files import is_med, with_parts
from .options import add_step_options, chosen_steps, opened, read_step

_DESCRIBING = {
    "describe": "an array that the next --kind and --components are about; else they are about the --arrays",
    "kind": "vector, axial, dofs, tensor, shell, beam, scalar, ...",
    "components": "the columns, as in 'XX YY ZZ XY XZ YZ'",
}


class InOrder(Action):
    """Flags that share one list, each with its ``const``."""

    def __call__(self, parser: ArgumentParser, options: Namespace, values: object, flag: str | None = None) -> None:
        setattr(options, self.dest, [*getattr(options, self.dest), (self.const, values)])


def add_files(parser: ArgumentParser, several: bool = False) -> None:
    text = "a MED or .frd file, or any that pyvista reads" + "; or several, of one mesh" * several
    parser.add_argument("input", type=Path, nargs="+" if several else 1, help=text)
    parser.add_argument("output", type=Path, help=".med, .rmed or .pvd for several steps; .vtu and so on for one")


def add_file_options(parser: ArgumentParser) -> None:
    parser.add_argument("--engineering-shear", nargs="+", default=[], metavar="NAME", help="strains with doubled shear")
    for word, text in _DESCRIBING.items():
        parser.add_argument(
            f"--{word}", action=InOrder, dest="described", const=word, default=[], help=text, metavar="TEXT"
        )
    add_step_options(parser)
    parser.add_argument("--overwrite", action="store_true", help="allow the output to be the input file")
    parser.add_argument("--quiet", action="store_true", help="show no progress bar and no notes")


def hints_of(options: Namespace) -> list[ff.Field]:
    groups: list[tuple[list[str], dict[str, str]]] = [(getattr(options, "arrays", None) or [], {})]
    for word, text in options.described:
        if word == "describe":
            groups.append(([text], {}))
        else:
            groups[-1][1][word] = text
    if groups[0][1] and not groups[0][0]:
        raise ff.FrameError(
            "--kind and --components describe the --arrays, or the array after --describe. Name those too."
        )
    if bare := [names[0] for names, said in groups[1:] if not said]:
        raise ff.FrameError(f"Nothing is said of {bare[0]!r}. Follow --describe with --kind or --components.")
    described = [ff.Field(name, **said) for names, said in groups for name in names if said]
    return described + [ff.Field(name, shear="engineering") for name in options.engineering_shear]


class Files:
    """The inputs of a command, and its output. ``steps`` are those chosen of the first input, or else all."""

    def __init__(self, options: Namespace, undeformed: bool = True) -> None:
        self._options = options
        self.inputs = [opened(path, options, undeformed) for path in options.input]
        self._replaced = [one for one in self.inputs if _is_replaced(one.path, options.output.expanduser())]
        if self._replaced and not options.overwrite:
            name = str(self._replaced[0].path)
            raise ff.FrameError(f"The output would replace the input {name!r}. Give another name, or --overwrite.")
        self.chosen = chosen_steps(self.inputs[0], options)
        self.steps = self.chosen or list(range(len(self.inputs[0].steps)))

    def read(self, index: int) -> vtkDataObject:
        return read_step(self.inputs[0], index, self._options)

    def write(self, meshes: Iterable[vtkDataObject], count: int, times: list[float] | None = None) -> None:
        output = self._options.output
        if count > 1 and not (is_med(output) or output.suffix.lower() == ".pvd"):
            raise ff.FrameError(
                f"There are {count} steps, and a {output.suffix} file holds one. "
                "Choose one, as with --step -1, or write a .pvd or MED file."
            )

        def checked() -> Iterator[vtkDataObject]:
            yield from self._options.progress.steps(meshes, count)
            if any(one.skipped or len(one.mesh_names) > 1 or self._options.case for one in self._replaced):
                raise ff.FrameError(
                    "The input has other meshes, or parts that were skipped, which would be lost. Give another name."
                )

        ff.write(output, checked(), times=times)
        print(f"Wrote {count} step{'s' * (count > 1)} to {output}")

    def write_each(self, operation: Callable[[vtkDataObject], vtkDataObject]) -> None:
        self.write((operation(self.read(index)) for index in self.steps), len(self.steps))


def _is_replaced(source: Path, output: Path) -> bool:
    """A .pvd or .vtm file is written with a folder of its name."""
    folder = output.with_suffix("").resolve() if output.suffix.lower() in (".pvd", ".vtm") else None
    inputs = [file for file in with_parts(source) if file.exists()]
    return any(folder in file.parents or (output.exists() and output.samefile(file)) for file in inputs)
