"""Writing never loses, and reading never trusts."""

import gc
import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import h5py
import meshio
import numpy as np
import pytest
import pyvista as pv
from scipy.io import netcdf_file

import femframes as ff
from meshes import box, plate
from references import as_columns, as_matrices, close, turned
from support import names_of, put, shared

ORDER = "XX YY ZZ XY XZ YZ"
TURN = ff.Cartesian.from_angles(30, 20, 10)


def stressed(mesh, name="S"):
    put(mesh.point_data, name, np.random.default_rng(1).normal(size=(mesh.n_points, 6)), ORDER)
    return mesh


def command(*arguments, **options):
    return subprocess.run(
        [sys.executable, "-m", "femframes", *map(str, arguments)], capture_output=True, text=True, **options
    )


def one_line(done, text):
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1), done.stderr
    assert text in done.stderr


@pytest.mark.parametrize("suffix", [".vtu", ".vtk", ".vtkhdf", ".vtm", ".pvd"])
@pytest.mark.parametrize("name", ["R&D <a> \"b\" 'c' &amp;", "tab\tand\nline", "é 1.5/s", "50%20"])
def test_names_stay_text(tmp_path, name, suffix):
    mesh = stressed(plate(), name)
    put(mesh.cell_data, "named", np.ones((12, 2)), "a<&> b")
    mesh.field_data[name + "!"] = [1.0]
    mesh = ff.change_frame(mesh, TURN, name)
    before = mesh.array_names, names_of(mesh, "named")
    ff.write(tmp_path / f"a{suffix}", pv.MultiBlock({"R&D": mesh}) if suffix == ".vtm" else mesh)
    assert (mesh.array_names, names_of(mesh, "named")) == before
    again = ff.read(tmp_path / f"a{suffix}")
    again = again[0] if isinstance(again, pv.MultiBlock) else again
    assert set(again.array_names) >= set(mesh.array_names)
    assert (names_of(again, "named"), names_of(again, name)) == (["a<&>", "b"], ORDER.split())
    close(ff.change_frame(again, ff.Global(), name + "_user", suffix="")[name + "_user"], mesh[name])


def test_a_name_that_xml_cannot_hold_leaves_the_old_file(tmp_path):
    ff.write(tmp_path / "a.vtu", stressed(plate()))
    with pytest.raises(ff.FrameError, match="control character"):
        ff.write(tmp_path / "a.vtu", stressed(plate(), "bell\a"))
    assert "S" in ff.read(tmp_path / "a.vtu").array_names


def test_the_order_is_in_the_record_for_readers_that_restore_no_names(tmp_path):
    mesh = ff.change_frame(stressed(box()), ff.Cylindrical())
    ff.write(tmp_path / "a.vtkhdf", mesh)
    bare = pv.read(tmp_path / "a.vtkhdf")
    assert names_of(bare, "S") == [None] * 6
    expected = as_columns(turned(TURN.axes(), as_matrices(mesh["S"], ORDER)), ORDER)
    for name in ("S", "S_cyl"):
        close(ff.change_frame(bare, TURN, name, suffix="")[name], expected)


@pytest.mark.skipif(".vtkhdf" not in pv.MultiBlock._WRITERS, reason="this pyvista writes no blocks to .vtkhdf")
def test_the_blocks_of_a_vtkhdf_file_keep_their_names_and_frames(tmp_path):
    mesh = ff.change_frame(stressed(box(), "S.1"), TURN)
    blocks = pv.MultiBlock({"z": stressed(box()), "a": pv.MultiBlock({"b": mesh})})
    ff.write(tmp_path / "a.vtkhdf", blocks)
    found = ff.read(tmp_path / "a.vtkhdf")
    assert names_of(found["z"], "S") == ORDER.split()
    assert ff.frame_of(found["a"]["b"], "S.1_user") == TURN
    for name in ("z", "x/y"):
        blocks.set_block_name(1, name)
        with pytest.raises(ff.FrameError, match="Rename the block"):
            ff.write(tmp_path / "a.vtkhdf", blocks)


def test_a_format_for_bare_surfaces_says_what_it_drops(tmp_path):
    ff.write(tmp_path / "a.stl", pv.Plane())
    with pytest.warns(ff.FrameWarning, match="'S' are not written"):
        ff.write(
            tmp_path / "a.stl", stressed(plate().extract_surface(algorithm=None, pass_pointid=False, pass_cellid=False))
        )


