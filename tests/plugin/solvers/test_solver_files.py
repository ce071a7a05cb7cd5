"""Other solvers' layouts, converted with no hints."""

import warnings

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from exodus import exodus_tetrahedron
from meshes import box, centres
from references import as_columns, as_matrices, close, cylindrical_axes, turned, turned_vectors
from support import names_of, put, shared, solved

FRAME = ff.Cylindrical((-1, -2, 0))


def converted(mesh, frame=FRAME):
    """The result, the arrays that it has gained, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ff.FrameWarning)
        out = ff.change_frame(mesh, frame)
    gained = set(out.array_names) - set(mesh.array_names) - {name for name in out.array_names if "femframes_" in name}
    return out, gained, [str(one.message) for one in caught if one.category is ff.FrameWarning]


def axes_at(points):
    return cylindrical_axes(points, FRAME.origin)


def test_opengeosys_sphere_has_no_radial_shear_even_at_the_poles():
    mesh = ff.read(shared("vtk/opengeosys-sphere.vtu"))
    out, gained, [doubt] = converted(mesh, ff.Spherical())
    assert gained == {"displacement_sph", "sigma_sph"}
    assert "21 points" in doubt  # they belong only to cells that have collapsed onto the axis
    assert (np.hypot(*mesh.points[:, :2].T) < 1e-9).sum() == 84
    assert names_of(out, "sigma_sph")[3::2] == ["RT", "RP"]
    assert np.abs(out["sigma_sph"][:, 3::2]).max() < 0.004 * np.abs(out["sigma_sph"]).max()


def test_opengeosys_plane():
    mesh = ff.read(shared("vtk/opengeosys-plane.vtu"))
    out, gained, doubts = converted(mesh)
    vectors = ["MaterialForces", "NodalForces", "displacement", *(f"principal_stress_vector_{k}" for k in "123")]
    assert (gained, doubts) == (
        {f"{name}_cyl" for name in (*vectors, "epsilon", "sigma", "epsilon_avg", "sigma_avg")},
        [],
    )
    close(out["sigma_cyl"], as_columns(turned(axes_at(mesh.points), as_matrices(mesh["sigma"])))[:, :4])


def test_elmer_split_scalars():
    mesh = ff.read(shared("vtk/elmer-split.vtu"))
    out, gained, doubts = converted(mesh)
    names = ("stress", "strain", "displacement", "displacement loads", "displacement contact load")
    assert (gained, doubts) == ({f"{name}_cyl" for name in names}, [])
    stress = np.column_stack([mesh[f"stress_{name}"] for name in ("xx", "yy", "zz", "xy", "yz", "xz")])
    close(out["stress_cyl"], as_columns(turned(axes_at(mesh.points), as_matrices(stress))), 1e-6)
    assert "stress_xx" not in ff.change_frame(mesh, FRAME, ["stress"], suffix="").array_names


def test_moose_glued_columns():
    block = ff.read(shared("vtk/moose-strip.e"))[0][0]
    out, gained, doubts = converted(block)
    assert gained == {"disp__cyl", "stress_cyl", "ASR_strain_cyl"}
    assert len(doubts) == 1
    assert "total_strain" in doubts[0]
    xx, xy, _ = block["stress_x"].T
    stress = np.column_stack([xx, block["stress_yy"], block["stress_zz"], xy, block["stress_yz"], block["stress_zx"]])
    close(out["stress_cyl"], as_columns(turned(axes_at(centres(block)), as_matrices(stress))), 1e-7)


@pytest.mark.parametrize(
    "order",
    ["xx xy xz yy yz zz", "xx xy yy yz zx zz", "xx yy zz xy xz yz", "xx yy zz xy yz zx", "xx xy xz yx yy yz zx zy zz"],
)
def test_however_vtk_glues_an_exodus_tensor(tmp_path, order):
    tensor = np.array([[1.0, 4, 6], [4, 2, 5], [6, 5, 3]])
    exodus_tetrahedron(
        tmp_path / "a.e", {f"stress_{a}{b}": tensor["xyz".index(a), "xyz".index(b)] for a, b in order.split()}
    )
    out, [name], doubts = converted(ff.read(tmp_path / "a.e")[0][0], ff.Cartesian.from_angles(90))
    expected = turned(np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]]), tensor)
    close(out[name], as_columns(expected[None], " ".join(names_of(out, name))))
    assert doubts == []


def test_salome_complex_pairs_without_their_copies():
    mesh = ff.read(shared("vtk/salome-complex.vtu"))
    out, gained, doubts = converted(mesh)
    assert (gained, doubts) == (
        {f"{half}____{name}_cyl" for half in ("REEL", "IMAG") for name in ("DEPL", "VITE", "ACCE")},
        [],
    )
    close(out["IMAG____DEPL_cyl"][:, 3:], turned_vectors(axes_at(mesh.points), mesh["IMAG____DEPL"][:, 3:]))
    close(ff.amplitude(mesh, "DEPL")["DEPL_amplitude"], np.hypot(mesh["REEL____DEPL"], mesh["IMAG____DEPL"]))


def test_a_copy_of_three_stresses_is_no_vector():
    mesh = box()
    put(mesh.point_data, "SIGM", np.ones((64, 6)), "SIXX SIYY SIZZ SIXY SIXZ SIYZ")
    mesh["SIGM_Vector"] = np.ones((64, 3))
    assert converted(mesh)[1:] == ({"SIGM_cyl"}, [])
    with pytest.raises(ff.FrameError, match="SALOME copied"):
        ff.change_frame(mesh, FRAME, ["SIGM_Vector"])


@pytest.mark.parametrize(
    ("file", "names", "left_out"),
    [
        ("calculix-tube-gauss.vtu", {"S", "E"}, "expected_S"),
        ("med/shell-cantilever.rmed", {"result__DEPL", "result__REAC_NODA"}, "result__SIEF_ELGA"),
        ("med/beam-frames.rmed", {"RESU____DEPL", "RESU____FORC_NODA", "RESU____REAC_NODA"}, "RESU____SIEF_ELGA"),
    ],
)
def test_fields_that_need_a_source_are_left_out_with_one_warning(file, names, left_out):
    _, gained, [doubt] = converted(ff.read((shared if "/" in file else solved)(file)))
    assert gained == {f"{name}_cyl" for name in names}
    assert left_out in doubt
    assert "`source`" in doubt


def test_texture_coordinates_are_no_vector():
    assert converted(pv.Plane())[1] == {"Normals_cyl"}


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("UX UY UZ", [-2, 1, 3]),
        ("VelocityX VelocityY", [-2, 1]),
        ("S11 S22 S33 S12 S23 S13", [2, 1, 3, -4, 6, -5]),
        ("stress_x stress_y stress_z stress_xy stress_yz stress_xz", [2, 1, 3, -4, 6, -5]),
        ("sigma_x sigma_y tau_xy", [2, 1, -3]),
        ("sigma_x sigma_y", None),
    ],
)
def test_other_ways_of_splitting_a_field(names, expected):
    mesh = pv.PolyData([[0.0, 1, 0]])
    for number, name in enumerate(names.split(), 1):
        mesh[name] = [float(number)]
    if expected is None:
        with pytest.warns(ff.FrameWarning, match="Not turned"):
            assert ff.transform(mesh, ff.Transform().rotate(90))["sigma_x"] == 1
    else:
        out = ff.transform(mesh, ff.Transform().rotate(90))
        assert [out[name][0] for name in names.split()] == expected


def test_a_numbered_series_is_no_tensor():
    mesh = pv.PolyData([[0.0, 1, 0]])
    for number in range(34):
        mesh[f"T{number}"] = [1.0]
    assert not any(row.frame for row in ff.describe(mesh).rows)
