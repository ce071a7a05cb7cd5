"""What a user says about an array."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Union, cast

from .._arrays import Array
from .._faults import FrameError, Remedy, as_choice
from .components import looks_directional, parse_components
from .evidence import weighed
from .grounds import Aspect, Clue, Grounds, Known
from .layout import Layout
from .meaning import Meaning, Suspicion
from .recognition import named_axial, recognise, with_kind

_BY_STATEMENT = Known(Grounds.STATED, Clue.STATEMENT)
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
    "membrane": "membrane",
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
    "membrane": {3: "NXX NYY NXY"},
    "shell": {6: "NXX NYY NXY MXX MYY MXY", 8: "NXX NYY NXY MXX MYY MXY QX QY"},
    "shell strains": {6: "EXX EYY EXY KXX KYY KXY", 8: "EXX EYY EXY KXX KYY KXY GAX GAY"},
    "beam": {6: "N VY VZ MT MFY MFZ"},
}


@dataclass(frozen=True)
class Field:
    """An array's name, with what the array itself does not say.

    ``kind``: ``"vector"``, ``"axial"``, ``"dofs"`` (a vector, then an axial vector), ``"tensor"``,
    ``"full tensor"``, ``"shell"``, ``"shell strains"``, ``"beam"`` or ``"scalar"``; or ``"membrane"`` for
    code_aster's, whose shear column holds √2 times the component.
    ``components``: one name per column, like ``"XX YY ZZ XY XZ YZ"``. To gather scalar arrays under the new
    ``name``, give each one's array: ``{"XX": "sigma_x", "YY": "sigma_y", "XY": "tau_xy"}``, or ``"X=east, Y=north"``.
    ``shear``: ``"engineering"`` if the shear columns hold twice the tensor's components, ``"mandel"`` if √2 times
    those, or ``"tensorial"``.

    >>> plate.cell_data["E"] = np.tile([0.0, 0, 0, 2, 0, 0], (4, 1))
    >>> out = ff.change_frame(plate, ff.Cartesian.from_angles(45), Field("E", shear="engineering"))
    >>> out["E_user"][0, :2].round(9).tolist()
    [1.0, -1.0]
    """

    name: str
    kind: str | None = None
    components: str | Sequence[str] | Mapping[str, str] | None = None
    shear: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise FrameError(f"The name of a field is {self.name!r}. Give the name of an array, as text.")
        _parsed(self)
        if self.components is not None:
            object.__setattr__(self, "components", split_components(self.components))
            gathered_by(self)


# The arrays that an operation is to work on: by name or as a `Field`, one or several.
Names = Union[str, Field, Iterable[Union[str, Field]]]


def as_requests(arrays: Names | None) -> list[Field]:
    entries = [arrays] if isinstance(arrays, str) or not isinstance(arrays, Iterable) else arrays
    return [] if arrays is None else [one if isinstance(one, Field) else Field(cast(str, one)) for one in entries]


def names_of(arrays: Names | None) -> list[str]:
    return [request.name for request in as_requests(arrays)]


def as_stated(meaning: Meaning, field: Field, own: Sequence[str] | None = None) -> Meaning:
    """The meaning of an array with the component names ``own``, once the user has described it."""
    if field == Field(field.name):
        return meaning
    kind, shear = _parsed(field)
    says_what_it_is = field.kind is not None or field.components is not None
    is_known_scalar = meaning.grounds in (Grounds.STATED, Grounds.RECORDED) and not meaning.doubtful
    if not (says_what_it_is or meaning.is_directional or is_known_scalar):  # its shear alone does not make it readable
        return _on_stated_grounds(meaning, Suspicion.UNCLEAR)

    said = _on_stated_grounds(meaning)
    if says_what_it_is:
        said = _with_stated_columns(said, field, own)
    if shear is not None:
        said = _with_stated_shear(said, field.name, shear)
    # "A tensor" says nothing of the order, which stays as sure as it was.
    if field.components is not None or kind not in (None, "tensor", "matrix"):
        said = replace(said, order=_BY_STATEMENT).sure_of(Aspect.ORDER)
    said = weighed(said, field.name, meaning.sample)
    return _on_stated_grounds(said)


def _on_stated_grounds(meaning: Meaning, suspicion: Suspicion = Suspicion.NONE) -> Meaning:
    order = replace(meaning.order, grounds=Grounds.STATED)
    return replace(meaning, order=order, scalars=meaning.scalars._replace(suspicion=suspicion))


def _with_stated_columns(meaning: Meaning, field: Field, own: Sequence[str] | None) -> Meaning:
    before = meaning.layout
    stated = _stated_layout(field, own, before)
    if _parsed(field)[0] in ("membrane", "shell"):  # these say whether the shear is times √2
        layout = replace(stated, engineering=before.engineering and stated.has_shear)
        return replace(meaning, layout=layout).sure_of(Aspect.SHEAR)
    return meaning if stated == before else replace(meaning, layout=stated.with_shear(before.shear))


def _with_stated_shear(meaning: Meaning, name: str, shear: str) -> Meaning:
    if shear != "tensorial" and not meaning.layout.has_shear:
        raise FrameError(
            f"{name!r} is a {meaning.layout.title}, but {shear} shear is for symmetric tensors.",
            Remedy("Leave out `shear`.", "Untick it in Engineering Shear.", "Leave it out of --engineering-shear."),
        )
    return replace(meaning, layout=meaning.layout.with_shear(shear), shear=_BY_STATEMENT).sure_of(Aspect.SHEAR)


def plain_meaning(values: Array, field: Field) -> Meaning:
    """That of the last axis of an array that has no names."""
    meaning = as_stated(recognise("", values.shape[-1] if values.ndim else 1), field)
    if not meaning.is_directional and field.kind is None:
        raise meaning.not_understood(field.name)
    return meaning


def gathered_by(field: Field) -> dict[str, str]:
    """The array that holds each component, if the field gathers scalars."""
    pairs = [one.partition("=") for one in field.components or ()]
    found = {label.strip(): name.strip() for label, sign, name in pairs if sign and name.strip()}
    if any(sign for _, sign, _ in pairs) and not len(pairs) == len(found) == len(set(found.values())):
        raise FrameError(f"Each component of {field.name!r} needs an array of its own. Write as in 'X=east, Y=north'.")
    return found


def split_components(components: str | Sequence[str] | Mapping[str, str]) -> tuple[str, ...]:
    if isinstance(components, Mapping):
        return tuple(f"{label}={name}" for label, name in components.items())
    if isinstance(components, str) and "=" in components:
        return tuple(re.split(r"[\s,;]+(?=\w+\s*=)", components.strip()))
    if isinstance(components, str):
        return tuple(re.findall(r"[^\s,;]+", components))
    if not isinstance(components, Iterable):
        raise FrameError(f"The components are {components!r}. Give their names, like 'XX YY ZZ XY XZ YZ'.")
    return tuple(str(component).strip() for component in components)


def _parsed(field: Field) -> tuple[str | None, str | None]:
    """Its kind and its shear; None for what it does not say."""
    shears = {"tensorial": "tensorial", "tensor": "tensorial", "engineering": "engineering", "mandel": "mandel"}
    kind = None if field.kind is None else as_choice(field.kind, _KINDS, "kind")
    return kind, None if field.shear is None else as_choice(field.shear, shears, "shear")


def _stated_layout(field: Field, own: Sequence[str] | None, recognised: Layout) -> Layout:
    """The layout of an array whose kind or components the user gives. ``own``: its own component names."""
    name, kind, components = field.name, field.kind, list(gathered_by(field)) or field.components
    components = None if components is None else tuple(components)
    (wanted, _), width = _parsed(field), recognised.width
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
    if wanted == "membrane":
        shell = _as_kind(layout, "shell")
        return shell and replace(shell, root_two=tuple(one.prefix for one in shell.parts if one.kind == "shell tensor"))
    if wanted in ("shell", "shell strains"):
        layout = replace(layout, root_two=())
        if any(2 in slot for part in layout.parts for slot in part.slots) or "matrix" in kinds:
            return layout if layout.in_shell else None
        return with_kind(with_kind(layout, "tensor", "shell tensor"), "vector", "shell vector")
    return layout if kinds & {wanted, "matrix"} else None