@pytest.mark.parametrize(("name", "protected"), [("a.vtu", "a.vtu"), ("a.med", "a.med"), ("a.pvd", "a/0.vtu")])
def test_a_write_protected_file_stays(tmp_path, name, protected):
    ff.write(tmp_path / name, stressed(plate()))
    (tmp_path / protected).chmod(0o444)
    before = {file: file.read_bytes() for file in tmp_path.rglob("*.*")}
    with pytest.raises(ff.FrameError, match="write-protected"):
        ff.write(tmp_path / name, plate(), times=[7])
    assert {file: file.read_bytes() for file in tmp_path.rglob("*.*")} == before


def test_a_process_that_is_told_to_stop_leaves_no_scratch_folder(tmp_path):
    script = "import itertools, femframes as ff, pyvista as pv; ff.write('a.pvd', itertools.repeat(pv.Box(), 10**5))"
    process = subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path)
    while not list(tmp_path.rglob("*.vtp")) and process.poll() is None:
        time.sleep(0.02)
    process.terminate()
    assert (process.wait(), list(tmp_path.iterdir())) == (-signal.SIGTERM, [])
    ff.write(tmp_path / "b.vtu", plate())
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


@pytest.mark.parametrize("suffix", [".vtu", ".vtk", ".pvd", ".vtkhdf"])
def test_a_full_disk_is_one_line_and_leaves_the_old_file(tmp_path, suffix):
    def small_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    ff.write(tmp_path / "a.vtu", stressed(plate(60, 60)))
    old = tmp_path / f"b{suffix}"
    old.write_text("old")
    one_line(
        command("change-frame", tmp_path / "a.vtu", old, "--frame", "cartesian 30", preexec_fn=small_files), "room"
    )
    assert (old.read_text(), sorted(os.listdir(tmp_path))) == ("old", ["a.vtu", old.name])


def surface():
    return pv.PolyData(np.array(plate(6, 6).points), plate(6, 6).cells) + pv.Triangle()


def exodus(path):
    with netcdf_file(path, "w", version=2) as file:
        file.api_version = file.version = np.float32(5.2)
        file.floating_point_word_size, file.file_size, file.title = 8, 1, "test"
        sizes = {"time_step": None, "len_name": 33, "num_dim": 3, "num_nodes": 4, "num_elem": 1, "num_el_blk": 1}
        for name, size in (sizes | {"num_el_in_blk1": 1, "num_nod_per_el1": 4, "num_elem_var": 1}).items():
            file.createDimension(name, size)
        variables = {f"coord{axis}": ("d", "num_nodes", row) for axis, row in zip("xyz", np.eye(4)[1:])}
        variables |= {"eb_status": ("i", "num_el_blk", [1]), "eb_prop1": ("i", "num_el_blk", [1])}
        variables |= {"connect1": ("i", "num_el_in_blk1 num_nod_per_el1", [[1, 2, 3, 4]])}
        variables |= {"name_elem_var": ("c", "num_elem_var len_name", np.array([list("T".ljust(33, "\0"))], "S1"))}
        variables |= {"time_whole": ("d", "time_step", [0.0, 1])}
        variables |= {"vals_elem_var1eb1": ("d", "time_step num_el_in_blk1", [[1.0], [2]])}
        for name, (kind, dimensions, values) in variables.items():
            file.createVariable(name, kind, dimensions.split())[:] = values
        file.variables["eb_prop1"].name, file.variables["connect1"].elem_type = "ID", "TETRA"


