"""Where speed could cost accuracy: far origins, extreme units, single precision, odd memory layouts."""

import tracemalloc

import numpy as np
import pytest

from femframes_core import Beam, Cells, CellType, Cylindrical, Shell, Spherical, change_frame
from references import as_columns, as_matrices, close, cylindrical_axes, shell_axes, turned

AXIS = (1, 2, 3)


@pytest.mark.parametrize(
    ("unit", "offset", "tolerance"), [(1, 1e6, 1e-7), (1e-6, 0, 1e-12), (1e3, 0, 1e-12), (1e-6, 1, 1e-7)]
)
def test_size_and_place_of_the_model_do_not_matter(rng, unit, offset, tolerance):
    points, tensors = rng.normal(size=(999, 3)), rng.normal(size=(999, 6))
    origin = offset * np.array([1.0, -1, 0.5])
    placed = origin + unit * points
    expected = as_columns(turned(cylindrical_axes(points, axis=AXIS), as_matrices(tensors)))
    close(change_frame(tensors, Cylindrical(origin, AXIS), placed), expected, tolerance)
    close(Spherical(origin).axes(placed)[:, 0], points / np.linalg.norm(points, axis=1)[:, None], tolerance)
    corners = np.arange(999).reshape(-1, 3)
    first, second = points[1::3] - points[::3], points[2::3] - points[::3]
    faces, lines = Cells.of_type(CellType.TRIANGLE, corners), Cells.of_type(CellType.LINE, corners[:, :2])
    close(Shell(AXIS).axes(placed, faces), shell_axes(np.cross(first, second), AXIS), tolerance)
    close(Beam().axes(placed, lines)[:, 0], first / np.linalg.norm(first, axis=1)[:, None], tolerance)


def test_single_precision_points_are_worked_on_in_double(rng):
    points, origin = (1000 + rng.normal(size=(500, 3))).astype(np.float32), (1000.1, 1000.2, 1000.3)
    close(Cylindrical(origin, AXIS).axes(points), cylindrical_axes(points, origin, AXIS))


def test_a_vertical_beam_stays_vertical_under_rounding():
    points = np.array([(100.1, 50.3, 0), (100.1, 50.3, 1)], dtype=np.float32)
    points[1, 1] = np.nextafter(points[1, 1], np.float32(99))
    close(Beam().axes(points, Cells.of_type(CellType.LINE, [[0, 1]]))[0], [(0, 0, 1), (0, 1, 0), (-1, 0, 0)], 1e-5)


@pytest.mark.parametrize(
    "arrange",
    [np.asfortranarray, lambda a: np.repeat(a, 2, 0)[::2], lambda a: a[::-1].copy()[::-1], lambda a: a.astype(">f8")],
)
def test_strided_and_read_only_arrays(rng, arrange):
    points, tensors = rng.normal(size=(7000, 3)), rng.normal(size=(7000, 6))
    given = arrange(tensors), arrange(points)
    for array in given:
        array.flags.writeable = False
    expected = as_columns(turned(cylindrical_axes(points, axis=AXIS), as_matrices(tensors)))
    close(change_frame(given[0], Cylindrical(axis=AXIS), given[1]), expected)


def test_a_change_of_frame_needs_little_more_memory_than_its_result(rng):
    points, tensors = rng.normal(size=(400_000, 3)), rng.normal(size=(400_000, 6))
    tracemalloc.start()
    result = change_frame(tensors, Cylindrical(axis=AXIS), points)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.25 * result.nbytes
