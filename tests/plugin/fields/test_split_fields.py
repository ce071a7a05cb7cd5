"""Scalars that are the components of one field, and what is said of guesses."""

import numpy as np
import pytest
import pyvista as pv
from scipy.spatial.transform import Rotation

import femframes as ff
from hooke import pasted, row_of, told
from meshes import box, cylinder, plate
from references import close

pytestmark = pytest.mark.filterwarnings("error::femframes.FrameWarning")
R, MOVE = Rotation.from_rotvec([0.2, 0.4, 0.5]).as_matrix(), np.eye(4)
MOVE[:3, :3] = R
T = np.array([[100.0, 40, -25], [40, 20, 15], [-25, 15, -30]])
F, V = T + np.triu(T, 1) / 7, np.array([1.0, 2, 3])
SIX, NINE = [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0)], list(np.ndindex(3, 3))


def spelt(pattern, i, j=0):
    return pattern.format(a="xyz"[i], b="xyz"[j], A="XYZ"[i], B="XYZ"[j], i=i, j=j, I=i + 1, J=j + 1)


def point(arrays):
    mesh = pv.PolyData([[1.0, 1, 0]])
    mesh.point_data.update({name: np.array([value], dtype=float) for name, value in arrays.items()})
    return mesh


def check(arrays, before, after):
    out = ff.transform(point(arrays(before)), MOVE)
    close([out[name][0] for name in arrays(after)], list(arrays(after).values()))


@pytest.mark.parametrize(
    "pattern",
    [
        "Stress {a}{b} component",
        "S{A}{B}",
        "S.S{I}{J}",
        "s{a}{b}",
        "sigma_{a}{b} [MPa]",
        "Sigma {A}{B} (N/mm2)",
        "{A}{B} Stress",
        "top_stress_{a}{b}_avg",
        "stress({I},{J})",
        "stress[{i}][{j}]",
        "stress_{i}_{j}",
        "solid.s{a}{b}",
        "pk2_{I}{J}",
        "σ{a}{b}",
        "LC2_S{I}{J}",
        "stress_{I}{J}_step10",
        "Stress tensor, {a}{b}-component",
        "flux_{a}{b}",
        "S_{a}{b}_Centroid",
    ],
)
def test_tensors_with_the_axes_anywhere_in_the_name(pattern):
    for tensor, slots in ((T, SIX), (F, NINE)):
        check(lambda t, slots=slots: {spelt(pattern, *one): t[one] for one in slots}, tensor, R @ tensor @ R.T)


@pytest.mark.parametrize(
    "pattern",
    [
        "U{A}",
        "U.U{I}",
        "u_{i}",
        "disp_{a} [mm]",
        "{A} Displacement",
        "displacement[{i}]",
        "flux{a}",
        "mode1_u{a}",
        "{a}_force",
        "force_{i}",
    ],
)
def test_vectors_with_the_axis_anywhere_in_the_name(pattern):
    check(lambda v: {spelt(pattern, i): v[i] for i in range(3)}, V, R @ V)


@pytest.mark.parametrize(
    "pattern", ["S{I}", "principal_stress_{I}", "mode_{I}", "coord_{a}", "{A}", "load_case_{I}", "U_mode_{I}"]
)
def test_series_and_positions_stay(pattern):
    check(lambda v: {spelt(pattern, i): v[i] for i in range(3)} | {"epoxy": 1, "relax": 2}, V, V)


@pytest.mark.parametrize(
    ("normal", "shear", "factor"),
    [
        ("sigma_{a}", "tau_{a}{b}", 1),
        ("S{A}", "T{A}{B}", 1),
        ("o{a}{a}", "t{a}{b}", 1),
        ("Normal Stress {A} [Pa]", "Shear Stress {A}{B} [Pa]", 1),
        ("eps_{a}", "gamma_{a}{b}", 2),
        ("EPEL{A}", "EPEL{A}{B}", 2),
    ],
)
def test_shear_under_another_word(normal, shear, factor):
    def arrays(t):
        return {
            spelt(normal if i == j else shear, i, j): t[i, j] * (1 if i == j else factor) for i, j in map(sorted, SIX)
        }

    check(arrays, T, R @ T @ R.T)


@pytest.mark.parametrize("pattern", ["F_{a}", "def_grad_{a}", "STRESS_{A}"])
def test_rows_of_a_tensor(pattern):
    check(lambda t: {spelt(pattern, i): t[i] for i in range(3)}, F, R @ F @ R.T)


