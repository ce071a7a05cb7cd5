"""Writing results, one step or several, without ever spoiling the file that was there."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from xml.etree import ElementTree

import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Frame, FrameError
from femframes_core._faults import as_number, listing, warn

from .._data import OWN_PREFIX, leaves, like, map_leaves, shallow_copy, supported_arrays
from .._files import (
    FileName,
    as_path,
    check_block_names,
    check_room,
    escape_for_xml,
    is_med,
    note_names,
    noted_step,
    replacing,
)
from .._med import write_med
from .._operations.inspection import local_frames
from .plots import PLOT_FORMATS, write_plot
from .tables import write_table
from .vtk_messages import refusing

_XML = {
    "vtkUnstructuredGrid": ".vtu",
    "vtkPolyData": ".vtp",
    "vtkStructuredGrid": ".vts",
    "vtkRectilinearGrid": ".vtr",
    "vtkImageData": ".vti",
    "vtkMultiBlockDataSet": ".vtm",
}

_SURFACES = (".stl", ".ply", ".obj", ".iv", ".geo")

_Series = Iterator[tuple[vtkDataObject, "float | None"]]


def write(
    path: FileName,
    mesh: vtkDataObject | Iterable[vtkDataObject],
    *,
    times: Sequence[float] | None = None,
    frame: Frame | None = None,
) -> None:
    """Write a MED file, a .pvd series, or any file that pyvista writes. If that fails, the old file is left whole.

    ``mesh`` is one dataset, or for MED and .pvd an iterable with one per step. ``times`` replaces the times
    that the steps were read with. ``frame`` adds its axes as `local_frames` does; MED calls them REPLO_1,
    REPLO_2 and REPLO_3.

    A .csv file is a table of the points, with their arrays. A .png, .svg or .pdf file is the plot of a result of
    `through_wall` or `around_axis`.

    >>> write("plate.med", [plate, plate], times=[0, 10])
    >>> ff.read("plate.med", time=10).n_cells
    4
    """
    file = as_path(path)
    series = _series(
        [mesh] if isinstance(mesh, vtkDataObject) or not isinstance(mesh, Iterable) else mesh, times, frame
    )
    if is_med(file):
        write_med(file, series, exports_axes=frame is not None)
        return
    with replacing(file) as scratch:
        if file.suffix.lower() == ".pvd":
            _write_collection(scratch, series)
            return
        first = next(series, None)
        if first is None or next(series, None) is not None:
            raise FrameError(f"A {file.suffix} file holds one step. Choose one, or write a .pvd or MED file.")
        if file.suffix.lower() == ".csv":
            write_table(scratch, first[0])
        elif file.suffix.lower() in PLOT_FORMATS:
            write_plot(scratch, first[0])
        else:
            _save(scratch, first[0])


def _series(meshes: Iterable[vtkDataObject], times: Sequence[float] | None, frame: Frame | None) -> _Series:
    count, times = 0, None if times is None else list(times) if isinstance(times, Iterable) else [times]
    for count, mesh in enumerate(meshes, 1):
        leaves(mesh)  # refuses what is no dataset
        if times is not None and count > len(times):
            break
        time = None if times is None else as_number(times[count - 1], "time")
        yield (mesh if frame is None else local_frames(mesh, frame)), time
    if times is not None and count != len(times):
        raise FrameError(f"There are {len(times)} times, and another number of steps. Give one time per step.")


def _lone_block(mesh: vtkDataObject) -> vtkDataObject:
    """pyvista gives even a one-part series as blocks."""
    found = leaves(mesh)
    return found[0][0] if len(found) == 1 else mesh


def _save(path: Path, mesh: vtkDataObject) -> None:
    data, suffix = pv.wrap(mesh), path.suffix.lower()
    if suffix not in (".vtm", ".vtmb"):
        data = pv.wrap(_lone_block(data))
    elif isinstance(data, pv.DataSet):
        data = pv.MultiBlock([data])
    if suffix in set(_XML.values()) - {".vtm"} and not isinstance(data, pv.DataSet):
        raise FrameError(f"The mesh has several blocks, and a {suffix} file holds one. Write .vtm, .pvd or MED.")
    if suffix == ".vtu" and isinstance(data, pv.DataSet) and not isinstance(data, pv.UnstructuredGrid):
        data = data.cast_to_unstructured_grid()
    # A copy of its own, since names are changed for the format, and saving adds notes to the field data.
    data = pv.wrap(map_leaves(data, lambda dataset, _: like(dataset, shallow_copy(dataset))))
    for dataset, _ in leaves(data):
        if suffix in (*_XML.values(), ".vtmb"):
            escape_for_xml(dataset)
        elif suffix != ".vtk":
            note_names(dataset)
    if suffix == ".vtkhdf":
        check_block_names(data)
    _warn_of_losses(data, suffix)
    written = path.with_suffix(suffix)
    check_room(written, 1400 * data.GetActualMemorySize())  # in KiB, and a third more as text
    with refusing(f"{path.name!r} could not be written", "Check its extension, and that the disk has room."):
        data.save(written)
    if written.exists():
        written.rename(path)


def _warn_of_losses(data: vtkDataObject, suffix: str) -> None:
    arrays = [(dataset, *one) for dataset, _ in leaves(data) for one in supported_arrays(dataset)]
    if suffix in _SURFACES:
        kept = (OWN_PREFIX, "Normals", "TextureCoordinates", "TCoords", "RGB")
        if lost := dict.fromkeys(name for _, _, name, _ in arrays if not name.startswith(kept)):
            warn(f"A {suffix} file holds no results, so {listing(lost)} are not written. Prefer .vtu or MED.")
    elif suffix not in (*_XML.values(), ".vtmb") and any(support.offsets for _, support, _, _ in arrays):
        warn(f"A {suffix} file may lose the positions of Gauss points and element nodes. Prefer .vtu or MED.")


def _write_collection(path: Path, series: _Series) -> None:
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    folder, steps = path.with_suffix(""), []
    folder.mkdir()
    for index, (mesh, time) in enumerate(series):
        suffix = next((suffix for kind, suffix in _XML.items() if _lone_block(mesh).IsA(kind)), ".vtu")
        _save(folder / f"{index}{suffix}", mesh)
        steps.append((noted_step(mesh)[0] if time is None else time, f"{folder.name}/{index}{suffix}"))
    if not steps:
        raise FrameError("There are no steps to write. Give at least one mesh.")
    # Steps with the same time would be read as parts of one step.
    distinct = len({time for time, _ in steps} - {None}) == len(steps)
    if not distinct and len(steps) > 1 and any(time is not None for time, _ in steps):
        warn(f"Some steps share their time, so {path.name!r} numbers them from 0 instead.")
    for index, (time, name) in enumerate(steps):
        ElementTree.SubElement(collection, "DataSet", timestep=repr(time if distinct else index), part="0", file=name)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
