"""Filters with one property that is animated, and much work that does not depend on it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import ClassVar

from vtkmodules.vtkCommonDataModel import vtkDataObject

from .._data import surroundings
from .base import Filter, Report


class AnimatedFilter(Filter):
    animated: ClassVar[str]
    _prepared: tuple[object, Callable[[float], vtkDataObject]] | None = None

    _prepared_summary = Report()

    def _prepare(self, inputs: list[vtkDataObject]) -> Callable[[float], vtkDataObject]:
        """What gives the output for a value. It is kept for as long as all else stays the same."""
        raise NotImplementedError

    def _all_else(self) -> object:
        return self._input_state(), {**self._values, self.animated: None}

    def _with_origins(self, inputs: list[vtkDataObject]) -> list[vtkDataObject]:
        is_current = self._prepared is not None and self._prepared[0] == self._all_else()
        if not all(surroundings().exchange(lambda: is_current)):
            self._prepared = None
        return inputs if self._prepared else super()._with_origins(inputs)

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        # What was recognised and found is noted only while preparing.
        self._summary = self._prepared_summary = self._prepared_summary if self._prepared else self._summary
        prepared, self._prepared = self._prepared or (self._all_else(), self._prepare(inputs)), None
        output = prepared[1](self._values[self.animated])
        self._prepared = prepared
        return [output]
