"""Sampling a model's tensors beside its displacement, so that all blocks and processes draw one conclusion."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from femframes_core import FrameError
from femframes_core._fields import (
    FaceSample,
    Meaning,
    RowSample,
    can_be_weighed,
    is_undecided,
    like_its_siblings,
    names_a_displacement,
    of_same_case,
    weighed,
)

from ..._data import Block, Model
from ..stored import StoredField
from .sampling import Sampler

Catalogs = dict[Block, list[StoredField]]


class Key(NamedTuple):
    """The fields of all blocks that share one are weighed as one."""

    support: str
    name: str
    width: int

    @classmethod
    def of(cls, field: StoredField) -> Key:
        return cls(field.support.kind, field.name, field.width)


# For each field: its meaning before it is weighed, and its sample.
RowSamples = dict[Key, tuple[Meaning, RowSample]]
Elsewhere = Callable[[], Iterable[RowSamples]]

# For each field, a process samples its largest blocks until so many had values, or so many were at rest.
_LOADED_BLOCKS = 6
_BLOCKS_AT_REST = 60


def with_evidence(model: Model, catalogs: Catalogs, elsewhere: Elsewhere | None, are_global: bool) -> Catalogs:
    """``elsewhere`` has the samples of other steps, which are read only as long as something is undecided."""
    samples = row_samples_of(model, catalogs, are_global)
    if not samples:
        return catalogs
    meanings = _like_siblings({key: weighed(meaning, key.name, sample) for key, (meaning, sample) in samples.items()})

    other_steps = iter(elsewhere() if elsewhere and _may_tell(model, catalogs, samples) else ())
    while undecided := [key for key, meaning in meanings.items() if is_undecided(meaning, key.name)]:
        step = next(other_steps, None)
        if step is None:
            break
        meanings.update({key: weighed(meanings[key], key.name, step[key][1]) for key in undecided if key in step})
        meanings = _like_siblings(meanings)

    def concluded(field: StoredField) -> StoredField:
        key = Key.of(field)
        if key not in samples:
            return field
        before, sample = samples[key]
        if field.meaning == before:
            return replace(field, meaning=meanings[key])
        return replace(field, meaning=weighed(field.meaning, field.name, sample))  # this block has other names or marks

    return {block: [concluded(field) for field in fields] for block, fields in catalogs.items()}


def _like_siblings(meanings: dict[Key, Meaning]) -> dict[Key, Meaning]:
    return dict(zip(meanings, like_its_siblings([(key.name, meaning) for key, meaning in meanings.items()])))


def _may_tell(model: Model, catalogs: Catalogs, samples: RowSamples) -> bool:
    """Whether other steps are worth reading: only a displacement or equal columns can show anything."""
    found = model.exchange(lambda: any(_may_be_displacement(one) for fields in catalogs.values() for one in fields))
    return any(found) or any(key.width in (4, 9) for key in samples)


def read_alike(fields: list[StoredField]) -> list[StoredField]:
    """For the terms of a sum: one whose values show nothing, such as a step at rest, is read like the others."""
    meanings = like_its_siblings([(field.name, field.meaning) for field in fields], same_quantity=True)
    return [one if new is one.meaning else replace(one, meaning=new) for one, new in zip(fields, meanings)]


def row_samples_of(model: Model, catalogs: Catalogs, are_global: bool = True) -> RowSamples:
    """Of all blocks and processes. Unless the fields ``are_global``, the mesh says nothing of them."""
    meanings: dict[Key, Meaning] = {}
    samples: dict[Key, list[RowSample]] = defaultdict(list)
    for share in model.exchange(lambda: list(_own_samples(catalogs, are_global))):
        for key, meaning, sample in share:
            meanings.setdefault(key, meaning)
            samples[key].append(sample)
    return {key: (meaning, _pooled(samples[key])) for key, meaning in meanings.items()}


def _pooled(samples: list[RowSample]) -> RowSample:
    """The rows of all, or of those that have gradients if any has."""
    faces = [sample.faces for sample in samples if sample.faces is not None]
    pooled_faces = None
    if faces:
        values, normals = np.concatenate([one.values for one in faces]), np.concatenate([one.normals for one in faces])
        pooled_faces = FaceSample(values, normals, any(one.may_be_cut for one in faces))

    gradients = [sample.gradients for sample in samples if sample.gradients is not None]
    values = np.concatenate([sample.values for sample in samples if sample.gradients is not None or not gradients])
    pooled_gradients = None
    if gradients:
        ways = max(map(len, gradients))  # a large block may have been sampled at its cells' centres alone
        pooled_gradients = np.concatenate([np.broadcast_to(one, (ways, *one.shape[1:])) for one in gradients], axis=1)
    return RowSample(values, pooled_gradients, samples[0].is_plane, pooled_faces)


def _own_samples(catalogs: Catalogs, are_global: bool) -> Iterator[tuple[Key, Meaning, RowSample]]:
    loaded, at_rest = Counter[Key](), Counter[Key]()
    for block in sorted(catalogs, key=lambda block: -block.cell_count):
        sampler = Sampler(block)
        vectors = [field for field in catalogs[block] if are_global and _may_be_displacement(field)]
        for field in catalogs[block]:
            key = Key.of(field)
            has_enough = loaded[key] >= _LOADED_BLOCKS or at_rest[key] >= _BLOCKS_AT_REST
            if has_enough or not (field.is_float and can_be_weighed(field.meaning)):
                continue
            displacement = _displacement_of(field, [one for one in vectors if one is not field])
            try:
                sample = sampler.sample(field, displacement, with_faces=are_global)
            except FrameError:  # the operation that needs the field will say what is wrong with it
                continue
            (loaded if sample.values.any() else at_rest)[key] += 1
            yield key, field.meaning, sample


def _may_be_displacement(field: StoredField) -> bool:
    is_vector = field.is_directional and field.layout.parts[0].kind == "vector" and field.meaning.may_be_global
    is_field = field.support.kind == "point" and field.meaning.role == "field"
    is_serial = bool(re.fullmatch(r"f_\d+", field.name))  # as FEniCS calls a function that was given no name
    is_nameless = is_serial or (field.meaning.order.is_guess and not field.meaning.order.is_open)
    return is_vector and is_field and (names_a_displacement(field.name) or is_nameless)


def _displacement_of(field: StoredField, vectors: list[StoredField]) -> StoredField | None:
    """One that is called a displacement, if any is; of several load cases or modes, the field's own."""
    named = [vector for vector in vectors if names_a_displacement(vector.name)]
    by_name = {vector.name: vector for vector in named or vectors}
    # The numbers of nameless functions count the functions, and no load cases.
    name = of_same_case(field.name, list(by_name), numbers_count=bool(named))
    return None if name is None else by_name[name]