WRITERS = {
    "a.vtu": lambda path: stressed(plate(6, 6)).save(path),
    "a.vtk": lambda path: stressed(plate(6, 6)).save(path),
    "text.vtk": lambda path: stressed(plate(6, 6)).save(path, binary=False),
    "a.vtkhdf": lambda path: stressed(plate(6, 6)).save(path),
    "a.ply": lambda path: surface().save(path),
    "text.ply": lambda path: surface().save(path, binary=False),
    "a.stl": lambda path: surface().save(path),
    "a.e": exodus,
    "a.xdmf": lambda path: meshio.write(path, pv.to_meshio(stressed(plate(6, 6)))),
    "moose.e": lambda path: shutil.copyfile(shared("vtk/moose-strip.e"), path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_truncated_files_are_refused(tmp_path, name, capfd):
    path = tmp_path / name
    WRITERS[name](path)
    whole = path.read_bytes()
    assert ff.read(path).bounds[1] > 0
    capfd.readouterr()
    for size in [*np.random.default_rng(3).integers(20, len(whole) - 4, 25), len(whole) - 4]:
        path.write_bytes(whole[:size])
        with pytest.raises(ff.FrameError, match="truncated"):
            ff.read(path)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("name", "side"),
    [
        ("a.xdmf", "a.h5"),
        ("a.pvd", "a/0.vtu"),
        ("a.vtm", "a/a_0.vtu"),
        ("a.0.case", "a.0.00000.geo"),
        ("a.0.case", "a.0.00000_n.T"),
    ],
)
@pytest.mark.parametrize("damage", ["missing", "truncated"])
def test_a_side_file_that_is_missing_or_cut_short_is_one_line(tmp_path, name, side, damage):
    mesh = plate(6, 6)
    mesh["T"] = np.arange(49.0)
    if name == "a.xdmf":
        WRITERS[name](tmp_path / name)
    elif name == "a.0.case":
        mesh.save(tmp_path / "a.case")
    else:
        ff.write(tmp_path / name, pv.MultiBlock([mesh]))
    assert ff.read(tmp_path / name).bounds[1] == 1
    whole = (tmp_path / side).read_bytes()
    (tmp_path / side).unlink() if damage == "missing" else (tmp_path / side).write_bytes(whole[: len(whole) * 3 // 4])
    one_line(command("info", tmp_path / name), "error")


def test_an_xdmf_file_whose_table_is_missing(tmp_path):
    WRITERS["a.xdmf"](tmp_path / "a.xdmf")
    with h5py.File(tmp_path / "a.h5", "a") as file:
        del file["data1"]
    with pytest.raises(ff.FrameError, match="lacks the data '/data1'"):
        ff.read(tmp_path / "a.xdmf")


def test_a_file_that_meshio_cannot_read_does_not_end_the_process(tmp_path):
    (tmp_path / "a.msh").write_text("not a mesh")
    with pytest.raises(ff.FrameError, match="cannot be read"):
        ff.read(tmp_path / "a.msh")


def test_an_openfoam_case_opens_by_its_empty_marker(tmp_path):
    files = {
        "points": ("vectorField", "4((0 0 0)(2 0 0)(0 2 0)(0 0 3))"),
        "faces": ("faceList", "4(3(0 2 1) 3(0 1 3) 3(1 2 3) 3(0 3 2))"),
        "owner": ("labelList", "4(0 0 0 0)"),
        "neighbour": ("labelList", "0()"),
        "boundary": ("polyBoundaryMesh", "1(all { type wall; nFaces 4; startFace 0; })"),
    }
    (tmp_path / "constant" / "polyMesh").mkdir(parents=True)
    for name, (kind, body) in files.items():
        header = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {name}; }}"
        (tmp_path / "constant" / "polyMesh" / name).write_text(f"{header}\n{body}\n")
    (tmp_path / "case.foam").touch()
    close(ff.read(tmp_path / "case.foam")["internalMesh"].volume, 2, 1e-6)


def test_blocks_that_cannot_be_moved_are_not_left_behind():
    from vtkmodules.vtkFiltersAMR import vtkImageToAMR
    from vtkmodules.vtkFiltersSources import vtkRandomHyperTreeGridSource

    tree, adaptive, blocks = vtkRandomHyperTreeGridSource(), vtkImageToAMR(), pv.MultiBlock([stressed(box())])
    adaptive.SetInputData(stressed(pv.ImageData(dimensions=(9, 9, 9))))
    for source in (tree, adaptive):
        source.Update()
    plain = blocks.NewInstance()
    for number, block in enumerate([blocks[0], tree.GetOutput()]):
        plain.SetBlock(number, block)
    for data, message in (
        (plain, "'vtkHyperTreeGrid' cannot be moved"),
        (adaptive.GetOutputDataObject(0), "cannot hold"),
    ):
        with pytest.raises(ff.FrameError, match=message):
            ff.transform(data, ff.Transform().translate((1, 0, 0)))
    with pytest.warns(ff.FrameWarning, match="passed over"):
        ff.change_frame(plain, TURN, "S")
    assert "S_user" in {
        row.name for row in ff.describe(ff.change_frame(adaptive.GetOutputDataObject(0), TURN, "S")).rows
    }


def test_an_absurd_range_is_one_line(tmp_path):
    ff.write(tmp_path / "a.vtu", stressed(plate()))
    done = command("change-frame", tmp_path / "a.vtu", tmp_path / "b.vtu", "--region", "ids=0-900000000", "global")
    one_line(done, "would need")


def test_the_blocks_of_a_step_outlive_the_garbage_collector(tmp_path):
    ff.write(tmp_path / "a.pvd", [plate()] * 2)
    step = ff.read(tmp_path / "a.pvd")
    gc.collect()
    assert ff.local_frames(step, ff.Shell())[0]["frame_z"][0, 2] == step[0].points.max()


def test_the_nested_blocks_of_an_input_outlive_the_garbage_collector():
    """pyvista holds them weakly, so one that is caught in a reference cycle loses its attributes."""
    mesh = ff.read(shared("solvers/nimble-cube.e"))
    ff.equivalents(mesh)
    gc.collect()
    assert "displacement_" in mesh[0][0].array_names
