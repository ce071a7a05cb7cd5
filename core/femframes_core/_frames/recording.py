"""Frames as JSON, for the record of a result."""

from __future__ import annotations

import json

from .._faults import Json
from .base import Frame, changed
from .bases import check_basis
from .cartesian import Cartesian
from .centreline import Centreline
from .forms import FORMS
from .kept import KeptAxes


def frame_to_json(frame: Frame) -> Json:
    state = {key: frame_to_json(one) if isinstance(one, Frame) else one for key, one in frame._state().items()}
    return {"type": type(frame).__name__, "state": state}


def frame_from_json(stored: Json) -> Frame:
    """A state has the arguments of its class, and perhaps the ``basis`` that a move has given it."""
    kinds = {make.__name__: make for make in (*(form.make for form in FORMS), Cartesian, Centreline, KeptAxes)}
    state = {key: frame_from_json(one) if isinstance(one, dict) else one for key, one in stored["state"].items()}
    more = {"_basis": check_basis(stored["state"]["basis"])} if state.pop("basis", None) else {}
    return changed(kinds[stored["type"]](**state), **more)


def recordable(frame: Frame) -> Frame | None:
    """The frame as a record would give it back; None if a record cannot hold it."""
    try:
        return frame_from_json(json.loads(json.dumps(frame_to_json(frame)))) if frame._traits.portable else None
    except (KeyError, TypeError, ValueError):
        return None
