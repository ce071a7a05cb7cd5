"""A result of Change Frame through ParaView's own filters and files, and back to global axes."""

import json

import numpy as np
import pytest

import femframes as ff
from meshes import cylinder
from paraview_runs import pvpython

STRESS, FORCE = [100.0, 20, -30, 40, 15, -25], [3.0, -4, 5]
SCRIPT = """
import json, sys
from paraview.simple import *
from vtkmodules.util.numpy_support import vtk_to_numpy

def moved(source, **settings):
    move = Transform(Input=source)
    for name, value in settings.items():
        setattr(move.Transform, name, value)
    return move

def saved(source, name):
    inline = {"DataMode": "Binary"} if name.endswith("vtu") else {}  # some Debian builds cannot read appended data
    SaveData(sys.argv[1] + "/" + name, source, **inline)
    return OpenDataFile(sys.argv[1] + "/" + name)

def sliced(source):
    cut = Slice(Input=source)
    cut.SliceType.Normal, cut.SliceType.Origin = [0.1, 0, 1], [0, 0, 1.4]
    return cut

STEPS = {
    "warp": lambda s: WarpByVector(Input=s, Vectors=["POINTS", "warp"]),
    "translate": lambda s: moved(s, Translate=[9, 0, 0]),
    "scale": lambda s: moved(s, Scale=[0.001] * 3),
    "rotate": lambda s: moved(s, Rotate=[0, 30, 0]),
    "reflect": lambda s: Reflect(Input=s),
    "clip": lambda s: Clip(Input=s),
    "slice": sliced,
    "surface": lambda s: ExtractSurface(Input=s),
    "point to cell": lambda s: PointDatatoCellData(Input=s),
    "line": lambda s: PlotOverLine(Input=s, Point1=[2, 0, 0.1], Point2=[2, 0, 2.9], Resolution=9),
    "resample": lambda s: ResampleWithDataset(SourceDataArrays=s, DestinationMesh=Line(Point1=[2,0,1], Point2=[2,0,2])),
    "append": lambda s: AppendDatasets(Input=[s, s]),
    "group and merge": lambda s: MergeBlocks(Input=GroupDatasets(Input=[s, moved(s, Translate=[0, 0, 0])])),
    "vtu": lambda s: saved(s, "b.vtu"),
    "pvtu": lambda s: saved(s, "b.pvtu"),
    "vtk": lambda s: saved(s, "b.vtk"),
}
found = {}
for frame in ("Cartesian", "Cylindrical", "Shell"):
    settings = {"Frame": frame, "Angles": [30, 20, 10], "Direction": [0, 0, 1], "AverageFrames": 1}
    there = ChangeFrame(Input=OpenDataFile(sys.argv[1] + "/a.vtu"), Arrays=["S", "F"], ReplaceArrays=1, **settings)
    for name, step in STEPS.items():
        between = step(there)
        for array in "SF":
            back = ChangeFrame(Input=between, Frame="Global", Arrays=[array], ReplaceArrays=1)
            back.UpdatePipeline()
            own = back.GetClientSideObject()
            data = own.GetOutputDataObject(0)
            values = data.GetPointData().GetArray(array) or data.GetCellData().GetArray(array)
            found[f"{frame} {name} {array}"] = [
                values and [f(vtk_to_numpy(values), axis=0).tolist() for f in (numpy.min, numpy.max)],
                " ".join([own.GetError(), *own.GetWarnings()]).strip(),
            ]
print(json.dumps(found))
"""
TOLD = {"rotate S": "turned", "rotate F": "turned", "reflect S": "turned", "reflect F": "turned", "scale F": "scaled"}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder, mesh = tmp_path_factory.mktemp("built-in"), cylinder(72, 4)
    mesh["S"], mesh["F"] = np.tile(STRESS, (mesh.n_points, 1)), np.tile(FORCE, (mesh.n_points, 1))
    mesh["warp"] = 0.2 * mesh.points[:, 2:] * np.cross([0, 0, 1], mesh.points)
    ff.write(folder / "a.vtu", mesh)
    (folder / "script.py").write_text("import numpy" + SCRIPT)
    return json.loads(pvpython(folder / "script.py", folder).stdout.splitlines()[-1])


@pytest.mark.parametrize("frame", ["Cartesian", "Cylindrical", "Shell"])
def test_each_is_right_or_told(outcomes, frame):
    own = {name.removeprefix(f"{frame} "): found for name, found in outcomes.items() if name.startswith(frame)}
    assert len(own) == 32
    assert {
        name: TOLD.get(name, said) for name, (_, said) in own.items() if said and TOLD.get(name, "") in said
    } == TOLD
    for name, (extremes, _) in own.items():
        expected = STRESS if name.endswith("S") else FORCE
        assert name in TOLD or np.abs(np.subtract(extremes, expected)).max() < 4e-3 * max(expected), name
