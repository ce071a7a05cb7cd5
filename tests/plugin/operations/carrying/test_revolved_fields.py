"""What goes round with a section: results in local frames, nodal forces, units and roles."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes._data import set_units, units_of
from references import close

ABOUT_Y = ff.Cylindrical(axis=(0, 1, 0))


def section(inner_radius=1.0):
    mesh = pv.ImageData(dimensions=(4, 3, 1), origin=(inner_radius, 0, 0)).cast_to_unstructured_grid()
    mesh.clear_data()
    return mesh


@pytest.mark.parametrize("support", ["point", "cell"])
@pytest.mark.parametrize(
    "frame",
    [
        ABOUT_Y,
        ff.Cylindrical(axis=(0, -1, 0), convention="aster"),
        ff.Cylindrical(axis=(0, 1, 0), convention="fourier"),
        ff.Cylindrical(origin=(-2, 0, 0)),
        ff.Spherical(origin=(0, -1, 0), axis=(0, 1, 0)),
        ff.Cartesian.from_angles(30),
    ],
    ids=repr,
)
def test_a_local_result_keeps_its_values_and_stays_the_same_state(frame, support, rng):
    mesh = section()
    data = getattr(mesh, f"{support}_data")
    data["S"] = rng.normal(size=(mesh.n_points if support == "point" else mesh.n_cells, 6))
    local, name = ff.change_frame(mesh, frame, "S"), "S" + frame.suffix
    body = ff.revolve(local, resolution=5)
    close(body[name], np.tile(local[name], (5, 1)))
    close(ff.change_frame(body, ff.Global(), name, suffix="_back")[name + "_back"], body["S"], 1e-6)


def test_a_frame_about_the_axis_is_still_that_frame_on_the_body():
    mesh = section(inner_radius=0)
    mesh["S"] = np.tile([1.0, 2, 1, 0, 0, 0], (mesh.n_points, 1))
    body = ff.revolve(ff.change_frame(mesh, ABOUT_Y, "S"), components="cylindrical")
    close(body["S_cyl"], [1, 1, 2, 0, 0, 0])
    assert repr(ff.frame_of(body, "S_cyl")) == repr(ABOUT_Y)


@pytest.mark.parametrize("resolution", [4, 36])
@pytest.mark.parametrize("angle", [360, 90])
@pytest.mark.parametrize("inner_radius", [0, 1])
def test_the_nodes_of_a_ring_share_its_force(inner_radius, angle, resolution, rng):
    mesh = section(inner_radius)
    mesh["RF"] = mesh["U"] = rng.uniform(size=(mesh.n_points, 1)) * [0, 1, 0]
    body = ff.revolve(ff.change_frame(mesh, ff.Cartesian.from_angles(90), "RF"), angle=angle, resolution=resolution)
    total = mesh["RF"][:, 1].sum() * angle / 360
    close(body["RF"].sum(axis=0), [0, total, 0])
    close(body["RF_user"].sum(axis=0), [total, 0, 0])
    assert body["U"].max() == pytest.approx(mesh["U"].max())
    assert "'RF', 'RF_user'" in ff.describe(body).notes[0]


def test_a_ring_force_has_its_centre_in_the_middle_of_the_arc():
    mesh = section()
    mesh["RF"] = np.tile([0, 1.0, 0], (mesh.n_points, 1))
    body = ff.revolve(mesh, angle=90, resolution=3)
    x, _, z = body["RF"][:, 1] @ body.points
    assert x == pytest.approx(z)


def test_units_and_active_scalars_come_along():
    mesh = section()
    mesh["T"], mesh["U"] = mesh.points[:, 0], mesh.points
    set_units(mesh.GetPointData().GetArray("U"), ["mm"] * 3)
    body = ff.revolve(mesh, resolution=4)
    assert units_of(body.GetPointData().GetArray("U")) == ["mm"] * 3
    assert body.GetPointData().GetScalars().GetName() == "T"
