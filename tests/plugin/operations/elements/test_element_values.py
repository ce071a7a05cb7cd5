"""Element-node and Gauss-point fields."""

import numpy as np
import pytest
import pyvista as pv
from scipy.spatial import cKDTree
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonDataModel import vtkQuadratureSchemeDefinition as Scheme

import femframes as ff
from meshes import axes_of, plate
from references import ASTER_ORDER, as_columns, as_matrices, close, cylindrical_axes, turned
from support import shared

FRAME = ff.Cylindrical((-1, -2, 0), (1, 0, 3))
VIEWS = {"RESU____SIEF_ELGA": ff.gauss_points, "RESU____SIEF_ELNO": ff.element_nodes}
SHELL = ff.Shell((1, 0, 0))


@pytest.fixture
def bar():
    return ff.read(shared("med/solid-bar.rmed"))


@pytest.fixture
def shell():
    return ff.read(shared("med/shell-cantilever.rmed"))


def in_cylinder(cloud, name):
    axes = cylindrical_axes(cloud.points, FRAME.origin, FRAME.axis)
    return as_columns(turned(axes, as_matrices(cloud[name], ASTER_ORDER)), ASTER_ORDER)


@pytest.mark.parametrize("name", VIEWS)
def test_each_sample_is_converted_at_its_own_position(bar, name):
    cloud = VIEWS[name](ff.change_frame(bar, FRAME))
    assert cloud.n_points == 1000
    close(cloud[f"{name}_cyl"], in_cylinder(cloud, name))
    close(ff.change_frame(cloud, ff.Global(), f"{name}_cyl", suffix="")[f"{name}_cyl"], cloud[name])


@pytest.mark.parametrize("name", VIEWS)
def test_after_whole_cells_are_removed_and_through_a_vtu_file(bar, name, tmp_path):
    ff.write(tmp_path / "part.vtu", bar.extract_cells(range(30, 200, 3)))
    cloud = VIEWS[name](ff.change_frame(ff.read(tmp_path / "part.vtu"), FRAME, [name]))
    whole = VIEWS[name](bar.extract_cells(range(30, 125, 3)))
    close(cloud[f"{name}_cyl"], in_cylinder(whole, name))


@pytest.mark.parametrize("normal", ["x", (1, 2, 3)])
def test_cells_that_were_cut_are_refused(bar, normal):
    cut = bar.clip(normal, origin=bar.center + 0.013 * np.ptp(bar.points, axis=0))
    for name in VIEWS:
        with pytest.raises(ff.FrameError, match="cut or rebuilt"):
            ff.change_frame(cut, FRAME, [name])
    with pytest.warns(ff.FrameWarning, match="Left out: ('[^']*', ){3}'[^']*'[.]"):
        assert "RESU____DEPL_cyl" in ff.change_frame(cut, FRAME).array_names


