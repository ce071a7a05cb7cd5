"""Solved models against Lamé, statics, VTK's probe and code_aster."""

from functools import cache

import numpy as np
import pytest
import pyvista as pv
from vtkmodules.vtkFiltersCore import vtkProbeFilter

import femframes as ff
from references import as_columns, as_matrices, close, turned
from support import shared, solved
from walls import BORE, OUTSIDE, PRESSURE, lame_values, linearised, slab, with_stress


@cache
def model_and_skin(name):
    mesh = ff.read(solved(f"walls/{name}.vtu"))
    return mesh, ff.linearise(mesh)


def test_a_tube_is_lames():
    tube = ff.read(shared("solved/lame-tube.vtu"))
    skin = ff.linearise(tube)
    middle = np.abs(skin.points[:, 2] - 200) < 50
    at_bore = middle & (np.hypot(*skin.points[:, :2].T) < BORE + 1)
    close(skin["thickness"][middle], 20, 1e-3)
    close(skin["S_membrane"][middle, :3], lame_values()[0], 0.015)
    close(skin["S_bending"][at_bore, 1], 4.888444, 0.015)
    close(skin["S_linear_mises"][at_bore], 33.72611, 0.015)
    close(ff.through_wall(tube, (0, 49, 200), bending="in-plane")["S_linear_mises"][0], 29.59370, 0.015)


def test_a_sphere_is_lames():
    def stress(radii):
        return PRESSURE * BORE**3 / (OUTSIDE**3 - BORE**3) * (1 + np.outer([-1, 0.5, 0.5], (OUTSIDE / radii) ** 3))

    membrane, bending = linearised(stress, BORE, OUTSIDE)
    _, skin = model_and_skin("sphere")
    sound = np.isfinite(skin["thickness"])
    at_bore = sound & (np.linalg.norm(skin.points, axis=1) < BORE + 1)
    assert sound.sum() > 800
    close(skin["thickness"][sound], 20, 1e-3)
    close(skin["S_membrane"][sound, :3], membrane, 0.015)
    close(skin["S_linear_mises"][at_bore], np.diff(membrane + bending)[0], 0.015)


def test_a_strip_has_the_forces_and_moments_of_statics():
    """Per unit of width, under a pressure of 0.2 and a pull of 50. T is X, along the strip."""
    _, skin = model_and_skin("strip")
    x, thickness = skin.points[:, 0], skin["thickness"]
    for station in (40, 80, 120):
        near = np.isfinite(thickness) & (np.abs(x - station) < 10) & (skin.points[:, 2] > 7.9)
        arm = 200 - x[near]
        close(thickness[near], 8, 1e-6)
        close(np.mean((skin["S_membrane"][:, 1] * thickness)[near]), 50 * 8, 0.015)
        close(np.mean((skin["S_bending"][:, 1] * thickness**2 / 6)[near] / (0.2 * arm**2 / 2)), 1, 0.015)


def in_cylinder(mesh, skin):
    """In millimetres: the radius and the height of each node, and the thickness there."""
    scale, [axis] = 1000 if mesh.length < 10 else 1, mesh["axis"]
    spokes = scale * (skin.points - mesh["origin"][0])
    return np.linalg.norm(np.cross(spokes, axis), axis=1), spokes @ axis, scale * skin["thickness"]


@pytest.mark.parametrize(("name", "bore", "wall", "rings"), [("tee", 100, 10, (0, 400)), ("vessel", 140, 12, (0,))])
def test_rings_clear_of_the_junctions_carry_the_pressure(name, bore, wall, rings):
    """Statics gives the sums round a ring. A branch moves the load from one side of it to another."""
    mesh, skin = model_and_skin(name)
    radius, height, thickness = in_cylinder(mesh, skin)
    for start in rings:
        ring = (height > start) & (height < start + 40) & (radius < bore + wall + 0.1) & np.isfinite(thickness)
        assert ring.sum() > 150
        close(skin["S_membrane"][ring, 1].mean(), PRESSURE * bore / wall, 0.03)
        close(skin["S_membrane"][ring, 2].mean(), PRESSURE * bore**2 / ((bore + wall) ** 2 - bore**2), 0.03)


