"""Gathering result blocks into steps: one for each increment or mode."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .._files import Step
from .index import FileIndex, Instant, ResultBlock

_DYNAMIC, _BUCKLING = 1, 4  # of the kinds of analysis


class StepResults(NamedTuple):
    instant: Instant
    blocks: dict[str, ResultBlock]


def whole_steps(contents: FileIndex) -> list[StepResults]:
    """In the order of the file, and without a last one that the solver has not finished writing."""
    steps: list[StepResults] = []
    latest: dict[Instant, StepResults] = {}
    for block in contents.results:
        step, name = latest.get(block.instant), block.name
        if step and name in step.blocks and _is_steady_state(block.instant):
            name += "I"  # the imaginary part of a temperature or a flux comes under the name of the real one
        if step is None or name in step.blocks:
            step = latest[block.instant] = StepResults(block.instant, {})
            steps.append(step)
            name = block.name
        step.blocks[name] = block
    return steps[:-1] if steps and _is_last_partial(steps, contents) else steps


def _is_steady_state(instant: Instant) -> bool:
    return instant.analysis == _DYNAMIC and instant.increment == 0


def _is_last_partial(steps: Sequence[StepResults], contents: FileIndex) -> bool:
    if contents.is_finished:
        return False
    if contents.cut_instant is not None:
        return contents.cut_instant == steps[-1].instant
    # The file ends between two blocks, so only the step before can tell that more were to come.
    names, before = list(steps[-1].blocks), list(steps[-2].blocks) if len(steps) > 1 else []
    return len(names) < len(before) and names == before[: len(names)]


def numbered(steps: Sequence[StepResults]) -> list[Step]:
    """``order`` counts all steps from 1. ``mode`` is 0 for a step that is no mode."""
    buckling_modes: Counter[int | None] = Counter()
    found = []
    for order, (instant, _) in enumerate(steps, 1):
        mode = instant.mode or 0
        # Buckling modes have no numbers. They follow the state under the plain load, which has the factor 0.
        if instant.analysis == _BUCKLING and instant.value != 0 and not mode:
            buckling_modes[instant.step] += 1
            mode = buckling_modes[instant.step]
        found.append(Step(instant.value, mode, order))
    return found
