"""Von Mises, Tresca and principal values on meshes, against LAPACK and closed forms."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from meshes import box, plate
from references import ASTER_ORDER, as_columns, as_matrices, close, equivalents_of
from support import gained, put, shared


@pytest.fixture
def tensors(rng):
    return as_matrices(rng.normal(size=(64, 6)))


def assert_equivalents(out, name, matrices, mises_factor=1.0, tolerance=1e-12):
    mises, tresca, principal = equivalents_of(matrices)
    close(out[f"{name}_mises"], mises * mises_factor, tolerance)
    close(out[f"{name}_tresca"], tresca, tolerance)
    close(out[f"{name}_principal"], principal, tolerance)


@pytest.mark.parametrize("order", ["XX YY ZZ XY YZ XZ", ASTER_ORDER, "XX XY XZ YY YZ ZZ", "XX YY ZZ XY", "XX YY XY"])
def test_any_order_and_plane_fields(tensors, order):
    mesh = box()
    put(mesh.point_data, "S", as_columns(tensors, order), order)
    assert_equivalents(ff.equivalents(mesh), "S", as_matrices(np.array(mesh["S"]), order))


@pytest.mark.parametrize(("shear", "factor"), [("tensor", 1), ("engineering", 2), ("mandel", 2**0.5)])
def test_the_shear_convention_of_a_strain(tensors, shear, factor):
    mesh = box()
    mesh["strain"] = as_columns(tensors) * np.repeat([1, factor], 3)
    assert_equivalents(ff.equivalents(mesh, [ff.Field("strain", shear=shear)]), "strain", tensors, 2 / 3)


def test_full_split_local_and_single_precision_tensors(tensors):
    mesh = box()
    mesh["stress"], mesh["S"] = tensors.reshape(-1, 9), as_columns(tensors).astype(np.float32)
    for ending, column in zip(("xx", "yy", "zz", "xy", "yz", "xz"), as_columns(tensors).T):
        mesh[f"sigma_{ending}"] = column
    out = ff.equivalents(ff.change_frame(mesh, ff.Spherical(), "stress"))
    for name in ("stress", "stress_sph", "sigma", "S"):
        assert_equivalents(out, name, tensors, tolerance=1e-6)
    assert out["S_mises"].dtype == np.float32


def test_principal_values_are_never_turned(tensors):
    mesh = box()
    mesh["S"] = as_columns(tensors)
    out = ff.transform(ff.equivalents(mesh), ff.Transform().rotate(40).mirror((0, 0, 0), (1, 0, 0)))
    assert_equivalents(out, "S", tensors)
    assert gained(ff.change_frame(out, ff.Cylindrical()), out) == {"S_cyl"}


def test_gauss_points_of_code_aster():
    mesh, name = ff.read(shared("med/solid-bar.rmed")), "RESU____SIEF_ELGA"
    points = ff.gauss_points(ff.equivalents(mesh))
    assert_equivalents(points, name, as_matrices(np.array(points[name]), ASTER_ORDER))


def test_a_complex_field_gives_the_largest_value_over_a_cycle(rng):
    mesh = plate(1, 1)
    mesh["S_real"], mesh["S_imag"] = real, imaginary = rng.normal(size=(2, 4, 6))
    phases = np.linspace(0, 2 * np.pi, 3600)[:, None, None]
    cycle = equivalents_of(as_matrices(real * np.cos(phases) - imaginary * np.sin(phases)))
    out = ff.equivalents(mesh)
    for ending, values in zip(("mises", "tresca", "principal"), cycle):
        close(out[f"S_{ending}"], values.max(axis=0), 1e-4)


def test_blocks_and_nan(tensors):
    mesh = box()
    mesh["S"] = as_columns(tensors)
    mesh["S"][5, 4] = np.nan
    out = ff.equivalents(pv.MultiBlock({"part": mesh, "bare": plate()}))
    assert np.flatnonzero(np.isnan(out["part"]["S_tresca"])).tolist() == [5]
    assert not gained(out["bare"], plate())


def test_what_is_no_symmetric_tensor(rng):
    mesh = box()
    mesh["U"], mesh["piola_stress"] = rng.normal(size=(64, 3)), rng.normal(size=(64, 9))
    for arrays, message in ((None, "No array is a symmetric tensor"), ("U", "not a tensor"), ("V", "no .*array 'V'")):
        with pytest.raises(ff.FrameError, match=message):
            ff.equivalents(mesh, arrays)
    with pytest.raises(ff.FrameError, match="no symmetric stress or strain"):
        ff.equivalents(mesh, "piola_stress")
