"""The steps of a series, and choosing among them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import FrameError
from femframes_core._faults import Message, Name, Remedy, as_number, as_whole_number

from .._data import OWN_PREFIX, read_note, surroundings, to_numpy, to_vtk, write_note

STEP_NOTE = f"{OWN_PREFIX}step"
TIME = "TimeValue"
UNLABELLED = (
    "code_aster stores load cases and Fourier modes in the order of their calculation, at the time 999.999, "
    "without their NOM_CAS, harmonic number or kind."
)


class Step(NamedTuple):
    """``time`` is the frequency, for modes. ``mode`` and ``order`` are MED's two step numbers."""

    time: float
    mode: int
    order: int


def is_unlabelled(step: Step) -> bool:
    """code_aster stores load cases and Fourier modes under their index, at this time, with no name or number."""
    return step.time == 999.999 and step.mode == step.order


def note_step(data: vtkDataObject, step: Step, others: Mapping[str, Step] | None = None) -> None:
    """``others`` are the fields that lack this step, each with the step that it shows instead."""
    write_note(data, STEP_NOTE, {"mode": step.mode, "order": step.order, "others": others or {}})
    data.GetFieldData().AddArray(to_vtk(np.array([step.time]), TIME))


def other_steps(data: vtkDataObject) -> dict[str, Step]:
    return {name: Step(*step) for name, step in (read_note(data, STEP_NOTE) or {}).get("others", {}).items()}


def pass_step_on(data: vtkDataObject, origin: str, result: str) -> None:
    """A field that was made from one of another step belongs to that step."""
    note = read_note(data, STEP_NOTE) or {}
    if origin in note.get("others", {}):
        note["others"][result] = note["others"][origin]
        write_note(data, STEP_NOTE, note)


def noted_step(data: vtkDataObject) -> tuple[float | None, tuple[int, int] | None]:
    """The time and the two numbers of the step that a dataset was read at, as far as it tells."""
    time, note = data.GetFieldData().GetArray(TIME), read_note(data, STEP_NOTE)
    return (
        float(to_numpy(time)[0, 0]) if time is not None and time.GetNumberOfTuples() else None,
        (int(note["mode"]), int(note["order"])) if note else None,
    )


class StepSeries(Protocol):
    """A file that is read step by step."""

    path: Path
    steps: list[Step]
    mesh_names: list[str]
    skipped: set[str]

    def are_rivals(self, steps: Sequence[Step]) -> bool: ...

    def read(self, index: int, fields: Sequence[str] | None = None, by: str = "step") -> vtkDataObject: ...


def choose_steps(
    series: StepSeries, by: str, wanted: ArrayLike, tolerance: float = 0, absolute: bool = False
) -> list[int]:
    """The indices of the steps whose ``by`` (step, order, mode, time or frequency) has the wanted values."""
    steps, tolerance = series.steps, as_number(tolerance, "tolerance")
    if tolerance < 0:
        raise FrameError(f"The tolerance is {tolerance:g}. Give zero or more.")
    if isinstance(wanted, str) and wanted == "all":
        return list(range(len(steps)))
    values = np.array(wanted, dtype=object).ravel()
    if not len(values):
        raise FrameError(f"The list for `{by}` is empty. Give at least one value.")
    if by in ("time", "frequency"):
        return [_by_time(series, by, as_number(value, by), tolerance, absolute) for value in values]
    found = [_by_number(steps, by, as_whole_number(value, by, least=-(1 << 62))) for value in values]
    if by == "mode" and any(is_unlabelled(steps[index]) for index in found):
        surroundings().warn(
            Message(
                f"The mode is not NUME_MODE here. {UNLABELLED}",
                Remedy.naming("Choose by {}, which is NUME_ORDRE.", Name("`order`", "order", "--order")),
            )
        )
    return found


def _by_number(steps: Sequence[Step], by: str, number: int) -> int:
    if by == "step":
        if not -len(steps) <= number < len(steps):
            raise FrameError(f"There is no step {number}. Count from 0, or from -1 for the last: {_listed(steps)}.")
        return number % len(steps)
    orders = [step.order for step in steps]
    # Many writers leave the second number constant, and count in the first.
    by_first = by == "mode" or (len(set(orders)) == 1 and (len(steps) > 1 or number != orders[0]))
    found = [index for index, step in enumerate(steps) if (step.mode if by_first else step.order) == number]
    if not found:
        why = f" {UNLABELLED}" * any(map(is_unlabelled, steps))
        raise FrameError(f"No step has the {by} number {number}.{why} Choose one of these: {_listed(steps)}.")
    if len({steps[index][1:] for index in found}) > 1:
        raise FrameError(f"Several steps have the {by} number {number}. Choose by index: {_listed(steps, found)}.")
    return found[-1]


def _by_time(series: StepSeries, by: str, time: float, tolerance: float, absolute: bool) -> int:
    steps, reach = series.steps, tolerance if absolute else tolerance * abs(time)
    found = [index for index, step in enumerate(steps) if abs(step.time - time) <= reach]
    exact = [index for index in found if steps[index].time == time]
    if not found:
        within = f"{tolerance:g}, {'absolute' if absolute else 'relative'}"
        raise FrameError(
            f"No step has the {by} {time:.10g} (within {within}). The steps are: {_listed(steps)}.",
            Remedy.naming("Choose one of these, or widen {}.", Name("`tolerance`", "the tolerance", "--tolerance")),
        )
    if series.are_rivals([steps[index] for index in exact or found]):
        why = f" {UNLABELLED}" * is_unlabelled(steps[found[0]])
        raise FrameError(f"Several steps have the {by} {time:.10g}.{why} Choose by index: {_listed(steps, found)}.")
    return (exact or found)[-1]


def _listed(steps: Sequence[Step], indices: Sequence[int] | None = None) -> str:
    texts = [
        f"step {index} (order {steps[index].order}, mode {steps[index].mode}, at {steps[index].time:.10g})"
        for index in (range(len(steps)) if indices is None else indices)
    ]
    return ", ".join(texts if len(texts) <= 40 else [*texts[:20], f"... {len(texts) - 25} more ...", *texts[-5:]])
