"""Axes and centres that are fitted to a model."""

from functools import partial

import numpy as np
import pytest
import pyvista as pv
from pyvista.examples import cells as sample_cells
from vtkmodules.vtkCommonDataModel import vtkPlane, vtkPlaneCollection
from vtkmodules.vtkFiltersGeneral import vtkClipClosedSurface

import femframes as ff
import femframes_core as core
from femframes import filters
from femframes._operations.inspection import fitted_on
from femframes._text import parse_frame
from meshes import box, corners_of, plate
from references import close
from shapes import in_space, off_axis, path, pipe, placed, vessel
from support import put, shared, solved

TUBE, HEAD = path(150, start=(100, 0)), path(150, (100, 90), start=(100, 0))
DOME = path((100, 90), start=(100, 0))


def with_nozzle():
    """A vessel with a hole, and a nozzle that stands in it."""
    body = vessel(HEAD)
    body = body.extract_cells(np.linalg.norm(body.cell_centers().points - (104, 0, 70), axis=1) > 30)
    nozzle = vessel(path(70, start=(30, 0)), 5, 16).rotate_y(90).translate((95, 0, 70))
    body.cell_data["part"], nozzle.cell_data["part"] = np.zeros(body.n_cells, int), np.ones(nozzle.n_cells, int)
    return body.merge(nozzle)


def flange():
    disc = vessel(path(15, start=(40, 0), step=8), 60, 64, layers=12)
    x, y, _ = disc.cell_centers().points.T
    bolts = 75 * np.exp(1j * np.pi / 4 * np.arange(8))
    return disc.extract_cells(np.abs((x + 1j * y)[:, None] - bolts).min(axis=1) > 8)


def two_boxes(seed):
    return placed(box().scale(50), 3 + 10 * seed)[0] + placed(box((2, 3, 9)).scale(40), 8 + 10 * seed)[0]


def quarter_ball():
    clip, planes = vtkClipClosedSurface(), vtkPlaneCollection()
    for normal in ((1, 0, 0), (0, 0, 1)):
        planes.AddItem(plane := vtkPlane())
        plane.SetNormal(normal)
    clip.SetInputData(pv.Icosphere(nsub=3))
    clip.SetClippingPlanes(planes)
    clip.Update()
    return pv.wrap(clip.GetOutput())


def annulus(sector):
    return vessel(path(30, start=(50, 0), heading=0), 0, 24, sector)


ROUND = {
    "head": lambda: vessel(HEAD),
    "shell": lambda: vessel(HEAD, 0),
    "tetrahedra": lambda: vessel(HEAD, around=16).triangulate(),
    "hexagon": lambda: vessel(TUBE, 20, 6),
    "cone": lambda: vessel(path(120, start=(100, 0), heading=120)),
    "dome": lambda: vessel(DOME, 0),
    "slanted sector of a head": lambda: vessel(DOME, 8, 4, 30),
    "half of a cap": lambda: vessel(path((100, 50), start=(100, 0), heading=130), 8, 12, 180),
    "whole head": lambda: vessel(DOME),
    "rod": lambda: vessel(path(200), 30),
    "long pipe": lambda: vessel(path(20_000, start=(100, 0), step=100), 5, 16),
    "one row of faces": lambda: vessel(path(200, start=(100, 0), step=200), 0, 100),
    "can": lambda: pv.Cylinder(direction=(0, 0, 1)),
    "coin": lambda: pv.Cylinder(direction=(0, 0, 1), height=0.1),
    "wedge of one cell": lambda: vessel(HEAD, around=1, sector=5),
    "narrow sector": lambda: vessel(HEAD, 20, 3, 15),
    "sector of a shell": lambda: vessel(TUBE, 0, 4, 30),
    "whole torus": lambda: vessel(path((25, 360), start=(125, 0)), 0),
    "flange": flange,
    "nozzle": with_nozzle,
    "plane ring": lambda: annulus(360),
    "plane quarter": lambda: annulus(90),
    "cells apart": lambda: vessel(TUBE).separate_cells(),
}


@pytest.mark.parametrize("name", ROUND)
def test_the_axis_of_a_shape_in_any_place_and_units(name):
    shape = ROUND[name]()
    for seed in (5, 7, len(name) * 2):
        mesh, true = placed(shape, seed)
        angle, gap = off_axis(ff.fit_cylinder(mesh), true, mesh)
        assert angle < 0.01 and gap < 1e-4


@pytest.mark.parametrize(
    ("name", "region", "prefix"),
    [
        ("calculix-tube-nodes", None, ""),
        ("vessel", None, ""),
        ("vessel", ff.Region(array="part", values=[1]), "nozzle_"),
    ],
)
def test_solved_models(name, region, prefix):
    mesh = ff.read(solved(f"{name}.vtu"))
    true = ff.Cylindrical(mesh.field_data[f"{prefix}origin"], mesh.field_data[f"{prefix}axis"])
    angle, gap = off_axis(ff.fit_cylinder(mesh, region), true, mesh)
    assert angle < 0.001 and gap * mesh.length < 0.002


