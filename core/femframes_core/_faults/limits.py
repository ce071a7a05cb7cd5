"""Refusing results that could not fit in memory, before trying."""

from __future__ import annotations

import os

from .errors import FrameError

LIMIT_VARIABLE = "FEMFRAMES_MEMORY_LIMIT_GB"
_DEFAULT_GB = 8.0


def check_size(byte_count: float, what: str, remedy: str) -> None:
    text = os.environ.get(LIMIT_VARIABLE, "").strip()
    try:
        limit = float(text) if text else _DEFAULT_GB
    except ValueError:
        limit = 0
    if not limit > 0:
        raise FrameError(f"{LIMIT_VARIABLE} is {text!r}. Set it to a number of gigabytes, such as 16 or 0.5.")
    if byte_count > limit * 1e9:
        raise FrameError(
            f"{what} would need {byte_count / 1e9:,.3f} GB, and the limit is {limit:g} GB. "
            f"{remedy}, or raise the limit with the environment variable {LIMIT_VARIABLE}."
        )
