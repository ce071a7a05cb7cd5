"""The steps that pyvista does not show, and the formats that it does not read."""

import os
import subprocess
import sys
from importlib.util import find_spec

import h5py
import meshio
import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from meshes import plate

PLUG_IN = """
import pyvista as pv

class StepReader:
    def __init__(self, path):
        self.index = 0

    @property
    def time_values(self):
        return [0.5, 1.0, 2.0]

    def set_active_time_point(self, index):
        self.index = index

    def read(self):
        mesh = pv.Plane()
        mesh["T"] = [10.0 * self.time_values[self.index]] * mesh.n_points
        return mesh

def read(path, *, time_point=0):
    reader = StepReader(path)
    reader.set_active_time_point(time_point)
    return reader.read()

def read_other(path):
    return pv.Plane()
"""


@pytest.fixture
def plug_in(tmp_path, monkeypatch):
    """A package laid out as pyvista-frd-reader is, for files named .steps."""
    from pyvista.core.utilities import reader_registry

    (tmp_path / "steps_plug_in.py").write_text(PLUG_IN)
    (tmp_path / "job.steps").write_text("three steps")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    registered, module = reader_registry._save_registry_state(), __import__("steps_plug_in")
    pv.register_reader(".steps", module.read)
    yield module
    reader_registry._restore_registry_state(registered)
    del sys.modules["steps_plug_in"]


def test_the_steps_of_a_plug_in(plug_in):
    assert [step.time for step in ff.list_steps("job.steps")] == [0.5, 1, 2]
    assert ff.read("job.steps")["T"][0] == 20
    assert [mesh["T"][0] for mesh in ff.read("job.steps", time=[1, 0.5])] == [10, 5]


def test_a_plug_in_whose_steps_cannot_be_found_is_told_of(plug_in):
    pv.register_reader(".other", plug_in.read_other)
    with pytest.warns(ff.FrameWarning, match="does not list the steps"):
        assert ff.read("job.steps")["T"][0] == 5


def test_a_plug_in_without_steps_needs_no_warning(plug_in):
    del plug_in.StepReader
    pv.register_reader(".steps", plug_in.read_other, override=True)
    assert ff.read("job.steps").n_cells == 100


def write_transient_vtkhdf(path, times):
    """One triangle, with T = 10 t, after VTK's description of the format."""
    with h5py.File(path, "w") as file:
        root, count = file.create_group("VTKHDF"), len(times)
        root.attrs["Version"], root.attrs["Type"] = [2, 0], np.bytes_("UnstructuredGrid")
        root.update(NumberOfPoints=[3], NumberOfCells=[1], NumberOfConnectivityIds=[3])
        root.update(Points=np.eye(3), Connectivity=[0, 1, 2], Offsets=[0, 3], Types=np.uint8([5]))
        root["PointData/T"] = np.repeat(10.0 * np.array(times), 3)
        steps, zeros = root.create_group("Steps"), np.zeros(count, dtype=np.int64)
        steps.attrs["NSteps"] = count
        steps.update(Values=times, PartOffsets=zeros, NumberOfParts=zeros + 1, PointOffsets=zeros)
        steps.update(CellOffsets=zeros[:, None], ConnectivityIdOffsets=zeros[:, None])
        steps["PointDataOffsets/T"] = 3 * np.arange(count)


@pytest.mark.skipif(tuple(pv.vtk_version_info) < (9, 3), reason="VTKHDF has steps since VTK 9.3")
def test_the_steps_of_a_vtk_reader_that_pyvista_passes_over(tmp_path):
    write_transient_vtkhdf(path := tmp_path / "job.vtkhdf", [0.5, 1, 2])
    assert ff.read(path)["T"][0] == 20
    assert [mesh["T"][0] for mesh in ff.read(path, step="all")] == [5, 10, 20]
    assert ff.read(path, time=1)["TimeValue"] == 1


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("file.rst", "ansys-mapdl-reader"),
        ("JOB.OP2", "pyNastran"),
        ("job.odb", "ODB2VTK"),
        ("d3plot", "vtkLSDynaReader"),
        ("crashA001", "anim_to_vtk"),
        ("job.xyz", "No reader is known"),
        ("job", "No reader is known"),
        *[("job.pv", "pyvista-zstd|No reader")] * (find_spec("pyvista_zstd") is None),
    ],
)
def test_a_format_without_a_reader_is_not_called_damaged(name, advice, tmp_path):
    (tmp_path / name).write_bytes(bytes(range(256)) * 16)
    with pytest.raises(ff.FrameError, match=advice) as refusal:
        ff.read(tmp_path / name)
    assert "damaged" not in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("job.dat", "\n displacements (vx,vy,vz) for set NALL and time  0.1000000E+01\n\n  1  0.0 0.0 0.0\n"),
        ("job.inp", "*NODE, NSET=NALL\n1, 0, 0, 0\n*STEP\n*STATIC\n*END STEP\n"),
    ],
    ids=["dat", "inp"],
)
def test_the_other_files_of_a_calculix_job_point_to_its_results(name, text, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(ff.FrameError, match=r"\.frd file"):
        ff.read(tmp_path / name)


def test_a_format_of_meshio(tmp_path, monkeypatch):
    mesh = plate()
    meshio.write(tmp_path / "plate.mdpa", meshio.Mesh(mesh.points, {"quad": mesh.cells.reshape(-1, 5)[:, 1:]}))
    assert ff.read(tmp_path / "plate.mdpa").n_cells == mesh.n_cells
    monkeypatch.setitem(sys.modules, "meshio", None)
    with pytest.raises(ff.FrameError, match="pip install meshio"):
        ff.read(tmp_path / "plate.mdpa")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_a_plot_that_is_not_shown_needs_no_display():
    """VTK before 9.4 ends the process when a window is tried."""
    script = (
        "import pyvista as pv, femframes as ff\n"
        "plotter = ff.plot_frames(pv.Plane(), ff.Shell((1, 0, 0)), show=False)\n"
        "assert len(plotter.meshes) == 4\n"
        "plotter.close()"
    )
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and "PYVISTA" not in name}
    assert subprocess.run([sys.executable, "-c", script], env=environment).returncode == 0
