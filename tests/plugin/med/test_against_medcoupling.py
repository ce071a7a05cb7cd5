"""What we read, and what we write, as medcoupling sees it."""

import itertools
import re

import numpy as np
import pytest
from vtkmodules.vtkCommonDataModel import vtkGenericCell

import femframes as ff
from femframes._cli import main
from med_oracle import assert_conforms, assert_equals_medcoupling, medcoupling, table
from meshes import plate, volumes
from references import close
from support import shared

# Fields with sub-points are compared apart at Gauss points, and are cut short in the file at element nodes.
FILES = {
    "solid-bar.rmed": [],
    "shell-cantilever.rmed": ["result__SIEF_ELGA", "result__SIEF_ELNO", "result__SIGM_ELNO"],
    "beam-modes.rmed": [],
    "beam-frames.rmed": [],
    "pipes.rmed": ["RESU____SIEQ_ELGA", "RESU____SIEQ_ELNO"],
    "profiles.med": [],
    "version-2.3.med": [],
    "plane-contact.med": [],
    "polygons.med": [],
}
SOLIDS = ["TETRA4", "TETRA10", "PYRA5", "PYRA13", "PENTA6", "PENTA15", "PENTA18", "HEXA8", "HEXA20", "HEXA27"]
OTHERS = ["SEG2", "SEG3", "SEG4", "TRI3", "TRI6", "TRI7", "QUAD4", "QUAD8", "QUAD9"]


@pytest.mark.parametrize("name", FILES)
def test_real_files_read_and_written_again(tmp_path, name):
    path, copy = shared(f"med/{name}"), tmp_path / "copy.med"
    assert assert_equals_medcoupling(path, FILES[name]) > 0
    ff.write(copy, ff.read(path, "all"))
    assert_conforms(copy)
    assert assert_equals_medcoupling(copy, FILES[name]) > 0
    assert ff.list_steps(copy) == ff.list_steps(path)
    first, second = ff.read(path), ff.read(copy)
    assert np.array_equal(first.cells, second.cells)
    assert (ff.describe(first).rows, ff.groups(first)) == (ff.describe(second).rows, ff.groups(second))
    if 12 in first.celltypes:
        assert volumes(first)[first.celltypes == 12].min() > 0


def test_the_levels_of_a_shell_keep_their_order(tmp_path):
    mc, path, name = medcoupling(), shared("med/shell-cantilever.rmed"), "result__SIEF_ELGA"
    ours = ff.read(path)
    ff.write(tmp_path / "copy.med", ours)
    for file in (path, tmp_path / "copy.med"):
        field = mc.ReadField(str(file), name)
        close(ff.read(file).field_data[name], table(field.getArray()), 0)
    close(ff.gauss_points(ours).points, table(field.getLocalizationOfDiscr()))


def reference_cell(kind):
    """The nodes of one cell in MED's order, from its corners by medcoupling's own conversions."""
    mc = medcoupling()
    shape = kind.rstrip("0123456789")
    linear = {
        "SEG": "SEG2",
        "TRI": "TRI3",
        "QUAD": "QUAD4",
        "TETRA": "TETRA4",
        "PYRA": "PYRA5",
        "PENTA": "PENTA6",
        "HEXA": "HEXA8",
    }[shape]
    corners = table(mc.MEDCouplingGaussLocalization.GetDefaultReferenceCoordinatesOf(getattr(mc, f"NORM_{linear}")))
    if kind in ("SEG4", "HEXA27"):
        return table(mc.MEDCouplingGaussLocalization.GetDefaultReferenceCoordinatesOf(getattr(mc, f"NORM_{kind}")))
    mesh = mc.MEDCouplingUMesh("m", corners.shape[1])
    mesh.setCoords(mc.DataArrayDouble(corners * ([1, -1, 1] if corners.shape[1] == 3 else 1)))
    mesh.allocateCells()
    mesh.insertNextCell(getattr(mc, f"NORM_{linear}"), list(range(len(corners))))
    if kind != linear:
        mesh.convertLinearCellsToQuadratic(int(kind in ("TRI7", "QUAD9")))
    nodes = table(mesh.getCoords())[mesh.getNodeIdsOfCell(0)]
    return np.vstack([nodes, (nodes[6:9] + nodes[9:12]) / 2]) if kind == "PENTA18" else nodes


