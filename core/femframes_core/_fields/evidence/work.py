"""Which column order does the most work on the displacement's strain.

This asks nothing of the material, so it serves where `strain_fit` finds no fit: for composites and wood, and for values
that were projected to the nodes of a thin mesh. An elastic stress does positive work, σ:ε, in every row. A wrong order
pairs columns with components that have nothing to do with them, so it does less, and in some rows less than none.

A row's *work* is σ:ε over the sizes of both, which is the cosine of their angle. One order's *lead* over another is the
sum of the rows' differences in work, over the sum of their sizes: 1 if it does more in every row, and 0 by chance.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, unit
from ..sample import RowSample
from .readings import Reading
from .strains import as_matrices, shuffled

# In fewer rows, a lead may be luck.
_LEAST_ROWS = 20
# The best order must vary from row to row as the strain does. Pearson's correlation of the two is 0.55 to 0.9 in solved
# laminates. It is near zero beside the displacement of an unrelated load.
_CORRELATED = 0.5
# Noise makes the work negative in up to this share of the rows, as beside a neutral axis.
_NEGATIVE_BY_NOISE = 0.05
# Against an order with a clear lead, it is enough to have this share more.
_MORE_NEGATIVE = 0.015
# In solved laminates the true order mostly leads by 0.8 to 1. On a mesh one cell thick, a wrong one has led by 0.7.
_CLEAR_LEAD = 0.75
# Orders whose work differs by less than this, in the mean of the rows, differ in columns that are all but empty.
_ALIKE = 1e-3
# The strains of other rows may give this share of a lead. They give all of it where the model has a single state, as in
# pure bending, and there some anisotropic material does make a wrong order do the most work.
_SHARE_OF_CHANCE = 0.8


class WorkVerdict(NamedTuple):
    """The reading that does the most work, and what that says of the first one given."""

    best: Reading
    leads_all: bool  # it has a clear lead over every other
    doubts_first: bool
    refutes_first: bool  # the first does negative work too, which no elastic material does


def by_work(sample: RowSample, readings: Sequence[Reading]) -> WorkVerdict | None:
    """None unless some reading can be an elastic answer to this displacement, which a thermal stress is not."""
    read, measures = (unit(tensors.reshape(*tensors.shape[:2], 9)) for tensors in as_matrices(sample, readings))
    if read.shape[1] < _LEAST_ROWS:
        return None
    mean_works = np.einsum("rnk,mnk->mr", read, measures)
    measure, best = divmod(int(mean_works.argmax()), len(readings))
    strains = measures[measure]
    works = np.einsum("rnk,nk->rn", read, strains)
    negative_rows = np.mean(works < 0, axis=1)
    if negative_rows[best] > _NEGATIVE_BY_NOISE or _correlation(read[best], strains) < _CORRELATED:
        return None

    # A single state may have both signs, so chance is given the right sign in each row.
    by_chance = np.einsum("rnk,nk->rn", read, shuffled(strains))
    by_chance *= np.sign(by_chance[best])
    is_led = [_is_clear_lead(works[best] - own, by_chance[best] - chance) for own, chance in zip(works, by_chance)]
    more_negative = negative_rows[0] - negative_rows[best]
    return WorkVerdict(
        readings[best],
        leads_all=sum(is_led) == len(readings) - 1,
        doubts_first=bool(is_led[0] or more_negative > _NEGATIVE_BY_NOISE),
        refutes_first=bool(is_led[0] and more_negative > _MORE_NEGATIVE),
    )


def _correlation(tensors: Array, strains: Array) -> float:
    variations = [unit((one - one.mean(axis=0)).ravel()) for one in (tensors, strains)]
    return float(np.dot(*variations))


def _is_clear_lead(advantages: Array, by_chance: Array) -> bool:
    advantage = advantages.mean()
    is_steady = advantage > _CLEAR_LEAD * np.abs(advantages).mean()
    return bool(advantage > _ALIKE and is_steady and by_chance.mean() < _SHARE_OF_CHANCE * advantage)
