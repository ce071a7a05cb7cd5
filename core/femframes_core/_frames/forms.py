"""The ways in which users can state a frame, each declared once, beside its class.

The text form, the command line's flags and ParaView's panel are all made from `FORMS`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from .._faults import FrameError
from .base import Frame


class Setting(NamedTuple):
    """One argument of a form: ``key`` in text and on the command line, ``name`` in the panel.

    ``default`` is the panel's, and its type says what is typed: a number, a tuple of numbers, or one of the
    ``choices``; without those, text is the name of an array. If ``optional``, that default stands for None.
    """

    key: str
    name: str
    default: float | tuple[float, ...] | str
    help: str
    choices: tuple[str, ...] = ()
    optional: bool = False


class Form(NamedTuple):
    """``make`` takes the settings by their keys. Text starts with ``word``; the panel lists ``title``.

    ``place`` is the position in that list, which ParaView's states store: a new form takes the next free one.
    """

    word: str
    make: Callable[..., Frame]
    settings: tuple[Setting, ...]
    title: str
    place: int


FORMS: list[Form] = []


def offer(word: str, make: Callable[..., Frame], *settings: Setting, title: str = "", place: int = -1) -> None:
    """Of the forms of one word, text gets the first that fits. With no word or no title, it is not offered there."""
    FORMS.append(Form(word, make, settings, title, place))


def by_angles(make: Callable[..., Frame], most: int) -> Callable[..., Frame]:
    """For a maker that takes its angles one by one."""

    def made(angles: Sequence[float], **others: object) -> Frame:
        if len(angles) > most:
            raise FrameError(f"There are {len(angles)} angles. Give at most {most}.")
        return make(*angles, **others)

    return made
