import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import pyvista as pv
from vtkmodules import vtkCommonDataModel as model

import femframes as ff
from meshes import box, grid, plate
from references import as_columns, as_matrices, close, cylindrical_axes, turned, turned_vectors
from support import gained, names_of, put

TUBE = Path(ff.__file__).parent / "_demo"
CYLINDER = ff.Cylindrical((-1, -2, 0), (0, 1, 2))


def loaded(mesh, rng):
    mesh.point_data["U"] = rng.normal(size=(mesh.n_points, 3))
    if mesh.n_cells:
        mesh.cell_data["S"] = rng.normal(size=(mesh.n_cells, 6))
    return mesh


@pytest.mark.parametrize(("part", "name"), [("nodes", "U"), ("gauss", "S"), ("gauss", "E")])
def test_equals_what_calculix_printed(part, name):
    mesh = pv.read(TUBE / f"calculix-tube-{part}.vtu")
    out = ff.change_frame(mesh, ff.Cylindrical(mesh.field_data["origin"], mesh.field_data["axis"]), [name])
    close(out[f"{name}_cyl"], mesh[f"expected_{name}"], 1e-5)
    assert names_of(out, f"{name}_cyl") == names_of(mesh, f"expected_{name}")
    assert gained(out, mesh) == {f"{name}_cyl"}


def tilted_image():
    image = pv.ImageData(dimensions=(3, 4, 2), spacing=(1, 2, 3), origin=(1, 1, 1))
    image.SetExtent(2, 4, -1, 2, 0, 1)
    image.SetDirectionMatrix(0.6, -0.8, 0, 0.8, 0.6, 0, 0, 0, 1)
    return image


def mixed_polydata():
    points = np.random.default_rng(3).uniform(1, 2, (6, 3))
    mesh = pv.PolyData(
        points, faces=[3, 0, 1, 2, 5, 0, 1, 2, 3, 4], lines=[2, 4, 5, 3, 1, 2, 3], strips=[4, 0, 1, 2, 3]
    )
    mesh.verts = [1, 5]
    return mesh


DATASETS = {
    "image": tilted_image,
    "plane image": lambda: pv.ImageData(dimensions=(3, 1, 4), origin=(1, 1, 1)),
    "rectilinear": lambda: pv.RectilinearGrid([1.0, 2, 4], [0.0, 3], [1.0, 2, 7]),
    "structured": lambda: tilted_image().cast_to_structured_grid(),
    "explicit": lambda: (
        pv.ImageData(dimensions=(3, 3, 3), origin=(1, 1, 1))
        .cast_to_structured_grid()
        .cast_to_explicit_structured_grid()
    ),
    "unstructured": box,
    "polydata": mixed_polydata,
    "point set": lambda: pv.PointSet(np.random.default_rng(3).uniform(1, 2, (6, 3))),
}


@pytest.mark.parametrize("kind", DATASETS)
def test_every_dataset_type(rng, kind):
    mesh = loaded(DATASETS[kind](), rng)
    out = ff.change_frame(mesh, CYLINDER)
    assert type(out) is type(mesh)
    points = np.array([mesh.GetPoint(k) for k in range(mesh.n_points)])
    close(out["U_cyl"], turned_vectors(cylindrical_axes(points, CYLINDER.origin, CYLINDER.axis), mesh["U"]))
    if mesh.n_cells:
        middles = [points[mesh.get_cell(k).point_ids].mean(axis=0) for k in range(mesh.n_cells)]
        axes = cylindrical_axes(middles, CYLINDER.origin, CYLINDER.axis)
        close(out["S_cyl"], as_columns(turned(axes, as_matrices(mesh["S"]))))


def test_the_input_is_unchanged_and_shared(rng):
    mesh = loaded(box(), rng)
    before = mesh.copy()
    out = ff.change_frame(mesh, CYLINDER, "U", suffix="")
    assert mesh == before
    assert np.shares_memory(out.points, mesh.points)
    assert np.shares_memory(out["S"], mesh["S"])
    assert names_of(out, "U") == ["R", "T", "Z"]


