"""Sampling a model's tensors beside its displacement, so that all blocks and processes draw one conclusion."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from femframes_core import FrameError
from femframes_core._arrays import Array
from femframes_core._fields import (
    Meaning,
    Witness,
    can_be_weighed,
    is_undecided,
    like_its_siblings,
    names_a_displacement,
    weighed,
)
from femframes_core._mesh import Samples, gradient

from .._data import Block, Model
from .stored import StoredField, is_flat

Catalogs = dict[Block, list[StoredField]]
Key = tuple[str, str, int]
Witnesses = dict[Key, tuple[Meaning, Witness]]

_CELLS, _BLOCKS = 300, 6  # how many are sampled for a field, on each process


def with_evidence(model: Model, catalogs: Catalogs, elsewhere: Callable[[], Iterable[Witnesses]] = tuple) -> Catalogs:
    """``elsewhere`` has the witnesses of other steps, which are heard only as long as something is undecided."""
    witnesses = witnesses_of(model, catalogs)
    if not witnesses:
        return catalogs
    meanings = {key: weighed(meaning, key[1], witness) for key, (meaning, witness) in witnesses.items()}
    others = iter(elsewhere())
    while True:
        meanings = dict(zip(meanings, like_its_siblings([(key[1], one) for key, one in meanings.items()])))
        undecided = [key for key, one in meanings.items() if is_undecided(one, key[1])]
        other = next(others, None) if undecided else None
        if other is None:
            break
        meanings.update({key: weighed(meanings[key], key[1], other[key][1]) for key in undecided if key in other})

    def concluded(field: StoredField) -> StoredField:
        before, witness = witnesses.get(key := (*field.key, field.width), (None, None))
        if witness is None:
            return field
        return replace(
            field, meaning=meanings[key] if field.meaning == before else weighed(field.meaning, field.name, witness)
        )

    return {block: [concluded(field) for field in fields] for block, fields in catalogs.items()}


def witnesses_of(model: Model, catalogs: Catalogs) -> Witnesses:
    found: dict[Key, list[tuple[Meaning, Witness]]] = {}
    for share in model.exchange(lambda: list(_own_witnesses(catalogs))):
        for key, meaning, witness in share:
            found.setdefault(key, []).append((meaning, witness))
    return {key: (pieces[0][0], _pooled([witness for _, witness in pieces])) for key, pieces in found.items()}


def _pooled(pieces: list[Witness]) -> Witness:
    gradients = [piece.gradients for piece in pieces if piece.gradients is not None]
    values = [piece.values for piece in pieces if piece.gradients is not None or not gradients]
    return Witness(np.concatenate(values), np.concatenate(gradients) if gradients else None, pieces[0].plane)


def _own_witnesses(catalogs: Catalogs) -> Iterator[tuple[Key, Meaning, Witness]]:
    heard: Counter[Key] = Counter()
    for block in sorted(catalogs, key=lambda block: -block.cell_count):
        vectors = [field for field in catalogs[block] if _may_be_displacement(field)]
        gradients: dict[StoredField, tuple[Array, Array]] = {}
        for field in catalogs[block]:
            key = (*field.key, field.width)
            if not (field.is_float and can_be_weighed(field.meaning)) or heard[key] == _BLOCKS:
                continue
            vector = _namesake(field, [one for one in vectors if one is not field])
            try:
                if vector is not None and vector not in gradients:
                    gradients[vector] = _gradients(vector)
                witness = _witness(field, gradients[vector] if vector else None)
            except FrameError:  # the operation that needs the field will say what is wrong with it
                continue
            heard[key] += 1
            yield key, field.meaning, witness


def _may_be_displacement(field: StoredField) -> bool:
    is_vector = field.is_directional and field.layout.parts[0].kind == "vector" and field.meaning.may_be_global
    is_field = field.support.kind == "point" and field.meaning.role == "field"
    return is_vector and is_field and names_a_displacement(field.name)


def _namesake(field: StoredField, vectors: list[StoredField]) -> StoredField | None:
    """Of several load cases or modes, the one whose name is most alike."""
    if len(vectors) < 2:
        return vectors[0] if vectors else None
    return max(vectors, key=lambda one: SequenceMatcher(None, field.name, one.name).ratio())


def _spread(count: int) -> Array:
    """Some of so many numbers, in step with no structured mesh."""
    if count <= _CELLS:
        return np.arange(count)
    return np.unique((np.arange(_CELLS) * 0.6180339887498949 % 1 * count).astype(int))


def _gradients(vector: StoredField) -> tuple[Array, Array]:
    """Some solid cells, or faces of a plane model, and the gradient at their centres."""
    block, part = vector.block, vector.layout.parts[0]
    vector.samples()
    ids = _spread(block.cell_count)
    ids = block.owned("cell", ids[block.cells.dimensions[ids] == (2 if is_flat(block.context) else 3)])
    found = np.zeros((len(ids), 3, 3))
    if len(ids):
        columns = gradient(Samples(block, "cell"), vector.halves()[0], ids)
        found[:, [axis for (axis,) in part.slots]] = columns[:, list(part.columns)]
    return ids, found


def _witness(field: StoredField, at_cells: tuple[Array, Array] | None) -> Witness:
    samples, plane = field.samples(), is_flat(field.block.context)
    if at_cells is not None and len(at_cells[0]):
        ids, gradients = at_cells
        values = _cell_means(field, samples, ids)
        sound = np.isfinite(values).all(axis=1) & values.any(axis=1) & np.isfinite(gradients).all(axis=(1, 2))
        if sound.any():
            return Witness(values[sound], gradients[sound], plane)
    values = field.rows(_spread(len(samples)))
    return Witness(values[np.isfinite(values).all(axis=1)], None, plane)


def _cell_means(field: StoredField, samples: Samples, ids: Array) -> Array:
    if samples.support == "cell":
        return field.rows(ids)
    if samples.quadrature is None:
        rows, sizes = samples.mesh.cells.nodes(ids)
    else:
        sizes = samples.quadrature.counts[ids]
        rows = np.arange(sizes.sum()) + np.repeat(samples.quadrature.starts[ids] - np.cumsum(sizes) + sizes, sizes)
    sums = np.zeros((len(ids), field.width))
    np.add.at(sums, np.repeat(np.arange(len(ids)), sizes), field.rows(rows))
    return sums / np.maximum(sizes, 1)[:, None]
