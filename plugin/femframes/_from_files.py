"""Letting the inputs of a sum be files, whose steps the terms choose."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

from vtkmodules.vtkCommonDataModel import vtkDataObject

from ._operations import harmonics, sums

F = TypeVar("F", bound=Callable[..., Any])


def from_files(operation: F) -> F:
    """``operation(mesh, ...)``, which now also takes the names of files for its meshes."""

    @wraps(operation)
    def reading(mesh: Any, *args: Any, **kwargs: Any) -> Any:
        return operation(_opened(mesh), *args, **kwargs)

    return cast(F, reading)


def _opened(mesh: Any) -> Any:
    """The files among the inputs are opened here, and read when a step of theirs is needed."""
    inputs = list(mesh.values()) if isinstance(mesh, dict) else mesh if isinstance(mesh, (list, tuple)) else [mesh]
    paths = {number: one for number, one in enumerate(inputs) if isinstance(one, (str, os.PathLike))}
    if not paths:
        return mesh
    import pyvista

    from ._pyvista import open_series

    files = {number: open_series(path, undeformed=True) for number, path in paths.items()}
    step_counts = tuple(len(files[number].steps) if number in files else 0 for number in range(len(inputs)))

    def read(origin: sums.Origin) -> vtkDataObject:
        if origin.input not in files:
            return inputs[origin.input]
        last = step_counts[origin.input] - 1
        return pyvista.wrap(files[origin.input].read(last if origin.step is None else origin.step))

    stems = [Path(path).stem for path in paths.values()] if len(paths) == len(inputs) > 1 else []
    return sums.Sources(step_counts, read, tuple(map(str, mesh if isinstance(mesh, dict) else stems)), at_a_step=False)


combine = from_files(sums.combine)
extremes = from_files(sums.extremes)
recombine = from_files(harmonics.recombine)
envelope = from_files(harmonics.envelope)
revolve = from_files(harmonics.revolve)
