"""Steps, odd names, damaged files and failed writes."""

import shutil

import h5py
import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from meshes import axes_of, box, grid, plate, reference_frames, volumes
from references import close
from support import names_of, put, shared

STATE = "ENS_MAA/mesh/-0000000000000000001-0000000000000000001"
REFERENCES = {name: case for name, *case in reference_frames()}


def series(times=(0.5, 1.0, 2.0)):
    steps = [plate() for _ in times]
    for step, time in zip(steps, times):
        step["T"] = np.full(20, time)
    return steps


@pytest.fixture
def path(tmp_path):
    ff.write(tmp_path / "a.med", series(), times=[0.5, 1, 2])
    return tmp_path / "a.med"


@pytest.mark.parametrize("name", REFERENCES)
def test_the_reference_frames_survive(tmp_path, name):
    mesh, frame, expected = REFERENCES[name]
    ff.write(tmp_path / "a.med", mesh, frame=frame)
    again = ff.read(tmp_path / "a.med")
    close([again.cell_data[f"REPLO_{k}"][0] for k in "123"], expected, 1e-8)
    for either in (frame, ff.FromArrays()):
        close(axes_of(ff.local_frames(again, either))[0], expected, 1e-8)


@pytest.mark.parametrize("suffix", [".med", ".pvd"])
def test_choosing_steps(tmp_path, suffix):
    path = tmp_path / f"a & b{suffix}"
    ff.write(path, iter(series()), times=[0.5, 1, 2])

    def values(*step, **choice):
        found = ff.read(path, *step, **choice)
        return [
            (one[0] if suffix == ".pvd" else one)["T"][0] for one in (found if isinstance(found, list) else [found])
        ]

    assert (values(), values(0), values([-2, 0]), values("all")) == ([2], [0.5], [1, 0.5], [0.5, 1, 2])
    assert values(time=1.0000005) == values(frequency=1.1, tolerance=0.2, absolute=True) == [1]
    assert values(order=2) == values(mode=2) == [1 if suffix == ".med" else 2]
    for choice, message in (
        ({"time": 1.00001}, r"No step has the time 1.00001.*at 0.5\).*at 1\).*at 2\)"),
        ({"step": 3}, "no step 3"),
        ({"order": 7}, "No step has the order number 7"),
        ({"time": 0.8, "tolerance": 0.9}, "Several steps"),
        ({"step": 0, "time": 1}, "only one"),
        ({"fields": ["U"]}, "no field 'U'.*'T'"),
    ):
        with pytest.raises(ff.FrameError, match=message):
            values(**choice)


def test_steps_of_real_files():
    modes = shared("med/beam-modes.rmed")
    assert np.array_equal(ff.read(modes, frequency=5.021625)["modes___DEPL"], ff.read(modes, mode=1)["modes___DEPL"])
    exodus = shared("vtk/moose-strip.e")
    reader = pv.get_reader(exodus)
    reader.set_active_time_point(2)
    chosen = ff.read(exodus, time=[reader.time_values[2], reader.time_values[-1]])
    assert np.array_equal(chosen[0][0][0]["stress_yy"], reader.read()[0][0]["stress_yy"])
    assert not np.array_equal(chosen[0][0][0]["stress_yy"], chosen[1][0][0]["stress_yy"])


def test_a_field_that_lacks_the_step_shows_its_latest_earlier_one_with_its_record(tmp_path):
    steps = series()
    steps[1]["U"] = np.tile([1.0, 2, 3], (20, 1))
    steps[1] = ff.change_frame(steps[1], ff.Cartesian.from_angles(90), suffix="")
    ff.write(tmp_path / "a.med", steps)
    assert "U" not in ff.read(tmp_path / "a.med", 0).array_names
    close(ff.change_frame(ff.read(tmp_path / "a.med"), ff.Global())["U_global"], [1, 2, 3])


def test_only_what_is_asked_for_is_read(path):
    with h5py.File(path, "r+") as file:
        del file["CHA/T"][f"{1:020d}{1:020d}"]["NOE/MED_NO_PROFILE_INTERNAL/CO"]
    assert ff.read(path)["T"][0] == 2
    assert "T" not in ff.read(path, 0, fields=[]).array_names
    with pytest.raises(ff.FrameError, match="damaged"):
        ff.read(path, 0)


def test_padding_is_dropped():
    mesh = ff.read(shared("med/version-2.3.med"))
    assert names_of(mesh, "U1______DEPL") == ["DX"]


def test_accents_spaces_capitals_and_latin_1(tmp_path):
    mesh, path = plate(), tmp_path / "pièce n°1.RMED"
    put(mesh.point_data, "x", np.ones((20, 2)), "é DY")
    ff.write(path, mesh)
    with h5py.File(path, "r+") as file:
        file["CHA"].move("x", "déplacement  ".encode("latin-1"))
    assert names_of(ff.read(path), "déplacement") == ["é", "DY"]


