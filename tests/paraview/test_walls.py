"""Through Wall, Linearise and Around Axis in the real ParaView, on one process and on two."""

import json

import numpy as np
import pytest
import pyvista as pv

from paraview_runs import on_ranks, pvpython
from references import close
from walls import lame_tube, lame_values

START = """
import json
from paraview.simple import *
from paraview import servermanager
from vtkmodules.util.numpy_support import vtk_to_numpy

def fetched(source, name, port=0):
    source.UpdatePipeline()
    data = servermanager.Fetch(source, idx=port)
    return vtk_to_numpy((data.GetRowData() if data.IsA("vtkTable") else data.GetPointData()).GetArray(name)).tolist()

tube = OpenDataFile({path!r})
"""
NUMBERS = """
line, skin, circle = ThroughWall(Input=tube, Point=[0, 49, 100]), Linearise(Input=tube), AroundAxis(Input=tube)
circle.Point = [50, 0, 100]
found = dict(membrane=fetched(line, "S_membrane")[0], oval=fetched(circle, "U_cyl R", 1)[:4])
found.update(worst=fetched(skin, "S_linear_mises", 1), range=skin.PointData["S_linear_mises"].GetRange())
"""
CHARTS = """
def chart(source, view):
    display = GetRepresentation(source, view)
    labels = dict(zip(display.SeriesLabel[::2], display.SeriesLabel[1::2]))
    curves = {name: labels[name] for name in display.SeriesVisibility}
    return [display.UseIndexForXAxis, display.XArrayName[0], view.LeftAxisTitle, curves]

views = [CreateView("XYChartView") for _ in range(2)]
for source, view, name in zip((line, circle), views, ("line", "circle")):
    Show(source, view)
    view.Update()
    found[name] = chart(source, view)
sheet = CreateView("SpreadSheetView")
Show(OutputPort(circle, 1), sheet)
sheet.FieldAssociation = "Point Data"  # as after a first Apply that failed
circle.Arrays = ["S"]
circle.UpdatePipeline()
found["sheet"] = sheet.SMProxy.GetProperty("FieldAssociation").GetElement(0)
found["circle of stress"] = chart(circle, views[1])
GetRepresentation(line, views[0]).SeriesVisibility = ["S_tresca"]
line.Point = [49, 0, 100]
line.UpdatePipeline()
found["own choice"] = list(chart(line, views[0])[3])

found["scalars"] = servermanager.Fetch(skin).GetPointData().GetScalars().GetName()
found["default point"] = list(ThroughWall(Input=tube).Point)
between = ThroughWall(Input=tube, Line="Between two points", Start=[70, 0, 100], End=[50, 0, 100])
found["from outside"] = fetched(between, "S_bending")[0]
warped = ThroughWall(Input=WarpByVector(Input=tube, Vectors=["POINTS", "U"], ScaleFactor=20), Point=[0, 49, 100])
found["after a warp"] = fetched(warped, "distance")[-1]
"""


def run(folder, start, *parts):
    tube = lame_tube(8)
    angles = np.arctan2(tube.points[:, 1], tube.points[:, 0])
    tube["U"] = tube.points * (1, 1, 0) * (0.01 + 0.004 * np.cos(2 * angles))[:, None]
    tube.save(folder / "tube.vtu")
    script = "\n".join([START.format(path=str(folder / "tube.vtu")), *parts, "print(json.dumps(found))"])
    (folder / "script.py").write_text(script)
    done = start(folder / "script.py")
    assert "Error" not in done.stderr and "Warning in" not in done.stderr, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def check_numbers(found):
    close(found["membrane"][:3], lame_values()[0], 0.005)
    close(found["oval"], [0.5, 0, 0.2, 0], 0.005)
    assert len(found["worst"]) == 5 and found["worst"][0] == pytest.approx(found["range"][1])
    assert found["worst"][0] == pytest.approx(33.72611, rel=0.005)


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    return run(tmp_path_factory.mktemp("walls"), pvpython, NUMBERS, CHARTS)


def test_the_numbers_are_lames(found):
    check_numbers(found)
    close(found["from outside"][:3], -lame_values()[1], 0.01)


def test_two_processes_give_the_same(tmp_path):
    spread = "tube = RedistributeDataSet(Input=tube)"
    check_numbers(run(tmp_path, lambda script: on_ranks(2, script), spread, NUMBERS))


def test_the_charts_open_with_their_curves(found):
    curves = {"S_mises": "total", "S_membrane_mises": "membrane", "S_linear_mises": "membrane + bending"}
    assert found["line"] == [0, "distance", "von Mises of S", curves]
    assert found["circle"] == [0, "angle", "U_cyl", {f"U_cyl_{axis}": axis for axis in "RTZ"}]


def test_the_curves_follow_the_arrays_but_not_the_point(found):
    assert sorted(found["circle of stress"][3].values()) == ["RR", "RT", "RZ", "TT", "TZ", "ZZ"]
    assert found["own choice"] == ["S_tresca"]


def test_the_first_look(found):
    assert (found["scalars"], found["default point"]) == ("S_linear_mises", [0, 0, 100])


def test_the_spreadsheet_shows_the_rows_of_the_harmonics(found):
    assert found["sheet"] == pv.FieldAssociation.ROW.value


def test_a_warp_does_not_change_the_thickness(found):
    assert found["after a warp"] == pytest.approx(20, rel=1e-4)
