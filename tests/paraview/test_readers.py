"""Column orders that depend on ParaView's own readers, on other steps, and on other ranks."""

import json

import numpy as np
import pytest

import femframes as ff
from exodus import exodus_tetrahedron
from hooke import SFEPY, strained, written
from paraview_runs import SPREAD, Case, Results, on_ranks, pvpython, step

FULL = {a + b: 10.0 * i + j for i, a in enumerate("xyz", 1) for j, b in enumerate("xyz", 1)}
GLUED = [
    "xx yy zz xy yz zx yx zy xz",
    "xx xy xz yx yy yz zx zy zz",
    "xx yy zz xy yz zx",
    "xx yy zz xy xz yz",
    "xx xy xz yy yz zz",
    "xx yy zz xy yx",
    "xx yy xy yx",
    "xx xy yx yy",
    "xx yy zz xy",
    "xx yy xy",
]
XDMF = """<Xdmf Version="3.0"><Domain><Grid Name="g"><Topology TopologyType="Tetrahedron" NumberOfElements="1">
<DataItem Dimensions="1 4" NumberType="Int" Format="XML">0 1 2 3</DataItem></Topology><Geometry GeometryType="XYZ">
<DataItem Dimensions="4 3" Format="XML">0 0 0 1 0 0 0 1 0 0 0 1</DataItem></Geometry>
<Attribute Name="pk" AttributeType="Tensor6" Center="Cell">
<DataItem Dimensions="1 6" Format="XML">11 12 13 22 23 33</DataItem></Attribute></Grid></Domain></Xdmf>"""
SCRIPT = """
import json, sys
from paraview import simple

found = {}
for key, (reader, path) in json.load(open(sys.argv[1])).items():
    merged = simple.MergeBlocks(Input=getattr(simple, reader)(**{"FileName" + "s" * (reader == "XDMFReader"): [path]}))
    change = simple.ChangeFrame(Input=merged, Frame="Cartesian", Angles=[90, 0, 0])
    change.UpdatePipeline()
    filter = change.GetClientSideObject()
    data = filter.GetOutputDataObject(0).GetCellData()
    arrays = [data.GetArray(k) for k in range(data.GetNumberOfArrays()) if data.GetArrayName(k).lower() == "pk_user"]
    found[key] = [{one.GetComponentName(k): value for k, value in enumerate(one.GetTuple(0))} for one in arrays]
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    folder = tmp_path_factory.mktemp("readers")
    (folder / "a.xdmf").write_text(XDMF)
    files = {reader: (reader, str(folder / "a.xdmf")) for reader in ("Xdmf3ReaderS", "XDMFReader")}
    for number, order in enumerate(GLUED):
        exodus_tetrahedron(folder / f"{number}.e", {f"PK_{name}": FULL[name] for name in order.split()})
        files[order] = ("IOSSReader", str(folder / f"{number}.e"))
    (folder / "files.json").write_text(json.dumps(files))
    (folder / "script.py").write_text(SCRIPT)
    run = pvpython(folder / "script.py", folder / "files.json")
    assert run.stderr.count("in ChangeFrame") <= 1, run.stderr  # nine columns called pk are a guess
    return json.loads(run.stdout.splitlines()[-1])


@pytest.mark.parametrize("key", [*GLUED, "Xdmf3ReaderS", "XDMFReader"])
def test_a_filter_asks_the_reader_above_it(found, key):
    names, tensor = (key if key in GLUED else "xx xy xz yy yz zz").split(), np.zeros((3, 3))
    for name in names:
        i, j = map("xyz".index, name)
        tensor[i, j] = FULL[name]
        tensor[j, i] = FULL[name[::-1] if name[::-1] in names else name]
    axes = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
    [result], expected = found[key], axes @ tensor @ axes.T
    assert len(result) >= len(names)
    assert result == pytest.approx({name: expected[tuple(map("XYZ".index, name))] for name in result}, abs=1e-5)


@pytest.mark.parametrize("run", [pvpython, lambda *arguments: on_ranks(2, *arguments)], ids=["alone", "two ranks"])
def test_every_step_and_rank_reads_a_field_the_same_way(tmp_path, run):
    """Only the last step has a displacement to tell by, and that on one side of the mesh alone."""
    mesh, _, stress = strained(cells=True)
    mesh["stress"] = written(stress, SFEPY)
    mesh["U"][mesh.points[:, 0] > mesh.center[0]] = np.nan
    first, bare = mesh.copy(), mesh.copy()
    first["U"] *= 0
    del bare.point_data["U"]
    ff.write(tmp_path / "a.pvd", [first, first, mesh])
    ff.write(tmp_path / "bare.vtu", bare)
    stated = ff.Field("stress", components=SFEPY)
    expected = ff.change_frame(bare, ff.Cylindrical(), stated)
    cases = {
        "steps": Case(
            [str(tmp_path / "a.pvd"), SPREAD, step("ChangeFrame")], [expected] * 3, ["stress_cyl"], (0, 2, 1)
        ),
        "stated": Case(
            [str(tmp_path / "bare.vtu"), SPREAD, step("ChangeFrame", Solver="SfePy")], [expected], ["stress_cyl"]
        ),
    }
    surface = [str(tmp_path / "a.pvd"), step("ExtractSurface"), step("ChangeFrame")]
    cases["surface"] = Case(
        surface,
        [ff.change_frame(bare.extract_surface(algorithm="geometry"), ff.Cylindrical(), stated)],
        ["stress_cyl"],
        (0,),
    )
    results = Results(tmp_path, cases, run)
    for name in cases:
        results.check(name)