def test_mixed_cells_types_of_number_and_loose_field_data(tmp_path):
    voxel = pv.ImageData(dimensions=(2, 2, 2))
    mesh = grid(voxel.points, (3, [0, 1]), (11, range(8)), (8, range(4)), (9, [4, 5, 7, 6]))
    mesh.cell_data["id"], mesh.cell_data["part"] = np.arange(4), np.float32([np.nan, 1, np.nan, 3])
    mesh.point_data["p"], mesh.field_data["origin"] = np.full(8, 1 + 2j), [[1.0, 2, 3]]
    ff.write(tmp_path / "a.med", mesh)
    again = ff.read(tmp_path / "a.med")
    assert (again["id"].tolist(), again["id"].dtype.kind) == ((again["NumIdCell"] - 1).tolist(), "i")
    close(again["part"], mesh["part"][again["id"]])
    close(volumes(again), [1, 0, 0, 0])
    close(again.compute_cell_sizes()["Area"], [0, 1, 1, 0])
    assert (again["p_imag"][0], again.field_data["origin"].tolist()) == (2, [[1, 2, 3]])


def test_blocks_become_meshes(tmp_path):
    ff.write(tmp_path / "a.med", pv.MultiBlock({"first": series()[0], "second": series()[1]}))
    assert ff.read(tmp_path / "a.med", mesh="second")["T"][0] == 1


def replace(file, name, **options):
    attributes = dict(file[name].attrs)
    del file[name]
    file.create_dataset(name, **options).attrs.update(attributes)


def claim_too_much(file):
    replace(file, f"{STATE}/NOE/COO", shape=(3 << 30,), dtype=float, chunks=(1024,))
    file[f"{STATE}/NOE/COO"].attrs["NBR"] = 1 << 30


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda f: f[f"{STATE}/MAI/QU4/NOD"].write_direct(np.full(48, 21, np.int32)), "outside 1 to 20"),
        (lambda f: f[f"{STATE}/MAI/QU4/NOD"].write_direct(np.zeros(48, np.int32)), "outside 1 to 20"),
        (lambda f: f[f"{STATE}/MAI/QU4/NOD"].attrs.modify("NBR", 2_000_000_000), "48 values where 8000000000"),
        (lambda f: f[f"{STATE}/NOE/COO"].attrs.modify("NBR", 7), "60 coordinates for 7 nodes"),
        (claim_too_much, "does not hold"),
        (lambda f: f["CHA/T"].attrs.modify("NCO", 3), "20 values where 60"),
        (lambda f: f["CHA/T"].attrs.modify("NCO", 2_000_000_000), "components"),
        (lambda f: f["INFOS_GENERALES"].attrs.modify("MAJ", 9), "version 9.3"),
        (lambda f: f.pop("INFOS_GENERALES"), "not a MED file"),
        (lambda f: f.pop("ENS_MAA"), "holds no mesh"),
    ],
)
def test_files_that_do_not_add_up(path, damage, message):
    with h5py.File(path, "r+") as file:
        damage(file)
    with pytest.raises(ff.FrameError, match=message):
        ff.read(path)


@pytest.mark.parametrize("suffix", [".med", ".vtu"])
def test_files_that_are_not_what_they_say(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    with pytest.raises(FileNotFoundError, match="no file"):
        ff.read(path)
    ff.write(path, series()[0])
    whole = path.read_bytes()
    for content, message in (
        (whole[: len(whole) // 2], "truncated"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", "git lfs pull"),
        (b"", "empty"),
        (b"some text", "not a MED file|damaged"),
    ):
        path.write_bytes(content)
        with pytest.raises(ff.FrameError, match=message):
            ff.read(path)


def named(name, components=""):
    mesh = plate()
    put(mesh.point_data, name, np.ones(20), components)
    return mesh


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([plate(), box()], "changes from step to step"),
        ([plate(), "mesh"], "is a str"),
        ([named("T", "A"), named("T", "B")], "differ in type or components"),
        ([named("du/dx")], "no '/'"),
        ([named("x" * 65)], "too long"),
        ([named("T", "y" * 17)], "too long"),
        ([pv.Spline(np.eye(3), 9)], "MED has no type"),
        ([], "no steps"),
    ],
)
def test_a_failed_write_leaves_the_old_file(path, steps, message):
    before = path.read_bytes()
    with pytest.raises(ff.FrameError, match=message):
        ff.write(path, steps)
    assert (path.read_bytes(), list(path.parent.iterdir())) == (before, [path])


def test_other_formats_fail_as_cleanly(tmp_path):
    shutil.copy(__file__, tmp_path / "a.vtp")
    for name, mesh, message in (
        ("a.vtp", box(), "could not be written"),
        ("a.vtu", series(), "holds one step"),
        ("no/a.vtu", box(), "folder exists"),
    ):
        with pytest.raises(ff.FrameError, match=message):
            ff.write(tmp_path / name, mesh)
    assert [file.read_text()[:9] for file in tmp_path.iterdir()] == ['"""Steps,']


def test_an_integer_field_that_is_partial_at_one_step(tmp_path):
    steps = series((0, 1))
    steps[0]["T"], steps[1]["T"] = np.arange(20), np.where(np.arange(20) < 5, 7, np.nan)
    ff.write(tmp_path / "a.med", steps)
    close(ff.read(tmp_path / "a.med")["T"], steps[1]["T"])


def test_a_one_part_series_goes_back_to_one_dataset(tmp_path):
    ff.write(tmp_path / "a.pvd", series())
    ff.write(tmp_path / "b.pvd", ff.read(tmp_path / "a.pvd", "all"))
    ff.write(tmp_path / "c.vtu", ff.read(tmp_path / "b.pvd"))
    assert (ff.read(tmp_path / "c.vtu")["T"][0], (tmp_path / "b" / "0.vtu").exists()) == (2, True)
