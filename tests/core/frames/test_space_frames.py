import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import femframes_core as core
from femframes_core import Cartesian, Cylindrical, FrameError, FrameWarning, FromArrays, Spherical, change_frame
from references import as_columns, close, cylindrical_axes, turned, unit

ORIGIN, AXIS = np.array([3.0, -2, 5]), unit(np.array([1.0, 2, -2]))


def test_nautical_angles_are_scipys_intrinsic_zyx(rng):
    for angles in rng.uniform(-400, 400, (30, 3)):
        close(Cartesian.from_angles(*angles).axes(), Rotation.from_euler("ZYX", angles, degrees=True).as_matrix().T)


def test_right_angles_are_exact():
    assert Cartesian.from_angles(90, -90, 90).axes().tolist() == [[0, 0, 1], [0, -1, 0], [1, 0, 0]]


def test_two_vectors_keep_their_quadrant():
    close(Cartesian.from_vectors((-2, 0, 0), (5, 0, -3)).axes(), [(-1, 0, 0), (0, 0, -1), (0, -1, 0)])
    close(Cartesian.from_vectors((0, -3)).axes(), [(0, -1, 0), (1, 0, 0), (0, 0, 1)])


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_directions_of_any_length(size):
    close(Cylindrical(axis=AXIS * size).axis, AXIS)


@pytest.mark.parametrize(
    ("convention", "rows", "signs"),
    [
        ("standard", [0, 1, 2], [1, 1, 1]),
        ("aster", [0, 2, 1], [1, 1, 1]),
        ("material", [2, 1, 0], [1, -1, 1]),
        ("fourier", [0, 2, 1], [1, 1, -1]),
    ],
)
def test_cylindrical_conventions(rng, convention, rows, signs):
    points = rng.normal(size=(4, 5, 3))
    expected = cylindrical_axes(points, ORIGIN, AXIS)[..., rows, :] * np.array(signs)[:, None]
    close(Cylindrical(ORIGIN, 7 * AXIS, convention).axes(points), expected)


def test_spherical_axes_are_the_textbook_ones(rng):
    theta, phi = rng.uniform(0.1, 3, 50), rng.uniform(0, 6, 50)
    st, ct, sp, cp = np.sin(theta), np.cos(theta), np.sin(phi), np.cos(phi)
    expected = np.transpose([[st * cp, st * sp, ct], [ct * cp, ct * sp, -st], [-sp, cp, 0 * sp]], (2, 0, 1))
    tilt = Rotation.from_rotvec([0.3, -1, 0.5]).as_matrix()
    close(Spherical(ORIGIN, tilt[:, 2]).axes(ORIGIN + 2 * expected[:, 0] @ tilt.T), expected @ tilt.T)


def tube_points(rng, count=20_000):
    """More than one block, on the offset and tilted axis; and their own x, y, z."""
    radius, angle = rng.uniform(1, 2, count), rng.uniform(0, 2 * np.pi, count)
    local = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), rng.uniform(-3, 3, count)])
    first = unit(np.cross(AXIS, (0, 0, 1)))
    basis = np.array([first, np.cross(AXIS, first), AXIS])
    return ORIGIN + local @ basis, local, basis


def test_lame_cylinder(rng):
    points, local, basis = tube_points(rng)
    (x, y, _), a, b, axial = local.T, 10 / 3, 40 / 3, 2.0
    r2, zero = x * x + y * y, 0 * x
    xx, yy, xy = a - b * (x * x - y * y) / r2**2, a + b * (x * x - y * y) / r2**2, -2 * b * x * y / r2**2
    stress = turned(basis.T, np.transpose([[xx, xy, zero], [xy, yy, zero], [zero, zero, zero + axial]], (2, 0, 1)))
    expected = np.column_stack([a - b / r2, a + b / r2, zero + axial, zero, zero, zero])
    close(change_frame(as_columns(stress), Cylindrical(ORIGIN, AXIS), points), expected)


