"""What writing must not lose, and what it must not invent."""

import h5py
import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from med_oracle import assert_conforms, medcoupling, table
from meshes import plate
from references import close


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.med"


@pytest.mark.parametrize(
    ("values", "code"),
    [
        (np.float32([0.1, 2]), 4),
        (np.float64([0.1, 2]), 6),
        (np.uint8([0, 255]), 24),
        (np.int64([-1, 5]), 24),
        (np.int64([2**60 + 1, 5]), 26),
        (np.uint32([2**32 - 1, 0]), 26),
    ],
)
def test_the_type_of_number(path, values, code):
    mesh = plate()
    mesh.cell_data["a"] = values.repeat(6)
    for _ in range(2):
        ff.write(path, mesh)
        mesh = ff.read(path)
        assert (mesh["a"].dtype, mesh["a"].tolist()) == (values.dtype, values.repeat(6).tolist())
        with h5py.File(path) as file:
            assert file["CHA/a"].attrs["TYP"] == code
    theirs = medcoupling().MEDFileAnyTypeField1TS.New(str(path), "a").getUndergroundDataArray()
    close(table(theirs)[:, 0], values.repeat(6).astype(float), 0)


def test_a_later_step_that_needs_a_wider_type(path):
    values = [np.int16(3), np.float32(0.5), np.float64(0.1)]
    steps = [plate() for _ in values]
    for step, value in zip(steps, values):
        step["a"] = np.full(20, value)
    ff.write(path, steps)
    assert [mesh["a"][0] for mesh in ff.read(path, "all")] == values
    assert_conforms(path)


def test_units_and_integers_with_gaps(path):
    mc, copy = medcoupling(), path.with_name("b.med")
    mesh = mc.MEDCouplingCMesh("m")
    mesh.setCoords(mc.DataArrayDouble([0.0, 1, 2]), mc.DataArrayDouble([0.0, 1]))
    mesh = mesh.buildUnstructured()
    mesh.getCoords().setInfoOnComponents(["X [mm]", "Y [mm]"])
    mc.WriteMesh(str(path), mesh, True)
    field = mc.MEDCouplingFieldDouble(mc.ON_NODES)
    field.setName("U")
    field.setMesh(mesh)
    field.setTimeUnit("ms")
    field.setArray(mc.DataArrayDouble(np.ones((6, 3))))
    field.getArray().setInfoOnComponents(["DX [mm]", "DY [mm]", "DRZ [rad]"])
    mc.WriteFieldUsingAlreadyWrittenMesh(str(path), field)
    part, profile = mc.MEDCouplingFieldInt32(mc.ON_CELLS), mc.DataArrayInt([1])
    part.setName("flag")
    part.setMesh(mesh[[1]])
    part.setArray(mc.DataArrayInt32([7]))
    profile.setName("second")
    flags = mc.MEDFileInt32Field1TS()
    flags.setFieldProfile(part, mc.MEDFileMesh.New(str(path)), 0, profile)
    flags.write(str(path), 0)

    ff.write(path.with_suffix(".vtu"), ff.read(path))
    ff.write(copy, ff.read(path.with_suffix(".vtu")))
    again = mc.ReadField(str(copy), "U")
    assert (again.getArray().getInfoOnComponents(), again.getTimeUnit()) == (["DX [mm]", "DY [mm]", "DRZ [rad]"], "ms")
    assert again.getMesh().getCoords().getInfoOnComponents() == ["X [mm]", "Y [mm]"]
    assert mc.MEDFileInt32Field1TS(str(copy), "flag").getUndergroundDataArray().getValues() == [7]

    turned = ff.change_frame(ff.transform(ff.read(path), ff.Transform().rotate(30)), ff.Cartesian.from_angles(10, 20))
    ff.write(copy, turned)
    units = [text.split()[1] for text in mc.ReadField(str(copy), "U_user").getArray().getInfoOnComponents()]
    assert units == ["[mm]"] * 3 + ["[rad]"] * 3

    ff.write(copy, ff.transform(ff.read(path), ff.Transform().scale(1e-3), lengths="U"))
    again = mc.ReadField(str(copy), "U")
    assert again.getMesh().getCoords().getInfoOnComponents() == ["X", "Y"]
    assert "[mm]" not in again.getArray().getInfoOnComponent(0)


