"""Each tolerance lets rounding pass, and stops an error that is only a little larger."""

import numpy as np
import pytest

import femframes as ff
import femframes_core as core
from meshes import box, corners_of, plate, with_corners
from references import close
from support import ROOT, put

RESULTANTS = "NXX NYY NXY MXX MYY MXY QX QY"


def with_array(mesh, name, row, components="", support="cell"):
    attributes, count = (mesh.cell_data, mesh.n_cells) if support == "cell" else (mesh.point_data, mesh.n_points)
    put(attributes, name, np.tile(np.array(row, dtype=float), (count, 1)), components)
    return mesh


def tilted_by(radians):
    return ff.Cartesian.from_angles(0, np.degrees(radians))


def parallel_vectors(sine):
    ff.Cartesian.from_vectors((1, 0, 0), (1, sine, 0))


def skew_basis(cosine):
    ff.Transform().change_basis((1, 0, 0), (cosine, 1, 0))


def skew_matrix(error):
    ff.Cartesian([[1, error, 0], [0, 1, 0], [0, 0, 1]])


def resultants_off_the_normal(angle):
    ff.change_frame(with_array(plate(), "N", range(1, 9), RESULTANTS), tilted_by(angle), "N", source=ff.Shell())


def vector_at_a_crease(angle):
    mesh = with_array(plate(2, 1), "U", (1, 2, 3), support="point")
    mesh.points[:, 2] = angle * np.abs(mesh.points[:, 0] - 0.5)
    ff.change_frame(mesh, ff.Shell(), "U")


def stored_x_off_the_plane(height):
    ff.local_frames(with_array(plate(), "fibre", (1, 0, height)), ff.FromArrays("fibre"))


def section_off_the_plane(height):
    section = with_array(plate().translate((1, 0, 0)), "U", (1, 0, 0), support="point")
    section.points[0, 2] = height
    ff.revolve(section, [ff.Harmonic("U", 0)])


def sum_of_two_meshes(distance):
    first = with_array(box(), "T", [1], support="point")
    second = first.copy()
    second.points[5, 0] += distance
    ff.combine([first, second], ["T", "T"])


@pytest.mark.parametrize(
    ("attempt", "passes", "fails", "message"),
    [
        (parallel_vectors, 1e-5, 1e-7, "parallel"),
        (skew_basis, 1e-7, 1e-5, "not orthogonal"),
        (skew_matrix, 1e-12, 1e-7, "orthonormal"),
        (resultants_off_the_normal, 1e-5, 1e-3, "only about the shell's normal"),
        (vector_at_a_crease, 1e-5, 1e-3, "different Shell frames"),
        (stored_x_off_the_plane, 1e-8, 1e-6, "leaves the XY plane"),
        (section_off_the_plane, 1e-9, 1e-6, "plane"),
        (sum_of_two_meshes, 1e-10, 1e-6, "mesh|geometry"),
    ],
)
def test_a_limit(attempt, passes, fails, message):
    attempt(passes)
    with pytest.raises(ff.FrameError, match=message):
        attempt(fails)


def test_a_plane_vector_gains_a_column_under_the_least_tilt():
    out = ff.change_frame(with_array(plate(), "U", (1, 0), "DX DY"), tilted_by(1e-9), "U")
    close(out["U_user"][:, 2], 1e-9, 1e-6)


def test_resultants_are_not_turned_upside_down():
    mesh = with_array(plate(), "N", range(1, 9), RESULTANTS)
    with pytest.raises(ff.FrameError, match="only about the shell's normal"):
        ff.change_frame(mesh, ff.Cartesian.from_angles(0, 0, 180), "N", source=ff.Shell())


def test_a_point_very_near_the_axis_keeps_its_own_radial_direction():
    close(ff.Cylindrical().axes([(0, -1e-6, 0), (1, 1, 1)])[0, 0], (0, -1, 0))


def test_a_value_that_varies_by_a_few_percent_on_the_axis_is_reported():
    section = plate()
    section["T"] = 0.03 + section.points[:, 0]
    with pytest.warns(ff.FrameWarning, match="varies with"):
        ff.revolve(section, [ff.Harmonic("T", 1)])


@pytest.mark.parametrize("offsets", [(0, 2, 8, 12), (0, 4, 8, 13), (-1, 4, 8, 12)])
def test_element_nodes_whose_rows_overlap_or_run_out_are_refused(offsets):
    mesh = ff.read(ROOT / "tests" / "data" / "sample.med")
    mesh.cell_data["ELNO@SIEF_ELNO"][:] = offsets
    with pytest.raises(ff.FrameError, match="no longer matches its cells"):
        ff.change_frame(mesh, ff.Shell(), "SIEF_ELNO")


def test_negative_node_numbers_are_refused():
    with pytest.raises(ff.FrameError, match="nodes outside"):
        ff.Intrinsic().axes(np.eye(3), core.Cells.of_type(core.CellType.TRIANGLE, [[0, 1, -1]]))


def test_meshes_with_the_same_points_but_other_cells_are_not_added():
    first = with_array(plate(), "T", [1])
    second = with_array(with_corners(first, corners_of(first)[::-1]), "T", [1])
    with pytest.raises(ff.FrameError, match="mesh|geometry"):
        ff.combine([first, second], ["T", "T"])


def test_engineering_and_tensorial_shear_are_not_added_as_they_stand():
    mesh = with_array(with_array(plate(), "E1", range(6)), "E2", range(6))
    with pytest.raises(ff.FrameError, match="engineering shear"):
        ff.combine(mesh, [ff.Term(ff.Field("E1", shear="engineering")), ff.Term(ff.Field("E2", shear="tensor"))])


def test_single_precision_points_become_double_when_moved_far():
    mesh = box()
    mesh.points = (mesh.points / 7).astype(np.float32)
    moved = ff.transform(mesh, ff.Transform().translate((1e3, 0, 0)))
    close(moved.points - (1e3, 0, 0), mesh.points, 1e-12)


def test_a_record_does_not_describe_an_array_with_other_component_names():
    out = ff.change_frame(with_array(box(), "U", (1, 2, 3), support="point"), ff.Cylindrical(), suffix="")
    for column, name in enumerate(("DX", "DY", "DZ")):
        out.GetPointData().GetArray("U").SetComponentName(column, name)
    assert ff.frame_of(out, "U") == ff.Global()
