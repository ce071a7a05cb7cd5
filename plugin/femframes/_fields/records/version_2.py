"""Records of the versions 1 and 2, which stored sentences where version 3 has keys.

The sentences here are those that were released. They must stay as they are, however today's messages are worded.
"""

from __future__ import annotations

import re

from femframes_core._faults import Json

_DISPLAYS = {
    "the largest values in each cell, which are only for display": "peak",
    "a copy of one component, which is only for display": "component",
}
# A group of the pattern is the subject of the loss. The last pattern takes all other sentences.
_CAUSES = {
    "ON_LINES": r"is given in each line's own axes .*()",
    "LEFT_ITS_CELLS": r"is in the axes of the cells that it came from .*()",
    "SOLVERS_AXES": r"is given by (.*)",
    "NAMED_LOCAL": r"is in a local frame, as the name (.*) says",
    "RECORD_DROPPED": r"stands beside the axes (.*), whose record another tool has dropped, so it is local",
    "COPIED": r"may be a copy of the (.*), in its frame",
    "MESH_MOVED": r"was in (.*) before the mesh was moved without it",
    "AXES_GONE": r"was in (.*), whose axes are gone",
    "BY_COMPONENT": r"was taken component by component in (.*)",
    "OTHER": r"(.*)",
}
_CLUES = {
    "": "NONE",
    "Field": "STATEMENT",
    "its name": "NAME",
    "its components": "COMPONENTS",
    "the names of its arrays": "ARRAY_NAMES",
    "its name and width": "NAME_AND_WIDTH",
    "its width": "WIDTH",
    "its width alone": "WIDTH_ALONE",
    "its rows' widths": "ROW_WIDTHS",
    "the displacement gradient": "GRADIENT",
    "its equal columns": "EQUAL_COLUMNS",
    "its likeness to other tensors": "LIKENESS",
}
_OF_SOLVER = "the conventions of "


def upgraded(entry: Json) -> Json:
    """The entry as version 3 has it. One of that version is left as it is."""
    entry = dict(entry)
    if isinstance(entry.get("lost"), str):
        entry.update(_loss(entry.pop("lost")))
    for key, words in zip(("order", "shear"), entry.pop("known_by", ())):
        entry[key] = _clue(words)
    if isinstance(entry.get("doubt"), list):
        text, about = entry["doubt"]
        entry["doubt"] = {"about": about, "cause": text, "remedy": None}
    return entry


def _loss(sentence: str) -> Json:
    if sentence in _DISPLAYS:
        return {"display": _DISPLAYS[sentence]}
    for cause, pattern in _CAUSES.items():
        if sentence and (match := re.fullmatch(pattern, sentence, re.DOTALL)):
            return {"lost": {"cause": cause, "subject": match[1]}}
    return {}


def _clue(words: str) -> Json:
    if words.startswith(_OF_SOLVER):
        return {"clue": "SOLVER", "solver": words.removeprefix(_OF_SOLVER)}
    return {"clue": _CLUES.get(words, "RECORD")}
