"""Sampling a model's tensors beside its displacement, so that all blocks and processes draw one conclusion."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from femframes_core import FrameError
from femframes_core._fields import (
    Meaning,
    RowSample,
    can_be_weighed,
    is_undecided,
    like_its_siblings,
    names_a_displacement,
    numbers_in,
    weighed,
)

from ..._data import Block, Model
from ..stored import StoredField
from .gradients import Displacement, some_rows

Catalogs = dict[Block, list[StoredField]]
Key = tuple[str, str, int]
RowSamples = dict[Key, tuple[Meaning, RowSample]]
Elsewhere = Callable[[], Iterable[RowSamples]]

_BLOCKS = 6  # how many are sampled for a field, on each process


def with_evidence(model: Model, catalogs: Catalogs, elsewhere: Elsewhere | None, are_global: bool) -> Catalogs:
    """``elsewhere`` has the samples of other steps, which are heard only as long as something is undecided."""
    samples = row_samples_of(model, catalogs, are_global)
    if not samples:
        return catalogs
    meanings = {key: weighed(meaning, key[1], sample) for key, (meaning, sample) in samples.items()}
    others = iter(elsewhere()) if elsewhere and _may_tell(model, catalogs, samples) else iter(())
    while True:
        meanings = dict(zip(meanings, like_its_siblings([(key[1], one) for key, one in meanings.items()])))
        undecided = [key for key, one in meanings.items() if is_undecided(one, key[1])]
        other = next(others, None) if undecided else None
        if other is None:
            break
        meanings.update({key: weighed(meanings[key], key[1], other[key][1]) for key in undecided if key in other})

    def concluded(field: StoredField) -> StoredField:
        before, sample = samples.get(key := (*field.key, field.width), (None, None))
        if sample is None:
            return field
        return replace(
            field, meaning=meanings[key] if field.meaning == before else weighed(field.meaning, field.name, sample)
        )

    return {block: [concluded(field) for field in fields] for block, fields in catalogs.items()}


def _may_tell(model: Model, catalogs: Catalogs, samples: RowSamples) -> bool:
    """Whether other steps are worth reading: only a displacement or equal columns can show anything."""
    found = model.exchange(lambda: any(_may_be_displacement(one) for fields in catalogs.values() for one in fields))
    return any(found) or any(width in (4, 9) for _, _, width in samples)


def read_alike(fields: list[StoredField]) -> list[StoredField]:
    """For the terms of a sum: one whose values show nothing, such as a step at rest, is read like the others."""
    meanings = like_its_siblings([(field.name, field.meaning) for field in fields], same_quantity=True)
    return [one if new is one.meaning else replace(one, meaning=new) for one, new in zip(fields, meanings)]


def row_samples_of(model: Model, catalogs: Catalogs, are_global: bool = True) -> RowSamples:
    found: dict[Key, list[tuple[Meaning, RowSample]]] = {}
    for share in model.exchange(lambda: list(_own_samples(catalogs, are_global))):
        for key, meaning, sample in share:
            found.setdefault(key, []).append((meaning, sample))
    return {key: (pieces[0][0], _pooled([sample for _, sample in pieces])) for key, pieces in found.items()}


def _pooled(pieces: list[RowSample]) -> RowSample:
    gradients = [piece.gradients for piece in pieces if piece.gradients is not None]
    values = [piece.values for piece in pieces if piece.gradients is not None or not gradients]
    ways = max(map(len, gradients), default=0)
    gradients = [np.broadcast_to(one, (ways, *one.shape[1:])) for one in gradients]
    return RowSample(
        np.concatenate(values), np.concatenate(gradients, axis=1) if gradients else None, pieces[0].is_plane
    )


def _own_samples(catalogs: Catalogs, are_global: bool) -> Iterator[tuple[Key, Meaning, RowSample]]:
    heard: dict[Key, float] = defaultdict(float)
    for block in sorted(catalogs, key=lambda block: -block.cell_count):
        vectors = [field for field in catalogs[block] if are_global and _may_be_displacement(field)]
        sampled: dict[StoredField, Displacement] = {}
        for field in catalogs[block]:
            key = (*field.key, field.width)
            if not (field.is_float and can_be_weighed(field.meaning)) or heard[key] >= _BLOCKS:
                continue
            vector = _namesake(field, [one for one in vectors if one is not field])
            try:
                if vector is not None and vector not in sampled:
                    sampled[vector] = Displacement(vector)
                sample = (sampled[vector].beside(field) if vector else None) or some_rows(field)
            except FrameError:  # the operation that needs the field will say what is wrong with it
                continue
            heard[key] += 1 if sample.values.any() else 0.1  # a block at rest has told nothing
            yield key, field.meaning, sample


def _may_be_displacement(field: StoredField) -> bool:
    is_vector = field.is_directional and field.layout.parts[0].kind == "vector" and field.meaning.may_be_global
    is_field = field.support.kind == "point" and field.meaning.role == "field"
    is_serial = bool(re.fullmatch(r"f_\d+", field.name))  # as FEniCS calls a function that was given no name
    is_nameless = is_serial or (field.meaning.order.is_guess and not field.meaning.order.is_open)
    return is_vector and is_field and (names_a_displacement(field.name) or is_nameless)


def _namesake(field: StoredField, vectors: list[StoredField]) -> StoredField | None:
    """Of several load cases or modes, the one whose name is most alike, and has no other number."""
    numbers, named = numbers_in(field.name), [one for one in vectors if names_a_displacement(one.name)]
    if named:
        vectors = [one for one in named if not (numbers and numbers_in(one.name)) or numbers & numbers_in(one.name)]
    if len(vectors) < 2:
        return vectors[0] if vectors else None
    return max(vectors, key=lambda one: SequenceMatcher(None, field.name, one.name).ratio())
