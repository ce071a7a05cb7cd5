"""The Fourier series of the fields of a section."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Cylindrical, Field, FrameError, Global, Harmonic
from femframes_core._arrays import IDENTITY, Array, basis_around
from femframes_core._faults import describe_as
from femframes_core._fields import Grounds, Law, Names, names_one_across
from femframes_core._frames import Pins, as_given, pinned
from femframes_core._harmonics import Series, as_harmonics, harmonics_in_names
from femframes_core._mesh import SectionPlane, section_of
from femframes_core._sums import Summands

from ..._data import Data, Model
from ..._fields import DerivedField, StoredField, warn_of_doubts
from ..._text import parse_harmonics
from ..sums import (
    DO_NOT_ADD,
    Contents,
    Inputs,
    Meshes,
    Operands,
    ResultName,
    Sum,
    as_sources,
    check_name,
    contents_of,
    derived_in_all,
    doubt_the_sum,
)

# A list for one result, lists by the names of their results, or a line of text. Empty text means those in the names.
Harmonics = Union[Summands[Harmonic], Mapping[str, Summands[Harmonic]], str]
ByName = dict[str, list[Harmonic]]


class Fourier(Inputs):
    """Inputs whose sums are series, on one section."""

    def __init__(
        self,
        mesh: Meshes[Data],
        harmonics: Harmonics | None,
        name: ResultName,
        axis: str | ArrayLike | None,
        arrays: Names | None,
        hints: Sequence[Field],
    ) -> None:
        sources = as_sources(mesh)
        self.is_found = isinstance(harmonics, (str, Mapping)) and not harmonics
        if isinstance(harmonics, str) and not self.is_found:
            harmonics = parse_harmonics(harmonics, sources.succession)
        given: Any = {} if harmonics is None or self.is_found else harmonics
        named = given if isinstance(given, Mapping) else {name.text: given}
        by_name = {check_name(result): as_harmonics(items) for result, items in named.items()}
        super().__init__(sources, [item for items in by_name.values() for item in items], arrays, hints)
        precision = max(self.model.union(lambda: [block.precision for block in self.model.blocks]), default=0)
        self.section = section_of(self.model.context.bounds, precision, axis)
        for result, items in by_name.items():
            self.add(items, name if result == name.text else ResultName(result))
        self.in_names: set[str] = set()  # the arrays that have a harmonic in their names
        if self.is_found:
            self._add_found("" if name.is_default else f"_{check_name(name.text)}")

    def _add_found(self, suffix: str) -> None:
        found, others = harmonics_among(self.contents[0])
        self.in_names = {str(one.array) for own in harmonics_in_names(self.contents[0].names).values() for one in own}
        derived = {name: field for name, items in others.items() if (field := self._derived(name, items, found))}
        if not self.chosen:
            self.model.findings.account.enter(DO_NOT_ADD, *(name for name in others if name not in derived))
        for name, items in found.items():
            is_chosen = bool({name, *(item.array for item in items)} & set(self.chosen))
            if is_chosen or not self.chosen:
                own = [Harmonic(item.array, item.order, item.kind, input=0) for item in items]
                its_derived = [one for one in derived.values() if one.derivation.source.name == name]
                named = tuple(one._replace(name=one.name + suffix) for one in its_derived)
                self.sums.append(Sum(name + suffix, own, optional=not is_chosen, derived=named))

    def _derived(self, name: str, items: list[Harmonic], found: ByName) -> DerivedField | None:
        """If each of its harmonics follows from the same harmonic of a field that adds."""
        entries = {key[0]: entry for key, entry in self.contents[0].entries.items()}

        def fields_with(harmonic: Harmonic) -> dict[str, str]:
            alike = [(field, one) for field, own in found.items() for one in own if one.order == harmonic.order]
            return {str(one.array): field for field, one in alike if one.kind == harmonic.kind}

        return derived_in_all(name, [entries[str(item.array)] for item in items], list(map(fields_with, items)))

    def series(self, wanted: Sum, operands: Operands) -> Series:
        lead, record = operands.lead, operands.record
        if not (lead.is_directional or lead.meaning.grounds is Grounds.STATED):
            _check_scalars(lead, self.section)
        frame = as_given(lead.meaning.frame or Global())
        if lead.is_directional and (frame not in (Global(), section_axes(self.section)) or lead.meaning.lost):
            raise FrameError(
                f"{lead.title} is in {record.frame or 'an unstated frame'}, but harmonics must be in the section's own "
                f"axes, where X, Y, Z are {', '.join(self.section.labels.lower()).replace('t', 'theta')}. "
                "Change it to the global frame first."
            )
        if not wanted.support:
            doubt_the_sum(operands, self.model.findings)
        layout = record.layout if frame == Global() else replace(record.layout, labels="RZT")
        series = Series(wanted.items, operands.arrays, layout, wanted.name, self.section)
        series.check_torsion(self.model.findings.warn)
        warn_of_doubts([lead])
        return series


def harmonics_among(contents: Contents) -> tuple[ByName, ByName]:
    """Those in the names of the fields that add, and of those that do not."""
    laws = {name: entry.nature.law for (name, _), entry in contents.entries.items()}
    found = harmonics_in_names(name for name in contents.names if laws[name] is not Law.FIXED)
    adding = {name: items for name, items in found.items() if laws[str(items[0].array)] is Law.LINEAR}
    return adding, {name: items for name, items in found.items() if name not in adding}


def find_harmonics(mesh: vtkDataObject) -> dict[str, list[Harmonic]]:
    """The harmonics of each field, from names like ``U_3_sym``, ``U_3_anti``, ``U_n3_both`` or ``U_3S``.

    `recombine`, `envelope` and `revolve` take the result. It is empty if no array is named so.

    >>> plate["U_2_anti"] = plate["U"]
    >>> [(one.order, one.kind) for one in find_harmonics(plate)["U"]]
    [(2, 'antisymmetric')]
    """
    model = Model(mesh)
    found, others = harmonics_among(contents_of(model))
    model.findings.account.enter(DO_NOT_ADD, *others)
    model.conclude()
    return found


def _check_scalars(lead: StoredField, section: SectionPlane) -> None:
    """As scalars, components along θ would get the wrong signs."""
    if lead.meaning.doubtful:
        raise lead.meaning.not_understood(lead.name)
    if (lead.width > 1 and not lead.is_float) or names_one_across(lead.components or (), section.normal):
        raise FrameError(
            f"{lead.title} may have components round the axis, but is no whole vector or tensor of floats.",
            describe_as("Make it one, or say that it is made of scalars, with", lead.name, kind="scalar"),
        )


def section_axes(section: SectionPlane) -> Cylindrical:
    return Cylindrical(axis=IDENTITY[section.axial], convention="fourier" if section.is_left_handed else "aster")


def section_frame(section: SectionPlane, bounds: Array) -> Cylindrical:
    """The axes (r, z, θ). On the axis they are those of θ = 0, whatever cells are around."""
    tolerance = 1e-8 * float(np.linalg.norm(bounds[1] - bounds[0]))
    offset = basis_around(IDENTITY[section.axial])[:, section.radial]
    return pinned(section_axes(section), Pins(tolerance, bounds[:, section.axial].copy(), np.array([offset] * 2)))