def test_the_head_of_a_vessel_carries_the_pressure_at_every_node():
    mesh, skin = model_and_skin("vessel")
    crown = in_cylinder(mesh, skin)[1] > 540
    expected = linearised(lambda r: PRESSURE * 140**3 / (152**3 - 140**3) * (1 + 0.5 * (152 / r) ** 3), 140, 152)[0]
    close(skin["S_membrane"][crown, 1:3], expected, 0.03)


@pytest.mark.parametrize("name", ["tee", "vessel"])
def test_every_value_is_that_of_its_own_line(name):
    """VTK's probe, with the tolerance that makes it right, is integrated along each sound line."""
    mesh, skin = model_and_skin(name)
    sound = np.flatnonzero(np.isfinite(skin["thickness"]))
    assert len(sound) > 0.85 * skin.n_points
    in_global = ff.change_frame(skin, ff.Global(), ["S_membrane", "S_bending"], suffix="")
    skin = skin.copy()
    skin["U"] = np.tile([1.0, 0, 0], (skin.n_points, 1))
    directions = ff.change_frame(skin, ff.Global(), "U", source=ff.frame_of(skin, "S"))["U_global"]
    chosen = np.union1d(sound[::7], sound[np.argsort(skin["S_linear_mises"][sound])[-100:]])
    places, weights = np.polynomial.legendre.leggauss(12)
    spans = (directions * skin["thickness"][:, None])[chosen]
    points = skin.points[chosen, None] + spans[:, None] * (places[:, None] + 1) / 2

    probe = vtkProbeFilter()
    probe.ComputeToleranceOff()
    probe.SetTolerance(1e-9 * mesh.length)
    probe.SetInputData(pv.PolyData(points.reshape(-1, 3)))
    probe.SetSourceData(mesh)
    probe.Update()
    probed = pv.wrap(probe.GetOutput())
    is_found = probed["vtkValidPointMask"].reshape(-1, 12).all(axis=1)
    stress = probed["S"].reshape(-1, 12, 6)[is_found]
    assert is_found.mean() > 0.8
    close(in_global["S_membrane"][chosen[is_found]], weights @ stress / 2, 0.005)
    close(in_global["S_bending"][chosen[is_found]], -1.5 * (weights * places) @ stress, 0.015)


@pytest.mark.parametrize(
    ("stresses", "membrane", "bending", "at_start", "at_end"),
    [
        ((100, -50, -150), 37.5, 125, 87.5, 162.5),
        ((40, 0, -40), 0, 40, 40, 40),
        ((90, 100, 110), 100, 10, 90, 110),
        ((100, -50, -100), 25, 100, 75, 125),
    ],
)
def test_code_asters_rccm01a(stresses, membrane, bending, at_start, at_end):
    """Its first situation, with and without the thermal stress: YY at three points along X, judged by Tresca."""
    mesh = slab((2, 2, 2))
    with_stress(mesh, np.outer(np.interp(mesh.points[:, 0], (0, 1, 2), stresses), (0, 1, 0, 0, 0, 0)))
    with pytest.warns(ff.FrameWarning, match="too coarse"):
        line = ff.through_wall(mesh, (0, 10, 10), (2, 10, 10))
    principal = np.linalg.eigvalsh(as_matrices(line["S_bending"][:1]))
    found = [line["S_membrane_tresca"][0], np.ptp(principal), *line["S_linear_tresca"][[0, -1]]]
    close(found, [membrane, bending, at_start, at_end], 1e-6)


def test_a_moved_model_gives_the_same():
    mesh, skin = model_and_skin("strip")
    axes = np.linalg.qr(np.random.default_rng(3).normal(size=(3, 3)))[0]  # which may be a mirror
    moved = pv.UnstructuredGrid(mesh.cells, mesh.celltypes, 1e-3 * mesh.points.astype(float) @ axes.T + 5)
    other = ff.linearise(with_stress(moved, as_columns(turned(axes, as_matrices(mesh["S"])))))
    close(other["S_linear_mises"], skin["S_linear_mises"], 1e-3)
