"""Hearing the faults that VTK only prints."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import pyvista as pv
from vtkmodules.vtkCommonCore import vtkLogger

from femframes_core import FrameError

# Some readers call it a warning when the data runs out.
_FAULT = re.compile(
    r"(?i)error|\beof\b|end of (the )?file|premature|(could not|couldn't|unable to|failed to) (read|open)"
)


@contextmanager
def refusing(failure: str, remedy: str) -> Iterator[None]:
    """Turn whatever goes wrong into one error, and keep VTK's own lines about it off the terminal."""
    caught, verbosity, cause = pv.VtkErrorCatcher(send_to_logging=False), vtkLogger.GetCurrentVerbosityCutoff(), ""
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    try:
        with caught:
            yield
    except (FrameError, MemoryError):
        raise
    except (Exception, SystemExit) as error:  # meshio ends the process when it cannot read a file
        cause = str(error) if isinstance(error, Exception) else "no reader knows its contents"
        cause = cause or type(error).__name__
    finally:
        vtkLogger.SetStderrVerbosity(verbosity)
    faults = [event.alert for event in caught.events if event.kind.startswith("ERR") or _FAULT.search(event.alert)]
    if cause or faults:
        lines = [line for line in "".join(faults[:1]).splitlines() if line.strip() and not line.startswith("Generic")]
        raise FrameError(f"{failure}: {' '.join((cause or ''.join(lines[:1])).split()).rstrip('.!')}. {remedy}")
    for event in caught.events:
        print(event.alert.strip(), file=sys.stderr)
