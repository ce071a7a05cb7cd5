"""Letting the terms and harmonics of an operation be the steps of a file."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar, cast

from ._data.steps import choose_steps

F = TypeVar("F", bound=Callable[..., Any])


def from_files(operation: F, as_items: Callable[[Any], list[Any]]) -> F:
    """``operation(mesh, items, ...)``, which now also takes a file name for its mesh."""
    signature = inspect.signature(operation)
    items_name = list(signature.parameters)[1]

    @wraps(operation)
    def reading(*args: Any, **kwargs: Any) -> Any:
        call = signature.bind(*args, **kwargs).arguments
        if not isinstance(call["mesh"], (str, os.PathLike)):
            return operation(*args, **kwargs)
        import pyvista

        from ._pyvista.reading import open_series

        series = open_series(call["mesh"], undeformed=True)
        inputs: dict[int, int] = {}

        def placed(items: Any) -> list[Any]:
            found = as_items(items)
            indices = choose_steps(
                series.steps, "step", [-1 if item.step is None else item.step for item in found], 0, True
            )
            return [
                replace(item, step=None, input=inputs.setdefault(k, len(inputs))) for item, k in zip(found, indices)
            ]

        given = call[items_name]
        call[items_name] = (
            {key: placed(one) for key, one in given.items()} if isinstance(given, Mapping) else placed(given)
        )
        call["mesh"] = [pyvista.wrap(series.read(index)) for index in inputs]
        return operation(**call)

    return cast(F, reading)
