"""Making a frame ready for a model."""

from __future__ import annotations

from femframes_core import Frame, FrameError
from femframes_core._faults import Name, Remedy
from femframes_core._frames import Whole, check_frame, fitted_to, is_local, vectors_named

from ..._data import Model
from ..records import read_records

_TO_GLOBAL = Name("to Global()", "to the frame Global", "with --frame global")


def fitted_frame(model: Model, frame: Frame, role: str = "frame") -> Frame:
    """The frame with all that it takes from the whole model, such as a fitted axis. Every process must ask."""
    if names := vectors_named(check_frame(frame, role)):
        model.exchange(lambda: _check_global(model, names))
    return frame if model.is_empty else fitted_to(frame, Whole(model.blocks, model.context, model.exchange))


def _check_global(model: Model, names: list[str]) -> None:
    for block in model.blocks:
        for (_, name), record in read_records(block.dataset).items():
            if name in names and is_local(record.frame):
                raise FrameError(
                    f"The axes are taken from {name!r}, which is in {record.frame!r}.",
                    Remedy.naming("Convert it {} first, or name the array that it was made from.", _TO_GLOBAL),
                )
