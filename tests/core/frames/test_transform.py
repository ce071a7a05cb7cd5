import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from femframes_core import FrameError, Transform, transform_field
from references import ZZZZ164, as_columns, as_matrices, assert_zzzz164, close, turned

MOVES = {
    ("3D", "first"): Transform()
    .translate((2.5, 3.9, -12.3))
    .rotate(33, point=(10, 0.5, 3.8), through=(0, 10, 0))
    .rotate(-161, point=(-3, 0.5, 3.8), direction=(0, 1, 0))
    .scale(5),
    ("3D", "second"): Transform().change_basis((1.23, 0.23, 0), (-2.3, 12.3, 0)).scale(5),
    ("2D", "first"): Transform().translate((2.5, 3.9)).rotate(33, (10, 0.5)).rotate(-161, (-3, 0.5)).scale(5),
    ("2D", "second"): Transform().change_basis((1.23, 0.23)).scale(5),
}


@pytest.mark.parametrize("case", MOVES)
def test_zzzz164(case):
    moved = MOVES[case].apply(list(ZZZZ164[case]))
    assert moved.shape == (3, int(case[0][0]))
    assert_zzzz164(case, moved)


def test_rotations_agree_with_scipy_and_invert(rng):
    for vector in rng.normal(size=(20, 3)):
        centre, points = rng.normal(size=3), rng.normal(size=(5, 3))
        move = Transform().rotate(np.degrees(np.linalg.norm(vector)), centre, vector)
        close(move.apply(points), centre + Rotation.from_rotvec(vector).apply(points - centre))
        whole = move.mirror(centre, vector[::-1]).scale(3).translate(vector)
        close(whole.inverse().apply(whole.apply(points)), points)


def test_it_is_immutable():
    move = Transform()
    move.translate((1, 2, 3))
    move.matrix[0, 3] = 9
    assert move == Transform(np.eye(4))


def test_plane_points_that_leave_the_plane_get_their_z():
    assert Transform().rotate(90, direction=(1, 0, 0)).apply((0, 2)).tolist() == [0, 0, 2]


def test_fields_under_a_mirror(rng):
    mirror, flip = Transform().mirror((5, 0, 0), (2, 0, 0)), np.diag([-1.0, 1, 1])
    assert mirror.apply((1, 2, 3)).tolist() == [9, 2, 3]
    assert transform_field([1.0, 2, 3, 4, 5, 6], mirror, kind="dofs").tolist() == [-1, 2, 3, 4, -5, -6]
    tensors = rng.normal(size=(4, 6))
    close(transform_field(tensors, mirror), as_columns(turned(flip, as_matrices(tensors))))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Transform().rotate(10, direction=(0, 0, 0)), "axis is zero"),
        (lambda: Transform().rotate(10, point=(1, 2, 3), through=(1, 2, 3)), "coincide"),
        (lambda: Transform().rotate(10, direction=(1, 0, 0), through=(1, 2, 3)), "only one"),
        (lambda: Transform().rotate(np.nan), "finite"),
        (lambda: Transform().change_basis((1, 0, 0), (0.01, 1, 0)), "not orthogonal"),
        (lambda: Transform().scale(0), "positive"),
        (lambda: Transform().scale(-1), "mirror"),
        (lambda: Transform().mirror((0, 0, 0), (0, 0, 0)), "normal of the mirror is zero"),
        (lambda: Transform(np.eye(3)), "4×4"),
        (lambda: Transform(Transform().translate((1, 2, 3)).matrix.T), "transpose"),
        (lambda: Transform(np.diag([1, 1, 0, 1])), "singular"),
        (lambda: transform_field([1.0, 0, 0], np.diag([1, 2, 1, 1])), "shears or scales unevenly"),
    ],
)
def test_bad_moves(make, message):
    with pytest.raises(FrameError, match=message):
        make()