def test_shaft_in_torsion(rng):
    points, local, basis = tube_points(rng)
    (x, y, _), zero = local.T, np.zeros(len(points))
    stress = turned(basis.T, np.transpose([[zero, zero, -y], [zero, zero, x], [-y, x, zero]], (2, 0, 1)))
    expected = np.column_stack([zero, zero, zero, zero, np.hypot(x, y), zero])
    close(change_frame(as_columns(stress), Cylindrical(ORIGIN, AXIS), points), expected)


@pytest.mark.parametrize("kind", [Cylindrical, Spherical])
def test_on_the_axis_with_no_cells(kind):
    points = [(0, 0, 1), (1, 0, 0), (0, 0, 0), (0, 0, -2)]
    with pytest.warns(FrameWarning, match=r"3 points \(0, 2, 3\).*fixed perpendicular") as caught:
        axes = kind().axes(points)
    assert len(caught) == 1
    close(axes @ axes.transpose(0, 2, 1), np.eye(3))
    with pytest.warns(FrameWarning, match="NaN"):
        values = change_frame(np.ones((4, 3)), kind(on_axis="nan"), points)
    assert np.isnan(values).all(axis=1).tolist() == [True, False, True, True]
    with pytest.raises(FrameError, match="3 points.*on_axis='fallback'"):
        kind(on_axis="error").axes(points)


def test_axes_given_as_plain_arrays(rng):
    axes, vectors = Rotation.random(9, 1).as_matrix(), rng.normal(size=(9, 3))
    frame = FromArrays(3 * axes[:, 0], axes[:, 1] + 0.5 * axes[:, 0])
    close(change_frame(vectors, frame), np.einsum("nij,nj->ni", axes, vectors))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Cylindrical(axis=(0, 0, 0)), "axis is zero.*non-zero"),
        (lambda: Spherical(origin=(0, np.inf, 0)), "origin.*finite"),
        (lambda: Cylindrical(axis="z"), "axis.*numbers"),
        (lambda: Cylindrical(convention="abaqus"), "'standard', 'aster'"),
        (lambda: Cylindrical(on_axis="ignore"), "'fallback', 'nan', 'error'"),
        (lambda: Cartesian.from_vectors((1, 1, 0), (-2, -2, 0)), "parallel.*Give"),
        (lambda: Cartesian.from_vectors((1, 1, 1)), "Give a y vector"),
        (lambda: Cartesian.from_angles(0, np.nan), "beta is nan.*finite"),
        (lambda: Cartesian(2 * np.eye(3)), "orthonormal"),
        (lambda: core.Beam(10, (0, 0, 1)), "only one"),
        (lambda: core.Shell.along(Cylindrical(), 3), "0, 1 or 2"),
        (lambda: core.ByRegion([Cylindrical()]), "pairs"),
        (lambda: core.Region(ids=[True, False]), "flatnonzero"),
        (lambda: core.Region(array="a"), "both"),
        (lambda: change_frame([1.0, 0, 0], Cylindrical()), "Give `points`"),
        (lambda: change_frame([1.0, 0, 0], "cylindrical"), "not a frame"),
        (lambda: change_frame(np.ones((4, 3)), Cylindrical(), np.ones((5, 3))), "one row per point"),
        (lambda: change_frame(np.ones((4, 3)), core.Global(), kind="tensor"), "3 columns.*4 or 6 or 9"),
        (lambda: change_frame(np.ones((4, 5)), core.Global()), "not recognised"),
        (lambda: change_frame(np.ones((4, 3)), core.Global(), shear="engineering"), "symmetric tensors"),
        (lambda: change_frame(np.ones((4, 6)), core.Global(), components="XX YY ZZ XY XY YZ"), "each once"),
        (lambda: change_frame(np.ones((4, 6)), core.Global(), kind="beam"), "`source`"),
    ],
)
def test_bad_input_is_refused_with_its_remedy(make, message):
    with pytest.raises(FrameError, match=message):
        make()


def test_frames_compare_by_value():
    assert Cylindrical(axis=(0, 0, 2)) == Cylindrical() != Cylindrical(convention="aster")
    assert len({core.Shell((2, 0, 0)), core.Shell((1, 0, 0)), core.Beam()}) == 2
