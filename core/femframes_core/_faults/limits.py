"""How much of the machine may be used: results that could not fit in memory are refused before trying."""

from __future__ import annotations

import os

from .._arrays import usable_cores
from .errors import FrameError
from .messages import Interface, Remedy

LIMIT_VARIABLE = "FEMFRAMES_MEMORY_LIMIT_GB"
THREADS_VARIABLE = "FEMFRAMES_THREADS"
_DEFAULT_GB = 8.0


def thread_limit(among_ranks: bool = False) -> int:
    """All the cores that the process may use, unless other MPI ranks use them too."""
    text = os.environ.get(THREADS_VARIABLE, "").strip()
    if text and not (text.isdecimal() and int(text) > 0):
        raise FrameError(f"{THREADS_VARIABLE} is {text!r}. Set it to a whole number, 1 or more.")
    return int(text) if text else 1 if among_ranks else usable_cores()


def check_size(byte_count: float, what: str, advice: str | Remedy) -> None:
    """``advice`` says how to need less, with no full stop."""
    text = os.environ.get(LIMIT_VARIABLE, "").strip()
    try:
        limit = float(text) if text else _DEFAULT_GB
    except ValueError:
        limit = 0
    if not limit > 0:
        raise FrameError(f"{LIMIT_VARIABLE} is {text!r}. Set it to a number of gigabytes, such as 16 or 0.5.")
    if byte_count > limit * 1e9:
        less = Remedy(advice) if isinstance(advice, str) else advice
        or_more = f", or raise the limit with the environment variable {LIMIT_VARIABLE}."
        raise FrameError(
            f"{what} would need {byte_count / 1e9:,.3f} GB, and the limit is {limit:g} GB.",
            Remedy(*(less.worded_for(interface) + or_more for interface in Interface)),
        )
