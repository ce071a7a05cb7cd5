"""Arrays that are not what their names or widths suggest, each laid out as the solver's own source does it."""

import numpy as np
import pytest
import pyvista as pv
from vtkmodules.vtkIOExodus import vtkExodusIIWriter

import femframes as ff
from hooke import pasted, row_of, strained, told
from meshes import box, chain, cylinder, plate
from references import as_columns, as_matrices, close, turned
from shapes import surface_of
from support import names_of, put, solved

QUARTER = ff.Transform().rotate(90)
TENSOR = np.array([[100.0, 40, -25], [40, 20, 15], [-25, 15, -30]])
ABOUT_Y = ff.Cartesian.from_vectors((0, 0, 1), (0, 1, 0))
AXES = np.array([[0.0, 0, 1], [0, 1, 0], [-1, 0, 0]])


def with_rows(mesh, cells=False, **rows):
    data, count = (mesh.cell_data, mesh.n_cells) if cells else (mesh.point_data, mesh.n_points)
    for name, row in rows.items():
        data[name] = np.tile(np.array(row, dtype=float), (count, 1)).squeeze()
    return mesh


def first_matrix(mesh, name):
    """By the array's own component names."""
    matrix = np.zeros((3, 3))
    for component, value in zip(names_of(mesh, name), mesh[name][0]):
        if set(component) <= set("XYZ"):
            i, j = map("XYZ".index, component)
            matrix[i, j] = matrix[j, i] = value
    return matrix


def check_turned(mesh, name, tensor=TENSOR):
    close(first_matrix(ff.change_frame(mesh, ABOUT_Y, name), f"{name}_user"), AXES @ tensor @ AXES.T, 1e-6)


# VTK's Exodus writer


def saved_as_exodus(mesh, path):
    writer = vtkExodusIIWriter()
    writer.SetInputData(mesh)
    writer.SetFileName(str(path))
    writer.Write()
    return path


@pytest.mark.parametrize("read", [ff.read, pv.read])
@pytest.mark.parametrize("cells", [False, True])
def test_vtks_exodus_writer_labels_six_columns_blindly(read, cells, tmp_path):
    mesh = with_rows(box(), cells, stress=as_columns(TENSOR[None])[0])
    saved = read(saved_as_exodus(mesh, tmp_path / "saved.e"))[0][0]
    with pytest.warns(ff.FrameWarning, match="VTK's Exodus writer") as heard:
        check_turned(saved, "stress")
    as_labelled = ff.change_frame(saved, ff.Global(), pasted(str(heard[0].message)))
    close(first_matrix(as_labelled, "stress_global")[0], [100, 20, -30], 1e-6)


def test_the_displacement_settles_what_the_exodus_writer_left_open(tmp_path):
    mesh, _, stress = strained()
    mesh["stress"] = as_columns(stress)
    check_turned(ff.read(saved_as_exodus(mesh, tmp_path / "saved.e"), undeformed=True)[0][0], "stress", stress[0])


@pytest.mark.parametrize("width", [4, 5])
def test_fewer_columns_from_the_exodus_writer_are_no_tensor(width, tmp_path):
    saved = ff.read(saved_as_exodus(with_rows(box(), stress=range(width)), tmp_path / "saved.e"))
    assert "without knowing them" in row_of(saved, "stress").understood_as


# DOLFINx


def padded(values):
    return np.pad(values, [*[(0, 0)] * (np.ndim(values) - 1), (0, 9 - np.shape(values)[-1])])


PLANE = TENSOR * np.outer([1, 1, 0], [1, 1, 0])


@pytest.mark.parametrize(
    ("row", "tensor"),
    [
        (padded(TENSOR[np.tril_indices(3)]), TENSOR),
        (padded(TENSOR[np.tril_indices(2)]), PLANE),
        (TENSOR.ravel(), TENSOR),
        (PLANE.ravel(), PLANE),
    ],
    ids=["symmetric", "symmetric in 2D", "full", "padded row by row"],
)
def test_the_tensors_of_dolfinx(row, tensor):
    check_turned(ff.from_solver(with_rows(box(), sigma=row), "dolfinx"), "sigma", tensor)


def test_dolfinx_pads_a_tensor_of_two_by_two_at_its_end():
    mesh = ff.from_solver(with_rows(plate(), sigma=padded(TENSOR[:2, :2].ravel())), "dolfinx")
    close(ff.transform(mesh, QUARTER)["sigma"], padded([20, -40, -40, 100]))


def test_the_displacement_shows_a_symmetric_space():
    mesh, _, stress = strained()
    mesh["stress"] = padded(stress.reshape(-1, 9)[:, [0, 3, 4, 6, 7, 8]])
    check_turned(mesh, "stress", stress[0])


# OpenRadioss

CONVERTED = [0, 1, 5, 3, 4, 2, 5, 2, 8]  # the entries of a matrix, as anim_to_vtk prints them


