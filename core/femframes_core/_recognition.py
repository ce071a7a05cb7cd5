"""Understanding an array: by its component names, then by its name, then by its width."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from . import _checks
from ._components import looks_directional, parse_components
from ._errors import FrameError
from ._layout import TENSOR_SLOTS, VECTOR_SLOTS, Layout

_KINDS = {
    "vector": "vector",
    "axial": "axial",
    "axial vector": "axial",
    "dofs": "dofs",
    "six dof": "dofs",
    "tensor": "tensor",
    "symmetric tensor": "tensor",
    "full tensor": "matrix",
    "shell": "shell",
    "shell resultants": "shell",
    "shell strains": "shell strains",
    "beam": "beam",
    "beam forces": "beam",
    "scalar": "scalar",
}
_USUAL_COMPONENTS = {
    "vector": {2: "X Y", 3: "X Y Z"},
    "axial": {3: "X Y Z"},
    "dofs": {3: "DX DY DRZ", 6: "DX DY DZ DRX DRY DRZ"},
    "tensor": {4: "XX YY ZZ XY", 6: "XX YY ZZ XY YZ XZ", 9: "XX XY XZ YX YY YZ ZX ZY ZZ"},
    "matrix": {4: "XX XY YX YY", 9: "XX XY XZ YX YY YZ ZX ZY ZZ"},
    "shell": {6: "NXX NYY NXY MXX MYY MXY", 8: "NXX NYY NXY MXX MYY MXY QX QY"},
    "shell strains": {6: "EXX EYY EXY KXX KYY KXY", 8: "EXX EYY EXY KXX KYY KXY GAX GAY"},
    "beam": {6: "N VY VZ MT MFY MFZ"},
}

# Each pattern is matched against the array's name split into lower-case words.
_DIRECTION = re.compile(r"\b(vectors?|vec|directions?|dirs?|axis|axes|normals?|tractions?|eigenvectors?)\b")
_NO_DIRECTION = re.compile(
    r"principal|\b(princ?|eig(en)?(val(ue)?s?)?|invariants?|rgba?|hsv|colou?rs?|t ?coords?|texture|uv|angles?|"
    r"euler|quaternions?|coord(inate)?s?|positions?|points|centroids?|cent(er|re)s?|barycentric|parametric|"
    r"ids?|indices|bounds|weights|sizes?|spacing|scales?)\b"
)
_AXIAL = re.compile(r"\b(rot|rotations?|moments?|torques?|vorticity|curl|angular|omega|spin|ur|rm)\b")
_TENSOR = re.compile(r"stress|strain|\b(sig|sigma|eps|epsilon|tensor)\b")
_MOTION = re.compile(r"displacement|\b(disp|depl|u|dofs?|velocity|acceleration|modes?|reactions?|loads?)\b")
_SECTION = re.compile(r"\b(forces?|moments?|resultants?|efge|dege|curvatures?)\b")
_GRADIENT = re.compile(r"grad|jacobian")


class Reading(NamedTuple):
    """A layout, or why there is none. ``doubtful``: the array may well be directional."""

    layout: Layout | None
    reason: str = ""
    doubtful: bool = False


def _words(name: str) -> str:
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)).lower()


def names_no_direction(name: str) -> bool:
    """Whether an array's name says that it holds principal values, colours, positions or the like."""
    words = _words(name)
    moves = _MOTION.search(words) and not re.search("principal|colou?r|rgb|value", words)  # as in "eigen mode"
    return bool(_NO_DIRECTION.search(words) and not (_DIRECTION.search(words) or moves))


def names_a_tensor(name: str) -> bool:
    return bool(_TENSOR.search(_words(name)) and not _DIRECTION.search(_words(name)))


@lru_cache(maxsize=1024)
def recognise(name: str, width: int, components: tuple[str, ...] | None = None) -> Reading:
    """How an array of floats is understood when the user says nothing."""
    if width == 1:
        return Reading(None, "a scalar")
    if components is None or (width < 4 and components == ("0", "1", "2")[:width]):
        return _by_name_and_width(name, width)
    layout = parse_components(components)
    if layout.parts:
        return Reading(named_axial(layout, name))
    counted = width in (4, 6, 9) and all(component.isdecimal() for component in components)
    motion = width in (2, 3, 6) and (_MOTION.search(_words(name)) or "".join(components).upper() in ("UV", "UVW"))
    if looks_directional(components[:3]) or counted or motion:
        return Reading(None, "its components form no whole vector or tensor", doubtful=True)
    return Reading(None, "not a directional field")


def named_axial(layout: Layout, name: str) -> Layout:
    """A lone 3D vector in an array called "rotation" or "moment" is an axial one."""
    if [(part.kind, part.is_whole) for part in layout.parts] == [("vector", True)] and _AXIAL.search(_words(name)):
        return with_kind(layout, "vector", "axial")
    return layout