def test_nested_blocks_keep_their_names_and_gaps(rng):
    inner = pv.MultiBlock({"bare": box(), "none": None, "empty": pv.PolyData(), "deep": loaded(box(), rng)})
    out = ff.change_frame(pv.MultiBlock({"top": loaded(plate(), rng), "inner": inner}), CYLINDER, ["U"])
    assert (out.keys(), out["inner"].keys(), out["inner"]["none"]) == (["top", "inner"], inner.keys(), None)
    close(out["inner"]["deep"]["U_cyl"], ff.change_frame(inner["deep"], CYLINDER)["U_cyl"])
    assert out["inner"]["bare"].array_names == []
    assert "U_cyl" not in inner["deep"].array_names


def test_partitioned_collection_in_plain_vtk(rng):
    collection, assembly = model.vtkPartitionedDataSetCollection(), model.vtkDataAssembly()
    pieces = [loaded(box(), rng), loaded(plate(), rng)]
    for number, piece in enumerate(pieces):
        collection.SetPartition(1, number, piece)
    collection.GetMetaData(1).Set(model.vtkCompositeDataSet.NAME(), "part")
    assembly.AddNode("node")
    collection.SetDataAssembly(assembly)
    out = ff.change_frame(collection, ff.ByRegion([(ff.Region(block="part"), CYLINDER)]))
    assert out.IsA("vtkPartitionedDataSetCollection")
    assert out.GetMetaData(1).Get(model.vtkCompositeDataSet.NAME()) == "part"
    assert out.GetDataAssembly().FindFirstNodeWithName("node") > 0
    close(pv.wrap(out.GetPartition(1, 1))["U_local"], ff.change_frame(pieces[1], CYLINDER)["U_cyl"])


def test_a_plane_field_gains_columns_in_all_blocks_or_none():
    flat, raised = plate(), plate()
    flat.points[:, 0] += 1
    raised.points += 1
    for block in (flat, raised):
        put(block.point_data, "U", np.ones((block.n_points, 3), dtype=np.float32), "DX DY LAGS_C")
    frame = ff.ByRegion([(ff.Region(), ff.Cylindrical()), (ff.Region(block="b"), ff.Cylindrical(axis=(1, 0, 1)))])
    out = ff.change_frame(pv.MultiBlock({"a": flat, "b": raised}), frame)
    for block in out:
        assert names_of(block, "U_local") == ["DR", "DT", "DZ", "LAGS_C"]
        assert block["U_local"].dtype == np.float32
    assert names_of(ff.change_frame(flat, ff.Cylindrical()), "U_cyl") == ["DR", "DT", "LAGS_C"]


@pytest.mark.parametrize(
    ("frame", "given", "suffix", "expected"),
    [
        (ff.Cylindrical(), "", "_cyl", "RR TT ZZ RT TZ RZ"),
        (ff.Cylindrical(convention="aster"), "XX YY ZZ XY XZ YZ", "_cyl", "RR ZZ TT RZ RT ZT"),
        (ff.Cylindrical(convention="aster"), "XX YY ZZ XY", "_cyl", "RR ZZ TT RT"),
        (ff.Cylindrical(convention="aster"), "X Y", "_cyl", "R T"),
        (ff.Spherical(), "DX DY DZ DRX DRY DRZ PRES", "_sph", "DR DT DP DRR DRT DRP PRES"),
        (ff.Cartesian.from_angles(0, 30), "SIXX SIYY SIZZ SIXY", "_user", "SIXX SIYY SIZZ SIXY SIXZ SIYZ"),
    ],
)
def test_component_names_say_what_a_result_holds_and_come_back(rng, frame, given, suffix, expected):
    mesh, width = box(), len(given.split()) or 6
    put(mesh.point_data, "F", rng.normal(size=(mesh.n_points, width)), given)
    out = ff.change_frame(mesh, frame, ["F"])
    assert names_of(out, "F" + suffix) == expected.split()
    back = ff.change_frame(out, ff.Global(), ["F" + suffix], suffix="")
    close(back["F" + suffix][:, :width], mesh["F"])
    assert names_of(back, "F" + suffix)[:width] == (given or "XX YY ZZ XY YZ XZ").split()


def test_a_point_on_the_axis_looks_to_its_cells():
    mesh = grid([(0, 0, 0), (1, 0, 0), (0, 1, 0), (-1, 0, 0)], (5, [0, 1, 2]), (5, [0, 2, 3]))
    mesh["U"] = np.tile([1.0, 2, 3], (4, 1))
    close(ff.change_frame(mesh, ff.Cylindrical(on_axis="error"))["U_cyl"][0], [2, -1, 3])
    close(ff.change_frame(mesh, ff.Spherical(on_axis="error"))["U_sph"][0], [2, -3, -1])


