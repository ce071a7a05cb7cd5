"""File → Open of CalculiX's results, in the real ParaView."""

import json

import numpy as np
import pytest

import femframes as ff
from paraview_runs import pvpython
from references import close
from support import solved

SCRIPT = """
import json
from paraview.simple import *
from paraview import servermanager
from vtkmodules.util.numpy_support import vtk_to_numpy

def fetched(source, time, name, support="GetPointData"):
    source.UpdatePipeline(time)
    return vtk_to_numpy(getattr(servermanager.Fetch(source), support)().GetArray(name)).tolist()

loads = OpenDataFile({folder!r} + "/two-loads.frd")
loads.UpdatePipeline()
warp = WarpByVector(Input=loads)
found = dict(times=list(loads.TimestepValues), fields=list(loads.Fields), warped_by=warp.Vectors[1])
found["scalars"] = servermanager.Fetch(loads).GetPointData().GetScalars().GetName()
found["last"] = fetched(loads, 2, "STRESS_Mises")
for name in ("every-type", "every-type-binary"):
    found[name] = fetched(CellSize(Input=OpenDataFile({folder!r} + f"/{{name}}.frd")), 1, "Volume", "GetCellData")
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    script = tmp_path_factory.mktemp("frd") / "script.py"
    script.write_text(SCRIPT.format(folder=str(solved("frd"))))
    return json.loads(pvpython(script).stdout.splitlines()[-1])


def test_the_first_look(found):
    assert (found["times"], found["scalars"], found["warped_by"]) == ([1, 2], "STRESS_Mises", "DISP")
    assert {"DISP", "STRESS", "FORC"} < set(found["fields"])
    close(np.array(found["last"]), 3 * ff.read(solved("frd/two-loads.frd"), step=0)["STRESS_Mises"], 1e-5)


@pytest.mark.parametrize("name", ["every-type", "every-type-binary"])
def test_solids_have_a_positive_volume_in_paraviews_own_vtk(found, name):
    volumes = np.array(found[name][:6])
    assert (volumes > 0).all()
    # Not the quadratic hexahedron: ParaView 6.1 measures even its own unit one as 1/12.
    close(np.delete(volumes, 3), [1, 1 / 2, 1 / 6, 1 / 2, 1 / 6], 1e-6)