def test_names_that_had_to_change_come_back(path):
    blocks = {name: plate() for name in ("in/out", "in_out", "x" * 70)}
    for number, block in enumerate(blocks.values()):
        block["U"] = np.tile([1.0, number, 0], (20, 1))
        block["U_2"] = np.full(20, 10.0 + number)
    ff.write(path, ff.change_frame(pv.MultiBlock(blocks), ff.Cartesian.from_angles(90), "U", suffix=""))
    assert_conforms(path)
    for number, name in enumerate(blocks):
        mesh = ff.read(path, mesh=name, fields=["U", "U_2"])
        close(mesh["U_2"], 10 + number)
        close(ff.change_frame(mesh, ff.Global())["U_global"], [1, number, 0])


@pytest.mark.parametrize("how", ["points", "cells"])
def test_a_mesh_that_changes_in_place(path, how):
    def steps(mesh):
        yield mesh
        if how == "points":
            mesh.points[:] += 1
        else:
            pv.convert_array(mesh.GetCells().GetConnectivityArray())[:2] = mesh.cell_connectivity[1::-1].copy()
        yield mesh

    with pytest.raises(ff.FrameError, match="changes from step to step"):
        ff.write(path, steps(plate()))


@pytest.mark.parametrize("kind", ["image", "grid"])
def test_ghost_and_blanked_cells_are_left_out(path, kind):
    mesh = pv.ImageData(dimensions=(6, 2, 2))
    mesh = mesh if kind == "image" else mesh.cast_to_unstructured_grid()
    mesh["x"], mesh["id"] = mesh.points[:, 0], np.arange(5)
    mesh.cell_data["vtkGhostType"] = np.uint8([1, 0, 32, 0, 0])
    mesh.point_data["vtkGhostType"] = np.uint8(2 * (mesh.points[:, 0] == 5))
    ff.write(path, mesh)
    again = ff.read(path)
    assert (again["id"].tolist(), again.n_points, again.volume) == ([1, 3], 16, pytest.approx(2))
    close(again["x"], again.points[:, 0])
    mesh.cell_data["vtkGhostType"] = np.ones(5, np.uint8)
    with pytest.raises(ff.FrameError, match="only ghost and blanked cells"):
        ff.write(path, mesh)


@pytest.mark.parametrize("support", ["point", "cell"])
@pytest.mark.parametrize("frame", [ff.Cylindrical((-1, -1, 0)), ff.Shell((1, 2, 0)), ff.Cartesian.from_angles(30)])
def test_a_frame_and_its_hidden_table_come_back(path, frame, support):
    steps, values = [], np.random.default_rng(0).normal(size=(2, 20 if support == "point" else 12, 3))
    for own in values:
        getattr(mesh := plate(), f"{support}_data")["U"] = own
        steps.append(ff.change_frame(mesh, frame, "U", suffix=""))
    ff.write(path, steps)
    assert_conforms(path)
    for mesh, own in zip(ff.read(path, "all", fields="U"), values):
        [table] = [name for name in mesh.array_names if name.startswith("femframes_axes_")]
        array = getattr(mesh, f"{support}_data").VTKObject.GetArray(table)
        assert array.GetInformation().Has(array.GUI_HIDE())
        close(ff.change_frame(mesh.translate((5, 0, 0)), ff.Global(), "U")["U_global"], own, 1e-6)


def test_stored_axes_keep_their_names_unless_they_are_only_for_the_file(path):
    ff.write(path, ff.local_frames(plate(), ff.Shell((0, 1, 0))))
    close(ff.read(path)["frame_x"], [0, 1, 0])
    with h5py.File(path) as file:
        assert set(file["CHA"]) == {"REPLO_1", "REPLO_2", "REPLO_3"}
