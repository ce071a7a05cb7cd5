"""The reader of CalculiX's results as a VTK source."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from vtkmodules.vtkCommonCore import vtkInformation
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkUnstructuredGrid

from .._data import Surroundings
from .._frd import FrdFile
from .parallel import piece_of
from .properties import Group, Property
from .series_reader import SeriesReader


class FrdReader(SeriesReader[FrdFile]):
    """Read CalculiX's results (.frd), as text or binary, with their steps, modes and materials."""

    groups = (Group("File", [Property("FileName", "", "The .frd file.")]),)

    def _open(self, path: Path, part: tuple[str | None, ...]) -> FrdFile:
        return FrdFile(path)

    def _remarks_on_steps(self, file: FrdFile) -> list[str]:
        return ["the job has not finished"] if file.unfinished else []

    def _read(self, run: Surroundings, request: vtkInformation, index: int, fields: Sequence[str]) -> vtkDataObject:
        file, grid = self._file(), vtkUnstructuredGrid()
        if file.unfinished:
            run.warn(file.unfinished)
        run.exchange(lambda: grid.ShallowCopy(file.read(index, fields)))
        return piece_of(grid, request)
