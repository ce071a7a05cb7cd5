"""The algorithms in a plain VTK pipeline. tests/paraview runs each of them in ParaView."""

import numpy as np
import pytest
import pyvista as pv
from vtkmodules.vtkCommonCore import VTK_STRING
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

import femframes as ff
from femframes import filters
from meshes import box, cylinder, plate
from references import ZZZZ164, ZZZZ164_PROPERTIES, assert_zzzz164, close, in_3d
from support import put, shared, solved


def run(algorithm, *inputs, port=0):
    for data in inputs:
        algorithm.AddInputDataObject(0, data)
    algorithm.Update(port)
    return pv.wrap(algorithm.GetOutputDataObject(port))


@pytest.fixture
def mesh(rng):
    made = plate()
    made.points[:, 0] += 1
    made["U0"], made["U1"] = rng.normal(size=(2, made.n_points, 3))
    return made


@pytest.mark.parametrize("case", ZZZZ164)
def test_zzzz164(case):
    assert_zzzz164(
        case, run(filters.TransformMesh(**ZZZZ164_PROPERTIES[case]), pv.PolyData(in_3d(ZZZZ164[case]))).points
    )


def test_setters_take_values_or_objects(mesh):
    change = filters.ChangeFrame(Frame="cartesian", Arrays="U0")
    change.SetAngles(90, 0, 0)
    close(run(change, mesh)["U0_user"], mesh["U0"][:, [1, 0, 2]] * (1, -1, 1))
    change.SetFrame(ff.Cartesian.from_angles(180))
    close(run(change)["U0_user"], mesh["U0"] * (-1, -1, 1))
    move = filters.TransformMesh()
    move.SetTransform(ff.Transform().mirror((0, 0), (1, 0)))
    assert isinstance(run(move, pv.ImageData(dimensions=(2, 2, 2))), pv.UnstructuredGrid)
    close(run(filters.CombineFields(Terms=[ff.Term("U0", 3)]), mesh)["combination"], 3 * mesh["U0"])
    with pytest.raises(ff.FrameError, match="'Cylindrical'"):
        change.SetFrame("Conical")
    with pytest.raises(ff.FrameError, match="no property 'Orgin'"):
        filters.ChangeFrame(Orgin=(0, 0, 0))


def test_a_fault_is_one_event_and_an_empty_output(mesh):
    change, heard = filters.ChangeFrame(), []

    def listener(caller, event, text):
        heard.append(text)

    listener.CallDataType = VTK_STRING
    change.AddObserver("ErrorEvent", listener)
    assert run(change, mesh).n_points == 20
    change.SetAxis(0, 0, 0)
    assert run(change).n_points == 0
    assert heard == [change.GetError()]
    assert "axis is zero" in change.GetError()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("U0", "0"), ("U1", "1.5")], "Harmonics, row 2: The order of the harmonic is 1.5"),
        ([("U0", "0"), ("", ""), ("U1", "1", "odd")], "row 3: The kind of harmonic 'odd'"),
        ([("U0", "")], "row 1: The order of the harmonic is blank"),
        ([("U0", "0", "", "1,5")], "row 1: The coefficient '1,5'"),
        ([("U0", "0", "", "", "", "2")], "step 2, but input 0 has 0"),
        ([("U0", "0", "", "", "1")], "input 1, but there are 1"),
        ([("", "0")], "0 are ticked"),
    ],
)
def test_a_faulty_row_is_named(mesh, rows, message):
    algorithm = filters.RecombineHarmonics(Harmonics=rows)
    run(algorithm, mesh)
    assert message in algorithm.GetError()


def test_ticked_arrays_fill_the_rows(mesh):
    algorithm = filters.RecombineHarmonics(Arrays=["U1", "U0"], Harmonics=[("", "0"), ("", "1", "anti")], Angle=90)
    close(run(algorithm, mesh)["recombined"], (mesh["U0"] + mesh["U1"]) * (1, 1, 0))
    close(run(filters.CombineFields(Arrays=["U0", "U1"]), mesh)["combination"], mesh["U0"] + mesh["U1"])
    pair = ff.combine(mesh, [("U0", 1), ("U1", 1j)], "C")
    viewed = run(filters.CombineFields(Arrays=["C_imag", "C_real"], ComplexView="Value at phase", Phase=90), pair)
    close(viewed["combination_at_phase"], -mesh["U1"])
    algorithm.SetArrays("U2", "U10")
    run(algorithm)
    assert "ambiguous" in algorithm.GetError()