def with_kind(layout: Layout, old: str, new: str) -> Layout:
    columns = tuple(column._replace(kind=new) if column.kind == old else column for column in layout.columns)
    return replace(layout, columns=columns)


def _by_name_and_width(name: str, width: int) -> Reading:
    words = _words(name)
    if names_no_direction(name) and not (width > 4 and _TENSOR.search(words) and "principal" not in words):
        return Reading(None, "not a directional field, by its name")
    if width in (2, 3):
        if names_a_tensor(name):
            return Reading(None, f"named like a tensor, but with {width} unnamed columns", doubtful=True)
        return Reading(named_axial(Layout.of("vector", VECTOR_SLOTS[:width]), name))
    if width == 9:
        return Reading(Layout.of("matrix"))
    if width not in (4, 6):
        return Reading(None, "not a directional field")
    if not _TENSOR.search(words) and any(other.search(words) for other in (_MOTION, _SECTION, _GRADIENT)):
        return Reading(None, f"{width} unnamed columns, and not named like a symmetric tensor", doubtful=True)
    if width == 6 and name.endswith("_"):
        # VTK's Exodus reader names a tensor so, and makes one only from columns in this order.
        return Reading(parse_components(["XX", "YY", "ZZ", "XY", "XZ", "YZ"]))
    return Reading(Layout.of("tensor", TENSOR_SLOTS[:width]))


def split_components(components: str | Sequence[str]) -> tuple[str, ...]:
    if isinstance(components, str):
        return tuple(re.findall(r"[^\s,;]+", components))
    if not isinstance(components, Iterable):
        raise FrameError(f"The components are {components!r}. Give their names, like 'XX YY ZZ XY XZ YZ'.")
    return tuple(str(component).strip() for component in components)


def parse_kind(kind: str) -> str:
    return _checks.choice(kind, _KINDS, "kind")


def parse_shear(shear: str) -> bool:
    """Whether the word asks for engineering shear."""
    return _checks.choice(shear, {"tensorial": False, "tensor": False, "engineering": True}, "shear")


def stated_layout(
    name: str,
    width: int,
    kind: str | None,
    components: Sequence[str] | None,
    own: Sequence[str] | None,
    recognised: Layout | None,
) -> Layout:
    """The layout of an array whose kind or components the user gives. ``own``: its own component names."""
    wanted = None if kind is None else parse_kind(kind)
    if components is not None and len(components) != width:
        raise FrameError(
            f"{name!r} has {width} columns, but {len(components)} components are given. Name every column."
        )
    if wanted == "scalar":
        return Layout.of_scalars(width, components or own)
    if components is not None:
        layout = _as_kind(parse_components(components, stated=True), wanted)
        if layout is None:
            raise FrameError(
                f"The components {' '.join(components)!r} of {name!r} form no {kind or 'vector or tensor'}. "
                "Give names such as 'X Y Z' or 'XX YY ZZ XY XZ YZ', each once."
            )
        return layout if wanted else named_axial(layout, name)
    for known in (recognised, parse_components(own, stated=True) if own else None):
        layout = known and _as_kind(known, wanted)
        if layout is not None:
            return layout
    usual = _USUAL_COMPONENTS[wanted or ""]
    if width not in usual:
        raise FrameError(
            f"{name!r} has {width} columns, but the kind {kind!r} needs {' or '.join(map(str, usual))}. "
            "Correct the kind, or give the components, one name per column."
        )
    if own and (looks_directional(own) or parse_components(own).parts):
        raise FrameError(
            f"The components of {name!r}, {' '.join(own)}, do not fit the kind {kind!r}. "
            "Correct the kind, or give the components, one name per column."
        )
    layout = _as_kind(parse_components(usual[width].split()), wanted)
    assert layout is not None
    return layout


def _as_kind(layout: Layout, wanted: str | None) -> Layout | None:
    """The layout as the kind the user stated, or None if its columns cannot be that."""
    kinds = {part.kind for part in layout.parts}
    if not kinds or wanted is None:
        return layout if kinds else None
    if wanted in ("vector", "axial"):
        if not kinds <= {"vector", "axial"}:
            return None
        return with_kind(layout, next(iter(kinds)), wanted) if len(layout.parts) == 1 else layout
    if wanted in ("dofs", "beam"):
        return replace(layout, beam=wanted == "beam") if kinds == {"vector", "axial"} else None
    if wanted in ("shell", "shell strains"):
        if any(2 in slot for part in layout.parts for slot in part.slots) or "matrix" in kinds:
            return layout if layout.in_shell else None
        return with_kind(with_kind(layout, "tensor", "shell tensor"), "vector", "shell vector")
    return layout if kinds & {wanted, "matrix"} else None
