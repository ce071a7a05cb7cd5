"""Loading the plugin, its panels, and keeping its properties in states."""

import json
import os
from pathlib import Path

import pytest

from femframes import filters
from femframes._filters.properties import Choice
from femframes._paraview.launcher import export
from paraview_runs import finished, need, pvpython
from references import close
from support import ROOT, shared

HERE = Path(__file__).parent
RELEASED = HERE / "released"
USE = """
import sys
from paraview.simple import *
{load}
change = ChangeFrame(Input=Sphere(), Frame="Spherical", Axis=[1, 2, 3])
print(round(change.PointData["Normals_sph"].GetRange(0)[0], 5), "pyvista" in sys.modules)
"""


def last_line(done):
    return done.stdout.splitlines()[-1]


@pytest.mark.parametrize("way", ["PV_PLUGIN_PATH", "Manage Plugins", "clone"])
def test_it_loads_with_nothing_but_paraview(tmp_path, way):
    need("pvpython")
    plugin = (
        ROOT / "plugin/femframes/paraview/femframes_plugin.py" if way == "clone" else export(tmp_path / "plug in é")
    )
    environment = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "PV_", "VIRTUAL"))}
    if "5.11" in finished(["pvpython", "--version"]).stdout:  # Debian 12's loader fails before any plugin's first line
        environment["PYTHONPATH"] = str(export(tmp_path / "fix").parent / "debian12")
    if way == "PV_PLUGIN_PATH":
        environment[way] = str(plugin.parent)
    script = tmp_path / "use.py"
    script.write_text(USE.format(load="" if way in environment else f"LoadPlugin({str(plugin)!a}, ns=globals())"))
    assert last_line(finished(["pvpython", "--dr", script], env=environment)) == "1.0 False"


def test_a_paraview_without_h5py_says_so(tmp_path):
    script = tmp_path / "use.py"
    lines = ["import sys; sys.modules['h5py'] = None", "from paraview.simple import *"]
    script.write_text(
        "\n".join([*lines, f"OpenDataFile({str(ROOT / 'tests' / 'data' / 'sample.med')!r}).UpdatePipeline()"])
    )
    assert pvpython(script).stderr.count("need the Python package h5py") == 1


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("states")
    return folder, json.loads(last_line(pvpython(HERE / "states.py", "save", folder, shared("med/solid-bar.rmed"))))


@pytest.mark.parametrize("name", ["state.pvsm", "state.py", "trace.py"])
def test_every_property_survives_in_a_new_process(saved, name):
    folder, before = saved
    assert len(before) == len(filters.__all__) - 1  # of the readers, only that of MED is opened
    assert json.loads(last_line(pvpython(HERE / "states.py", "load", folder / name))) == before


def test_the_released_properties_and_choices_are_all_still_there():
    """States hold the names of properties and the positions of choices, so these may only be added to."""
    for name, released in json.loads((RELEASED / "properties.json").read_text()).items():
        declared = {one.name: one for one in getattr(filters, name).properties()}
        for key, choices in released.items():
            now = declared[key].choices if isinstance(declared[key], Choice) else getattr(declared[key], "columns", ())
            assert list(now[: len(choices)]) == choices


@pytest.mark.parametrize("name", ["state-1.pvsm", "state-1.py.txt"])
def test_a_released_state_gives_the_values_that_it_gave(name, monkeypatch):
    monkeypatch.chdir(ROOT / "tests" / "data")
    done = pvpython(HERE / "state_values.py", RELEASED / name)
    assert "Error" not in done.stderr
    now = json.loads(last_line(done))
    for key, values in json.loads((RELEASED / "state-1.json").read_text()).items():
        close(now[key], values, 1e-11)


@pytest.mark.parametrize("name", filters.__all__)
def test_every_property_has_a_tooltip(name):
    assert all(len(one.help) > 10 for one in getattr(filters, name).properties())


def test_the_lists_and_the_report_of_a_panel(tmp_path):
    script = tmp_path / "use.py"
    script.write_text(
        "from paraview.simple import *\n"
        f"reader = OpenDataFile({str(ROOT / 'tests' / 'data' / 'sample.med')!r})\n"
        "reader.UpdatePipeline()\n"
        "change = ChangeFrame(Input=reader, Frame='Cartesian')\n"
        "for name in ('Arrays', 'Region1'):\n"
        "    listed = change.GetProperty(name).SMProperty.FindDomain('vtkSMStringListDomain')\n"
        "    print(*map(listed.GetString, range(listed.GetNumberOfStrings())))\n"
        "change.UpdatePipeline()\n"
        "change.UpdatePropertyInformation()\n"
        "print(change.GetPropertyValue('Report'))"
    )
    arrays, regions, *report = pvpython(script).stdout.splitlines()
    assert (sorted(arrays.split()), regions) == (["SIEF_ELGA", "SIEF_ELNO", "U"], "None group=LEFT")
    assert report[0] == "Changed the frame to Cartesian."
    assert any(line.startswith("U: vector, in Global()") for line in report)


def test_local_frames_come_up_red_green_and_blue(tmp_path):
    script = tmp_path / "use.py"
    script.write_text(
        "from paraview.simple import *\n"
        "triads = LocalFrames(Input=Sphere())\n"
        "triads.UpdatePipeline()\n"
        "name = servermanager.Fetch(triads).GetCellData().GetScalars().GetName()\n"
        "table = GetColorTransferFunction(name)\n"
        "print(table.InterpretValuesAsCategories, *table.Annotations, *(round(c) for c in table.IndexedColors))"
    )
    assert last_line(pvpython(script)) == "1 0 x 1 y 2 z 1 0 0 0 1 0 0 0 1"


def test_arrays_that_share_the_memory_of_others_can_go_in_any_order(tmp_path):
    (tmp_path / "use.py").write_text(
        "import random, numpy, paraview.simple\n"
        "from vtkmodules.vtkCommonDataModel import vtkFieldData\n"
        "from femframes._data import to_numpy, to_vtk\n"
        "random.seed(0)\nkept = []\n"
        "for _ in range(20000):\n"
        "    first, second = vtkFieldData(), vtkFieldData()\n"
        "    first.AddArray(to_vtk(numpy.ones(3), 'a'))\n"
        "    second.AddArray(to_vtk(to_numpy(first.GetArray(0)), 'b'))\n"
        "    kept = kept[-5:] + [first] * random.randrange(2)\n"
        "    del second\n"
        "    others = [to_vtk(numpy.zeros(2)) for _ in range(random.randrange(3))]\n"
        "print(sum(to_numpy(one.GetArray(0)).sum() == 3 for one in kept) == len(kept))"
    )
    assert last_line(pvpython(tmp_path / "use.py")) == "True"
