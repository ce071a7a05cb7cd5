"""Letting the terms and harmonics of an operation be the steps of a file."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar, Union, cast

from femframes_core import FrameError, Harmonic, Term
from femframes_core._harmonics import as_harmonics
from femframes_core._sums import as_terms

from ._files import choose_steps
from ._operations.sums import combine as _combine
from ._operations.sums import envelope as _envelope
from ._operations.sums import recombine as _recombine
from ._operations.sums import revolve as _revolve
from ._text import Sources, parse_harmonics, parse_terms

F = TypeVar("F", bound=Callable[..., Any])
Items = Callable[..., Sequence[Union[Term, Harmonic]]]


def from_files(operation: F, as_items: Items, parse: Items) -> F:
    """``operation(mesh, items, ...)``, which now also takes a file name for its mesh."""
    signature = inspect.signature(operation)
    items_name = list(signature.parameters)[1]

    @wraps(operation)
    def reading(*args: Any, **kwargs: Any) -> Any:
        call = signature.bind(*args, **kwargs).arguments
        if not isinstance(call["mesh"], (str, os.PathLike)):
            return operation(*args, **kwargs)
        import pyvista

        from ._pyvista import open_series

        series = open_series(call["mesh"], undeformed=True)
        inputs: dict[int, int] = {}

        def placed(items: object) -> list[Term | Harmonic]:
            found = parse(items, Sources("step", len(series.steps))) if isinstance(items, str) else as_items(items)
            unplaced = [item.array for item in found if item.step is None]
            if any(item.input is not None for item in found) or (
                len(series.steps) > 1 and len(set(unplaced)) < len(unplaced)
            ):
                raise FrameError("The terms come from a file. Give each its `step`, and none an `input`.")
            indices = choose_steps(series, "step", [-1 if item.step is None else item.step for item in found])
            return [
                replace(item, step=None, input=inputs.setdefault(k, len(inputs))) for item, k in zip(found, indices)
            ]

        given = call.get(items_name)
        if given is not None and not (isinstance(given, (str, Mapping)) and not given):
            call[items_name] = (
                {key: placed(one) for key, one in given.items()} if isinstance(given, Mapping) else placed(given)
            )
        call["mesh"] = [pyvista.wrap(series.read(index)) for index in inputs or [len(series.steps) - 1]]
        return operation(**call)

    return cast(F, reading)


combine = from_files(_combine, as_terms, parse_terms)
recombine = from_files(_recombine, as_harmonics, parse_harmonics)
envelope = from_files(_envelope, as_harmonics, parse_harmonics)
revolve = from_files(_revolve, as_harmonics, parse_harmonics)
