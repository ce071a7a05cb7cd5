"""Which arrays, by their names, are the components of one field, as stress_xx … stress_yz are."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from .._faults import COMPONENTS, Remedy, statement
from . import names
from .components import is_axial_prefix, parse_components
from .grounds import Clue, Grounds, Known
from .layout import Column, Layout, Slot
from .meaning import Meaning, Scalars, Suspicion
from .recognition import named_axial, recognise, with_kind
from .vocabulary import words_of

# Each finds every place where axes may be named, as the two labels and what stands between them.
_BETWEEN = r"([_,. ]?|\]\[)"
_TOKENS = (
    re.compile(rf"(?=([xyz]){_BETWEEN}([xyz]))"),
    re.compile(rf"(?=([XYZ]){_BETWEEN}([XYZ]))"),
    re.compile(r"(?=([xyzXYZ])()())"),
    re.compile(rf"(?<!\d)(?=(\d){_BETWEEN}(\d)(?!\d))"),
    re.compile(r"(?<!\d)(?=(\d)()()(?!\d))"),
)
_LETTERS = str.maketrans("123", "XYZ")
# Books give the shear another word. For each: the words of the normal components, and what the shear then is.
_SHEAR_WORDS = {
    "tau": ("sigma sig s", ""),
    "t": ("s o", ""),
    "shear": ("normal", ""),
    **dict.fromkeys(("gamma", "gam", "g"), ("epsilon eps e", "engineering")),
}
_BY_NAMES = Known(Grounds.NAMED, Clue.ARRAY_NAMES)
_BY_NUMBERING = Known(Grounds.ASSUMED, Clue.NUMBERING)


class Spelling(NamedTuple):
    """How the names of a field's arrays are made: what stands before, between and after their labels."""

    before: str
    after: str
    between: str = ""
    labels: str = "xyz"

    def name_of(self, axes: str) -> str:
        return self.before + self.between.join(self.labels["XYZ".index(one)] for one in axes) + self.after

    @property
    def stem(self) -> str:
        before, after = (re.sub(r"(?i)[_ ]?(?<![a-z])comp(onent)?(?![a-z])", "", text) for text in self[:2])
        if before[-1:] + after[:1] in ("[]", "()"):
            before, after = before[:-1], after[1:]
        return (before.rstrip("_ .:-") + after).strip("_ .:-")


class ComponentGroup(NamedTuple):
    """Arrays that belong together, by their labels, in the order of the field's columns."""

    spelling: Spelling
    members: dict[str, str]
    meaning: Meaning


_Found = dict[tuple[Spelling, int], dict[str, str]]  # by the number of labels too: the array of each component


def _readings(name: str) -> Iterator[tuple[Spelling, str]]:
    for token in _TOKENS:
        for match in token.finditer(name):
            first, between, second = match.groups()
            labels = "0123456789" if first.isdecimal() else "xyz" if first.islower() else "XYZ"
            spelling = Spelling(name[: match.start()], name[match.end(3) :], between, labels)
            if spelling.stem and not (between and not is_of_rank_two(spelling.stem)):
                yield spelling, (first + second).upper()


def spelling_of(members: dict[str, str]) -> Spelling | None:
    """The one in which the arrays of some components are named. A row stands for its components."""
    for name in members.values():
        for spelling, _ in _readings(name):
            for labels in ("012", "123") if spelling.labels.isdecimal() else (spelling.labels,):
                found = spelling._replace(labels=labels)
                if all(own in map(found.name_of, (key, key[::-1], key[0])) for key, own in members.items()):
                    return found
    return None


def letters(slot: Slot) -> str:
    return "".join("XYZ"[axis] for axis in slot)


def is_of_rank_two(stem: str) -> bool:
    return names.names_a_tensor(stem) or names.names_a_gradient(stem) or stem.upper() in ("S", "E", "F")


