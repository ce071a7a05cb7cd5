"""The MED reader as a VTK source."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from vtkmodules.vtkCommonCore import vtkInformation, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkUnstructuredGrid
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from femframes_core._faults import listing
from femframes_core._mesh import Level

from .._data import Surroundings, to_vtk_texts
from .._files import is_unlabelled
from .._med import MedFile, Request
from .._operations.elements import at_level, with_previews
from .level_properties import LEVELS, level_arguments
from .parallel import piece_of
from .properties import Group, Property
from .series_reader import SeriesReader

_ALL_CASES = "All cases"  # too long to be the name of one
_OF_A_PIECE = (
    Pipeline.UPDATE_PIECE_NUMBER(),
    Pipeline.UPDATE_NUMBER_OF_PIECES(),
    Pipeline.UPDATE_NUMBER_OF_GHOST_LEVELS(),
)


class MedReader(SeriesReader[MedFile]):
    """Read a MED file (.med, .rmed), with its steps, groups, and element-node and Gauss-point fields."""

    groups = (
        Group(
            "File",
            [
                Property("FileName", "", "The MED file."),
                Property("Mesh", "", "The mesh to read, where the file has several. If blank, the first with fields."),
                Property("Case", "", "The code_aster result to read, by the name that its fields start with."),
                Property(
                    "CellPeaks",
                    True,
                    "Add an array to colour by for each element-node and Gauss-point field: in each cell, the "
                    "largest value of each component. Element Nodes and Gauss Points show all the values.",
                ),
            ],
        ),
        LEVELS,
    )

    def GetMeshNames(self) -> vtkStringArray:
        """The meshes of the file, the default one first."""
        file = self._file_if_readable(whole=True)
        return to_vtk_texts([file.default_mesh, *file.mesh_names] if file else [])

    def GetCaseNames(self) -> vtkStringArray:
        """The choices for Case."""
        file = self._file_if_readable(whole=True)
        return to_vtk_texts([_ALL_CASES, *(file.cases if file else [])])

    def GetHasOnlyLines(self) -> int:
        """1 if the last update read nothing but lines and vertices."""
        file = self._file_if_readable()
        return int(file is not None and file.dimension == 1)

    def _part(self, whole: bool) -> tuple[str | None, ...]:
        case = None if whole or self._values["Case"] in ("", _ALL_CASES) else self._values["Case"]
        return self._values["Mesh"] or None, case

    def _open(self, path: Path, part: tuple[str | None, ...]) -> MedFile:
        return MedFile(path, *part)

    def _remarks_on_steps(self, file: MedFile) -> list[str]:
        remarks = []
        if any(map(is_unlabelled, file.steps)):
            remarks.append("the file has no NOM_CAS or harmonic numbers")
        if later := file.starting_later():
            remarks.append(f"the first lacks {len(later)} of the fields")
        return remarks

    def _starting_later(self, file: MedFile) -> list[str]:
        return file.starting_later()

    def _read(self, run: Surroundings, request: vtkInformation, index: int, fields: Sequence[str]) -> vtkDataObject:
        file, grid = self._file(), vtkUnstructuredGrid()
        if len(file.mesh_names) > 1 and not self._values["Mesh"]:
            run.warn(f"The file has the meshes {listing(file.mesh_names)}; {file.mesh_name!r} is read.")
        file.divide(Request(*(request.Get(key) for key in _OF_A_PIECE)))
        # Through an exchange, since only one process may meet a damaged part of the file.
        run.exchange(lambda: grid.ShallowCopy(file.read(index, fields)))
        share = grid if file.is_divided else piece_of(grid, request)
        return with_previews(at_level(share, Level.of(**level_arguments(self._values))), self._values["CellPeaks"])
