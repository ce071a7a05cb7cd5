"""The entry points by which ``pyvista.read`` and ``mesh.save`` know MED files."""

from __future__ import annotations

from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataObject

from .reading import read
from .writing import write

read_med = read


def write_med(mesh: vtkDataObject, path: str, /, **options: Any) -> None:
    write(path, mesh, **options)