@pytest.mark.parametrize("name", VIEWS)
@pytest.mark.parametrize("recorded", [False, True])
def test_values_stay_at_their_places_under_a_mirror(bar, name, recorded):
    move = ff.Transform().rotate(30, direction=(1, 2, 3)).mirror((0, 1, 0), (1, 1, 0))
    moved = ff.transform(ff.change_frame(bar, FRAME, suffix="") if recorded else bar, move)
    after, before = VIEWS[name](ff.change_frame(moved, ff.Global(), suffix="")), VIEWS[name](bar)
    expected = ff.transform(before, move)

    def places(cloud):
        return np.column_stack([cloud.points, np.repeat(cloud["vtkOriginalCellIds"], cloud.n_points // cloud.n_cells)])

    gaps, partners = cKDTree(places(expected)).query(places(after))
    assert gaps.max() < 1e-9
    close(after[name], expected[name][partners])


def test_combining_and_recombining(bar):
    out = ff.combine(bar, [("RESU____SIEF_ELNO", 2), ("RESU____SIGM_ELNO", -0.5)], "C")
    cloud = ff.element_nodes(out)
    close(cloud["C"], 2 * cloud["RESU____SIEF_ELNO"] - 0.5 * cloud["RESU____SIGM_ELNO"])
    with pytest.raises(ff.FrameError, match="not on the same samples"):
        ff.combine(bar, ["RESU____SIEF_ELNO", "RESU____SIEF_ELGA"])
    section = as_salome_gives(plate(2, 1), "ELGA@0", np.full((1, 4), 0.25), np.ones((2, 3)))
    close(ff.gauss_points(ff.recombine(section, [ff.Harmonic("F", 1)], 90, "U"))["U"], [0, 0, -1])
    with pytest.raises(ff.FrameError, match="cannot be revolved"):
        ff.revolve(section, [ff.Harmonic("F", 1)])


def as_salome_gives(mesh, offsets_name, shape, values):
    """A field made with VTK's own calls."""
    offsets = numpy_to_vtkIdTypeArray(np.arange(mesh.n_cells) * len(shape), deep=True)
    offsets.SetName(offsets_name)
    field, scheme = numpy_to_vtk(values, deep=True), Scheme()
    field.SetName("F")
    scheme.Initialize(9, 4, len(shape), shape.ravel().tolist(), [1.0] * len(shape))
    for array in (offsets, field):
        Scheme.DICTIONARY().Set(array.GetInformation(), scheme, 9)
    field.GetInformation().Set(Scheme.QUADRATURE_OFFSET_ARRAY_NAME(), offsets_name)
    mesh.GetCellData().AddArray(offsets)
    mesh.GetFieldData().AddArray(field)
    return mesh


def test_a_dataset_from_salome_gives_arrays_with_salomes_keys():
    mesh = as_salome_gives(plate(1, 1), "ELNO@F", np.zeros((4, 4)), np.tile([1.0, 0, 0], (4, 1)))
    out = ff.change_frame(pv.MultiBlock([mesh]), ff.Cylindrical((0.5, 0.5, 0)))[0]
    close(out.field_data["F_cyl"], np.sqrt(0.5) * np.array([(-1, 1, 0), (1, 1, 0), (1, -1, 0), (-1, -1, 0)]))
    keys = out.GetFieldData().GetArray("F_cyl").GetInformation()
    assert keys.Get(Scheme.QUADRATURE_OFFSET_ARRAY_NAME()) == "ELNO@F"
    assert Scheme.DICTIONARY().Get(keys, 9).GetNumberOfQuadraturePoints() == 4


def test_the_nodal_mean_of_efge_elno_is_efge_noeu(shell):
    close(ff.element_nodes(shell, ["result__EFGE_ELNO"], average=True)["result__EFGE_ELNO"], shell["result__EFGE_NOEU"])


def test_levels_through_a_shell_share_their_gauss_point(shell):
    cloud = ff.gauss_points(shell)
    points, stress = np.reshape(cloud.points, (-1, 4, 3, 3)), np.reshape(cloud["result__SIEF_ELGA"], (-1, 4, 3, 6))
    close(points[:, :, 0], points[:, :, 2])
    assert (cloud["gauss_point"][:12].tolist(), cloud["gauss_level"][:4].tolist()) == (
        [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3],
        [0, 1, 2, 0],
    )
    close(
        stress[:, :, 1, [0, 1, 3]], stress[:, :, ::2][..., [0, 1, 3]].mean(axis=2), 1e-9
    )  # linear through the thickness
    # The solver's own membrane force, interpolated to the points, is the middle stress times one thickness per cell.
    nodes = ff.element_nodes(shell)
    corners, forces = np.reshape(nodes.points, (-1, 4, 3)), np.reshape(nodes["result__EFGE_ELNO"], (-1, 4, 8))[..., 0]
    nearest = np.linalg.norm(points[:, :, None, 0] - corners[:, None], axis=3).argmin(axis=2)
    slopes = [
        values - values.mean(axis=1, keepdims=True)
        for values in (np.take_along_axis(forces, nearest, 1), stress[:, :, 1, 0])
    ]
    assert np.corrcoef(slopes[0].ravel(), slopes[1].ravel())[0, 1] > 0.95


def test_shell_fields_take_their_own_cells_frame(shell):
    names = ["result__SIEF_ELGA", "result__EFGE_ELNO"]
    out = ff.change_frame(shell, ff.Intrinsic(), names, source=SHELL)
    before, after = (axes_of(ff.local_frames(shell, frame)) for frame in (SHELL, ff.Intrinsic()))
    relative = np.repeat(after @ before.transpose(0, 2, 1), 12, axis=0)
    close(
        out.field_data[f"{names[0]}_local"],
        as_columns(turned(relative, as_matrices(shell.field_data[names[0]], ASTER_ORDER)), ASTER_ORDER),
    )
    recorded = ff.change_frame(shell, SHELL, names, source=SHELL, suffix="")
    expected = ff.gauss_points(ff.change_frame(recorded, ff.Global(), names[0], suffix=""))[names[0]]
    close(ff.change_frame(ff.gauss_points(recorded), ff.Global(), names[0], suffix="")[names[0]], expected)
    close(
        ff.change_frame(ff.element_nodes(out), SHELL, f"{names[1]}_local", suffix="")[f"{names[1]}_local"],
        shell.field_data[names[1]],
    )


def test_a_shells_stress_is_not_taken_for_global_in_silence(shell):
    with pytest.warns(ff.FrameWarning, match="Taken as global"):
        ff.change_frame(shell, FRAME, ["result__SIEF_ELGA"])
    moved = ff.transform(shell, ff.Transform().rotate(30))
    assert "shells' own axes, which turn with the mesh: 'result__SIEF_ELGA'" in ff.describe(moved).notes[0]
    close(moved.field_data["result__SIEF_ELGA"], shell.field_data["result__SIEF_ELGA"])
    with pytest.warns(ff.FrameWarning, match="result__DEPL.*global axes"):
        assert "result__DEPL_local" not in ff.change_frame(shell, ff.Intrinsic(), source=SHELL).array_names


def test_beam_equals_the_solvers_own_frames():
    mesh = ff.read(shared("med/beam-frames.rmed"))
    solver = np.stack([mesh.field_data[f"RepLocal_{axis}"][::2] for axis in "XYZ"], axis=1)
    close(axes_of(ff.local_frames(mesh, ff.Beam())), solver, 1e-8)
    close(axes_of(ff.local_frames(mesh, ff.FromArrays())), solver, 1e-8)
    forces = (
        ff.change_frame(mesh, ff.Global(), "RESU____SIEF_ELGA", source=frame) for frame in (ff.Beam(), ff.FromArrays())
    )
    close(*(out.field_data["RESU____SIEF_ELGA_global"] for out in forces), 1e-8)


def test_asking_for_what_is_not_there(bar):
    with pytest.raises(ff.FrameError, match="no Gauss-point fields"):
        ff.gauss_points(plate())
    with pytest.raises(ff.FrameError, match="'RESU____DEPL' is no element-node field"):
        ff.element_nodes(bar, ["RESU____DEPL"])
