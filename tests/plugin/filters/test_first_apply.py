"""What a filter shows and says by itself: its colours, its report, its lists, and the traps upstream."""

import numpy as np
import pytest
import pyvista as pv
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkArrayCalculator, vtkThreshold
from vtkmodules.vtkFiltersGeneral import vtkTableBasedClipDataSet, vtkTransformFilter, vtkWarpScalar, vtkWarpVector
from vtkmodules.vtkIOExodus import vtkExodusIIReader

import femframes as ff
from femframes._cli import demo
from femframes._text import parse_region
from femframes.filters import (
    ChangeFrame,
    CombineFields,
    ElementNodes,
    GaussPoints,
    HoopStress,
    LocalFrames,
    MedReader,
    TransformMesh,
)
from meshes import box, cylinder, plate, turned_over
from references import as_columns, as_matrices, close, cylindrical_axes, turned
from support import put, shared, solved

STRESS = np.array([1.0, 2, 3, 4, 5, 6])


def run(algorithm, source, port=0):
    if isinstance(source, pv.DataObject):
        algorithm.SetInputDataObject(source)
    else:
        algorithm.SetInputConnection(source.GetOutputPort())
    algorithm.Update()
    return pv.wrap(algorithm.GetOutputDataObject(port))


def on_screen(mesh):
    [array] = [one for one in (mesh.GetPointData().GetScalars(), mesh.GetCellData().GetScalars()) if one is not None]
    return array.GetName(), pv.convert_array(array)


def candidates(algorithm, name):
    texts = getattr(algorithm, f"Get{name}Offers")()
    return [texts.GetValue(k) for k in range(texts.GetNumberOfValues())]


def report(algorithm):
    return " ".join(algorithm.GetReport().split())


def stressed(mesh):
    mesh.point_data["S"] = np.tile(STRESS, (mesh.n_points, 1))
    return mesh


def test_one_tick_puts_calculixs_hoop_stress_on_screen():
    tube = pv.read(demo._DATA / "calculix-tube-gauss.vtu")
    change = ChangeFrame(Origin=tube["origin"][0], Axis=tube["axis"][0], Arrays=["S", "E"])
    name, values = on_screen(run(change, tube))
    assert name == "S_cyl TT"
    close(values, tube["expected_S"][:, 1], 1e-5)
    change = ChangeFrame(FitToModel=True)
    out = run(change, demo.coloured_tube())
    assert not change.GetWarnings()
    assert on_screen(out)[0] == "S_cyl TT"
    assert "axis (0.57357" in report(change)
    assert "S: symmetric tensor, in Global() (named: its components)" in report(change)


def test_the_shown_copy_is_no_field_and_never_goes_stale():
    out = run(ChangeFrame(), stressed(box()))
    assert [row.name for row in ff.describe(out).rows] == ["S", "S_cyl"]
    assert "S_cyl TT" not in ff.transform(out, ff.Transform().rotate(30)).array_names
    assert on_screen(run(TransformMesh(Mirror=True), out))[0] == "S_cyl TT"
    again = run(ChangeFrame(Origin=(9, 9, 0)), out)
    close(on_screen(again)[1], again["S_cyl"][:, 1])
    assert "S_cyl TT" not in run(ChangeFrame(ColourByResult=False), stressed(box())).array_names


def test_the_force_along_the_fibres_is_shown_and_not_its_source():
    reader = MedReader(FileName=str(shared("med/shell-cantilever.rmed")))
    change = ChangeFrame(Frame="Shell", ShellTwist=45, SourceFrame="Shell")
    assert on_screen(run(change, reader))[0] == "result__EFGE_ELNO_local NXX peak"
    out = run(ElementNodes(), change)
    name, values = on_screen(out)
    xx, yy, xy = out["result__EFGE_ELNO"][:, :3].T
    assert name == "result__EFGE_ELNO_local NXX"
    close(values, (xx + yy) / 2 + xy)
    assert on_screen(run(GaussPoints(), change))[0] == "result__SIEF_ELGA_local SIXX"
    assert candidates(change, "Arrays") == [
        f"result__{name}" for name in ("DEPL", "EFGE_NOEU", "REAC_NODA", "EFGE_ELNO", "SIEF_ELGA")
    ]


def test_a_beam_shows_its_larger_bending_moment_and_keeps_to_it():
    mesh = pv.lines_from_points([(0.0, 0, 0), (1, 0, 0), (2, 0, 0)])
    put(mesh.cell_data, "F", [[9.0, 8, 7, 6, 1, -2]] * 2, "N VY VZ MT MFY MFZ")
    change = ChangeFrame(Frame="Beam", SourceFrame="Beam")
    assert on_screen(run(change, mesh))[0] == "F_local MFZ"
    mesh["F"][:, 4] = 5
    mesh.Modified()
    change.Update()
    assert on_screen(pv.wrap(change.GetOutputDataObject(0)))[0] == "F_local MFZ"


