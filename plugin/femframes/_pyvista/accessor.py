"""``mesh.frames``: femframes' functions as methods of every pyvista dataset."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import pyvista as pv

import femframes

_FUNCTIONS = (
    *("change_frame", "describe", "frame_of", "groups", "transform", "element_nodes", "gauss_points"),
    *("local_frames", "frame_glyphs", "plot_frames", "check_orientation", "orientation_counts"),
    *("combine", "amplitude", "phase", "at_phase", "recombine", "envelope", "revolve"),
)


@pv.register_dataset_accessor("frames", pv.DataObject)
class Frames:
    """``mesh.frames.change_frame(frame)`` is ``femframes.change_frame(mesh, frame)``, and so on."""

    def __init__(self, mesh: Any) -> None:
        self._mesh = mesh

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in _FUNCTIONS:
            raise AttributeError(f"mesh.frames has no {name!r}. It has {', '.join(_FUNCTIONS)} and write.")
        function = getattr(femframes, name)
        method = partial(function, self._mesh)
        method.__doc__ = function.__doc__
        return method

    def __dir__(self) -> list[str]:
        return [*_FUNCTIONS, "write"]

    def write(self, path: Any, **options: Any) -> None:
        """See `femframes.write`."""
        femframes.write(path, self._mesh, **options)
