"""A filter's properties, each declared once. Setters and ParaView's panel are made from these."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Union

from femframes_core import FrameError
from femframes_core._faults import listing

from .candidates import ANY_FIELD, Candidates


class Either(list[Mapping[str, Sequence[object]]]):
    """Several sets of conditions, of which one must hold."""


class Not(list[object]):
    """Any value but these."""


Values = Mapping[str, Any]  # of a filter's properties, by their names
# The values that other properties must have for this one to matter.
When = Union[Mapping[str, Sequence[object]], Either]


def label_of(name: str) -> str:
    """What ParaView shows for the name of a property or a filter: "Fit To Model" for FitToModel."""
    return re.sub("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name)


@dataclass(frozen=True)
class Property:
    """The type of ``default`` is that of the property: bool, int, float, str, or a tuple of floats."""

    name: str
    default: Any
    help: str
    when: When = field(default_factory=dict)
    slider: tuple[float, float] | None = None
    advanced: bool = False  # shown only under the gear

    @property
    def label(self) -> str:
        return label_of(self.name)

    def clean(self, arguments: tuple[Any, ...]) -> Any:
        """The value to keep, from the arguments of the setter. It is checked when the filter runs."""
        value = arguments[0] if len(arguments) == 1 else arguments
        if isinstance(self.default, (bool, str)):
            return type(self.default)("" if value is None else value)
        return tuple(value) if isinstance(self.default, tuple) and hasattr(value, "__len__") else value


@dataclass(frozen=True)
class Choice(Property):
    """ParaView states store the position of the choice, so new ones go at the end. The panel lists ``common`` first."""

    choices: Sequence[str] = ()
    common: Sequence[str] = ()
    also: type | tuple[()] = ()  # scripts may give an object of this type instead

    def clean(self, arguments: tuple[Any, ...]) -> Any:
        [value] = arguments
        if isinstance(value, self.also):
            return value
        for position, choice in enumerate(self.choices):
            if value == position or str(value).strip().lower() == choice.lower():
                return choice
        raise FrameError(f"{self.name} cannot be {value!r}. Use one of {listing(self.choices, 20)}.")


@dataclass(frozen=True)
class Picked(Property):
    """Text that the panel picks from a list: the default, and the input's ``candidates``. Scripts may give any."""

    candidates: Candidates = ANY_FIELD


@dataclass(frozen=True)
class Lines(Property):
    """Text that may have several lines."""


@dataclass(frozen=True)
class FilePath(Property):
    """The path of a file to read, which may be blank. The dialog offers these ``kinds``, by their ``extensions``."""

    kinds: str = ""
    extensions: Sequence[str] = ()


@dataclass(frozen=True)
class Position(Property):
    """A point that a handle moves. In ParaView it starts at the "min", "mid" or "max" of the input's bounds."""

    starts_at: str = "mid"


@dataclass(frozen=True)
class ArrayName(Property):
    """One array of the input: of "vectors", of "numbers", or of "any" width."""

    holds: str = "vectors"


@dataclass(frozen=True)
class Repeated(Property):
    """A list, which ParaView sets by clearing it and adding its items."""

    def clean(self, arguments: tuple[Any, ...]) -> Any:
        value = arguments[0] if len(arguments) == 1 else arguments
        return () if value is None else tuple(value) if isinstance(value, (list, tuple)) else (value,)

    def item(self, arguments: tuple[Any, ...], first: bool) -> Any:
        cells = tuple("" if cell is None else cell for cell in arguments)  # ParaView passes empty text as None
        return cells[0] if len(cells) == 1 else cells


@dataclass(frozen=True)
class Arrays(Repeated):
    """Fields of the input, which are ticked in a list of its ``candidates``."""

    candidates: Candidates = ANY_FIELD


@dataclass(frozen=True)
class Numbers(Repeated):
    pass


class Untouched(tuple[()]):
    """A row of a panel's table in which nothing has been typed."""


@dataclass(frozen=True)
class Rows(Repeated):
    """A table of text. ParaView 5.11 gives its columns no names, so they follow the ``heading`` above it."""

    columns: Sequence[str] = ()
    heading: str = ""

    @property
    def blank(self) -> str:
        """What the panel's cells start with. Empty columns would shrink to nothing."""
        return " " * (60 // len(self.columns))

    def item(self, arguments: tuple[Any, ...], first: bool) -> Any:
        """In older states, the first row names the columns, and a blank cell holds its column's name."""
        if first and arguments == tuple(self.columns):
            return ()
        if arguments == (self.blank,) * len(self.columns):
            return Untouched()
        cells = super().item(arguments, first)
        if not isinstance(cells, tuple):
            return cells
        return tuple("" if cell in (column, self.blank) else cell for cell, column in zip(cells, self.columns))


@dataclass(frozen=True)
class Group:
    """Properties under one heading. ``handle`` is a 3D widget of ParaView, with the role of each property.

    A handle has many controls. If one of its properties is under the gear, so is it, and the others get plain boxes.
    """

    label: str
    properties: Sequence[Property]
    when: When = field(default_factory=dict)
    handle: tuple[str, Sequence[str]] | None = None


def candidates_property(declared: Property) -> str:
    """The hidden property that lists the candidates. Saved states hold its name."""
    return f"{declared.name}Offers"


def accessors(declared: Property) -> dict[str, Callable[..., Any]]:
    """SetName and GetName; for a list, AddName and ClearName too; and a getter of the candidates."""
    name = declared.name

    def store(self: Any, value: Any) -> None:
        self._values[name] = value
        self.Modified()

    methods: dict[str, Callable[..., Any]] = {
        f"Set{name}": lambda self, *arguments: store(self, declared.clean(arguments)),
        f"Get{name}": lambda self: self._values[name],
    }
    if isinstance(declared, Repeated):
        methods[f"Add{name}"] = lambda self, *arguments: store(
            self, (*self._values[name], declared.item(arguments, first=not self._values[name]))
        )
        methods[f"Clear{name}"] = lambda self: store(self, ())
    if isinstance(declared, (Arrays, Picked)):
        methods[f"Get{candidates_property(declared)}"] = lambda self: self._candidates(declared)
    for method in methods.values():
        method.__doc__ = declared.help
    return methods
