"""The ``femframes`` command."""

from __future__ import annotations

import argparse
import io
import re
import sys
import warnings
from collections.abc import Sequence

from femframes_core import FrameError, FrameWarning, __version__
from femframes_core._faults import Interface

from .._text import printable
from . import (
    around_axis,
    beam_diagram,
    change_frame,
    combine,
    demo,
    equivalents,
    expand,
    extremes,
    info,
    linearise,
    paraview,
    recombine,
    revolve,
    show,
    through_wall,
    transform,
)
from .progress import Progress

_COMMANDS = {
    "demo": demo,
    "info": info,
    "change-frame": change_frame,
    "combine": combine,
    "extremes": extremes,
    "equivalents": equivalents,
    "recombine": recombine,
    "revolve": revolve,
    "expand": expand,
    "transform": transform,
    "through-wall": through_wall,
    "linearise": linearise,
    "linearize": linearise,
    "around-axis": around_axis,
    "beam-diagram": beam_diagram,
    "show": show,
    "paraview": paraview,
}


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # on Windows, a pipe's encoding has few letters
            stream.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="femframes", description="Local frames for finite-element results.")
    parser.add_argument("--version", action="version", version=f"femframes {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in _COMMANDS.items():
        summary = (module.__doc__ or "").strip()
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        # Or argparse would take "-1,0,0" and "-1e-3" for options.
        command._negative_number_matcher = re.compile(r"-\.?\d")  # noqa: SLF001
        module.add_arguments(command)
    options = parser.parse_args(arguments)
    progress = options.progress = Progress(quiet=getattr(options, "quiet", True))
    said: set[str] = set()

    def say_once(what: object, *_: object, kind: str = "warning") -> None:
        text = what.message.worded_for(Interface.SHELL) if isinstance(what, (FrameError, FrameWarning)) else str(what)
        if text not in said:  # the same at every step
            said.add(text)
            progress.say(f"femframes: {kind}: {printable(text)}", sys.stderr)

    def note(text: str) -> None:
        if text not in said and not getattr(options, "quiet", False):
            said.add(text)
            progress.say(f"Note: {printable(text)}", sys.stdout)

    with warnings.catch_warnings(), progress.shown(note):
        warnings.simplefilter("always", FrameWarning)
        warnings.showwarning = say_once  # type: ignore[assignment]
        try:
            return int(_COMMANDS[options.command].run(options) or 0)
        except FrameError as error:
            say_once(error, kind="error")
            return 1
        except MemoryError:
            say_once("There is not enough memory. Work on fewer arrays or steps.", kind="error")
            return 1
        except KeyboardInterrupt:
            return 130