def write_cells(path, kind, senses):
    """Cells of one type with a field on each support. Those with the sense -1 are inside out."""
    mc, nodes = medcoupling(), reference_cell(kind)
    count, dimension, rng = len(nodes), nodes.shape[1], np.random.default_rng(4)
    shapes = [
        np.pad(nodes, ((0, 0), (0, 3 - dimension))) @ (np.diag([sense, 1, 1]) + rng.uniform(-0.2, 0.2, (3, 3))) + 5 * k
        for k, sense in enumerate(senses)
    ]
    mesh = mc.MEDCouplingUMesh("m", dimension)
    mesh.setCoords(mc.DataArrayDouble(np.vstack(shapes)))
    mesh.allocateCells()
    for k in range(len(senses)):
        mesh.insertNextCell(getattr(mc, f"NORM_{kind}"), list(range(k * count, (k + 1) * count)))
    mc.WriteMesh(str(path), mesh, True)
    points = 0.3 * nodes.mean(axis=0) + 0.7 * nodes  # as symmetric as the cell is
    for name, support in {
        "nodes": mc.ON_NODES,
        "cells": mc.ON_CELLS,
        "elno": mc.ON_GAUSS_NE,
        "elga": mc.ON_GAUSS_PT,
    }.items():
        field = mc.MEDCouplingFieldDouble(support)
        field.setName(name)
        field.setMesh(mesh)
        if name == "elga":
            field.setGaussLocalizationOnType(
                getattr(mc, f"NORM_{kind}"), nodes.ravel().tolist(), points.ravel().tolist(), [1.0] * count
            )
        field.setArray(mc.DataArrayDouble(rng.normal(size=(field.getNumberOfTuplesExpected(), 1))))
        if name in ("elno", "elga"):  # each value is where it lies, since the cells are affine
            places = [0.3 * shape.mean(axis=0) + 0.7 * shape if name == "elga" else shape for shape in shapes]
            field.setArray(mc.DataArrayDouble(np.vstack(places)))
        mc.WriteFieldUsingAlreadyWrittenMesh(str(path), field)


def assert_values_lie_where_they_say(mesh):
    for cloud, name in ((ff.element_nodes(mesh), "elno"), (ff.gauss_points(mesh), "elga")):
        close(cloud[name], cloud.points, 1e-9)


@pytest.mark.parametrize("kind", SOLIDS + OTHERS)
def test_every_cell_type(tmp_path, kind):
    path, copy = tmp_path / "a.med", tmp_path / "b.med"
    write_cells(path, kind, [1, 1])
    mesh = ff.read(path)
    assert_values_lie_where_they_say(mesh)
    cell = vtkGenericCell()
    mesh.GetCell(0, cell)
    if "PYRA" not in kind:  # the nodes of an affine cell are an affine image of VTK's reference nodes
        places = np.column_stack(
            [np.reshape(cell.GetRepresentativeCell().GetParametricCoords(), (-1, 3)), np.ones(cell.GetNumberOfPoints())]
        )
        nodes = mesh.get_cell(0).points
        close(places @ np.linalg.lstsq(places, nodes, rcond=None)[0], nodes, 1e-9)
    if kind in SOLIDS:
        close(
            volumes(mesh),
            table(medcoupling().ReadMeshFromFile(str(path)).getMeasureField(False).getArray())[:, 0],
            1e-9,
        )
    ff.write(copy, mesh)
    assert_conforms(copy)
    assert assert_equals_medcoupling(copy) == 4
    first, second = (
        medcoupling().ReadMeshFromFile(str(file)).getNodalConnectivity().getValues() for file in (path, copy)
    )
    assert first == second
    assert_values_lie_where_they_say(ff.read(copy))


