"""Helpers that the tests share."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED_DATA = ROOT.parent / "shared" / "data"


def require(present, reason):
    """Skip for want of something outside the project; in CI, fail instead."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def shared(name):
    """Someone else's result file, such as ``shared("med/solid-bar.rmed")``."""
    path = SHARED_DATA / name
    require(path.exists(), f"../shared/data/{name} is absent")
    return path


def need_opengl():
    from femframes._pyvista.display import _has_opengl

    require(_has_opengl(), "OpenGL is absent: install libegl1, libgl1-mesa-dri and libosmesa6")


def gained(out, mesh):
    """The arrays that an operation has added, less its own bookkeeping."""
    return {name for name in set(out.array_names) - set(mesh.array_names) if not name.startswith("femframes_")}


def names_of(mesh, name):
    """The component names of a point, cell or field-data array."""
    holders = (mesh.GetPointData(), mesh.GetCellData(), mesh.GetFieldData())
    array = next(holder.GetArray(name) for holder in holders if holder.HasArray(name))
    return [array.GetComponentName(k) for k in range(array.GetNumberOfComponents())]


def put(attributes, name, values, components=""):
    """Add an array to a pyvista mesh's point or cell data, with component names."""
    attributes[name] = values
    for column, component in enumerate(components.split()):
        attributes.VTKObject.GetArray(name).SetComponentName(column, component)


def solved(name):
    """A result that was solved for this project."""
    return ROOT / ("plugin/femframes/_demo" if name.startswith("calculix-tube") else "tests/data/solved") / name