@pytest.mark.parametrize(
    ("mesh", "told"),
    [
        (cylinder(24).rotate_x(3), "Tick Fit To Model"),
        (cylinder(24).translate((0.2, 0, 0)), "Tick Fit To Model"),
        (cylinder(24).translate((0, 0, 50)), None),
        (cylinder(24).rotate_x(0.5), None),
        (box(), None),
        (plate().translate((1, 1, 0)), None),
        (pv.Sphere(direction=(1, 2, 3)), None),
        (pv.PolyData(np.eye(3) + 1), None),
    ],
)
def test_the_default_axis_is_doubted_only_where_the_model_plainly_has_another(mesh, told):
    change = ChangeFrame()
    run(change, stressed(mesh.copy()))
    assert [told in text for text in change.GetWarnings()] == [True] if told else not change.GetWarnings()
    change.SetAxis(0, 0, -1)
    change.Update()
    assert not change.GetWarnings()


def test_the_default_axis_on_an_elbow():
    change = ChangeFrame(Arrays=["S"])
    run(change, pv.read(solved("elbow.vtu")))
    assert change.GetWarnings()[0].endswith("is a bent tube. Set Frame to Centreline or Wall.")


def twisting(source=None, scale=30):
    mesh = stressed(cylinder())
    mesh.point_data["U"] = 0.01 * mesh.points[:, [2]] * np.cross((0, 0, 1), mesh.points)
    mesh.point_data["T"] = mesh.points[:, 2]
    mesh.point_data.active_vectors_name, mesh.point_data.active_scalars_name = "U", "T"
    warp = source or vtkWarpVector()
    warp.SetScaleFactor(scale)
    return mesh, warp, run(warp, mesh)


def hoop_stress(points):
    return as_columns(turned(cylindrical_axes(points), as_matrices(STRESS[None])))


def test_after_a_warp_the_axes_are_those_of_the_model():
    mesh, warp, warped = twisting()
    change = ChangeFrame()
    out = run(change, warp)
    close(out["S_cyl"], hoop_stress(mesh.points))
    close(out.points, warped.points, 0)
    assert not change.GetWarnings()
    assert "before it was displaced by 'U'" in report(change)
    close(run(ChangeFrame(Frame="Global", Arrays=["S_cyl"]), change)["S_cyl_global"], STRESS)
    close(run(ChangeFrame(AxesOnWarpedShape=True), warp)["S_cyl"], hoop_stress(warped.points))


@pytest.mark.parametrize("kind", [vtkThreshold, vtkTableBasedClipDataSet, vtkWarpVector])
def test_a_warp_is_taken_back_through_filters_that_keep_the_points(kind):
    _, warp, _ = twisting()
    between, scale = kind(), 30
    if kind is vtkWarpVector:
        scale += 1
    else:
        between.SetInputArrayToProcess(0, 0, 0, 0, "T")
        (between.SetLowerThreshold if kind is vtkThreshold else between.SetValue)(0.7)
    run(between, warp)
    out = run(ChangeFrame(), between)
    close(out["S_cyl"], hoop_stress(out.points - scale * out["U"]), 1e-6)


@pytest.mark.parametrize("kind", [vtkTransformFilter, vtkAppendFilter, vtkWarpScalar, ChangeFrame])
def test_a_warp_that_cannot_be_taken_back_is_told(kind):
    between = kind(ReplaceArrays=True) if kind is ChangeFrame else kind()
    if kind is vtkTransformFilter:
        between.SetTransform(pv.Transform().translate((0, 0, 1)))
    run(between, twisting()[1])
    change = ChangeFrame()
    run(change, between)
    assert "shape that was warped by Warp By" in change.GetWarnings()[0]
    change.SetFrame("Cartesian")
    change.Update()
    assert not change.GetWarnings()


@pytest.mark.parametrize("moves", [False, True])
def test_a_calculator_after_a_warp_is_passed_unless_it_moves_the_points(moves):
    calculator, change = vtkArrayCalculator(), ChangeFrame(Arrays=["S"])
    calculator.AddCoordinateVectorVariable("position")
    calculator.SetFunction("2 * position")
    calculator.SetCoordinateResults(moves)
    run(calculator, twisting()[1])
    run(change, calculator)
    assert len(change.GetWarnings()) == moves


def test_a_warp_by_local_components_is_not_taken_back():
    warp, change = vtkWarpVector(), ChangeFrame(Arrays=["S"])
    warp.SetInputArrayToProcess(0, 0, 0, 0, "U_cyl")
    run(warp, ff.change_frame(twisting()[0], ff.Cylindrical(), "U"))
    run(change, warp)
    assert "shape that was warped" in change.GetWarnings()[0]


def test_a_reader_that_displaces_the_points():
    results = []
    for displacing in (True, False):
        reader = vtkExodusIIReader()
        reader.SetFileName(str(shared("vtk/moose-strip.e")))
        reader.UpdateInformation()
        reader.SetAllArrayStatus(reader.NODAL, 1)
        reader.SetTimeStep(reader.GetNumberOfTimeSteps() - 1)
        reader.SetApplyDisplacements(displacing)
        reader.SetDisplacementMagnitude(500)
        results.append(run(ChangeFrame(Origin=(-0.1, -0.1, 0), Arrays=["disp_"]), reader)[0][0])
    assert not np.allclose(results[0].points, results[1].points)
    close(results[0]["disp__cyl"], results[1]["disp__cyl"], 1e-5)


