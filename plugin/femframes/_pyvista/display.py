"""Finding out whether pictures can be made, since VTK crashes the process where they cannot."""

from __future__ import annotations

import ctypes
import os
import subprocess
import sys
from contextlib import suppress
from functools import cache

import pyvista as pv
from vtkmodules.vtkCommonCore import vtkVersion

from femframes_core import FrameError
from femframes_core._faults import Name, Remedy

_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(1)
window.Render()
raise SystemExit(not window.SupportsOpenGL())
"""
_INSTALL = "On Debian or Ubuntu: apt-get install libegl1 libgl1-mesa-dri libosmesa6"
# Since 9.4, VTK falls back on EGL and OSMesa. Before, it ends the process where it finds no X server.
_CHOOSES_ITS_WINDOW = (vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion()) >= (9, 4)


def _has_display() -> bool:
    return not sys.platform.startswith("linux") or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


@cache
def _has_opengl() -> bool:
    with suppress(OSError):
        ctypes.CDLL("libOSMesa.so.8")
        if _CHOOSES_ITS_WINDOW:
            return True  # the trial can be spared
    try:
        return not subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, timeout=120).returncode
    except (OSError, subprocess.TimeoutExpired):
        return False


def require_opengl(window: bool = False) -> None:
    if window and not _has_display() and "ipykernel" not in sys.modules:
        remedy = Remedy.naming(
            "Save a picture instead, with {}.", Name("`screenshot`", "Save Screenshot", "--screenshot")
        )
        raise FrameError("There is no display to open a window on.", remedy)
    if not _has_opengl():
        raise FrameError(f"No picture can be made, since OpenGL is missing. Install it. {_INSTALL}")


def new_plotter(off_screen: bool) -> pv.Plotter:
    """One that can be made without a display, though it may not be able to draw."""
    if _CHOOSES_ITS_WINDOW or _has_display() or os.environ.get("ALLOW_PLOTTING"):
        return pv.Plotter(off_screen=off_screen)
    os.environ["ALLOW_PLOTTING"] = "true"  # which keeps pyvista from trying a window
    try:
        return pv.Plotter(off_screen=True)
    finally:
        del os.environ["ALLOW_PLOTTING"]
