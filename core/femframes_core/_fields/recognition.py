"""Understanding an array: by its component names, then by its name, then by its width."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache

from .components import looks_directional, parse_components
from .layout import TENSOR_SLOTS, VECTOR_SLOTS, Layout
from .meaning import Grounds, Meaning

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
def recognise(name: str, width: int, components: tuple[str, ...] | None = None) -> Meaning:
    """How an array of floats is understood when the user says nothing."""
    plain = Meaning(Layout.of_scalars(width, components), Grounds.NAMED)
    if width == 1:
        return replace(plain, reason="a scalar")
    if components is None or (width < 4 and components == ("0", "1", "2")[:width]):
        return _by_name_and_width(name, plain)
    layout = parse_components(components)
    if layout.parts:
        return replace(plain, layout=named_axial(layout, name))
    counted = width in (4, 6, 9) and all(component.isdecimal() for component in components)
    motion = width in (2, 3, 6) and (_MOTION.search(_words(name)) or "".join(components).upper() in ("UV", "UVW"))
    if looks_directional(components[:3]) or counted or motion:
        return replace(plain, reason="its components form no whole vector or tensor", doubtful=True)
    return plain


def named_axial(layout: Layout, name: str) -> Layout:
    """A lone 3D vector in an array called "rotation" or "moment" is an axial one."""
    if [(part.kind, part.is_whole) for part in layout.parts] == [("vector", True)] and _AXIAL.search(_words(name)):
        return with_kind(layout, "vector", "axial")
    return layout


def with_kind(layout: Layout, old: str, new: str) -> Layout:
    columns = tuple(column._replace(kind=new) if column.kind == old else column for column in layout.columns)
    return replace(layout, columns=columns)


def _by_name_and_width(name: str, plain: Meaning) -> Meaning:
    words, width = _words(name), plain.layout.width
    if names_no_direction(name) and not (width > 4 and _TENSOR.search(words) and "principal" not in words):
        return replace(plain, reason="not a directional field, by its name")
    if width in (2, 3):
        if names_a_tensor(name):
            return replace(plain, reason=f"named like a tensor, but with {width} unnamed columns", doubtful=True)
        return Meaning(named_axial(Layout.of("vector", VECTOR_SLOTS[:width]), name), Grounds.ASSUMED)
    if width == 9:
        return Meaning(Layout.of("matrix"), Grounds.ASSUMED)
    if width not in (4, 6):
        return replace(plain, grounds=Grounds.ASSUMED)
    if not _TENSOR.search(words) and any(other.search(words) for other in (_MOTION, _SECTION, _GRADIENT)):
        return replace(plain, reason=f"{width} unnamed columns, and not named like a symmetric tensor", doubtful=True)
    if width == 6 and name.endswith("_"):
        # VTK's Exodus reader names a tensor so, and makes one only from columns in this order.
        return replace(plain, layout=parse_components(["XX", "YY", "ZZ", "XY", "XZ", "YZ"]))
    return Meaning(Layout.of("tensor", TENSOR_SLOTS[:width]), Grounds.ASSUMED)
