"""Von Mises and principal values of a file's tensors, under the names that pyvista-frd-reader gives them."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from femframes_core._arrays import Array, blocks
from femframes_core._equivalents import principal_values, von_mises

from .index import ResultBlock

MISES, _SIGNED_MISES = "_Mises", "_sgMises"
_PRINCIPAL = ("_PS1", "_PS2", "_PS3")
MISES_AMPLITUDE = "_Mises_amplitude"  # of a complex pair: the largest von Mises value over a cycle

_TENSOR_ENDINGS = ["XX", "YY", "ZZ", "XY", "YZ", "ZX"]


def derived_suffixes(block: ResultBlock, is_complex: bool) -> list[str]:
    is_tensor = [component[-2:] for component in block.components] == _TENSOR_ENDINGS
    if not is_tensor or not ("STRESS" in block.name or "STRAIN" in block.name):
        return []
    return [MISES, _SIGNED_MISES, *_PRINCIPAL, *[MISES_AMPLITUDE] * is_complex]


def derived_values(name: str, suffixes: Collection[str], tensors: Array, imaginary: Array | None) -> dict[str, Array]:
    """By suffix. All but the amplitude are those of the ``tensors`` alone, which is a mode at the phase 0."""
    is_strain = "STRAIN" in name
    derived = {suffix: np.empty(len(tensors)) for suffix in suffixes}
    for rows in blocks(len(tensors)):
        some = tensors[rows]
        values = {MISES: von_mises(some, is_strain)}
        if _SIGNED_MISES in derived:
            is_compressed = some[:, 0] + some[:, 1] + some[:, 2] < 0
            values[_SIGNED_MISES] = np.where(is_compressed, -values[MISES], values[MISES])
        if derived.keys() & _PRINCIPAL:
            values.update(zip(_PRINCIPAL, principal_values(some).T))
        if MISES_AMPLITUDE in derived and imaginary is not None:
            values[MISES_AMPLITUDE] = von_mises(some + 1j * imaginary[rows], is_strain)
        for suffix, array in derived.items():
            array[rows] = values[suffix]
    return derived