@pytest.mark.parametrize(
    "name", ["ChangeFrame", "LocalFrames", "CombineFields", "RecombineHarmonics", "RevolveHarmonics", "TransformMesh"]
)
@pytest.mark.parametrize("composite", [False, True])
def test_the_defaults_give_something(mesh, name, composite):
    algorithm = getattr(filters, name)()
    out = run(algorithm, pv.MultiBlock([mesh]) if composite else mesh)
    assert (algorithm.GetError(), out.GetNumberOfCells() >= 12) == ("", True)


def test_element_frames_are_computed_once_over_the_steps(tmp_path):
    steps = [cylinder() for _ in range(3)]
    for number, step in enumerate(steps):
        step.cell_data["V"] = np.tile([0.0, 0, number], (step.n_cells, 1))
    ff.write(tmp_path / "a.med", steps)
    reader = filters.MedReader(FileName=tmp_path / "a.med")
    change = filters.ChangeFrame(Frame="Shell", Direction=(0, 0, 1))
    change.SetInputConnection(reader.GetOutputPort())
    for time in (0, 2, 1):
        change.UpdateTimeStep(time)
        close(pv.wrap(change.GetOutputDataObject(0))["V_local"], [time, 0, 0])
    assert (change.GetFrameCache().misses, change.GetFrameCache().hits) == (1, 2)


def test_long_work_reports_progress(rng):
    big, change, reports = box((40, 40, 40)), filters.ChangeFrame(), []
    big["U"] = rng.normal(size=(big.n_points, 3))
    change.AddObserver("ProgressEvent", lambda caller, event: reports.append(change.GetProgress()))
    run(change, big)
    assert len(set(reports)) > 5
    assert reports == sorted(reports)


def test_the_reader_reads_only_ticked_fields_and_numbers_steps_that_share_a_time(tmp_path):
    reader = filters.MedReader(FileName=shared("med/solid-bar.rmed"))
    reader.GetFieldSelection().DisableAllArrays()
    reader.GetFieldSelection().EnableArray("RESU____DEPL")
    assert [name for name in run(reader).array_names if "RESU" in name] == ["RESU____DEPL"]
    steps = [plate(), plate()]
    steps[0]["T"] = steps[1]["T"] = np.ones(20)
    ff.write(tmp_path / "a.med", steps, times=[5, 5])
    assert filters.MedReader(FileName=tmp_path / "a.med").GetTimestepValues() == [0, 1]


def reader_of(path, times, scale=1):
    steps = [plate() for _ in times]
    for step, time in zip(steps, times):
        step["T"] = np.full(20, scale * time + 0.0)
    ff.write(path, steps, times=times)
    return filters.MedReader(FileName=path)


def test_several_inputs_offer_the_steps_of_all(tmp_path):
    static, total = plate(), filters.CombineFields(Terms=[ff.Term("T", input=k) for k in range(3)])
    static["T"] = np.full(20, 1000.0)
    readers = [reader_of(tmp_path / "a.med", [1, 2, 3]), reader_of(tmp_path / "b.med", [1, 4], 10)]
    total.AddInputDataObject(0, static)
    for reader in readers:
        total.AddInputConnection(reader.GetOutputPort())
    total.UpdateInformation()
    assert total.GetOutputInformation(0).Get(Pipeline.TIME_STEPS()) == (1, 2, 3, 4)
    for time, expected in ((1, 1011), (4, 1043), (2, 1012), (1, 1011)):
        total.UpdateTimeStep(time)
        close(pv.wrap(total.GetOutputDataObject(0))["combination"], expected)


def test_a_term_at_a_fixed_step_is_never_stale(tmp_path):
    reader = reader_of(tmp_path / "a.med", [1, 2, 3])
    total = filters.CombineFields(Terms=[ff.Term("T"), ff.Term("T", 100, step=1)])
    total.SetInputConnection(reader.GetOutputPort())
    for time in (1, 2, 3, 2, 1):
        total.UpdateTimeStep(time)
        close(pv.wrap(total.GetOutputDataObject(0))["combination"], time + 200)


