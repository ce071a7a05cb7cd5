"""The numbers that can be derived from a vector or a tensor, and which of them a name may stand for."""

from __future__ import annotations

from enum import Enum

from . import vocabulary as words
from .names import numbers_in
from .vocabulary import Words


class Measure(Enum):
    SIZE = "size"
    MISES = "von Mises"
    STRAIN_MISES = "von Mises, of a strain"
    OCTAHEDRAL_SHEAR = "octahedral shear"
    J2 = "second invariant of the deviator"
    ROOT_J2 = "root of the second invariant"
    NORM = "Frobenius norm"
    TRESCA = "Tresca"
    LARGEST_SHEAR = "largest shear"
    LARGEST = "largest principal value"
    MIDDLE = "middle principal value"
    SMALLEST = "smallest principal value"
    WORST = "principal value of the largest size"
    LARGEST_IN_PLANE = "larger principal value in the XY plane"
    SMALLEST_IN_PLANE = "smaller principal value in the XY plane"
    SIGNED_MISES = "von Mises, with the sign of the trace"
    SIGNED_STRAIN_MISES = "von Mises of a strain, with the sign of the trace"
    MISES_SIGNED_BY_WORST = "von Mises, with the sign of the principal value of the largest size"
    TRIAXIALITY = "triaxiality"
    TRACE = "trace"


PRINCIPAL_VALUES = (Measure.LARGEST, Measure.MIDDLE, Measure.SMALLEST)
SIGNED_MISES_VALUES = (Measure.SIGNED_MISES, Measure.MISES_SIGNED_BY_WORST, Measure.SIGNED_STRAIN_MISES)

# These lists only choose among measures that the values have shown to fit, so they may be looser than the vocabulary's.
_MISES = words.MISES | Words("eq, effective")
_TRESCA = words.TRESCA | Words("intensity")
_SHEAR, _OCTAHEDRAL = Words("shear, tau"), Words(stems="oct")
_SIZE = words.NORM | Words("magnitude, mag, size, total")
_WORST = Words("worst, abs")
_RANKS = (
    Words("s?max(imum)?, major, largest, first"),
    Words("mid(dle)?, second"),
    Words("s?min(imum)?, minor, smallest, third"),
)
_IN_PLANE = Words(stems="plane")
_PRINCIPAL = words.PRINCIPAL | Words(last="ps", first="s$")
_OF_SEVERAL_VALUES = words.EXTREME | Words("top, bottom, bot, upper, lower, sup, inf, mid, peak, membrane, bending")


def measures_named_by(name: str, column: int | None = None) -> list[Measure]:
    """The likeliest first. ``column`` is the place of a column that has no telling name, among several."""
    if _MISES.are_in(name):
        return list(SIGNED_MISES_VALUES) if words.SIGNED.are_in(name) else [Measure.MISES, Measure.STRAIN_MISES]
    if _TRESCA.are_in(name):
        return [Measure.TRESCA, Measure.LARGEST_SHEAR]
    if _SHEAR.are_in(name):
        return [Measure.OCTAHEDRAL_SHEAR] if _OCTAHEDRAL.are_in(name) else [Measure.LARGEST_SHEAR, Measure.TRESCA]
    if _SIZE.are_in(name):
        return [Measure.SIZE, Measure.NORM]
    if _WORST.are_in(name) or column == len(PRINCIPAL_VALUES):
        return [Measure.WORST]
    rank = _principal_rank(name, column)
    if rank is None:
        return []
    in_plane = Measure.SMALLEST_IN_PLANE if rank else Measure.LARGEST_IN_PLANE
    # Some programs count from the smallest, so the opposite end comes before the middle.
    own, others = PRINCIPAL_VALUES[rank], [PRINCIPAL_VALUES[2 - rank], Measure.MIDDLE]
    return [in_plane, own, *others] if _IN_PLANE.are_in(name) else [own, in_plane, *others]


def surely_names(name: str, measure: Measure) -> bool:
    """Whether it can mean nothing else, such as the value on one face of a shell, or the largest in a cell."""
    if measure in PRINCIPAL_VALUES:
        return _PRINCIPAL.are_in(name)
    return measure in (Measure.MISES, Measure.TRESCA) and not _OF_SEVERAL_VALUES.are_in(name)


def _principal_rank(name: str, column: int | None) -> int | None:
    for rank, its_words in enumerate(_RANKS):
        if its_words.are_in(name) or (column is None and numbers_in(name) == {str(rank + 1)}):
            return rank
    return column if column is not None and column < len(_RANKS) else None
