"""Every array is turned, known to need no turning, or named in a warning, whatever the operation."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from aster_files import STRESS, AsterFile
from femframes.filters import ChangeFrame
from hooke import told
from references import as_columns, as_matrices, close, turned
from support import put, shared

OPERATIONS = {
    "rotate": lambda mesh, **options: ff.transform(mesh, ff.Transform().rotate(30), **options),
    "mirror": lambda mesh, **options: ff.transform(mesh, ff.Transform().mirror((0, 0, 0), (1, 1, 0)), **options),
    "half": lambda mesh, **options: ff.expand_mirror(mesh, (0, 0, 0), (1, 0.1, 0), **options),
    "wheel": lambda mesh, **options: ff.expand_cyclic(mesh, 6, (0, 0, 0), (0, 0, 1), merge=False, **options),
    "revolve": lambda mesh, **options: ff.revolve(mesh, resolution=4, **options),
    "convert": lambda mesh, **options: ff.change_frame(mesh, ff.Cylindrical(), **options),
}
every_operation = pytest.mark.parametrize("operation", OPERATIONS.values(), ids=list(OPERATIONS))


def sector(arrays):
    """``arrays`` has the width, or else the component names, of each."""
    radii, angles = np.meshgrid([1.0, 2], np.radians([0, 30, 60]), indexing="ij")
    mesh = pv.StructuredGrid(radii * np.cos(angles), radii * np.sin(angles), 0 * radii).cast_to_unstructured_grid()
    mesh["displacement"] = 0 * mesh.points
    for name, columns in arrays.items():
        width, names = (columns, "") if isinstance(columns, int) else (len(columns.split()), columns)
        put(mesh.cell_data, name, np.tile(1.0 + np.arange(width), (mesh.n_cells, 1)), names)
    return mesh


def family(pattern, numbers):
    return {pattern.format(number): 1 for number in numbers}


UNKNOWN = {
    "state": 5,
    "q": 12,
    "wind": "North East Up",
    "Z": "A1 A2 A3",
    "stress_ip": "A B C D E F",
    "PrincipalStress1": 3,
    "UR2": 1,
    "frequency_response": 12,
    **family("layer2_{}", range(3)),
    **family("theta{}", (1, 2, 3)),
    **family("n{}", (1, 2, 3)),
    **family("grad_T_{}", range(3)),
    **family("Cauchy_Stress_{:02}", range(1, 37)),
    **family("q{}_top", range(3)),
}
KNOWN = {
    "temperature": 5,
    "RGBA": 4,
    "mass fractions": 3,
    "principal_stress_ply1": 3,
    **family("T_{}", range(5)),
    "von Mises": 3,
    "layers": "TEMP_INF TEMP_MIL TEMP_SUP",
    "RESU____VARI_ELEM": "V1 V2 V3 V4",
    "RESU____DERA_ELEM": "DCHA_V DCHA_T IND_DCHA",
    "limits": "min max",
    "sensor 7": 1,
    **family("principal stress {}", (1, 2, 3)),
    **family("S{}", (1, 2, 3)),
    **family("pressure_mode_{}", range(4)),
    **family("angle_ply{}", range(1, 5)),
    **family("SDV{}", range(1, 12)),
    **family("temperature_{}", range(2)),
}


@every_operation
def test_what_is_not_known_is_named_in_one_warning(operation):
    _, [warning] = told(lambda: operation(sector(UNKNOWN | KNOWN)))
    assert [name for name in UNKNOWN | KNOWN if repr(name) in warning] == list(UNKNOWN)


@every_operation
def test_the_remedy_ends_the_warning(operation):
    result = operation(sector(UNKNOWN), hints=[ff.Field(name, kind="scalar") for name in UNKNOWN])
    close(result["state"], [1, 2, 3, 4, 5])


@pytest.mark.parametrize("name", ["half", "wheel"])
def test_an_expansion_leaves_out_only_what_is_probably_directional(name):
    whole, [warning] = told(lambda: OPERATIONS[name](sector({"state": 5, "stress": 5})))
    assert "Left out: 'stress'" in warning and "directional: 'state'" in warning
    assert "state" in whole.cell_data and "stress" not in whole.cell_data


def through_a_file(mesh, folder):
    ff.write(folder / "sum.vtu", ff.combine(mesh, "2 state", name="sum"))
    return ff.read(folder / "sum.vtu")


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("state", lambda mesh, _: OPERATIONS["revolve"](mesh)),
        ("state", lambda mesh, _: ff.around_axis(mesh, (1.5, 0.1, 0), ff.Cylindrical())),
        ("sum", lambda mesh, _: ff.combine(mesh, "2 state", name="sum")),
        ("sum", lambda mesh, _: ff.combine(mesh, "2 stress", name="sum")),
        ("sum", through_a_file),
        ("z_at_phase", lambda mesh, _: ff.at_phase(mesh, "z", 30)),
    ],
)
@pytest.mark.parametrize("then", ["rotate", "convert"])
def test_a_result_is_no_better_known_than_what_it_is_made_of(name, make, then, tmp_path):
    result, _ = told(lambda: make(sector({"state": 5, "stress": 5, "z_real": 5, "z_imag": 5}), tmp_path))
    assert any(repr(name) in warning for warning in told(lambda: OPERATIONS[then](result))[1])


def test_the_sum_of_known_scalars_is_known():
    assert not told(lambda: OPERATIONS["rotate"](ff.combine(sector({"temperature": 5}), "2 temperature", name="r")))[1]


def test_amplitudes_along_the_old_axes_are_named_after_a_turn():
    amplitudes = ff.amplitude(sector({"U_real": 3, "U_imag": 3}), "U")
    [warning] = told(lambda: OPERATIONS["rotate"](amplitudes))[1]
    assert "'U_amplitude'" in warning
    assert not told(lambda: OPERATIONS["convert"](amplitudes))[1]


def test_a_shift_needs_no_warning():
    assert not told(lambda: ff.transform(sector(UNKNOWN), ff.Transform().translate((1, 2, 3)).scale(2)))[1]


@pytest.mark.parametrize(
    "arrays", [family("strain_{}", ("xx", "yy", "zz")), {"S11": 1}, {"part": "SIXX SIYY"}], ids=str
)
def test_a_mirror_in_a_plane_of_the_axes_leaves_normal_components_as_they_are(arrays):
    mesh, name = sector(arrays), next(iter(arrays))
    close(ff.expand_mirror(mesh, (0, 0, 0), (1, 0, 0))[name], mesh[name][0])
    close(ff.transform(mesh, ff.Transform().mirror((0, 0, 0), (0, 1, 0)))[name], mesh[name])
    assert told(lambda: OPERATIONS["mirror"](mesh))[1]
    assert told(lambda: ff.expand_mirror(sector({"stress_xy": 1}), (0, 0, 0), (1, 0, 0)))[1]


ABOUT_Z = ff.Transform().rotate(30)
IN_X, IN_Z = (ff.Transform().mirror((0, 0, 0), normal) for normal in ((1, 0, 0), (0, 0, 1)))


@pytest.mark.parametrize(
    ("name", "keeping", "changing"),
    [
        ("stress_zz", [ABOUT_Z, IN_X, IN_Z], []),
        ("stress_xy", [ff.Transform().rotate(180)], [ABOUT_Z, IN_X, IN_Z]),
        ("stress_xy_1", [], [ff.Transform().rotate(30, (0, 0, 0), (1, 0, 0))]),
        ("U3", [ABOUT_Z, IN_X], [IN_Z]),
        ("uz", [ABOUT_Z, IN_X], [IN_Z]),
        ("UR3", [ABOUT_Z, IN_Z], [IN_X]),
        ("theta_z", [ABOUT_Z], [IN_X]),
    ],
)
def test_a_lone_component_is_named_only_if_the_move_changes_it(name, keeping, changing):
    mesh = sector({name: 1})
    for move in keeping:
        assert not told(lambda move=move: ff.transform(mesh, move))[1]
    for move in [*changing, ff.Transform().rotate(30, (0, 0, 0), (1, 1, 0))]:
        [warning] = told(lambda move=move: ff.transform(mesh, move))[1]
        assert name.partition("_")[0] in warning


@pytest.mark.parametrize("name", ["rotate", "mirror", "half", "wheel", "revolve"])
def test_orientations_and_positions_are_told_to_stay_behind(name):
    result, [warning] = told(lambda: OPERATIONS[name](sector({"euler_angles": 3, "centroid": 3, "RGB": 3})))
    assert "give an orientation: 'euler_angles'." in warning
    assert "Positions keep their values, and do not go with the mesh: 'centroid'." in ff.describe(result).notes


def test_all_tensors_that_gain_a_zero_share_one_warning():
    mesh = sector({"stress": "XX YY XY", "back_stress": "XX YY XY"})
    [warning] = told(lambda: ff.transform(mesh, ff.Transform().rotate(30, (0, 0, 0), (1, 0, 0))))[1]
    assert "'stress', 'back_stress'" in warning and "plane strain" in warning


def test_code_asters_stress_on_solids_beside_shells_is_not_kept_in_silence(tmp_path):
    cube = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (0, 1), (1, 1), (1, 0))]
    with AsterFile(tmp_path / "a.rmed", np.array(cube, float), {"HE8": [range(8)], "QU4": [range(4)]}) as file:
        file.field("R_______SIGM_ELEM", STRESS, "MAI.HE8", np.ones((1, 6)))
        file.field("R_______EFGE_ELEM", "NXX NYY NXY MXX MYY MXY", "MAI.QU4", np.ones((1, 6)))
    with pytest.warns(ff.FrameWarning, match="wrong on the solids: 'R_______SIGM_ELEM'"):
        OPERATIONS["rotate"](ff.read(file.path))


def test_tensors_at_integration_points_in_the_field_data_turn_too():
    mesh = ff.read(shared("vtk/opengeosys-plane.vtu"))
    move = ff.Transform().rotate(30)
    before = as_matrices(np.pad(mesh["sigma_ip"], ((0, 0), (0, 2))))
    close(ff.transform(mesh, move)["sigma_ip"], as_columns(turned(move.matrix[:3, :3], before))[:, :4], 1e-6)
    assert "sigma_ip" not in OPERATIONS["mirror"](mesh).field_data
    assert mesh["sigma_ip"].shape == (270, 4)


def test_other_field_data_is_noted():
    mesh = sector({})
    mesh.field_data["axis"] = [[0.0, 0, 1]]
    assert ff.describe(OPERATIONS["rotate"](mesh)).notes == ["Field data does not move with the mesh: 'axis'."]


@pytest.mark.parametrize("name", ["reaction_force_2", "RFL", "nodal heat"])
def test_a_nodal_scalar_is_shared_out_as_a_force_is(name):
    mesh = sector({})
    mesh[name], mesh["reaction rate"] = np.ones((2, mesh.n_points))
    body = OPERATIONS["revolve"](mesh)
    close(body[name].sum(), mesh.n_points)
    close(body["reaction rate"], 1)


def test_fields_that_are_in_doubt_for_one_reason_share_a_warning():
    [warning] = told(lambda: OPERATIONS["rotate"](ff.read(shared("solved/wound-tube-local.vtu"))))[1]
    assert "'S' is taken as global" in warning and "'E' is taken as global" in warning


@pytest.mark.parametrize("replaces", [False, True])
def test_a_panel_warns_of_an_unconverted_array_only_where_the_others_are_replaced(replaces):
    change = ChangeFrame(ReplaceArrays=replaces)
    change.SetInputDataObject(sector({"state": 5}))
    told(change.Update)
    assert any("'state'" in warning for warning in change.GetWarnings()) == replaces
    assert ("not recognised: 'state'" in " ".join(change.GetReport().split())) != replaces