@pytest.mark.parametrize("pattern", ["axis_{a}", "force_{a}", "traction_{a}"])
def test_three_vectors_are_no_rows(pattern):
    check(lambda t: {spelt(pattern, i): t[i] for i in range(3)}, F, F @ R.T)


def test_forces_numbered_from_one_are_a_guess():
    with pytest.warns(ff.FrameWarning, match="Guessed.*'force' as a vector"):
        check(lambda v: {f"force_{i + 1}": v[i] for i in range(3)}, V, R @ V)


def test_forces_beside_moments_of_the_same_stem():
    def arrays(v):
        return {f"reaction_{name}": value for name, value in zip(["x", "y", "z", "xx", "yy", "zz"], v.ravel())}

    check(arrays, F[:2], F[:2] @ R.T)


def test_a_plane_field_gains_arrays_in_the_style_of_its_own():
    out = ff.transform(point({"Disp X [mm]": 1, "Disp Y [mm]": 2}), MOVE)
    close([out[f"Disp {axis} [mm]"][0] for axis in "XYZ"], R @ [1, 2, 0])


@pytest.mark.parametrize("components", [{"X": "east", "Y": "north", "Z": "up"}, "X=east, Y=north, Z=up"])
def test_a_field_gathers_scalars_and_they_stay_gathered(components, tmp_path):
    mesh, wind = point({"up": 3, "north": 2, "east": 1}), ff.Field("wind", components=components)
    close(ff.change_frame(mesh, ff.Cartesian.from_angles(90), wind)["wind_user"][0], [2, -1, 3])
    ff.write(tmp_path / "a.vtp", ff.transform(mesh, MOVE, hints=[wind]))
    out = ff.transform(ff.read(tmp_path / "a.vtp"), MOVE)
    close([out[name][0] for name in ("east", "north", "up")], R @ R @ V)
    close(ff.combine(mesh, [(wind, 2)])["combination"][0], 2 * V)


@pytest.mark.parametrize(
    ("name", "components", "complaint"),
    [
        ("wind", "X=east, Y=east", "an array of its own"),
        ("wind", "X=east, Y=nowhere", "cannot be gathered"),
        ("wind", "X=east, Y=U", "cannot be gathered"),
        ("U", "X=east, Y=north", "is an array already"),
    ],
)
def test_what_cannot_be_gathered(name, components, complaint):
    with pytest.raises(ff.FrameError, match=complaint):
        ff.change_frame(point({"east": 1, "north": 2, "U": V}), ff.Global(), ff.Field(name, components=components))


def test_the_rest_of_a_recorded_field_keeps_its_shear():
    mesh = ff.from_solver(point({f"strain_{name}": 1 for name in ("xx", "yy", "zz", "xy")}), "abaqus")
    del mesh.point_data["strain_zz"]
    assert row_of(mesh, "strain").understood_as.startswith("plane symmetric tensor, engineering shear")


@pytest.mark.parametrize("names", ["stress_xy", "UX", "max_stress_xx max_stress_yy max_stress_xy", "S11 S22 S33"])
def test_components_that_a_move_leaves_unturned_are_told(names):
    mesh = point(dict.fromkeys(names.split(), 1))
    out, [text] = told(lambda: ff.transform(mesh, MOVE))
    assert "Not turned" in text
    assert all(out[name] == 1 for name in names.split())
    ff.transform(mesh, ff.Transform().translate((1, 0, 0)))


@pytest.mark.parametrize(
    "run",
    [
        lambda mesh, **hints: ff.change_frame(mesh, ff.Cylindrical(), **hints),
        lambda mesh, **hints: ff.transform(mesh, MOVE, **hints),
    ],
)
def test_one_warning_lists_the_arrays_that_were_picked_by_their_width(run):
    six = T[tuple(zip(*SIX))]
    mesh = point({"abc": V, "data": six, "U": V, "displacement": V, "S": six, "stress": six})
    _, [text] = told(lambda: run(mesh))
    assert text.startswith("Guessed from their width alone: 'abc' as a vector (X Y Z), 'data' as a symmetric tensor")
    assert "stress" not in text
    run(mesh, hints=[pasted(text), ff.Field("data", kind="scalar")])
    ff.change_frame(mesh, ff.Cylindrical(), ["abc"])
    assert row_of(mesh, "abc").known_by == "assumed: its width alone"


