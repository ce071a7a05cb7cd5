"""The MED reader's first look, and Save Data, in the real ParaView."""

import json

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from aster_files import AsterFile, strip
from meshes import plate
from paraview_runs import finished, launcher, need, on_ranks, pvpython
from references import close
from support import shared

SCRIPT = """
import json, os
from paraview.simple import *
os.chdir({folder!r})
def choices(proxy, name):
    domain = proxy.GetProperty(name).SMProperty.FindDomain("vtkSMStringListDomain")
    return [domain.GetString(k) for k in range(domain.GetNumberOfStrings())]
shell = OpenDataFile({shell!r})
shell.UpdatePipeline()
turned = ChangeFrame(
    Input=shell, Frame="Shell", Direction=[1, 1, 1], SourceFrame="Shell", Arrays=["result__EFGE_ELNO"]
)
warp = WarpByVector(Input=shell)
warp.UpdatePipeline()
shell.Level = "Top"
shell.UpdatePipeline()
found = dict(
    offered=choices(turned, "Arrays"),
    cases=choices(shell, "Case"),
    top=shell.CellData["result__SIEF_ELGA_peak"].GetRange(0),
    turned=turned.CellData["result__EFGE_ELNO_local_peak"].GetRange(0),
    warped=warp.GetDataInformation().GetBounds(),
)
shell.Level = "All"
SaveData("turned.med", turned)

modes = OpenDataFile({modes!r})
SaveData("modes.med", ChangeFrame(Input=modes, Origin=[-1, -2, 0]), WriteTimeSteps=1)
modes.UpdatePipeline(modes.TimestepValues[7])
SaveData("mode.rmed", modes)
SaveData("cases.med", OpenDataFile("cases.rmed"), WriteTimeSteps=1)
SaveData("series.med", OpenDataFile("series.pvd"), WriteTimeSteps=1)
SaveData("sphere.med", Sphere(), WriteTimeSteps=1)
SaveData("no folder/sphere.med", Sphere())
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("med")
    with AsterFile(folder / "cases.rmed", *strip(1)) as file:
        for number in (1, 2):
            file.field("CASES___DEPL", "DX DY DZ DRX", "NOE", np.full((4, 4), number), step=(number, 999.999))
    steps = [plate(), plate()]
    for number, step in enumerate(steps):
        step["T"] = np.full(20, float(number))
    ff.write(folder / "series.pvd", steps, times=[0.5, 4])
    files = {"shell": str(shared("med/shell-cantilever.rmed")), "modes": str(shared("med/beam-modes.rmed"))}
    (folder / "script.py").write_text(SCRIPT.format(folder=str(folder), **files))
    done = pvpython(folder / "script.py")
    return folder, json.loads(done.stdout.splitlines()[-1]), done.stderr


@pytest.fixture(scope="module")
def shell():
    fields = ["result__DEPL", "result__EFGE_ELNO", "result__SIEF_ELGA"]
    mesh = ff.read(shared("med/shell-cantilever.rmed"), fields=fields)
    return ff.change_frame(mesh, ff.Shell((1, 1, 1)), "result__EFGE_ELNO", source=ff.Shell())


def test_a_shell_result_is_coloured_warped_and_turned_straight_from_the_reader(run, shell):
    _, found, _ = run
    assert "result__EFGE_ELNO" in found["offered"] and found["cases"] == ["All cases", "result"]
    for key, column in (
        ("top", shell["result__SIEF_ELGA"][2::3, 0]),
        ("turned", shell["result__EFGE_ELNO_local"][:, 0]),
    ):
        close(found[key], [column.min(), column.max()])
    close(found["warped"], pv.PolyData(shell.points + shell["result__DEPL"][:, :3]).bounds, 1e-6)


def test_save_data_keeps_fields_inside_cells_with_their_frames(run, shell):
    saved = ff.read(run[0] / "turned.med")
    assert not any(name.endswith(("_peak", "_Vector")) for name in saved.array_names)
    back = ff.change_frame(saved, ff.Shell(), "result__EFGE_ELNO_local", suffix="")
    close(back["result__EFGE_ELNO_local"], shell["result__EFGE_ELNO"])
    close(ff.gauss_points(saved).points, ff.gauss_points(shell).points)


def test_save_data_writes_one_step_or_all(run):
    folder, modes = run[0], shared("med/beam-modes.rmed")
    assert ff.list_steps(folder / "modes.med") == ff.list_steps(modes)
    assert ff.list_steps(folder / "mode.rmed") == ff.list_steps(modes)[7:8]
    expected = ff.change_frame(ff.read(modes, 11), ff.Cylindrical((-1, -2, 0)))
    close(ff.read(folder / "modes.med", 11)["modes___DEPL_cyl"], expected["modes___DEPL_cyl"])
    assert ff.list_steps(folder / "cases.med") == ff.list_steps(folder / "cases.rmed")
    assert [mesh["T"][0] for mesh in ff.read(folder / "series.med", time=[0.5, 4])] == [0, 1]
    assert ff.read(folder / "sphere.med").n_cells == 96


def test_a_fault_in_saving_is_one_message(run):
    assert run[2].count("Error in") == run[2].count("could not be written") == 1


def test_saving_on_several_ranks(tmp_path):
    ff.write(tmp_path / "a.vtu", plate())
    lines = [
        f"os.chdir({str(tmp_path)!r})",
        "SaveData('whole.med', OpenDataFile('a.vtu'))",
        "SaveData('b.med', Sphere())",
    ]
    (tmp_path / "script.py").write_text("\n".join(["import os", "from paraview.simple import *", *lines]))
    assert on_ranks(2, tmp_path / "script.py").stderr.count("spread over processes") == 1
    assert ff.read(tmp_path / "whole.med").n_cells == 12 and not (tmp_path / "b.med").exists()


def test_beams_alone_are_drawn_thick_unless_a_state_says_otherwise(tmp_path):
    need("xvfb-run")
    files = [str(shared(f"med/{name}.rmed")) for name in ("beam-frames", "solid-bar")]
    (tmp_path / "script.py").write_text(
        f"from paraview.simple import *\ndisplays = [Show(OpenDataFile(name)) for name in {files!r}]\n"
        "widths = [display.LineWidth for display in displays]\n"
        "displays[0].LineWidth = 1\nSaveState('a.pvsm')\nLoadState('a.pvsm')\n"
        "print(*widths, max(one.LineWidth for one in GetRepresentations().values() if hasattr(one, 'LineWidth')))"
    )
    # ParaView connects several times, and fails if the screen is resetting after the time before.
    screen = ["xvfb-run", "-a", "-s", "-screen 0 640x480x24 -noreset"]
    done = finished([*screen, *launcher("pvpython", "--dr", "script.py")], cwd=tmp_path)
    assert done.stdout.splitlines()[-1] == "5.0 1.0 1.0"
