"""What the frames inside a frame have to say."""

from __future__ import annotations

from collections.abc import Iterator

from .base import Frame, show
from .by_region import ByRegion
from .curvilinear import AxisFrame
from .wall import Wall

_VECTORS = ("_displacement", "_direction", "_fallback", "_x", "_y", "_z", "_generator")


def _within(frame: Frame) -> Iterator[Frame]:
    yield frame
    if isinstance(frame, Wall):  # it has notes of its own, on all its parts
        return
    for one in (own for _, own in frame._entries) if isinstance(frame, ByRegion) else vars(frame).values():
        if isinstance(one, Frame):
            yield from _within(one)


def fit_report(frame: Frame) -> str:
    """One line on what was fitted within a frame; empty if nothing was."""
    lines = []
    for one in _within(frame):
        if isinstance(one, AxisFrame) and one.fit:
            lines.append(f"Origin {show(list(one.origin))}, axis {show([round(k, 7) for k in one.axis])}: {one.fit}")
        elif fit := getattr(one, "fit", None):
            lines.append(f"{one!r}: {fit}")
    return "; ".join(lines)


def vectors_named(frame: Frame) -> list[str]:
    """The arrays that a frame reads as vectors in global axes."""
    return [name for one in _within(frame) for key in _VECTORS if isinstance(name := vars(one).get(key), str)]
