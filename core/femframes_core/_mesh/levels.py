"""Choosing among the sub-points of each Gauss point."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from .._faults import FrameError, Remedy, as_choice, as_whole_number
from .cross_sections import CrossSection, Stacks

_WORDS = {
    **dict.fromkeys(("top", "outer", "sup"), "top"),
    **dict.fromkeys(("middle", "moy"), "middle"),
    **dict.fromkeys(("bottom", "inner", "inf"), "bottom"),
    "worst": "worst",
    "all": "all",
}


@dataclass(frozen=True)
class Level:
    """``level`` is a word or a number from 0, within ``layer`` if there is one. ``by`` is what "worst" goes by."""

    level: str | int = "all"
    layer: int | None = None
    by: str | None = None

    @classmethod
    def of(cls, level: object, layer: object = None, by: object = None) -> Level:
        """From what a user gave. A number may come as text."""
        if isinstance(level, str) and re.fullmatch(r"\s*[-+]?\d{1,9}\s*", level):
            level = int(level)
        level = "all" if level is None else level
        chosen = as_choice(level, _WORDS, "level") if isinstance(level, str) else as_whole_number(level, "level", -9999)
        if by is not None and (chosen != "worst" or not isinstance(by, str)):
            raise FrameError(
                f"The worst level is to be chosen by {by!r}.",
                Remedy(
                    "Give `by` the name of a component, with level='worst'; or leave it out.",
                    panel="Give Worst By the name of a component, with Level at Worst; or leave it empty.",
                    shell="Name a component, with --level worst; or name none.",
                ),
            )
        return cls(chosen, None if layer is None else as_whole_number(layer, "layer", least=1), by)

    def levels_in(self, section: CrossSection) -> range:
        """Empty if the cross-section has no such level. Fibres have numbers, but no top or bottom."""
        levels = section.levels_of(self.layer)
        if self.level in ("all", "worst"):
            return levels
        if isinstance(self.level, str) and section.kind == "fibres":
            return range(0)
        rank = {"bottom": 0, "middle": (len(levels) - 1) // 2, "top": -1}.get(str(self.level), self.level)
        assert isinstance(rank, int)
        return range(levels[rank], levels[rank] + 1) if -len(levels) <= rank < len(levels) else range(0)

    def rows_in(self, stacks: Stacks, scores: Array | None) -> Array:
        """The rows that are chosen. The worst has the highest of the ``scores``, of which each row has one."""
        levels, around = self.levels_in(stacks.section), stacks.section.around
        rows = stacks.rows[:, :, levels.start * around : levels.stop * around]
        if scores is None or not levels:
            return rows
        return np.take_along_axis(rows, np.nan_to_num(scores[rows], nan=-np.inf).argmax(axis=2)[:, :, None], axis=2)

    def is_between_layers(self, section: CrossSection) -> bool:
        return self.level == "middle" and self.layer is None and section.kind == "shell" and not section.size % 2
