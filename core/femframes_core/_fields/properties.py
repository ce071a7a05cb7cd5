"""Telling a property, such as a modulus or a thickness, from a result, where its name does not."""

from __future__ import annotations

import re

import numpy as np

from .._arrays import Array
from .nature import Nature
from .vocabulary import words_of

# A model has a few materials or gauges, while a result has another value at nearly every sample.
_MOST_VALUES = 16
_ROWS_TRIED = 256
# Moduli, a section's area and inertia, and thicknesses. The letter case counts: T is a temperature.
_SYMBOL_OF_PROPERTY = re.compile(r"[EGKAIth]\d*")


def _takes_few_values(values: Array) -> bool:
    """Whether each column of a table is constant, or is so over each of a few parts of the model."""
    for column in values.T:
        seen = np.unique(column[:: len(column) // _ROWS_TRIED + 1])
        most = max(min(_MOST_VALUES, len(column) // 4), 1)
        if len(seen) > most or len(seen) + len(np.unique(column[~np.isin(column, seen)])) > most:
            return False
    return True


def looks_given(name: str, values: Array) -> bool:
    """Whether the values may be an input of the model. A graded thickness has many, but its symbol, and no zero."""
    return _takes_few_values(values) or bool(_SYMBOL_OF_PROPERTY.fullmatch(name) and (values > 0).all())


def says_little(name: str, nature: Nature) -> bool:
    """Of a scalar. One letter is no evidence: E may be a strain or a modulus, and t a temperature or a thickness."""
    return nature.is_assumed or len(words_of(name)) == 1


def seems_a_property(name: str, nature: Nature, results_vary: bool) -> bool:
    """Of a scalar that `looks_given`. That shows nothing unless the ``results_vary`` over the same model."""
    return says_little(name, nature) and (results_vary or bool(_SYMBOL_OF_PROPERTY.fullmatch(name)))
