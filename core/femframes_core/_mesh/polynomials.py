"""Shape functions from the terms that they span, by inverting the Vandermonde matrix of the nodes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._arrays import Array, wide_product

Powers = tuple[int, ...]  # of x, y, z and w
_Z, _W = 2, 3


class Polynomials:
    """For each node, the sum of terms that is 1 there and 0 at the other nodes.

    A term is written as its letters: "xxy" is x²y, "1" is the constant, and "xxy+xyy" is a sum. The letter w stands
    for 1 / (1 − z), which pyramids need. ``nodes`` has a column for each dimension.
    """

    def __init__(self, terms: Sequence[str], nodes: Array) -> None:
        dimension = nodes.shape[1]
        sums = [[tuple(word.count(letter) for letter in "xyzw") for word in term.split("+")] for term in terms]
        # The value and each derivative of a term are sums of monomials: (order, term, factor, powers).
        entries = [(0, number, 1, powers) for number, monomials in enumerate(sums) for powers in monomials]
        entries += [
            (1 + axis, number, factor, derived)
            for _, number, _, powers in entries
            for axis in range(dimension)
            for factor, derived in _derivative(powers, axis)
        ]
        self._monomials = sorted({lower for *_, powers in entries for lower in _steps_to(powers)})
        self._recipe = [self._factors_of(powers) for powers in self._monomials[1:]]
        self._is_rational = any(powers[_W] for powers in self._monomials)

        in_monomials = np.zeros((1 + dimension, len(terms), len(self._monomials)))
        for order, number, factor, powers in entries:
            in_monomials[order, number, self._monomials.index(powers)] += factor
        vandermonde = in_monomials[0] @ self._monomials_at(nodes[: len(terms)].T)
        self._coefficients = np.zeros((1 + dimension, len(nodes), len(self._monomials)))
        self._coefficients[:, : len(terms)] = np.linalg.inv(vandermonde) @ in_monomials

    def values(self, places: Array) -> Array:
        return wide_product(self._coefficients[0], self._monomials_at(places))

    def values_and_slopes(self, places: Array) -> Array:
        orders, nodes, monomials = self._coefficients.shape
        stacked = wide_product(self._coefficients.reshape(-1, monomials), self._monomials_at(places))
        return stacked.reshape(orders, nodes, -1)

    def _factors_of(self, powers: Powers) -> tuple[int, int]:
        """An earlier monomial, and the letter that it is multiplied by."""
        letter = _first_letter(powers)
        return self._monomials.index(_changed(powers, letter, -1)), letter

    def _monomials_at(self, places: Array) -> Array:
        letters = list(places)
        if self._is_rational:  # at the apex x and y are 0, and so is every term with w
            letters.append(1 / np.where(places[_Z] == 1, 1, 1 - places[_Z]))
        monomials = np.empty((len(self._monomials), places.shape[1]))
        monomials[0] = 1
        for row, (earlier, letter) in zip(monomials[1:], self._recipe):
            np.multiply(monomials[earlier], letters[letter], out=row)
        return monomials


def _changed(powers: Powers, letter: int, step: int) -> Powers:
    return tuple(power + step * (place == letter) for place, power in enumerate(powers))


def _first_letter(powers: Powers) -> int:
    return next(letter for letter, power in enumerate(powers) if power)


def _steps_to(powers: Powers) -> list[Powers]:
    """A monomial, and those from which it is built up one letter at a time."""
    return [powers, *_steps_to(_changed(powers, _first_letter(powers), -1))] if any(powers) else [powers]


def _derivative(powers: Powers, axis: int) -> list[tuple[int, Powers]]:
    """As factors and monomials. That of w along z is w²."""
    parts = [(powers[axis], _changed(powers, axis, -1))]
    if axis == _Z:
        parts.append((powers[_W], _changed(powers, _W, 1)))
    return [(factor, derived) for factor, derived in parts if factor]