@pytest.mark.parametrize("check", [False, True])
def test_local_frames_draws_stored_axes_as_the_input_has_them(check):
    mesh = plate()
    for name, axis in (("RepLocal_X", (0.0, 1, 0)), ("RepLocal_Y", (-1.0, 0, 0))):
        mesh.cell_data[name] = np.tile(axis, (mesh.n_cells, 1))
    drawn = filters.LocalFrames(CheckOrientation=check, ShowY=False, ShowZ=False)
    drawn.SetInputDataObject(mesh)
    drawn.Update()
    assert not drawn.GetError()
    close(pv.wrap(drawn.GetOutputDataObject(0))["direction"], (0, 1, 0))


def test_a_formula_over_steps_reads_them_once(tmp_path):
    reader, reads = reader_of(tmp_path / "a.med", [1, 2, 3]), []
    total = filters.CombineFields(Formula="1 0 10")
    total.SetInputConnection(reader.GetOutputPort())
    close(run(total)["T"], 31)
    reader.AddObserver("EndEvent", lambda *_: reads.append(1))
    total.SetFormula("2 0 10")
    close(run(total)["T"], 32)
    assert not reads
    reader.SetFileName(reader_of(tmp_path / "b.med", [1, 2, 3], 10).GetFileName())
    close(run(total)["T"], 320)
    total.SetTerms([("T", "1")])
    run(total)
    assert "Both Formula and the table" in total.GetError()


def test_ticking_unlike_fields_warns_and_a_formula_keeps_them_apart(mesh):
    mesh["RF"] = mesh["U0"] * 2
    total = filters.CombineFields(Arrays=["U0", "RF"])
    run(total, mesh)
    assert "Unlike fields" in total.GetWarnings()[0]
    total.SetFormula("3")
    close(run(total)["RF"], 3 * mesh["RF"])
    assert (total.GetWarnings(), "U1" in run(total).array_names) == ([], False)


def test_an_animated_angle_follows_its_input(mesh):
    mesh.point_data["U_1_sym"], mesh.point_data["U_2_anti"] = np.array(mesh["U0"]), np.array(mesh["U1"])
    algorithm = filters.RecombineHarmonics()
    algorithm.SetInputDataObject(mesh)
    for angle in (0, 10, 20, 30, 40):
        algorithm.SetAngle(angle)
        if angle == 30:
            mesh["U_1_sym"] = mesh["U_1_sym"] * 2
        out, expected = run(algorithm), ff.recombine(mesh, "", angle)
        close(out["U"], expected["U"])
        close(out["U R"], expected["U"][:, 0])
        assert (out.GetPointData().GetScalars().GetName(), out.GetPointData().GetScalars().GetRange()[1]) == (
            "U R",
            expected["U"][:, 0].max(),
        )
        assert ff.frame_of(out, "U") == ff.frame_of(expected, "U")


def test_an_animated_angle_renews_the_readers_previews(tmp_path, rng):
    mesh = plate()
    put(mesh.point_data, "RESU____DEPL", rng.normal(size=(20, 2)), "DX DY")
    ff.write(tmp_path / "a.med", mesh)
    reader, algorithm = filters.MedReader(FileName=tmp_path / "a.med"), filters.RecombineHarmonics(Series="1S")
    algorithm.SetInputConnection(reader.GetOutputPort())
    for angle in (0, 60, 180):
        algorithm.SetAngle(angle)
        close(run(algorithm)["RESU____DEPL_Vector"][:, :2], mesh["RESU____DEPL"] * np.cos(np.radians(angle)))


def test_a_wheel_and_a_quarter_at_the_defaults():
    piece, wheel = pv.read(solved("cyclic-sector.vtu")), filters.ExpandCyclic()
    wheel.SetInputDataObject(piece)
    for phase in (0, 50):
        wheel.SetPhase(phase)
        close(run(wheel)["S_nd2"], ff.expand_cyclic(piece, nodal_diameter=None, phase=phase)["S_nd2"])
    assert run(wheel).active_vectors_name == "U_nd0"
    quarter = pv.read(solved("bracket-quarter.vtu"))
    for name in ("U_sym", "S_sym", "RF_sym"):
        del quarter.point_data[name]
    by_hand = filters.ExpandMirror(Plane="X min", Antisymmetric=True, SecondPlane="Y min")
    close(run(filters.ExpandMirror(), quarter)["S_anti"], run(by_hand, quarter)["S_anti"])
    assert (by_hand.GetWarnings(), run(by_hand).n_cells) == ([], 48)
