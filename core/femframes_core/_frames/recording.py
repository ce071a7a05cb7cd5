"""Frames as JSON, for the record of a result."""

from __future__ import annotations

import numpy as np

from .._faults import Json
from .base import Frame, changed
from .bases import check_basis
from .cartesian import Cartesian
from .forms import FORMS
from .kept import KeptAxes
from .on_axis import Pins, pins_of


def frame_to_json(frame: Frame) -> Json:
    pins = pins_of(frame)
    stored = {"frame": {"type": type(frame).__name__, "state": frame._state()}}
    return stored | ({"pins": pins.to_json()} if pins else {})


def frame_from_json(entry: Json) -> Frame:
    """A state has the arguments of its class, and perhaps the ``basis`` that a move has given it."""
    kinds = {form.make.__name__: form.make for form in FORMS} | {"Cartesian": Cartesian, "KeptAxes": KeptAxes}
    state = dict(entry["frame"]["state"])
    more: dict[str, object] = {"_basis": check_basis(state.pop("basis"))} if "basis" in state else {}
    if "pins" in entry:
        more["_pins"] = Pins.from_json(entry["pins"])
    return changed(kinds[entry["frame"]["type"]](**state), **more)


def nearly_equal(first: Frame, second: Frame) -> bool:
    """Equal but for the rounding that moves leave in recorded frames."""
    mine, theirs = first._state(), second._state()
    return (type(first), mine.keys()) == (type(second), theirs.keys()) and all(
        one == theirs[key] or (isinstance(one, list) and np.allclose(one, theirs[key], 1e-12, 1e-12))
        for key, one in mine.items()
    )
