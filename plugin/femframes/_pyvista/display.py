"""Finding out whether pictures can be made, since VTK crashes the process where they cannot."""

from __future__ import annotations

import ctypes
import os
import subprocess
import sys
from contextlib import suppress
from functools import cache

from vtkmodules.vtkCommonCore import vtkVersion

from femframes_core import FrameError

_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(1)
window.Render()
raise SystemExit(not window.SupportsOpenGL())
"""
_INSTALL = "On Debian or Ubuntu: apt-get install libegl1 libgl1-mesa-dri libosmesa6"


def _has_display() -> bool:
    return not sys.platform.startswith("linux") or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


@cache
def _has_opengl() -> bool:
    with suppress(OSError):
        ctypes.CDLL("libOSMesa.so.8")
        if (vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion()) >= (9, 4):
            return True  # VTK falls back on it, so the trial can be spared
    try:
        return not subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, timeout=120).returncode
    except (OSError, subprocess.TimeoutExpired):
        return False


def require_opengl(window: bool = False) -> None:
    if window and not _has_display() and "ipykernel" not in sys.modules:
        raise FrameError("There is no display to open a window on. Save a picture instead, with `screenshot`.")
    if not _has_opengl():
        raise FrameError(f"No picture can be made, since OpenGL is missing. Install it. {_INSTALL}")