@pytest.mark.parametrize("name", ["3DELEM_Stress", "3DELEM_Strain", "SPHELEM_Stress"])
def test_the_converter_of_openradioss_exchanges_two_shears(name):
    check_turned(with_rows(box(), cells=True, **{name: TENSOR.ravel()[CONVERTED]}), name)


@pytest.mark.parametrize("entries", [CONVERTED, slice(None)], ids=["as it is", "if it is mended"])
def test_the_displacement_has_the_last_word_on_that_converter(entries):
    mesh, _, stress = strained(cells=True)
    mesh.cell_data["3DELEM_Stress"] = stress.reshape(-1, 9)[:, entries]
    check_turned(mesh, "3DELEM_Stress", stress[0])


def test_shells_and_beams_of_openradioss_are_local():
    name = "2DELEM_Stress_(membrane)"
    shell = with_rows(cylinder(), cells=True, **{name: PLANE.ravel()})
    with pytest.raises(ff.FrameError, match="OpenRadioss in each element's own axes"):
        ff.change_frame(shell, ff.Shell(), name)
    out = ff.change_frame(shell, ff.Intrinsic(twist=90), name, source=ff.Intrinsic())
    close(out[f"{name}_local"][:, [0, 1, 4]], [20, -40, 100])

    forces = {f"1DELEM_Force_&_Moment_{kind}{k}": [k] for kind, count in ("F3", "M6") for k in range(1, int(count) + 1)}
    moved, _ = told(lambda: ff.transform(with_rows(chain([[0, 0, 0], [1, 0, 0], [2, 1, 0]]), True, **forces), QUARTER))
    assert all(moved[name][0] == value[0] for name, value in forces.items())


# SimVascular


def test_a_thin_wall_of_simvascular_has_xz_first_and_a_solid_does_not():
    wall = cylinder()
    axes = ff.Cylindrical().axes(wall.points)
    in_wall = as_matrices(np.tile([0, 100, 50, 0, 30, 0.0], (wall.n_points, 1)))
    stress = turned(axes.transpose(0, 2, 1), in_wall)
    wall["Stress"] = as_columns(stress, "XX YY ZZ XY XZ YZ")
    out = ff.change_frame(ff.from_solver(wall, "simvascular"), ff.Cylindrical(), "Stress", order="vtk")
    close(out["Stress_cyl"], as_columns(in_wall), 1e-9)

    solid = with_rows(box(), Stress=as_columns(TENSOR[None])[0], VonMises_stress=[1])
    check_turned(solid, "Stress")
    check_turned(surface_of(solid), "Stress")


def test_a_shell_of_simvascular_is_refused():
    shell = with_rows(cylinder(), Stress=[1, 2, 0, 3, 0, 0], Def_grad=np.eye(3).ravel())
    with pytest.raises(ff.FrameError, match="curvilinear basis"):
        ff.change_frame(shell, ff.Shell(), "Stress")


# Ansys

SOLUTION = "Nodal Solution 0"


@pytest.mark.parametrize(
    ("mesh", "row", "expected"),
    [
        (box, [1, 2, 3, 300], [-2, 1, 3, 300]),
        (box, [1, 2, 3, 300, 12], [-2, 1, 3, 300, 12]),
        (cylinder, [1, 2, 3, 4, 5, 6, 300], [-2, 1, 3, -5, 4, 6, 300]),
        (plate, [1, 2], [-2, 1]),
        (plate, [1, 2, 0], [-2, 1, 0]),
    ],
)
def test_a_solution_of_ansys_with_further_unknowns(mesh, row, expected):
    close(ff.transform(with_rows(mesh(), **{SOLUTION: row}), QUARTER)[SOLUTION], expected)


@pytest.mark.parametrize(("mesh", "width"), [(plate, 3), (plate, 4), (cylinder, 4), (box, 2)])
def test_a_solution_of_ansys_that_may_be_several_things(mesh, width):
    """Such as UX UY TEMP in a plane, the temperatures of a shell's layers, or TEMP VOLT."""
    with pytest.raises(ff.FrameError, match="not recognised"):
        ff.change_frame(with_rows(mesh(), **{SOLUTION: range(1, width + 1)}), ABOUT_Y, SOLUTION)


def test_the_x_of_shell181_joins_the_middles_of_two_sides():
    mesh = pv.UnstructuredGrid([4, 0, 1, 2, 3], [9], np.array([[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 1, 0.0]]))
    close(ff.local_frames(mesh, ff.Shell.of_solver("ansys"))["frame_x"], np.array([4, 1, 0]) / 17**0.5)


# CalculiX


@pytest.mark.parametrize("name", ["PDISP", "PSTRESS"])
def test_magnitudes_and_phases_are_not_turned(name):
    mesh = ff.read(solved("frd/vibrating-cube.frd"), step=2, fields=name)
    with pytest.raises(ff.FrameError, match="magnitudes and phases"):
        ff.change_frame(mesh, ABOUT_Y, name)
    with pytest.warns(ff.FrameWarning, match=name):
        ff.transform(mesh, QUARTER)