@pytest.mark.parametrize(("name", "width"), [("stress", 3), ("strain", 5), ("displacement", 6), ("forces", 6)])
def test_the_remedy_for_an_unclear_array_works_when_pasted(name, width):
    mesh = point({name: np.arange(1.0, width + 1)})
    with pytest.raises(ff.FrameError) as error:
        ff.change_frame(mesh, ff.Cartesian.from_angles(30), name)
    assert f"{name}_user" in ff.change_frame(mesh, ff.Cartesian.from_angles(30), pasted(str(error.value))).array_names


def test_two_columns_on_a_solid_and_the_degrees_of_cells_are_no_vectors():
    mesh = box()
    mesh["pressure"], mesh.cell_data["HigherOrderDegrees"] = np.tile([3.0, 4], (64, 1)), np.full((27, 3), 2.0)
    out, [text] = told(lambda: ff.transform(mesh, MOVE))
    assert (out["pressure"][0].tolist(), out["HigherOrderDegrees"][0].tolist()) == ([3, 4], [2, 2, 2])
    assert "'pressure'" in text


def test_plane_components_on_a_curved_shell_are_in_doubt_until_a_source_is_given():
    curved, flat = cylinder(), plate()
    for mesh in (curved, flat):
        mesh.cell_data.update({name: np.ones(mesh.n_cells) for name in ("sxx", "syy", "sxy")})
    with pytest.warns(ff.FrameWarning, match="only in-plane components"):
        ff.change_frame(curved, ff.Cartesian.from_angles(30))
    ff.change_frame(curved, ff.Shell((0, 0, 1)), source=ff.Intrinsic())
    ff.change_frame(flat, ff.Cartesian.from_angles(30))


def test_one_array_called_f_x_is_no_row():
    assert row_of(point({"F_x": V}), "F_x").understood_as == "vector"


def test_a_shear_strain_by_that_name_may_be_doubled_or_not_and_is_told():
    mesh = point({"Normal Strain X": 1, "Normal Strain Y": 2, "Shear Strain XY": 3})
    with pytest.warns(ff.FrameWarning, match="Not turned"):
        assert ff.transform(mesh, MOVE)["Normal Strain X"] == 1


@pytest.mark.parametrize(
    ("normal", "shear", "factor"),
    [
        ("{A} Normal Stress", "{A}{B} Shear Stress", 1),
        ("sigma_{I}{J}", "tau_{I}{J}", 1),
        ("eps{I}{J}", "gamma{I}{J}", 2),
        ("e{a}{b}", "g{a}{b}", 2),
        ("Eps{A}", "Gam{A}{B}", 2),
        ("LE.LE{I}{J}", "LE.LE{I}{J}", 2),
        ("PE{I}{J} (Avg: 75%)", "PE{I}{J} (Avg: 75%)", 2),
    ],
)
def test_shear_in_other_words(normal, shear, factor):
    def arrays(t):
        shears = {spelt(shear, i, j): factor * t[i, j] for i, j in ((0, 1), (1, 2), (0, 2))}
        return {spelt(normal, i, i): t[i, i] for i in range(3)} | shears

    check(arrays, T, R @ T @ R.T)


def test_shear_moduli_are_no_strains():
    moduli = {"Exx": 9, "Eyy": 2, "Gxy": 1}
    moved, _ = told(lambda: ff.transform(point(moduli), MOVE))
    assert {name: moved[name][0] for name in moduli} == moduli


@pytest.mark.parametrize("names", ["vel_u vel_v vel_w", "Velocity[i] Velocity[j] Velocity[k]", "HFL1 HFL2 HFL3"])
def test_vectors_with_other_labels(names):
    check(lambda v: dict(zip(names.split(), v)), V, R @ V)


def test_bare_u_v_w_are_a_guess():
    with pytest.warns(ff.FrameWarning, match="Guessed.*'uvw'"):
        check(lambda v: dict(zip("uvw", v)), V, R @ V)


@pytest.mark.parametrize("name", ["U_amplitude", "U_phase", "displacement_max"])
def test_columns_that_each_have_their_own_extreme_are_in_doubt(name):
    _, said = told(lambda: ff.transform(point({name: V}), MOVE))
    close(ff.transform(point({name: V}), MOVE, hints=[pasted(said[0])])[name][0], R @ V)


@pytest.mark.parametrize("name", ["U at peak load", "velocity_gas_phase", "U.phase1"])
def test_a_state_is_no_extreme(name):
    check(lambda v: {name: v}, V, R @ V)


def test_columns_of_a_table_that_are_left_unturned_are_told():
    with pytest.warns(ff.FrameWarning, match="Not turned.*'S'"):
        ff.transform(point({f"S:{k}": k for k in range(6)}), MOVE)