@pytest.mark.parametrize("kind", SOLIDS)
@pytest.mark.parametrize("senses", [[-1, -1], [1, -1, 1], [-1, 1, -1]], ids=str)
def test_solids_that_are_inside_out_in_the_file(tmp_path, kind, senses):
    write_cells(tmp_path / "a.med", kind, senses)
    mesh = ff.read(tmp_path / "a.med")
    assert volumes(mesh).min() > 0
    assert_values_lie_where_they_say(mesh)


def lattice(dimension):
    mc = medcoupling()
    mesh = mc.MEDCouplingCMesh("m")
    mesh.setCoords(*(mc.DataArrayDouble(ticks) for ticks in ([0.0, 1, 3], [0.0, 2, 3, 7], [0.0, 1])[:dimension]))
    return mesh


def with_cell_field(path, mesh):
    mc = medcoupling()
    field = mesh.getMeasureField(True)
    field.setName("size")
    mc.WriteField(str(path), field, True)
    return path


@pytest.mark.parametrize("form", ["cartesian", "curvilinear", "polyhedra", "polygons", "quadratic polygons", "prism"])
def test_grids_and_cells_of_varying_size(tmp_path, form):
    mc = medcoupling()
    mesh = lattice(2 if "polygons" in form else 3)
    if form == "curvilinear":
        mesh = mesh.buildCurveLinear()
    elif form == "prism":
        ring = [(np.cos(t), -np.sin(t), z) for z in (0, 2) for t in np.arange(6) * np.pi / 3]
        mesh = mc.MEDCouplingUMesh("m", 3)
        mesh.setCoords(mc.DataArrayDouble(np.array(ring)))
        mesh.allocateCells()
        mesh.insertNextCell(mc.NORM_HEXGP12, list(range(12)))
    elif form != "cartesian":
        mesh = mesh.buildUnstructured()
        if "quadratic" in form:
            mesh.convertLinearCellsToQuadratic(0)
        mesh.convertAllToPoly()
    mesh.setName("m")
    ours = ff.read(with_cell_field(tmp_path / "a.med", mesh))
    sizes = ours.compute_cell_sizes()
    close(sizes["Area"] + sizes["Volume"], ours["size"], 1e-6)
    ff.write(tmp_path / "b.med", ours)
    assert_conforms(tmp_path / "b.med")
    again = mc.ReadMeshFromFile(str(tmp_path / "b.med"))
    close(table(again.getMeasureField("polygons" in form).getArray())[:, 0], ours["size"], 1e-6)


def test_several_meshes_and_several_rules_on_one_cell_type(tmp_path):
    mc, path = medcoupling(), tmp_path / "a.med"
    bare, mesh = lattice(3).buildUnstructured(), lattice(2).buildUnstructured()
    bare.setName("a bare one")
    mesh.setName("results")
    mc.WriteMesh(str(path), bare, True)
    mc.WriteMesh(str(path), mesh, False)
    field, square = mc.MEDCouplingFieldDouble(mc.ON_GAUSS_PT), [-1, -1, 1, -1, 1, 1, -1, 1]
    field.setName("F")
    field.setMesh(mesh)
    field.setGaussLocalizationOnCells([0, 1, 4], square, [0.1, 0.2], [4.0])
    field.setGaussLocalizationOnCells([2, 3, 5], square, [-0.5, 0, 0.5, 0.3], [2.0, 2.0])
    field.setArray(field.getLocalizationOfDiscr())
    mc.WriteFieldUsingAlreadyWrittenMesh(str(path), field)
    with pytest.warns(ff.FrameWarning) as caught:
        cloud = ff.gauss_points(ff.read(path))
    assert re.search(
        "'a bare one', 'results'; 'results' is read.*Some are in 'F@2'",
        str([one.message for one in caught]).replace("\\", ""),
    )
    assert cloud.n_points == 9
    close(np.fmin(cloud["F"], cloud["F@2"]), cloud.points[:, :2])
    assert ff.read(path, mesh="a bare one").n_points == 24
    with pytest.raises(ff.FrameError, match="no mesh 'x'.*'results'"):
        ff.read(path, mesh="x")


