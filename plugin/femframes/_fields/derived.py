"""The fields that follow from a vector or tensor beside them, as a von Mises stress does, and are worked out again."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from femframes_core._arrays import Array, sampled_ids
from femframes_core._equivalents import Derivation, Fits, Trial, derivation_of, derived_tables, fits_of, is_symmetric
from femframes_core._faults import Fate
from femframes_core._fields import Grounds, Law, Layout, Measure, names_a_gradient

from .._data import Support, units_of
from .records import Record
from .stored import StoredField, nature

_WORKED_OUT_AGAIN = Fate.note("Worked out again from the result: {names}.")
_AVERAGED_APART = Fate.note(
    "Worked out again from the result: {names}. In the input they differ a little from their tensor's own values, "
    "as when a solver averages the two at the nodes separately."
)
# Enough to tell measures apart that agree over most of a model, as von Mises' and Tresca's do in a beam.
_ROWS_TRIED = 256
# Of the components of strains, as in EPXX and LE11.
_STRAIN_PREFIXES = ("E", "EP", "EPS", "LE", "PE")


class Lookalike(NamedTuple):
    """A field that may be derived: what it ``fits``, and the form of its array."""

    fits: Fits
    layout: Layout
    components: tuple[str, ...] | None
    units: tuple[str, ...]
    is_named_as_adding: bool

    def joined(self, other: Lookalike) -> Lookalike:
        """With that of another block, or of another load case."""
        return self._replace(fits=self.fits & other.fits)

    def derived_as(self, name: str) -> DerivedField | None:
        """None unless its name, or else its values, show that it is derived: one that adds may fit by accident."""
        if self.is_named_as_adding and not self.fits.show_it_does_not_add:
            return None
        derivation = derivation_of(name, self.components, self.fits)
        return None if derivation is None else DerivedField(name, derivation, self.layout, self.components, self.units)


class DerivedField(NamedTuple):
    name: str
    derivation: Derivation
    layout: Layout
    components: tuple[str, ...] | None
    units: tuple[str, ...]

    @property
    def fate(self) -> Fate:
        return _WORKED_OUT_AGAIN if self.derivation.is_exact else _AVERAGED_APART

    def record(self, source: Record) -> Record:
        """Principal directions are in the frame of their tensor."""
        if self.layout.parts:
            return replace(source, layout=self.layout, components=self.components)
        return Record(self.layout, self.components)


def worked_out(fields: Sequence[DerivedField], source: Array, layout: Layout) -> dict[DerivedField, Array]:
    """From the new values of their one source. If those are complex, some have no largest value over a cycle."""
    possible = [one for one in fields if source.dtype.kind != "c" or one.derivation.suits_complex]
    return dict(zip(possible, derived_tables([one.derivation for one in possible], source, layout)))


def lookalikes_among(fields: Sequence[StoredField]) -> dict[StoredField, Lookalike]:
    """Those of the fields of one block that are not known to add, each with the measures of the others that it fits."""
    suspects = [field for field in fields if _may_be_derived(field)]
    trials: dict[tuple[Support, int], list[Trial]] = {}
    found = {}
    for field in suspects:
        count = field.vtk_array().GetNumberOfTuples()
        ids = sampled_ids(count, _ROWS_TRIED)
        if (field.support, count) not in trials:
            sources = [one for one in fields if _is_source_for(one, field)] if count else []
            trials[field.support, count] = [_trial(source, ids) for source in sources]
        fits = fits_of(field.rows(ids), trials[field.support, count]) if count else Fits()
        units, adds = tuple(units_of(field.vtk_array())), nature(field).law is Law.LINEAR
        found[field] = Lookalike(fits, field.layout, field.components, units, adds)
    return found


def derived_among(shares: Iterable[tuple[tuple[str, str], Lookalike]]) -> dict[tuple[str, str], DerivedField]:
    """From the lookalikes of all blocks, each with its name and the title of its support."""
    joined: dict[tuple[str, str], Lookalike] = {}
    for key, one in shares:
        joined[key] = joined.get(key, one).joined(one)
    return {key: derived for key, one in joined.items() if (derived := one.derived_as(key[0]))}


def _may_be_derived(field: StoredField) -> bool:
    is_plain = field.is_float and len(field.arrays) == 1 and not field.packed_complex and field.meaning.role == "field"
    if not is_plain:
        return False
    own = nature(field)
    if own.law in (Law.EVEN, Law.OTHER):
        return True
    says_little = own.is_assumed or own.quantity in ("stress", "strain")
    return says_little and not field.is_directional and field.meaning.grounds is not Grounds.STATED


def _is_source_for(source: StoredField, field: StoredField) -> bool:
    if not (source.is_directional and source.meaning.role == "field" and nature(source).law is Law.LINEAR):
        return False
    same_count = source.vtk_array().GetNumberOfTuples() == field.vtk_array().GetNumberOfTuples()
    return source.support.title == field.support.title and same_count


def _trial(source: StoredField, ids: Array) -> Trial:
    rows = source.values()[ids] if len(source.affixes) > 1 else source.rows(ids)
    is_nodal_stress = source.support.kind == "point" and nature(source).quantity == "stress"
    return Trial(source.name, rows, source.layout, is_nodal_stress and not source.layout.parts[0].lacks_diagonal)


class Tensor(NamedTuple):
    """A symmetric tensor of a field. Its results are named by the field's name, this ``infix``, and an ending."""

    part: int
    infix: str
    mises: Measure


def tensors_in(field: StoredField, values: Sequence[Array]) -> list[Tensor]:
    """Those that are symmetric in all the ``values``, which have the field's columns."""
    layout, own = field.layout, nature(field)
    if own.law is not Law.LINEAR or names_a_gradient(field.name):
        return []
    parts = [(number, part) for number, part in enumerate(layout.parts) if len(part.slots[0]) == 2]
    found = []
    for number, part in parts:
        if all(is_symmetric(one, part) for one in values):
            is_strain = _is_strain(own.quantity, layout, part.prefix.upper())
            infix = infix_of(part.prefix, number) if len(parts) > 1 else ""
            found.append(Tensor(number, infix, Measure.STRAIN_MISES if is_strain else Measure.MISES))
    return found


def _is_strain(quantity: str, layout: Layout, prefix: str) -> bool:
    if layout.in_shell:
        return prefix in ("E", "K")  # of its membrane and its curvature
    return quantity == "strain" if quantity else layout.engineering or prefix in _STRAIN_PREFIXES


def infix_of(prefix: str, number: int) -> str:
    """What tells the results of one part of a field from those of its others."""
    return f"_{prefix.replace('*', '').strip('_ ') or number + 1}"
