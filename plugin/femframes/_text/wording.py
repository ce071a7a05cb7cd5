"""Messages are written for Python. These say them with ParaView's labels, or with the command line's flags."""

from __future__ import annotations

import re
from typing import NamedTuple

from femframes_core._faults import Interface, Message

_NAME = r"""('[^']*'|"[^"]*"|name)"""
_ARGUMENTS = r"""((?:'[^']*'|"[^"]*"|\([^()]*\)|[^()'"])*)"""
_ROW = "a row of Descriptions (under the gear)"


class _Words(NamedTuple):
    """None leaves the words as they are. The first row that matches at a place is used."""

    python: str
    panel: str | None
    shell: str | None


_WORDS = [
    _Words(rf"(?:with |as in |as )?Field\({_NAME}, shear='engineering'\)(?: or shear='tensorial')?",
           r"by ticking \1 in Engineering Shear (under the gear) or not", r"with --engineering-shear \1"),
    _Words(rf"Field\({_NAME}, {_ARGUMENTS}\)", rf"{_ROW} with Array \1, \2", r"--describe \1 \2"),
    _Words(r"a Field's `components`|Field\(components=\.\.\.\)", f"the Components of {_ROW}", "--components"),
    _Words(r"as a Field with its kind", f"a Kind in {_ROW}", "a kind, with --describe and --kind"),
    _Words(r"Field(?:, in `hints`)?(?! Data)", _ROW, "--describe and --kind or --components"),
    _Words(r" in `hints`,", ",", ","),
    _Words(r"kind=(?=')", "Kind ", "--kind "),
    _Words(r"components=(?=['{])", "Components ", "--components "),
    _Words(r"See describe\(mesh\)", "See the Report", "See `femframes info`"),
    _Words(r"describe lists", "the Information tab lists", "`femframes info` lists"),
    _Words(r"Leave out `source`", "Set Source Frame to Recorded or global", "Leave out --source"),
    _Words(r"without `source`", "with Source Frame at Recorded or global", "without --source"),
    _Words(r"`source`", "Change Frame's Source Frame", "--source"),
    _Words(r"change_frame\(\.\.\., source=(\w+)\((?:\.\.\.)?\)\)",
           r"Change Frame, with Source Frame at \1", r"`femframes change-frame --source \1`"),
    _Words(r"change_frame\(mesh, Global\(\), \[name\], source=Global\(\), suffix=''\)",
           "Change Frame, with Frame and Source Frame at Global and Replace Arrays ticked",
           "`femframes change-frame --frame global --source global --suffix ''`"),
    _Words(r"change_frame\(mesh, frame, \[name\], source=frame, suffix=''\)",
           "Change Frame, with that as both Frame and Source Frame, and Replace Arrays ticked",
           "`femframes change-frame`, with that as both --frame and --source, and --suffix ''"),
    _Words(r"change_frame", "Change Frame", "`femframes change-frame`"),
    _Words(r"femframes' transform", "Transform Mesh", "`femframes transform`"),
    _Words(r"Use fit_centreline", "Set Frame to Centreline", "Use --frame centreline"),
    _Words(r"Use fit_sphere", "Set Frame to Spherical", "Use --frame 'spherical fit'"),
    _Words(r"a `region`", "a Fit Region", "a region after --fit"),
    _Words(r"any `region`", "the Fit Region", "any region after --fit"),
    _Words(r"the line by its points", "the line with the frame Centreline through points", "the line's --points"),
    _Words(r"as `on_axis`", "as Radial On Axis (under the gear)", "as --on-axis"),
    _Words(r"give FromArrays\(\)", "choose the frame From arrays", "give the frame as arrays"),
    _Words(r"element_nodes", "Element Nodes", None),
    _Words(r"gauss_points", "Gauss Points", None),
    _Words(r"check_orientation", "Local Frames' Check Orientation", "`femframes show`"),
    _Words(r"ByRegion(?!\()", "the frame By region", "--region"),
    _Words(r"Use Shell\(direction\), Shell.along\(frame, axis\) or Intrinsic\(\)",
           "Set Frame to Shell, Shell along cylinder or Intrinsic", "Use --frame shell or --frame intrinsic"),
    _Words(r"to Global\(\)", "to the frame Global", "with --frame global"),
    _Words(r"on_axis='(\w+)'", r"On Axis = \1", r"--on-axis \1"),
    _Words(r"them \(average=True\)", "them (tick Average)", None),
    _Words(r"average=True", "tick Average Frames", "--average"),
    _Words(r"fields=False", "untick Turn Fields", None),
    _Words(r"a `fallback` direction", "a Fallback direction", "a --fallback direction"),
    _Words(r"State `shear` for both", "Tick both in Engineering Shear", "Give both with --engineering-shear"),
    _Words(r"Give (?:`sectors`, )?`origin`, `axis`", "Untick Find Axis, and give Sectors, Origin and Axis", None),
    _Words(r"`sectors`, or leave it out", "Sectors, or set it to 0", None),
    _Words(r"another `axis`", "another Section Axis", None),
    _Words(r"Give `nodal_diameter`", "Untick Find Nodal Diameter, and give it", "Give --nodal-diameter"),
    _Words(r"nodal_diameter=(-?\d+)", r"Nodal Diameter \1", r"--nodal-diameter \1"),
    _Words(r"`(sectors|origin|axis)`", r"\1", r"--\1"),
    _Words(r"give merge=False", "untick Merge Points", "give --no-merge"),
    _Words(r"antisymmetric=True", "Antisymmetric ticked", "'antisymmetric' after the plane"),
    _Words(r"antisymmetric=False", "Antisymmetric not ticked", "no 'antisymmetric' after the plane"),
    _Words(r"Give `point` and `normal`", "Choose a Plane", "Give the plane, as in --mirror x=0"),
    _Words(r"`point`(?: and `normal`)?", "the Plane", "the plane"),
    _Words(r"`keep_sign`", "Keep Sign (under the gear)", "--keep-sign"),
    _Words(r"name them in `arrays`", "tick them in Arrays", None),
    _Words(r"`arrays`", "Arrays", "--arrays"),
    _Words(r"`add`", "Add To Result", None),
    _Words(r"combine\(mesh, \[\('U1', 1\), \('U2', 1j\)\], 'U'\)", "Combine Fields, with the Formula U1 + 1j U2",
           "`femframes combine --terms 'U1 + 1j U2' --name U`"),
    _Words(r"`transform`", "Transform Mesh", "`femframes transform`"),
    _Words(r"`on_axis`", "in Radial On Axis", "in --on-axis"),
    _Words(r"give twist=(\S+) \(as text: (shell twist=\S+)\)", r"give Shell Twist \1, or in a table \2", r"give '\2'"),
    _Words(r"Cylindrical\(axis=\(0, 1, 0\)\)", "Cylindrical with the Axis 0, 1, 0", "'cylindrical axis=0,1,0'"),
    _Words(r"level='worst'", "Level at Worst", "--level worst"),
    _Words(r"with undeformed=True", "with Apply Displacements unticked", None),
    _Words(r"`(order|mode|tolerance)`", None, r"--\1"),
    _Words(r"max_triads", "Maximum Triads", "--max-triads"),
    _Words(r"`by`", "Worst By", None),
    _Words(r"`(level|layer|lengths|input|step|fields)`", r"\1", None),
]  # fmt: skip
# What stands in quotes is the user's own, such as an array's name.
_PATTERNS = [
    re.compile(rf"(?<![\w'\"`]){words.python}(?!\w)" if words.python[0] != " " else words.python) for words in _WORDS
]


def _reworded(message: Message, dialect: str) -> str:
    if message.remedy is not None:
        return message.worded_for(Interface(dialect))
    text = message.cause
    for pattern, words in zip(_PATTERNS, _WORDS):
        if (replacement := getattr(words, dialect)) is not None:
            text = pattern.sub(replacement, text)
    return text


def in_panel_words(message: Message) -> str:
    return _reworded(message, "panel")


def in_shell_words(message: Message) -> str:
    return _reworded(message, "shell")