def test_it_reports_how_well_it_fits(rng):
    exact, mesh = ff.fit_cylinder(vessel(TUBE, 0)), vessel(TUBE, 0)
    assert exact == ff.Cylindrical(exact.origin, (0, 0, 1)) and exact.origin[:2] == (0, 0)
    close(exact.fit, (1, 0, 100), 1e-6)
    mesh.points += rng.normal(size=mesh.points.shape) / 10
    assert 0.1 < ff.fit_cylinder(mesh).fit.angle < 1
    assert 0.7 < ff.fit_cylinder(with_nozzle()).fit.share < 0.97


def test_a_region_of_cells_or_of_points():
    mesh = with_nozzle()
    bore = np.flatnonzero(np.abs(np.hypot(mesh.points[:, 1], mesh.points[:, 2] - 70) - 30) < 1e-6)
    for region, radius in ((ff.Region(array="part", values=1), 32.7), (ff.Region(point_ids=bore), 30)):
        frame = ff.fit_cylinder(mesh, region)
        close([*frame.axis, *frame.origin[1:], round(frame.fit.radius, 1)], [1, 0, 0, 0, 70, radius], 1e-6)


def test_a_region_that_does_not_reach_the_skin():
    mesh = vessel(path(100, start=(10, 0)), 30, layers=3)
    x, y, z = mesh.cell_centers().points.T
    inside = np.flatnonzero((np.abs(np.hypot(x, y) - 25) < 5) & (np.abs(z - 50) < 40))
    close(ff.fit_cylinder(mesh, ff.Region(ids=inside)).axis, (0, 0, 1))


def test_the_centre_of_a_head_and_its_pole():
    mesh, true = placed(vessel(HEAD), 3)
    head = ff.Region(ids=np.flatnonzero(vessel(HEAD).cell_centers().points[:, 2] > 150))
    frame = ff.fit_sphere(mesh, head)
    close(frame.origin, np.add(true.origin, np.multiply(150, true.axis)), 1e-3)
    assert off_axis(frame, true, mesh)[0] < 0.001


@pytest.mark.parametrize("sector", [90, 180])
@pytest.mark.parametrize("thickness", [0, 8])
def test_the_head_of_a_half_or_a_quarter_shows_no_axis(thickness, sector):
    body = vessel(HEAD, thickness, 12, sector)
    head = ff.Region(ids=np.flatnonzero(body.cell_centers().points[:, 2] > 150))
    mesh, true = placed(body, 4)
    for arguments in ((mesh, head), (placed(vessel(DOME, thickness, 12, sector), 3)[0],)):
        with pytest.raises(ff.FrameError, match="a sphere.*fit_sphere"):
            ff.fit_cylinder(*arguments)
    assert off_axis(ff.fit_sphere(mesh, head), true, mesh)[0] < 0.001


