"""Each tolerance of a frame lets rounding pass, and stops an error that is only a little larger."""

import numpy as np
import pytest

import femframes as ff
import femframes_core as core
from meshes import plate
from references import close
from uniform import with_array


def parallel_vectors(sine):
    ff.Cartesian.from_vectors((1, 0, 0), (1, sine, 0))


def skew_basis(cosine):
    ff.Transform().change_basis((1, 0, 0), (cosine, 1, 0))


def skew_matrix(error):
    ff.Cartesian([[1, error, 0], [0, 1, 0], [0, 0, 1]])


def vector_at_a_crease(angle):
    mesh = with_array(plate(2, 1), "U", (1, 2, 3), support="point")
    mesh.points[:, 2] = angle * np.abs(mesh.points[:, 0] - 0.5)
    ff.change_frame(mesh, ff.Shell(), "U")


def stored_x_off_the_plane(height):
    ff.local_frames(with_array(plate(), "fibre", (1, 0, height)), ff.FromArrays("fibre"))


@pytest.mark.parametrize(
    ("attempt", "passes", "fails", "message"),
    [
        (parallel_vectors, 1e-5, 1e-7, "parallel"),
        (skew_basis, 1e-7, 1e-5, "not orthogonal"),
        (skew_matrix, 1e-12, 1e-7, "orthonormal"),
        (vector_at_a_crease, 1e-5, 1e-3, "different Shell frames"),
        (stored_x_off_the_plane, 1e-8, 1e-6, "leaves the XY plane"),
    ],
)
def test_a_limit(attempt, passes, fails, message):
    attempt(passes)
    with pytest.raises(ff.FrameError, match=message):
        attempt(fails)


def test_a_point_very_near_the_axis_keeps_its_own_radial_direction():
    close(ff.Cylindrical().axes([(0, -1e-6, 0), (1, 1, 1)])[0, 0], (0, -1, 0))


def test_negative_node_numbers_are_refused():
    with pytest.raises(ff.FrameError, match="nodes outside"):
        ff.Intrinsic().axes(np.eye(3), core.Cells.of_type(core.CellType.TRIANGLE, [[0, 1, -1]]))
