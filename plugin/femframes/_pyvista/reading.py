"""Reading results, one step or several."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from numpy.typing import ArrayLike

from femframes_core import FrameError
from femframes_core._faults import Name, Remedy, listing, warn
from femframes_core._fields import names_of
from femframes_core._mesh import Level

from .._files import FileName, Step, StepSeries, as_path, choose_steps, is_med
from .._frd import FrdFile
from .._med import MedFile
from .._operations.conversion import from_solver
from .._operations.elements import at_level
from .other_files import OtherFile

_MESH, _CASE = Name("`mesh`", "Mesh", "--mesh"), Name("`case`", "Case", "--case")
_OMIT = "Leave out {}."


def open_series(
    path: FileName, mesh: str | None = None, undeformed: bool = False, case: str | None = None
) -> StepSeries:
    file = as_path(path)
    if is_med(file):
        return _open_med(file, mesh, case)
    if mesh is not None:
        raise FrameError(f"{file.name!r} is not a MED file, so it has no named meshes.", Remedy.naming(_OMIT, _MESH))
    if case is not None:
        raise FrameError(f"{file.name!r} is not a MED file, so it has no named results.", Remedy.naming(_OMIT, _CASE))
    if file.suffix.lower() != ".frd":
        return OtherFile(file, undeformed)
    series = FrdFile(file)
    if series.unfinished:
        warn(series.unfinished)
    return series


def _open_med(file: Path, mesh: str | None, case: str | None) -> MedFile:
    series = MedFile(file, mesh, case)
    if mesh is None and case is None and len(series.mesh_names) > 1:
        warn(
            f"{file.name!r} has the meshes {listing(series.mesh_names)}; {series.mesh_name!r} is read.",
            Remedy.naming("Choose with {}.", _MESH),
        )
    return series


def read(
    path: FileName,
    step: ArrayLike = -1,
    *,
    order: ArrayLike | None = None,
    mode: ArrayLike | None = None,
    time: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
    tolerance: float = 1e-6,
    absolute: bool = False,
    fields: str | Sequence[str] | None = None,
    mesh: str | None = None,
    undeformed: bool = False,
    case: str | None = None,
    level: str | int | None = None,
    layer: int | None = None,
    solver: str | None = None,
) -> Any:
    """The dataset in a MED file, CalculiX's .frd file, or any file that pyvista reads; by default at its last step.

    Choose the step by its index ``step``, or by one of ``order``, ``mode``, ``time`` and ``frequency``. The last
    two match within ``tolerance``, which is relative unless ``absolute``. A list of values, or ``"all"``,
    gives a list of datasets. ``fields`` names the fields to read, ``mesh`` one of a MED file's meshes.
    ``undeformed`` keeps VTK's Exodus reader from adding the displacements to the points.
    ``case`` keeps the fields and steps of one code_aster result: ``"WIND"`` for WIND____DEPL and its like.
    ``level`` and ``layer`` keep one level of shells and pipes, as in `gauss_points`; the others become NaN.
    ``solver`` names the one that wrote the file, as for `from_solver`.

    >>> [mesh["U"][0].tolist() for mesh in read(sample, time=[0.5, 1])]
    [[1.0, 0.0, 0.0], [2.0, 0.0, 0.0]]
    """
    choices = {"order": order, "mode": mode, "time": time, "frequency": frequency}
    given = {by: wanted for by, wanted in choices.items() if wanted is not None}
    if not given or not (np.ndim(step) == 0 and step == -1):
        given["step"] = step
    if len(given) > 1:
        raise FrameError(f"The step is chosen by both {' and '.join(given)}. Give only one of them.")
    [(by, wanted)] = given.items()
    series, choice = open_series(path, mesh, undeformed, case), Level.of(level, layer)
    names = None if fields is None else names_of(fields)
    indices = choose_steps(series, by, wanted, tolerance, absolute)
    datasets = [pv.wrap(at_level(series.read(index, names, by), choice)) for index in indices]
    datasets = datasets if solver is None else [from_solver(one, solver) for one in datasets]
    for name in names or ():
        is_told = isinstance(series, OtherFile) or name in series.skipped
        if not is_told and not all(name in one.array_names for one in datasets):
            warn(f"{name!r} has no values at the chosen step. Choose another.")
    return datasets if np.ndim(wanted) or isinstance(wanted, str) else datasets[0]


def list_steps(path: FileName, *, mesh: str | None = None, case: str | None = None) -> list[Step]:
    """The time (or frequency), mode number and order number of each step of a file, or of one ``case``.

    >>> list_steps(sample)
    [Step(time=0.5, mode=1, order=1), Step(time=1.0, mode=2, order=2)]
    """
    return list(open_series(path, mesh, case=case).steps)
