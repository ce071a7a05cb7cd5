"""What ParaView's real window shows, on a virtual screen."""

import json
import os
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from meshes import plate
from paraview_runs import finished, launcher, need, pvpython
from references import close
from support import ROOT, put, shared

TENSOR = "XX YY ZZ XY YZ XZ"
ORDINARY_FILES = ("med/shell-cantilever.rmed", "med/pipes.rmed", "med/beam-frames.rmed", "vtk/moose-strip.e")


class Session(NamedTuple):
    folder: Path
    seen: dict
    messages: str


def write_inputs(folder):
    first, second, modes = plate(), plate(), plate()
    x = first.points[:, 0] / first.points[:, 0].max()
    put(first.point_data, "S", np.outer(1 + x, [100, 10, 0, 0, 0, 0]), TENSOR)
    first["U"] = np.outer(x, [0.5, 0, 0])
    put(second.point_data, "stress", np.outer(1 + x, [7, 0, 0, 0, 0, 0]), TENSOR)
    modes["U_1"], modes["U_2"] = np.outer(x, [0, 0, 1]), np.outer(x**2, [0, 1, 0])
    for name, mesh in {"first": first, "second": second, "modes": modes}.items():
        mesh.save(folder / f"{name}.vtu")
    (folder / "files.json").write_text(json.dumps([str(shared(name)) for name in ORDINARY_FILES]))


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    need("xvfb-run")
    folder = tmp_path_factory.mktemp("window")
    write_inputs(folder)
    places = {"FEMFRAMES_WORK": str(folder), "FEMFRAMES_EXAMPLES": str(ROOT / "examples")}
    command = launcher("paraview", "--dr", f"--script={Path(__file__).with_name('in_window.py')}")
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1280x960x24 -noreset"]
    done = finished([*screen, *command], env=os.environ | places)
    return Session(folder, json.loads((folder / "seen.json").read_text()), done.stdout + done.stderr)


@pytest.mark.parametrize(
    ("change", "array", "values"),
    [
        ("first", "S_user XX", (100, 200)),
        ("angle", "S_user XX", (10, 20)),
        ("frame", "S_local XX", (100, 200)),
        ("arrays", "U_local X", (0, 0.5)),
        ("input", "stress_local XX", (7, 14)),
    ],
)
def test_after_a_change_the_new_result_has_the_only_legend(session, change, array, values):
    seen = session.seen["changes"][change]
    assert (seen["array"], seen["legends"]) == (array, [array])
    close(seen["range"], values, 1e-6)


def test_the_list_has_the_arrays_of_the_new_input(session):
    assert session.seen["changes"]["list"] == ["stress"]


def test_colours_that_the_user_chose_stay(session):
    assert session.seen["own_colours"] == "U"


def test_a_warp_keeps_the_mode_that_was_shown(session):
    assert session.seen["warp"] == ["U_2", "U_2"]


def test_the_legend_names_the_governing_case(session):
    assert session.seen["governing_case"] == [["0", "up", "1", "down"], ["0", "a", "1", "b", "2", "c"]]


def test_the_camera_takes_in_a_whole_model(session):
    close(session.seen["whole_model"], (0, plate().center[1], 0), 1e-6)


def test_a_chart_starts_with_results_alone(session):
    series = session.seen["charts_and_tables"]
    assert "STRESS_cyl STT" in series
    assert [name for name in series if not name.startswith(("STRESS", "DISP"))] == []


def test_an_exported_spreadsheet_has_no_table_of_axes(session):
    columns = (session.folder / "table.csv").read_text().partition("\n")[0]
    assert "STRESS_cyl" in columns and "original_node_ids" in columns
    assert "femframes" not in columns


def test_a_mode_has_the_clock_for_as_long_as_it_plays(session):
    seen = session.seen["playing"]
    assert (seen["step"], seen["times"], seen["loops"]) == ("1: 2", list(range(0, 360, 10)), 1)
    assert seen["after"] == [[1, 2, 3], 2, 0]


def test_output_messages_stays_shut_on_ordinary_work(session):
    assert not re.search("warn|err", session.messages.partition("work ordinary_work")[2], re.IGNORECASE)


def test_a_state_reloads_in_silence(session):
    script = session.folder / "reload.py"
    script.write_text(
        "from paraview.simple import *\n"
        f"LoadState({str(session.folder / 'state.pvsm')!r})\n"
        "for source in GetSources().values():\n"
        "    source.UpdatePipeline()\n"
        "    print(source.GetDataInformation().GetNumberOfCells() > 0)"
    )
    done = pvpython(script)
    assert done.stdout.split() == ["True"] * 9
    said = re.sub(".*bad X server connection.*", "", done.stderr)  # ParaView 6 says so, and renders off screen
    assert not re.search("warn|err", said, re.IGNORECASE)


def test_a_readers_report_says_what_is_missing(session):
    reports = session.seen["ordinary_work"]
    assert "The first step has no results, or only zeros." in reports["pipes.rmed"]
    assert "The first step has no results for" in reports["beam-frames.rmed"]
    assert "'result__SIGM_ELNO'" in reports["shell-cantilever.rmed"]