@lru_cache(maxsize=64)
def scalar_groups(arrays: tuple[str, ...]) -> list[ComponentGroup]:
    """Whole fields come first, and then what is left of others. No array is in two groups."""
    found: _Found = {}
    for name in arrays:
        for spelling, labels in _readings(name):
            found.setdefault((spelling, len(labels)), {})[labels] = name
    groups = []
    for (spelling, rank), members in found.items():
        singles = found.get((spelling, 1), {}) if rank == 2 else {}
        if spelling.labels.isdecimal() and "12" in members and set(members) <= {"12", "13", "23", "31"}:
            group = _with_numbered_normals(spelling, found)
        elif spelling.labels.isdecimal():
            is_series = rank == 1 and (spelling, 2) in found
            group = None if is_series or singles else _numbered(spelling, members)
        elif "XY" in members and "XX" not in members:
            group = _with_normal_components(spelling, members, found)
        elif set(members) == {"XX", "YY", "ZZ"} and len(singles) == 3 and names.names_a_vector(spelling.stem):
            group = _with_moments(spelling, singles, members)
        else:
            group = None if rank == 1 and _is_half_a_label(spelling) else group_of(spelling, members)
        groups += [group] if group else []
    groups += _with_other_letters(arrays)
    groups.sort(key=lambda one: (not one.meaning.is_directional, -len(one.members), -len(one.spelling.before)))
    taken: set[str] = set()
    chosen = []
    for group in groups:
        if taken.isdisjoint(group.members.values()):
            chosen.append(group)
            taken.update(group.members.values())
    return chosen


def _with_normal_components(shears: Spelling, members: dict[str, str], found: _Found) -> ComponentGroup | None:
    """Beside stress_xy, stress_x means stress_xx. Beside tau_xy, so do sigma_x and sigma_xx."""
    text, options = f"{shears.before} {shears.after}", [(shears, "")]
    words = words_of(text).split()
    is_modulus = re.search("(?<![A-Za-z])G(?![A-Za-z])", text)  # Gxy beside Ex
    for spelling, _ in () if is_modulus or names.names_a_strain(text) else found:
        own = words_of(other := f"{spelling.before} {spelling.after}").split()
        differing = [pair for pair in zip(words, own) if pair[0] != pair[1]]
        is_alike = spelling[2:] == shears[2:] and names.numbers_in(other) == names.numbers_in(text)
        if is_alike and len(words) == len(own) and len(differing) == 1:
            normals, shear = _SHEAR_WORDS.get(differing[0][0], ("", ""))
            options += [(spelling, shear)] * (differing[0][1] in normals.split())
    for spelling, shear in options:
        beside = {**found.get((spelling, 1), {}), **found.get((spelling, 2), {})}
        normal = {(2 * label)[:2]: name for label, name in beside.items() if len(set(label)) == 1}
        if normal and (spelling == shears or len(normal) == len(beside)):
            group = group_of(spelling, {**members, **normal})
            if group is None or not shear:
                return group
            layout = group.meaning.layout.with_shear(shear)
            return group._replace(meaning=replace(group.meaning, layout=layout, shear=replace(_BY_NAMES, is_open=True)))
    return group_of(shears, members)


def _with_numbered_normals(shears: Spelling, found: _Found) -> ComponentGroup | None:
    """As sigma_11 beside tau_12. But sigma_1 is a principal stress."""
    lettered = {
        (spelling._replace(labels="123"), 2): {key.translate(_LETTERS): name for key, name in members.items()}
        for (spelling, rank), members in found.items()
        if rank == 2 and spelling.labels.isdecimal() and set("".join(members)) <= set("123")
    }
    shears = shears._replace(labels="123")
    group = _with_normal_components(shears, lettered[shears, 2], lettered)
    return group if group and (group.meaning.is_directional or is_of_rank_two(group.spelling.stem)) else None


def _with_other_letters(arrays: tuple[str, ...]) -> Iterator[ComponentGroup]:
    """Whole vectors such as vel_u, vel_v and vel_w. The bare letters are a guess."""
    for name in arrays:
        for match in re.finditer("(?<![A-Za-z])[uUiI](?![A-Za-z])", name):
            labels = {"u": "uvw", "U": "UVW", "i": "ijk", "I": "IJK"}[match[0]]
            spelling = Spelling(name[: match.start()], name[match.end() :], "", labels)
            members, is_bare = {axis: spelling.name_of(axis) for axis in "XYZ"}, name in ("u", "U")
            is_vector = is_bare or names.names_a_vector(spelling.stem)
            if is_vector and set(members.values()) <= set(arrays) and (group := group_of(spelling, members)):
                guess = replace(group.meaning, order=_BY_NUMBERING)
                yield group._replace(meaning=guess) if is_bare else group


