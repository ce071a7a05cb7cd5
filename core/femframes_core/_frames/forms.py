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
    ``choices``; other text is what ``names`` says. If ``optional``, that default stands for None. Where a form has
    two settings with one key, the later is optional, and replaces the earlier.
    """

    key: str
    name: str
    default: float | tuple[float, ...] | str
    help: str
    choices: tuple[str, ...] = ()
    optional: bool = False
    names: str = "vectors"  # an array of "vectors", of "numbers" or of "any" width; or a "region"
    rare: bool = False  # the panel shows it only with the advanced properties


class Form(NamedTuple):
    """``make`` takes the settings by their keys. Text starts with ``word``; the panel lists ``title``.

    ``place`` is the position in that list, which ParaView's states store: a new form takes the next free one.
    A form with a title but no place is what that title gives once the fit is ticked.
    """

    word: str
    make: Callable[..., Frame]
    settings: tuple[Setting, ...]
    title: str
    place: int


FORMS: list[Form] = []


def declare_form(word: str, make: Callable[..., Frame], *settings: Setting, title: str = "", place: int = -1) -> None:
    """Of the forms of one word, text gets the first that fits. With no word or no title, it is not offered there."""
    FORMS.append(Form(word, make, settings, title, place))


def or_array(setting: Setting, names: str = "", rare: bool = False) -> tuple[Setting, Setting]:
    """An angle or a direction, and the cell array that may replace it."""
    text = f"A cell array that gives each cell its own `{setting.key}` instead."
    names = names or ("numbers" if isinstance(setting.default, float) else "vectors")
    return setting, Setting(setting.key, f"{setting.name}Array", "", text, optional=True, names=names, rare=rare)


def by_angles(make: Callable[..., Frame], most: int) -> Callable[..., Frame]:
    """For a maker that takes its angles one by one."""

    def made(angles: Sequence[float] | str, **others: object) -> Frame:
        if isinstance(angles, str):  # the array of the first angle
            return make(angles, **others)
        if len(angles) > most:
            raise FrameError(f"There are {len(angles)} angles. Give at most {most}.")
        return make(*angles, **others)

    return made