def write_results(path, **results):
    """Each result is a list of (number, time). Its vectors are all (time, number, 0)."""
    mc, mesh = medcoupling(), lattice(3).buildUnstructured()
    mc.WriteMesh(str(path), mesh, True)
    for name, steps in results.items():
        for number, time in steps:
            field = mc.MEDCouplingFieldDouble(mc.ON_NODES)
            field.setName(name)
            field.setMesh(mesh)
            field.setTime(time, number, number)
            field.setArray(mc.DataArrayDouble(np.tile([float(time), number, 0], (24, 1))))
            mc.WriteFieldUsingAlreadyWrittenMesh(str(path), field)
    return path


RESULTS = {"T": [(1, 0.0), (2, 0.5), (3, 1.0)], "U": [(1, 0.0), (2, 1.0)], "MODE": [(1, 12.0), (2, 40.0)]}


@pytest.mark.parametrize(
    "more", [{}, {"CASES": [(-1, 0.0), (1, 0.0), (2, 0.0)], "FIXED": [(-1, 0.0)]}], ids=["chronological", "not"]
)
def test_several_results_in_one_file_keep_their_own_steps(tmp_path, more):
    path = write_results(tmp_path / "a.med", **RESULTS, **more)
    for choice, expected in (
        ({"time": 0.5}, [0.5, 0]),
        ({"time": 1}, [1, 1]),
        ({"frequency": 12}, [1, 1]),
        ({"order": 2}, [0.5, 1]),
    ):
        assert [ff.read(path, **choice)[name][0, 0] for name in "TU"] == expected
    assert main(["change-frame", str(path), str(tmp_path / "b.med"), "--region", "all", "cartesian 90", "--quiet"]) == 0
    assert_conforms(tmp_path / "b.med")
    for name, steps in {**RESULTS, **more}.items():
        for written in (name, f"{name}_local"):
            found = medcoupling().GetAllFieldIterations(str(tmp_path / "b.med"), written)
            assert [(number, time) for number, _, time in found] == steps
    close(ff.change_frame(ff.read(tmp_path / "b.med", time=0.5), ff.Global(), "U_local")["U_local_global"], [0, 1, 0])


def test_steps_written_out_of_order_or_twice(tmp_path):
    second, first = ff.read(write_results(tmp_path / "a.med", MODE=RESULTS["MODE"]), mode=[2, 1])
    ff.write(tmp_path / "b.med", [second, first, first])
    assert [step[:2] for step in ff.list_steps(tmp_path / "b.med")] == [(12, 1), (40, 2), (12, 3)]


def test_a_term_from_a_mesh_with_other_gauss_points_leaves_the_first_ones_alone(tmp_path):
    mc, mesh, grids = medcoupling(), lattice(2).buildUnstructured(), []
    for name, points in (
        ("A", [0.1, 0.2]),
        ("B", [-0.5, 0, 0.5, 0.3] * 2),
    ):  # B's repeats are no levels of code_aster's
        field = mc.MEDCouplingFieldDouble(mc.ON_GAUSS_PT)
        field.setName(name)
        field.setMesh(mesh)
        field.setGaussLocalizationOnType(
            mc.NORM_QUAD4, [-1, -1, 1, -1, 1, 1, -1, 1], points, [1.0] * (len(points) // 2)
        )
        field.setArray(field.getLocalizationOfDiscr())
        mc.WriteField(str(tmp_path / f"{name}.med"), field, True)
        grids.append(ff.read(tmp_path / f"{name}.med"))
    out = ff.combine(grids, ["B"], "C")
    for name in "AC":
        cloud = ff.gauss_points(out, name)
        close(cloud[name], cloud.points[:, :2])


@pytest.mark.parametrize("count", range(2, 11))
def test_the_med_library_finds_our_steps_in_order(tmp_path, count):
    steps = [plate() for _ in range(count)]
    for step, width in itertools.product(steps, (1, 3, 6, 21)):
        step[f"F{width}"] = np.ones((20, width))
    ff.write(tmp_path / "a.med", steps)
    for name in steps[0].array_names:
        found = medcoupling().GetAllFieldIterations(str(tmp_path / "a.med"), name)
        assert [number for number, _, _ in found] == list(range(1, count + 1))