def test_the_centre_of_an_octant_and_of_a_plane_ring():
    close(ff.fit_sphere(ff.read(shared("vtk/opengeosys-sphere.vtu"))).origin, 0, 1e-6)
    mesh, true = placed(annulus(90), 8)
    close(off_axis(ff.fit_sphere(mesh), true, mesh), 0, 1e-6)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ff.read(solved("elbow.vtu")), "bent tube. Use fit_centreline"),
        (lambda: pipe(*in_space(800, (60, 90), 30)), "bent tube"),
        (lambda: pipe(*in_space(200, (100, 5), 200)), "bent tube"),
        (lambda: pipe(*in_space((60, 30), step=5)), r"bent round is Cylindrical\(\(-60, "),
        (lambda: pv.Icosphere(nsub=3), "a sphere.*fit_sphere"),
        (pv.Sphere, "a sphere.*fit_sphere"),
        (quarter_ball, "a sphere"),
        (lambda: box((3, 3, 20)), "no line has most"),
        (box, "no line has most"),
        (lambda: box((1, 1, 5)), "no line has most"),
        *((partial(two_boxes, seed), "no line has most") for seed in range(8)),
        (lambda: placed(vessel(TUBE), 23)[0] + placed(vessel(TUBE), 28)[0], "no line has most|several axes"),
        (lambda: vessel(TUBE) + vessel(TUBE).rotate_y(90).translate((500, 0, 75)), "several axes"),
        (lambda: placed(vessel(TUBE), 3)[0] + placed(vessel(TUBE), 8)[0], "several axes"),
        (plate, "axisymmetric section"),
        (lambda: vessel(TUBE).scale((1, 0.7, 1)), "no line has most"),
        (lambda: pv.PolyData(np.eye(3)), "no solids, faces or lines"),
        (pv.UnstructuredGrid, "empty"),
        (sample_cells.Polyhedron, "polyhedra"),
    ],
)
def test_shapes_with_no_axis(make, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.fit_cylinder(make())


@pytest.mark.parametrize("make", [box, lambda: vessel(TUBE)])
def test_shapes_with_no_centre(make):
    with pytest.raises(ff.FrameError, match="no centre"):
        ff.fit_sphere(make())


def in_blocks(mesh, count):
    owners = np.random.default_rng(count).integers(count, size=mesh.n_cells)
    return pv.MultiBlock([mesh.extract_cells(owners == k) for k in range(count)])


@pytest.mark.parametrize("around", [32, 300], ids=["the whole skin", "a sample of it"])
def test_the_fit_is_the_same_however_the_model_is_split(around):
    mesh, _ = placed(vessel(HEAD, around=around), 2)
    assert ff.fit_cylinder(in_blocks(mesh, 3)) == ff.fit_cylinder(mesh)


def test_the_core_takes_points_and_cells():
    mesh = vessel(TUBE).rotate_x(90)
    cells = core.Cells.of_type(core.CellType.HEXAHEDRON, corners_of(mesh))
    close(core.fit_cylinder(mesh.points, cells).axis, (0, 1, 0))
    with pytest.raises(ff.FrameError, match="Give Cells"):
        core.fit_cylinder(mesh.points, corners_of(mesh))
    with pytest.raises(ff.FrameError, match="Give one such as Region"):
        core.fit_cylinder(mesh.points, cells, "bore")


def pressurised(mesh):
    """With a unit vector along the outward normal."""
    put(mesh.point_data, "U", mesh["axes"][:, :3], "X Y Z")
    del mesh.point_data["axes"]
    return mesh


def outward_part(mesh, **settings):
    change = filters.ChangeFrame(Suffix="_new", **settings)
    change.SetInputDataObject(mesh)
    change.Update()
    assert not change.GetError()
    return pv.wrap(change.GetOutputDataObject(0))["U_new"][:, 0], " ".join(change.GetReport().split())


@pytest.mark.parametrize(
    ("make", "settings"),
    [
        (lambda: vessel(TUBE), {"FitToModel": True}),
        (lambda: vessel(TUBE), {"FitToModel": True, "FitRegion": "ids=0-199"}),
        (lambda: vessel(path((100, 60), start=(100, 0))), {"Frame": "Spherical", "FitToModel": True}),
        (lambda: pipe(*in_space(60, (60, 90), 60)), {"Frame": "Centreline"}),
        (lambda: vessel(path(50, (100, 60), start=(100, 0))), {"Frame": "Wall"}),
    ],
)
def test_the_panel_needs_no_number(make, settings):
    outward, report = outward_part(pressurised(placed(make(), 4)[0]), **settings)
    close(outward, 1, 1e-3)
    assert "100% of the skin fits" in report


def test_a_shell_along_a_fitted_axis():
    mesh, _ = placed(vessel(TUBE, 0), 4)
    hoop = ff.local_frames(mesh, parse_frame("shell hoop fit"))["frame_x"]
    close(np.abs((hoop * mesh.point_data_to_cell_data()["axes"][:, 3:6]).sum(axis=1)), np.cos(np.pi / 32), 1e-6)


def test_each_region_is_fitted_by_itself():
    parts = [pressurised(placed(vessel(TUBE), seed)[0]) for seed in (3, 8)]
    for number, part in enumerate(parts):
        part.cell_data["part"] = np.full(part.n_cells, number)
    rows = [("array=part values=0", "cylindrical fit"), ("array=part values=1", "wall")]
    outward, report = outward_part(parts[0].merge(parts[1]), Frame="By region", Regions=rows)
    close(outward, 1, 1e-6)
    assert report.count("of the skin fits") == 2


def test_a_cache_keeps_a_fit_until_the_model_or_the_region_changes():
    mesh, cache = with_nozzle(), ff.FrameCache()
    frame = parse_frame("cylindrical fit array=part values=1")
    first = fitted_on(mesh, frame, cache)
    assert fitted_on(mesh.copy(), frame, cache) is first
    mesh["part"] = 1 - mesh["part"]
    close(fitted_on(mesh, frame, cache).axis, (0, 0, 1), 1e-6)
    close(fitted_on(mesh.rotate_x(90), frame, cache).axis, (0, 1, 0), 1e-6)
    blocks = pv.MultiBlock([vessel(path(40, start=(20, 0))).rotate_x(90), vessel(HEAD)])
    for count, axis in ((2, (0, 0, 1)), (1, (0, 1, 0))):
        close(fitted_on(blocks[:count], parse_frame("cylindrical fit"), cache).axis, axis, 1e-6)