def test_complex_pairs_stay_pairs_and_share_their_nan(rng):
    mesh = box()
    mesh["U_real"], mesh["U_imag"] = rng.normal(size=(2, mesh.n_points, 3))
    mesh["U_imag"][4, 1] = np.nan
    mesh["pressure"] = rng.normal(size=mesh.n_points) * 1j
    out = ff.change_frame(mesh, CYLINDER)
    expected = turned_vectors(
        cylindrical_axes(mesh.points, CYLINDER.origin, CYLINDER.axis), mesh["U_real"] + 1j * mesh["U_imag"]
    )
    close(out["U_cyl_real"], expected.real)
    close(out["U_cyl_imag"], expected.imag)
    assert np.isnan(out["U_cyl_real"][4]).all()
    assert "pressure_cyl" not in out.array_names
    assert out["pressure"].dtype == complex


def test_engineering_shear_is_remembered(rng):
    mesh = box()
    mesh.cell_data["E"] = np.tile([0.0, 0, 0, 2, 0, 0], (mesh.n_cells, 1))
    out = ff.change_frame(mesh, ff.Cartesian.from_angles(45), hints=[ff.Field("E", shear="engineering")])
    close(out["E_user"], [1, -1, 0, 0, 0, 0])
    close(ff.change_frame(out, ff.Global(), ["E_user"])["E_user_global"], mesh["E"])


def test_stored_axes_on_points_serve_cells(rng):
    mesh = loaded(box(), rng)
    mesh["a"], mesh["b"] = np.tile([0.0, 2, 0], (mesh.n_points, 1)), np.tile([-1.0, 1, 0], (mesh.n_points, 1))
    out, expected = (
        ff.change_frame(mesh, frame, ["U", "S"], suffix="")
        for frame in (ff.FromArrays("a", "b"), ff.Cartesian.from_angles(90))
    )
    close(out["U"], expected["U"])
    close(out["S"], expected["S"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"arrays": ["V"]}, "no numeric array 'V'.*'U', 'S'"),
        ({"arrays": [ff.Field("U", kind="tensor")]}, "'U' has 3 columns.*Correct the kind"),
        ({"arrays": [ff.Field("S", components="XX YY")]}, "6 columns, but 2 components"),
        ({"arrays": ["T"]}, "'T' is not recognised.*a scalar"),
        ({"arrays": ["ids"]}, "integers"),
        ({"arrays": ["U"], "suffix": "_mine"}, "would replace the array 'U_mine'"),
        ({"source": "shell"}, "not a frame"),
        ({"order": "abaqus"}, "'input' or 'vtk'"),
        ({"frame": ff.FromArrays("a", "b")}, "lacks some of 'a', 'b'"),
        ({"frame": ff.FromArrays("U", "U")}, "parallel at 64 points"),
    ],
)
def test_refusals(rng, arguments, message):
    mesh = loaded(box(), rng)
    mesh["T"], mesh["U_mine"], mesh["ids"] = np.ones(64), np.ones(64), np.ones((64, 3), dtype=int)
    with pytest.raises(ff.FrameError, match=message):
        ff.change_frame(mesh, **{"frame": CYLINDER, **arguments})


def test_nothing_to_convert_is_an_error_unless_the_mesh_is_empty():
    with pytest.raises(ff.FrameError, match="No vector or tensor"):
        ff.change_frame(box(), CYLINDER)
    with pytest.raises(ff.FrameError, match="is a str"):
        ff.change_frame("tube.vtu", CYLINDER)
    assert ff.change_frame(pv.UnstructuredGrid(), CYLINDER, ["S"]).n_points == 0


def test_describe(rng):
    table = ff.describe(ff.change_frame(loaded(box(), rng), ff.Cylindrical(), ["S"]))
    assert [row[1:] for row in table.rows if row.name != "U"] == [
        ("S", "cell", "XX YY ZZ XY YZ XZ", "Global()", "symmetric tensor"),
        ("S_cyl", "cell", "RR TT ZZ RT TZ RZ", repr(ff.Cylindrical()), "symmetric tensor"),
    ]
    assert "S_cyl  cell" in table


def test_importing_needs_neither_pyvista_nor_h5py():
    script = "import sys, femframes, femframes.filters; assert not {'pyvista', 'h5py'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
    script = "import sys, femframes_core; assert 'vtkmodules' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)