def _is_half_a_label(spelling: Spelling) -> bool:
    """Sxx Sxy Sxz is a row of a tensor, and no vector called Sx; but fluxx fluxy fluxz is a vector."""
    before, after = spelling.before, spelling.after
    if after[:1] and after[0] in spelling.labels:
        return True
    ends_a_word = (
        re.search("[A-Za-z]{3}$", before) and names.names_a_vector(before) and not names.names_a_vector(before[:-1])
    )
    return bool(before) and before[-1] in spelling.labels and not ends_a_word


def group_of(spelling: Spelling, members: dict[str, str]) -> ComponentGroup | None:
    """The field that arrays with these letters make; None if they have nothing to do with axes."""
    stem, is_vector = spelling.stem, len(next(iter(members))) == 1
    is_tensor = names.names_a_tensor(stem)
    layout = parse_components(list(members))
    is_vetoed = is_vector or names.names_invariants(stem) or not (is_tensor or layout.parts)
    if (len(members) == 1 and (is_vector or not is_tensor)) or (names.names_no_direction(stem) and is_vetoed):
        return None
    is_diagonal = (names.names_a_stress(stem) or names.mentions_a_tensor(stem)) and not names.names_a_vector(stem)
    is_whole = layout.parts and not layout.extras and not (is_vector and is_diagonal)
    if not is_whole or names.names_extremes(stem):
        reason = f"only its components {' '.join(members)} are there"
        reason = "extremes or amplitudes, by its name" if is_whole else reason
        plain = Layout.of_scalars(len(members), list(members))
        remedy = Remedy.naming(
            "Gather it with the rest in {}, or leave it with {}.", COMPONENTS, statement(stem, "scalar")
        )
        return ComponentGroup(spelling, members, Meaning(plain, scalars=Scalars(reason, Suspicion.UNCLEAR, remedy)))
    layout = with_kind(layout, "vector", "axial") if is_axial_prefix(stem) else layout
    ordered = layout.in_vtk_order()
    labels = [list(members)[layout.columns.index(column)] for column in ordered.columns]
    meaning = Meaning(named_axial(ordered, stem), _BY_NAMES)
    return ComponentGroup(spelling, {label: members[label] for label in labels}, meaning)


def _with_moments(spelling: Spelling, forces: dict[str, str], moments: dict[str, str]) -> ComponentGroup:
    members = {**dict(sorted(forces.items())), **{"R" + one[0]: name for one, name in sorted(moments.items())}}
    columns = tuple(Column(prefix, kind, (k,)) for prefix, kind in (("", "vector"), ("R", "axial")) for k in range(3))
    return ComponentGroup(spelling, members, Meaning(Layout(columns), _BY_NAMES))


def _numbered(spelling: Spelling, members: dict[str, str]) -> ComponentGroup | None:
    """Axes count from 0 or from 1. Most numbered arrays are a series of modes, plies or load cases."""
    digits, stem = sorted(set("".join(members))), spelling.stem
    start, is_pair = int(digits[0]), len(next(iter(members))) == 2
    if start > 1 or int(digits[-1]) - start != len(digits) - 1 or len(digits) == 1:
        return None
    is_tensor = is_of_rank_two(stem) if start == 0 else names.names_a_tensor(stem)  # S_0 … S_5, as from a table
    if not is_pair and len(digits) in (4, 6, 9) and is_tensor and not names.names_no_direction(stem):
        counted = dict(sorted(members.items()))  # a tensor's columns, or as many load cases: the values may tell
        unclear = Scalars("numbered, in an order that is not known", Suspicion.UNCLEAR)
        return ComponentGroup(
            spelling, counted, replace(recognise(stem, len(counted), tuple(counted)), scalars=unclear)
        )
    counts_cases = names.names_a_series(spelling.before)  # as in U_mode_1
    if len(digits) > 3 or not (is_pair or (names.names_a_numbered_vector(stem) and not counts_cases)):
        return None
    labels = "0123"[start : start + 3]
    lettered = {key.translate(str.maketrans(labels, "XYZ")): name for key, name in members.items()}
    group = group_of(spelling._replace(labels=labels), lettered)
    is_unclear = group and not group.meaning.is_directional and not is_of_rank_two(stem)
    if group and start == 1 and not (is_pair or names.names_a_surely_numbered_vector(stem)):  # or as many cases
        group = group._replace(meaning=replace(group.meaning, order=_BY_NUMBERING))
    return None if is_unclear else group
