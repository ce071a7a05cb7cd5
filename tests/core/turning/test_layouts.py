"""Every layout in every frame, against stacked matrix products."""

import itertools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from femframes_core import Cartesian, Cylindrical, FrameWarning, FromArrays, Global, Spherical, change_frame
from references import VTK_ORDER, as_columns, as_matrices, close, cylindrical_axes, turned, turned_vectors

COUNT = 40
POINTS = np.random.default_rng(1).normal(size=(COUNT, 3))
STORED = Rotation.random(COUNT, 2).as_matrix()
FRAMES = [
    Global(),
    Cartesian.from_angles(20, -35, 110),
    *(Cylindrical((1, 2, 3), (1, -2, 0.5), convention) for convention in ("standard", "aster", "material", "fourier")),
    Spherical((0.1, 0.2, -3), (2, 1, 1)),
    FromArrays(STORED[:, 0], STORED[:, 1]),
]


def symmetric(order, shear=1.0):
    factors = np.array([1.0 if name[0] == name[1] else shear for name in order.split()])
    return lambda axes, values: as_columns(turned(axes, as_matrices(values / factors, order)), order) * factors


def six_dofs(axes, values):
    return np.hstack([turned_vectors(axes, values[:, :3]), turned_vectors(axes, values[:, 3:6]), values[:, 6:]])


def full(axes, values):
    return turned(axes, values.reshape(-1, 3, 3)).reshape(-1, 9)


LAYOUTS = {
    "vector": (3, {}, turned_vectors),
    "vector ZXY": (3, {"components": "Z X Y"}, lambda a, v: turned_vectors(a, v[:, [1, 2, 0]])[:, [2, 0, 1]]),
    "dofs": (6, {"kind": "dofs"}, six_dofs),
    "dofs and more": (8, {"components": "DX DY DZ DRX DRY DRZ UI2 LAGS_C"}, six_dofs),
    "tensor": (6, {}, symmetric(VTK_ORDER)),
    "shuffled": (6, {"components": "yz xx zx zz xy yy"}, symmetric("YZ XX ZX ZZ XY YY")),
    "engineering": (6, {"shear": "engineering"}, symmetric(VTK_ORDER, 2.0)),
    "full": (9, {}, full),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.complex128, np.complex64])
def test_between_any_two_frames_and_back(rng, layout, dtype):
    width, options, reference = LAYOUTS[layout]
    values = rng.normal(size=(COUNT, 2 * width)).view(complex)
    values = (values if np.dtype(dtype).kind == "c" else values.real).astype(dtype)
    tolerance = 30 * np.finfo(dtype).eps
    for source, target in itertools.product(FRAMES, repeat=2):
        there = change_frame(values, target, POINTS, source=source, **options)
        assert there.dtype == dtype
        close(there, reference(target.axes(POINTS) @ source.axes(POINTS).transpose(0, 2, 1), values), tolerance)
        close(change_frame(there, source, POINTS, source=target, **options), values, tolerance)


@pytest.mark.parametrize("frame", FRAMES, ids=repr)
def test_norms_and_invariants_are_kept(rng, frame):
    vectors, tensors, matrices = (rng.normal(size=(COUNT, width)) for width in (3, 6, 9))
    close(np.linalg.norm(change_frame(vectors, frame, POINTS), axis=1), np.linalg.norm(vectors, axis=1))
    close(
        np.linalg.eigvalsh(as_matrices(change_frame(tensors, frame, POINTS))), np.linalg.eigvalsh(as_matrices(tensors))
    )
    new = change_frame(matrices, frame, POINTS).reshape(-1, 3, 3)
    close(np.linalg.svd(new)[1], np.linalg.svd(matrices.reshape(-1, 3, 3))[1])
    close(np.linalg.det(new), np.linalg.det(matrices.reshape(-1, 3, 3)))


@pytest.mark.parametrize("frame", FRAMES[1:], ids=repr)
def test_a_plane_field_that_is_tilted_gains_columns_and_returns(rng, frame):
    vectors, tensors, axes = rng.normal(size=(COUNT, 2)), rng.normal(size=(COUNT, 4)), frame.axes(POINTS)
    close(change_frame(vectors, frame, POINTS), turned_vectors(axes, np.pad(vectors, ((0, 0), (0, 1)))))
    there = change_frame(tensors, frame, POINTS)
    close(there, as_columns(turned(axes, as_matrices(tensors, "XX YY ZZ XY"))))
    close(change_frame(there, Global(), POINTS, source=frame), np.pad(tensors, ((0, 0), (0, 2))))


def test_plane_fields_stay_plane_about_z(rng):
    points, vectors, tensors = POINTS[:, :2], rng.normal(size=(COUNT, 2)), rng.normal(size=(COUNT, 4))
    axes = cylindrical_axes(np.pad(points, ((0, 0), (0, 1))))
    polar = as_columns(turned(axes, as_matrices(tensors, "XX YY ZZ XY")), "XX YY ZZ XY")
    close(change_frame(tensors, Cylindrical(), points), polar)
    aster = Cylindrical(convention="aster")
    close(change_frame(tensors, aster, points), polar[:, [0, 2, 1, 3]])  # RR ZZ TT RT
    close(change_frame(polar[:, [0, 2, 1, 3]], Global(), points, source=aster), tensors)
    for frame in (Cylindrical(), aster):
        there = change_frame(vectors, frame, points)
        close(there, turned_vectors(axes[:, :2, :2], vectors))
        close(change_frame(there, Global(), points, source=frame), vectors)


def test_plane_beam_dofs_gain_their_columns_in_the_usual_order():
    close(change_frame([1.0, 2, 3], Cartesian.from_angles(90), kind="dofs"), [2, -1, 3])
    close(change_frame([1.0, 2, 3], Cartesian.from_angles(0, 0, 90), kind="dofs"), [1, 0, -2, 0, 3, 0])


def test_a_missing_normal_stress_is_not_assumed_in_silence():
    close(change_frame([1.0, 2, 3], Cartesian.from_angles(90), components="XX YY XY"), [2, 1, -3])
    with pytest.warns(FrameWarning, match="plane strain"):
        close(change_frame([1.0, 2, 3], Cartesian.from_angles(0, 0, 90), components="XX YY XY"), [1, 0, 2, 0, 0, -3])


@pytest.mark.parametrize("frame", FRAMES, ids=repr)
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_nan_spoils_its_own_vector_and_nothing_else(frame, bad):
    values = np.ones((COUNT, 7))
    values[3, 2] = values[5, 4] = bad
    values[7, 6] = np.nan
    expected = np.zeros(values.shape, dtype=bool)
    expected[3, :3] = expected[5, 3:6] = expected[7, 6] = True
    result = change_frame(values, frame, POINTS, components="DX DY DZ DRX DRY DRZ PRES")
    assert np.array_equal(np.isnan(result) if np.isnan(bad) else ~np.isfinite(result), expected)


def test_vtk_order_has_tensorial_shear():
    result = change_frame(
        [1.0, 2, 3, 4, 5, 6], Global(), components="XX YY ZZ XY XZ YZ", shear="engineering", order="vtk"
    )
    assert result.tolist() == [1, 2, 3, 2, 3, 2.5]


def test_shapes_broadcast_and_may_be_empty():
    assert change_frame([1, 0, 0], Cylindrical(), np.ones((2, 5, 3))).shape == (2, 5, 3)
    assert change_frame(np.empty((0, 6)), Spherical(), np.empty((0, 3))).shape == (0, 6)
