"""Filters with one property that is animated, and much work that does not depend on it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from .._data import POINTS, leaves, map_leaves, replacement, shallow_copy, surroundings, to_numpy
from .._fields import RECORD
from .base import Filter
from .colouring import Colouring, Shown
from .messages import Report


@dataclass
class _Prepared:
    """``at`` gives the output for a value, for as long as ``state`` holds."""

    state: object
    at: Callable[[float], vtkDataObject]
    summary: Report
    coloured: tuple[vtkDataObject, Shown] | None = None


class AnimatedFilter(Filter):
    animated: ClassVar[str]
    _prepared: _Prepared | None = None

    def _prepare(self, inputs: list[vtkDataObject]) -> Callable[[float], vtkDataObject]:
        raise NotImplementedError

    def _prepare_output(self, inputs: list[vtkDataObject]) -> Callable[[float], vtkDataObject]:
        """For a subclass that does more to what `_prepare` gives."""
        return self._prepare(inputs)

    def _animated_value(self) -> float:
        value: float = self._values[self.animated]
        return value

    def _all_else(self) -> object:
        return self._input_state(), {**self._values, self.animated: None}

    def _with_origins(self, inputs: list[vtkDataObject]) -> list[vtkDataObject]:
        is_current = self._prepared is not None and self._prepared.state == self._all_else()
        if not all(surroundings().exchange(lambda: is_current)):
            self._prepared = None
        return inputs if self._prepared else super()._with_origins(inputs)

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        prepared = self._prepared or _Prepared(self._all_else(), self._prepare_output(inputs), self._summary)
        self._prepared, self._summary = None, prepared.summary  # one that fails is not kept
        output = prepared.at(self._animated_value())
        self._prepared = prepared
        return [output]

    def _coloured(self, colouring: Colouring, result: vtkDataObject) -> vtkDataObject:
        assert self._prepared is not None
        if self._prepared.coloured is not None:
            first, shown = self._prepared.coloured
            before = {place: dataset for dataset, place in leaves(first)}
            return map_leaves(result, lambda dataset, place: _shown_like(before[place], dataset, shown))
        result = super()._coloured(colouring, result)
        shown_now = self._shown[self.GetMTime()]
        if shown_now and shown_now.kind == "point":
            holders = [dataset.GetPointData() for dataset, _ in leaves(result)]
            if any(surroundings().exchange(lambda: any(holder.HasArray(shown_now.name) for holder in holders))):
                self._prepared.coloured = result, shown_now
        return result


def _shown_like(first: vtkDataSet, dataset: vtkDataSet, shown: Shown) -> vtkDataSet:
    """With the active scalars that the first output got, without looking through all the fields again."""
    scalars, array = first.GetPointData().GetScalars(), dataset.GetPointData().GetArray(shown.name)
    if scalars is None or array is None:
        return dataset
    dataset = shallow_copy(dataset)
    if scalars.GetName() != shown.name:
        copy = replacement(scalars, shown.values_of(to_numpy(array))[:, None])
        POINTS.add(dataset, copy)
        dataset.GetFieldData().AddArray(first.GetFieldData().GetAbstractArray(RECORD))
    dataset.GetCellData().SetActiveAttribute(-1, dataset.GetCellData().SCALARS)
    dataset.GetPointData().SetActiveScalars(scalars.GetName())
    if (vectors := first.GetPointData().GetVectors()) is not None:
        dataset.GetPointData().SetActiveVectors(vectors.GetName())
    return dataset