def test_regions_are_picked_from_a_list_and_get_their_own_twist():
    mesh = plate()
    mesh.cell_data["U"], mesh.cell_data["ply no"] = np.tile([1.0, 0, 0], (12, 1)), np.arange(12) % 3
    mesh.cell_data["number"] = np.arange(12)
    change = ChangeFrame(Frame="Shell", ShellTwist=45)
    run(change, pv.MultiBlock({'the "skin"': mesh}))
    regions = candidates(change, "Region1")
    assert regions == ["None", "block='the \"skin\"'", *(f'array="ply no" values={k}' for k in range(3))]
    assert parse_region(regions[1]) == ff.Region(block='the "skin"')
    change = ChangeFrame(Frame="Shell", ShellTwist=45, Region1=regions[3], Region1Twist=-30, Region3=regions[4])
    close(run(change, mesh)["U_local"][:3, 1], -np.sin(np.radians([45, -30, 45])))
    change.SetRegion2("ids=0")
    assert candidates(change, "Region2")[-1] == "ids=0"


def test_the_report_counts_the_cells_in_no_region():
    change = ChangeFrame(Frame="By region", Regions=[("ids=0-4", "cartesian 30")])
    run(change, stressed(plate()))
    assert "Cells in no region, which stay as they are: 7." in report(change)
    change.SetRegions([("ids=0-4", "cartesia")])
    assert report(change).startswith("This was before the last change")
    change.Update()
    assert report(change).startswith("Error: ")


def test_a_flipped_cell_is_named_and_marked():
    mesh, check = turned_over(plate(40, 30), [77]), LocalFrames(CheckOrientation=True)
    marks = run(check, mesh)
    marks = marks.extract_cells(marks["frame_axis"] == 3)
    assert "The check flags flipped normals at 1 cell (77). They are marked in magenta." in report(check)
    assert not check.GetWarnings()
    assert set(marks["cell_id"]) == {77}
    close(marks.get_cell(0).points, mesh.get_cell(77).points)
    close(marks.center, mesh.get_cell(77).center)
    assert marks.length > 0.05 * mesh.length
    assert run(check, plate())["frame_axis"].max() == 2
    assert "flags no cell" in report(check)


def test_a_row_with_nothing_typed_is_never_guessed_at():
    mesh, combine = stressed(plate()), CombineFields(Arrays=["S"])
    blank = next(one.blank for one in CombineFields.properties() if one.name == "Terms")
    combine.AddTerms(*[blank] * 5)
    close(run(combine, mesh)["combination"], STRESS)
    combine.AddTerms(blank, "2", *[blank] * 3)
    combine.Update()
    assert "Nothing is typed in a row of Terms" in combine.GetError()


def test_hoop_stress_needs_no_setting():
    elbow, hoop = pv.read(solved("elbow.vtu")), HoopStress()
    name, values = on_screen(run(hoop, elbow))
    assert name == "S_wall TT" and not hoop.GetWarnings()
    assert np.nanpercentile(abs(values - elbow["expected"][:, 1]), 99) < 2


def test_local_frames_draws_and_names_the_frame_of_the_latest_result():
    first = ChangeFrame(Frame="Cartesian", Angles=(10, 0, 0))
    second, drawing = ChangeFrame(Frame="Shell", ShellTwist=45, Arrays=["S"]), LocalFrames()
    run(first, stressed(plate()))
    run(second, first)
    close(run(drawing, second, 1)["frame_x"], [0.5**0.5, 0.5**0.5, 0], 1e-6)
    assert report(drawing).startswith("Drew the axes of 'S_local', which is in Shell(direction=(1, 0, 0), twist=45)")


def test_a_fitted_frame_is_named_without_its_many_settings():
    hoop, drawing = HoopStress(), LocalFrames()
    run(hoop, pv.read(solved("elbow.vtu")))
    run(drawing, hoop)
    assert report(drawing).startswith("Drew the axes of 'S_wall', which is in the frame Wall: R red, T green, Z blue.")


@pytest.mark.parametrize("name", ["vessel.vtu", "elbow.vtu", "bracket-whole.vtu"])
def test_a_triad_on_a_solid_stands_at_its_own_cell(name):
    mesh = pv.read(solved(name))
    triads = run(LocalFrames(Frame="Spherical", Origin=(-999, 0, 0), Arrows=False), mesh)
    feet = triads.points[triads.lines.reshape(-1, 3)[:, 1]]
    boxes = np.array([mesh.get_cell(cell).bounds for cell in triads["cell_id"]])
    lift = 1.1 * triads.compute_cell_sizes()["Length"][:, None]
    assert ((boxes[:, ::2] - lift <= feet) & (feet <= boxes[:, 1::2] + lift)).all()
