"""Finding the reader of a file among pyvista's, its plug-ins' and meshio's, with the file's time steps."""

from __future__ import annotations

import inspect
import mmap
import re
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import pyvista as pv
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm, vtkStreamingDemandDrivenPipeline

from femframes_core import FrameError
from femframes_core._faults import warn

from .other_formats import is_input_deck, is_read_by_meshio, why_unread

_OF_A_TIME_READER = ("time_values", "set_active_time_point", "read")
_CHOOSES_A_STEP = re.compile(r"(time_?)?(point|step|index|value)|time")  # of the parameters of a plug-in's function


class Reader(NamedTuple):
    """``read`` takes the index of a step. A file without steps has no ``times``."""

    read: Callable[[int], pv.DataObject]
    times: Sequence[float] = ()
    algorithm: vtkAlgorithm | None = None


def reader_of(path: Path, undeformed: bool) -> Reader:
    if is_input_deck(path):
        raise FrameError(why_unread(path))
    if _is_for_meshio_alone(path):
        return Reader(lambda _: pv.read_meshio(path))
    try:
        reader = _XdmfReader(path) if path.suffix.lower() in (".xdmf", ".xmf") else pv.get_reader(path)
    except ImportError as error:  # pyvista names the package to install
        raise FrameError(f"{path.name!r} cannot be read. {' '.join(str(error).split())}") from None
    except ValueError:
        return _without_reader_class(path)
    if undeformed and isinstance(reader, pv.ExodusIIReader):
        reader.disable_displacements()
    return _with_steps(reader)


def _with_steps(reader: Any) -> Reader:
    algorithm = getattr(reader, "reader", None)
    algorithm = algorithm if isinstance(algorithm, vtkAlgorithm) else None
    if hasattr(reader, "time_values"):
        times, choose = list(reader.time_values), reader.set_active_time_point
    else:
        # pyvista passes over the steps of some of VTK's readers, such as those of VTKHDF and CGNS.
        times = _times_of(algorithm) if algorithm else []
        times, choose = times if len(times) > 1 else [], partial(_request_step, algorithm)

    def read(index: int) -> pv.DataObject:
        if times:
            choose(index)
        return reader.read()

    return Reader(read, times, algorithm)


def _times_of(algorithm: vtkAlgorithm) -> list[float]:
    return list(algorithm.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS()) or ())


def _request_step(algorithm: vtkAlgorithm, index: int) -> None:
    algorithm.UpdateTimeStep(_times_of(algorithm)[index])


class _XdmfReader(pv.XdmfReader):
    """pyvista's own fails on a file without times."""

    @property
    def time_values(self) -> list[float]:
        return _times_of(self.reader)

    def _set_defaults_post(self) -> None:
        if self.time_values:
            super()._set_defaults_post()


def _is_for_meshio_alone(path: Path) -> bool:
    """meshio, through which SfePy and others write, gives short integers a type that VTK does not know."""
    if path.suffix.lower() != ".vtk" or find_spec("meshio") is None:
        return False
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        return b"written by meshio" in text[:80] and bool(re.search(rb" vtktypeu?int(8|16|32)\n", text))


def _without_reader_class(path: Path) -> Reader:
    """A plug-in registers a function, which reads one step. The class that knows the others stands beside it."""
    functions = {one.extension: one.handler for one in getattr(pv, "registered_readers", tuple)()}
    function = next((one for suffix, one in functions.items() if path.name.lower().endswith(suffix)), None)
    if function is None and not is_read_by_meshio(path):
        raise FrameError(why_unread(path))
    if function is not None:
        classes = _time_readers_beside(function)
        # With several formats in one package, nothing tells which class reads which.
        formats = {one for one in functions.values() if _package_of(one) == _package_of(function)}
        if len(classes) == len(formats) == 1:
            return _with_steps(classes.pop()(str(path)))
        if classes or any(map(_CHOOSES_A_STEP.fullmatch, inspect.signature(function).parameters)):
            warn(
                f"The plug-in {_package_of(function)} does not list the steps of {path.name!r}, so its default step "
                "is read, which may not be the last. For another, read the file with the plug-in itself."
            )
    return Reader(lambda _: pv.read(path))


def _package_of(thing: object) -> str:
    return str(getattr(thing, "__module__", "")).partition(".")[0]


def _time_readers_beside(function: Callable[..., object]) -> set[type]:
    modules = filter(None, (sys.modules.get(_package_of(function)), inspect.getmodule(function)))
    return {
        one
        for module in modules
        for one in vars(module).values()
        if isinstance(one, type) and _package_of(one) == _package_of(function)
        if all(hasattr(one, name) for name in _OF_A_TIME_READER) and not inspect.isabstract(one)
    }
