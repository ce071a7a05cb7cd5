"""Extremes and equivalent values of plain arrays, against brute force."""

import tracemalloc

import numpy as np
import pytest

import femframes_core as core
from references import as_matrices, close, equivalents_of


def assert_worst(found, name, states, sign=1):
    close(found[name], sign * (sign * states).max(axis=0))
    assert np.array_equal(found[f"{name}_case"], (sign * states).argmax(axis=0))


@pytest.mark.parametrize("seed", range(12))
def test_extremes_equal_brute_force(seed):
    random = np.random.default_rng(seed)
    # Some counts exceed what is worked on at once.
    combinations, rows = [(1, 20_000), (7, 3000), (300, 130), (600, 1)][seed % 4]
    cases = random.normal(size=(random.integers(2, 6), rows, 6)) * 10.0 ** random.integers(-9, 9)
    factors = random.normal(size=(combinations, len(cases)))
    found, states = core.extremes(cases, factors), np.tensordot(factors, cases, 1)
    mises, tresca, _ = equivalents_of(as_matrices(states))
    assert_worst(found, "max", states)
    assert_worst(found, "min", states, -1)
    assert_worst(found, "mises_max", mises)
    assert_worst(found, "tresca_max", tresca)
    assert_worst(core.extremes(cases[..., :3], factors), "size_max", np.linalg.norm(states[..., :3], axis=-1))


def test_tresca_may_be_governed_by_another_case_than_von_mises():
    found = core.extremes([[[100.0, 0, 0, 0, 0, 0]], [[0.0, 0, 0, 51, 0, 0]]])
    assert (found["mises_max_case"], found["tresca_max_case"]) == (0, 1)
    close(found["tresca_max"], [102])


def test_the_first_of_equal_cases_governs_and_nan_governs_all():
    found = core.extremes([[1.0, 1.0], [1.0, np.nan], [1.0, 5.0]])
    close(found["max"], [1, np.nan])
    assert found["max_case"].tolist() == [0, -1]


def test_a_complex_case_reaches_its_amplitude():
    found = core.extremes([[3 + 4j], [4.5]])
    assert (found["max"], found["min"], found["min_case"]) == (5, -5, 0)


def test_memory_does_not_grow_with_the_number_of_combinations(rng):
    cases, peaks = list(rng.normal(size=(3, 2000, 6))), []
    for count in (20, 1000):
        factors = rng.normal(size=(count, 3))
        tracemalloc.start()
        core.extremes(cases, factors)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def test_equivalents_of_a_pure_shear():
    stress = core.equivalents([[0.0, 0, 0, 50, 0, 0]])
    close(np.r_[stress["mises"], stress["tresca"], stress["principal"][0]], [50 * 3**0.5, 100, 50, 0, -50])
    close(core.equivalents([0.0, 0, 0, 0.02, 0, 0], shear="engineering")["mises"], 0.02 / 3**0.5)
    close(core.equivalents([1.0, -0.5, -0.5, 0, 0, 0], strain=True)["mises"], 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: core.equivalents([1.0, 2, 3]), "Give one symmetric tensor"),
        (lambda: core.equivalents(np.arange(9.0)), "Give one symmetric tensor"),
        (lambda: core.extremes([]), "empty"),
        (lambda: core.extremes([[1.0], [2.0]], [1, 2]), "a row for each combination"),
        (lambda: core.extremes([[1.0], [2.0]], [[1, np.nan]]), "not all finite"),
        (lambda: core.extremes([[1.0], [2.0, 3.0]]), "same samples"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(core.FrameError, match=message):
        call()
