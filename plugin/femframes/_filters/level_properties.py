"""The choice of a level, which the MED reader and Gauss Points share."""

from __future__ import annotations

from typing import Any

from .properties import Choice, Group, Property, Values

LEVELS = Group(
    "Shells, Pipes and Fibres",
    [
        Choice(
            "Level",
            "All",
            "The samples to keep at each Gauss point. On a pipe, the top is the outside of the wall.",
            choices=("All", "Top", "Middle", "Bottom", "Worst", "Number"),
        ),
        Property("LevelNumber", 0, "From 0 at the bottom; or the number of a fibre.", when={"Level": ["Number"]}),
        Property(
            "WorstBy",
            "",
            "The component whose size decides. If blank, the von Mises value, or else the first component.",
            when={"Level": ["Worst"]},
        ),
        Property("Layer", 0, "The layer to look in, from 1 at the bottom. 0 is the whole thickness.", advanced=True),
    ],
)


def level_arguments(values: Values) -> dict[str, Any]:
    level = values["LevelNumber"] if values["Level"] == "Number" else values["Level"]
    return {"level": level, "layer": values["Layer"] or None, "by": (level == "Worst" and values["WorstBy"]) or None}
