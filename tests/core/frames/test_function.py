"""A frame from the user's own function of position."""

import numpy as np
import pytest

import femframes as ff
from meshes import box
from references import close
from uniform import STRESS, back, stressed


def about_z(positions):
    x, y, _ = (positions / np.hypot(*positions.T[:2])[:, None]).T
    return np.moveaxis([[x, y, 0 * x], [-y, x, 0 * x], [0 * x, 0 * x, 1 + 0 * x]], 2, 0)


def test_a_frame_from_a_function_equals_the_built_in_one_also_when_moved():
    mesh, move = stressed(box()), ff.Transform().rotate(40, direction=(1, 2, 3)).mirror((1, 0, 0), (1, 1, 0))
    own = ff.change_frame(mesh, ff.FromFunction(about_z))
    close(own["S_local"], ff.change_frame(mesh, ff.Cylindrical())["S_cyl"])
    close(back(own, "S_local"), STRESS)
    close(ff.FromFunction(about_z).moved(move).axes(mesh.points), ff.Cylindrical().moved(move).axes(mesh.points))


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda positions: np.eye(3), r"shape \(3, 3\)"),
        (lambda positions: 1.001 * about_z(positions), "not orthonormal at 27 cells"),
        (lambda positions: 1j * about_z(positions), "real axes"),
        (None, "Give a function"),
    ],
)
def test_a_faulty_function_is_refused(function, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.change_frame(stressed(box()), ff.FromFunction(function))


def test_a_function_cannot_change_the_mesh_and_may_give_nan():
    def careless(positions):
        axes = about_z(positions)
        positions[:], axes[0, 0, 0] = 0, np.nan
        return axes

    mesh = box()
    mesh["U"] = np.ones((64, 3))
    with pytest.warns(ff.FrameWarning, match="no axes at 1 point"):
        assert np.isnan(ff.change_frame(mesh, ff.FromFunction(careless))["U_local"][0]).all()
    close(mesh.points, box().points)
