"""Equivalent values of plain arrays, against LAPACK's eigenvalues and a fine search of the cycle."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from femframes_core._equivalents import principal_values, tensors_of, tresca, vector_size, von_mises
from femframes_core._fields import Layout

AS_MATRIX = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]


def by_lapack(tensors):
    low, middle, high = np.moveaxis(np.linalg.eigvalsh(tensors[..., AS_MATRIX]), -1, 0)
    mises = np.sqrt(((high - low) ** 2 + (high - middle) ** 2 + (middle - low) ** 2) / 2)
    return np.stack([mises, high - low, high, middle, low], axis=-1)


def ours(tensors):
    return np.column_stack([von_mises(tensors), tresca(tensors), principal_values(tensors)])


@pytest.mark.parametrize("scale", [1e-12, 1, 1e9])
@pytest.mark.parametrize("gap", [1, 1e-2, 1e-3, 1e-6, 0])
def test_all_digits_hold_where_principal_values_meet(scale, gap):
    random = np.random.default_rng(0)
    axes = Rotation.from_quat(random.normal(size=(300, 4))).as_matrix()
    values = random.normal(size=(300, 3))
    values[:, 1] = values[:, 0] + gap * values[:, 1]
    matrices = np.einsum("nij,nj,nkj->nik", axes, values * scale, axes)
    tensors = matrices[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    np.testing.assert_allclose(ours(tensors), by_lapack(tensors), rtol=0, atol=3e-12 * scale)


def test_pressure_zero_and_nan():
    found = ours(np.array([[7.0, 7, 7, 0, 0, 0], [0] * 6, [1, 2, 3, np.nan, 0, 0], [np.inf, 0, 0, 0, 0, 0]]))
    np.testing.assert_array_equal(found[:3], [[0, 0, 7, 7, 7], [0] * 5, [np.nan] * 5])
    assert not np.isfinite(found[3]).any()


def test_the_equivalent_strain_of_an_incompressible_bar_is_its_stretch():
    assert von_mises(np.array([0.02, -0.01, -0.01, 0, 0, 0]), strain=True) == pytest.approx(0.02)


def test_complex_values_peak_over_a_cycle():
    random = np.random.default_rng(1)
    tensors = random.normal(size=(40, 6)) + 1j * random.normal(size=(40, 6))
    cycle = (tensors * np.exp(1j * np.radians(np.arange(0, 360, 0.1)))[:, None, None]).real
    excess = ours(tensors) - by_lapack(cycle).max(axis=0)
    assert -1e-9 < excess.min() < excess.max() < 1e-3  # the grid falls short of sharp peaks
    np.testing.assert_allclose(vector_size(tensors.T[:3]), np.linalg.norm(cycle[..., :3], axis=2).max(0), rtol=1e-6)


@pytest.mark.parametrize(("shear", "factor"), [("tensorial", 1), ("engineering", 2), ("mandel", 2**0.5)])
def test_any_layout_gives_the_same_tensor(shear, factor):
    plane = Layout.of("tensor", ((0, 1), (1, 1), (0, 0))).with_shear(shear)
    found = tensors_of(np.array([[3 * factor, 2, 1]]), plane, plane.parts[0])
    np.testing.assert_allclose(found, [[1, 2, 0, 3, 0, 0]])


def test_a_full_tensor_gives_its_symmetric_part():
    full = Layout.of("matrix")
    assert tensors_of(np.arange(9.0), full, full.parts[0]).tolist() == [0, 4, 8, 2, 6, 4]