def test_the_worst_values_of_a_mode_are_not_turned():
    mesh = box()
    put(mesh.point_data, "MSTRESS", np.ones((64, 7)), "SXX SYY SZZ SXY SYZ SZX MAG")
    put(mesh.point_data, "MDISP", np.ones((64, 4)), "DX DY DZ ANG")
    assert all("worst values" in row_of(mesh, name).understood_as for name in ("MSTRESS", "MDISP"))


@pytest.mark.parametrize(("width", "expected"), [(4, [-2, 1, 3, 4]), (6, [-2, 1, 3, -5, 4, 6])])
def test_further_unknowns_of_calculix(width, expected):
    mesh = box()
    mesh["original_node_ids"] = np.arange(64)
    put(mesh.point_data, "DISP", np.tile(np.arange(1.0, width + 1), (64, 1)), "D1 D2 D3 D4 D5 D6"[: 3 * width])
    close(ff.transform(mesh, QUARTER)["DISP"], expected)


def test_a_mesh_of_pyvistas_frd_plug_in_needs_no_warning():
    check_turned(with_rows(box(), STRESS=as_columns(TENSOR[None])[0], original_node_ids=[1]), "STRESS")


# LS-DYNA

RESULTANTS = ["NormalResultant", "ShearResultant", "BendingResultant"]


def write_d3plot(path, resultants):
    """One shell and one state, after the LS-DYNA Database manual: Mx My Mxy, Qx Qy, Nx Ny Nxy."""
    control = np.zeros(64, dtype="<i4")
    control[:10], control[14:15] = 0x20202020, np.array([960], dtype="<f4").view("<i4")  # the title, and the version
    # NDIM, NUMNP, ICODE, IU; NEL4, NUMMAT4, NV2D, MAXINT; the four IOSHL
    words = {15: 4, 16: 4, 17: 6, 20: 1, 31: 1, 32: 1, 33: 33, 36: 3, 43: 1000, 44: 1000, 45: 1000, 46: 1000}
    control[list(words)] = list(words.values())
    points, shell = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]), np.array([1, 2, 3, 4, 1], dtype="<i4")
    end = np.array([-999999, *[0] * 512], dtype="<f4")
    path.write_bytes(b"".join(map(bytes, [control, points.astype("<f4"), shell, end])))
    # The time, the positions, the stresses of three layers, the resultants, and the thickness with three more.
    state = np.concatenate([[0], points.ravel(), np.zeros(21), resultants, np.zeros(4), end])
    path.with_name("d3plot01").write_bytes(bytes(state.astype("<f4")))


def test_vtk_calls_the_moments_of_a_d3plot_normal_resultants(tmp_path):
    from vtkmodules.vtkIOLSDyna import vtkLSDynaReader

    write_d3plot(tmp_path / "d3plot", [1, 2, 3, 4, 5, 100, 200, 300])
    reader = vtkLSDynaReader()
    reader.SetFileName(str(tmp_path / "d3plot"))
    reader.Update()
    out = ff.change_frame(pv.wrap(reader.GetOutput())[0], ff.Shell(), RESULTANTS, source=ff.Shell())
    found = {}
    for name in (f"{resultant}_local" for resultant in RESULTANTS):
        found |= dict(zip(names_of(out, name), out[name][0].tolist()))
    assert found == {"MXX": 1, "MYY": 2, "MXY": 3, "QX": 4, "QY": 5, "NXX": 100, "NYY": 200, "NXY": 300}


# code_aster


def membrane(mesh, displacement):
    put(mesh.point_data, "RESU____DEPL", displacement(np.array(mesh.points)), "DX DY DZ")
    put(mesh.point_data, "RESU____SIEF_NOEU", np.tile([0.0, 0, 1], (mesh.n_points, 1)), "NXX NYY NXY")
    return mesh


def along_diagonal(mesh, field="RESU____SIEF_NOEU"):
    source, diagonal = (ff.Intrinsic(twist=twist) for twist in (0, 45))
    return ff.change_frame(mesh, diagonal, field, source=source)["RESU____SIEF_NOEU_local"][:, 0]


@pytest.mark.parametrize(
    ("mesh", "displacement"),
    [
        (plate, lambda x: 1e-5 * x[:, [2, 2, 0]]),
        (plate, lambda x: 0.2 * x),
        (lambda: plate().rotate_x(30), lambda x: 1e-5 * x),
    ],
    ids=["bulging", "stretched", "in space"],
)
def test_a_membrane_that_is_likely_in_large_deformation(mesh, displacement):
    mesh = membrane(mesh(), displacement)
    with pytest.warns(ff.FrameWarning, match="GROT_GDEP"):
        close(along_diagonal(mesh), 1, 1e-9)
    close(along_diagonal(mesh, ff.Field("RESU____SIEF_NOEU", "shell")), 1, 1e-9)
    close(along_diagonal(mesh, ff.Field("RESU____SIEF_NOEU", "membrane")), 0.5**0.5, 1e-9)


def test_a_membrane_that_stays_in_its_plane_has_the_root_of_two():
    close(along_diagonal(membrane(plate(), lambda x: 1e-5 * x)), 0.5**0.5)
