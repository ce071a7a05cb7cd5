"""The rigid fit, against scipy's rotations."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from femframes_core._arrays import rigid_fit


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("depth", [1, 0])
def test_it_finds_a_rotation_and_a_scale_even_of_points_in_a_plane(seed, depth):
    before = np.random.default_rng(seed).normal(size=(20, 3)) * [1, 2, depth]
    rotation = Rotation.random(random_state=seed).as_matrix()
    fit = rigid_fit(before, 2.5 * before @ rotation.T + [3, 4, 5])
    assert np.allclose(fit.matrix, rotation)
    assert fit.scale == pytest.approx(2.5)


def test_it_mirrors_only_if_it_may():
    before = np.random.default_rng(0).normal(size=(20, 3))
    before -= before.mean(axis=0)
    after = before * [1, -1, 1]
    assert np.allclose(rigid_fit(before, after, may_mirror=True).matrix, np.diag([1, -1, 1]))
    assert np.allclose(rigid_fit(before, after).matrix, Rotation.align_vectors(after, before)[0].as_matrix())
