"""The numbered vectors of Abaqus and CalculiX, magnetic fields, and Pynite's results in each element's axes."""

import numpy as np
import pytest

import femframes as ff
from hooke import told
from meshes import box, cylinder
from references import close
from support import put, solved

MIRROR = ff.Transform().mirror((0, 0, 0), (1, 0, 0))
POLAR, AXIAL = [-1, 2, 3], [1, -2, -3]  # the images of (1, 2, 3) in it


def with_row(name, row, components="", mesh=None):
    mesh = box() if mesh is None else mesh
    put(mesh.point_data, name, np.tile(np.array(row, dtype=float), (mesh.n_points, 1)), components)
    return mesh


def numbered(prefix):
    return " ".join(prefix + axis for axis in "123")


@pytest.mark.parametrize(
    ("name", "prefix", "image"),
    [
        *((symbol, symbol, POLAR) for symbol in ("V", "A", "RT", "CNORMF", "EME")),
        *((symbol, symbol, AXIAL) for symbol in ("VR", "AR", "TM", "EMH")),
        ("HFL_Centroid", "HFL", POLAR),
        ("EPG_Centroid", "EPG", POLAR),
        ("VELO", "V", POLAR),
        ("FLUX", "F", POLAR),
        ("CURR", "j", POLAR),
        ("EMFE", "E", POLAR),
        ("EMFB", "B", AXIAL),
    ],
)
def test_a_numbered_vector_needs_no_word_on_its_solver(name, prefix, image):
    close(ff.transform(with_row(name, [1, 2, 3], numbered(prefix)), MIRROR)[name], image)


def test_abaqus_puts_rotations_and_further_points_in_the_same_array():
    mesh = with_row("A", [1, 2, 3] * 2, f"{numbered('A')} {numbered('AR')}")
    with_row("MFL_IntegrationPoints", [1, 2, 3] * 2, f"{numbered('MFL')} {numbered('MFL')}", mesh)
    mirrored = ff.transform(mesh, MIRROR)
    close(mirrored["A"], POLAR + AXIAL)
    close(mirrored["MFL_IntegrationPoints"], POLAR + POLAR)


@pytest.mark.parametrize(("name", "image"), [("A", POLAR), ("VR", AXIAL), ("UVARM", [1, 2, 3])])
def test_the_unnamed_columns_of_abaqus(name, image):
    close(ff.transform(ff.from_solver(with_row(name, [1, 2, 3]), "abaqus"), MIRROR)[name], image)


@pytest.mark.parametrize(
    ("symbol", "shear"), [*((strain, 1) for strain in ("THE", "ER", "VE", "IE", "CE")), ("ALPHA", 0.5), ("VS", 0.5)]
)
def test_the_strains_of_abaqus_have_doubled_shear_and_its_stresses_do_not(symbol, shear):
    components = " ".join(symbol + axes for axes in ("11", "22", "33", "12", "13", "23"))
    mesh = ff.from_solver(with_row(f"{symbol}_Centroid", [1, 0, 0, 0, 0, 0], components), "abaqus")
    close(ff.transform(mesh, ff.Transform().rotate(45))[f"{symbol}_Centroid"], [0.5, 0.5, 0, shear, 0, 0])


@pytest.mark.parametrize("name", ["SF", "SM", "SK"])
def test_the_section_forces_of_abaqus_are_no_vectors(name):
    moved, [warning] = told(lambda: ff.transform(ff.from_solver(with_row(name, [1, 2, 3]), "abaqus"), MIRROR))
    assert "each element's own axes" in warning
    close(moved[name], [1, 2, 3])


def test_a_flux_of_abaqus_is_local_where_its_stress_is():
    oriented = with_row("Material_Orientation", [0, 1, 0], mesh=with_row("HFL", [1, 2, 3], numbered("HFL")))
    shell = with_row("HFL", [1, 2], "HFL1 HFL2", cylinder())
    for mesh in (oriented, shell):
        with pytest.raises(ff.FrameError, match="given by Abaqus in each"):
            ff.change_frame(ff.from_solver(mesh, "abaqus"), ff.Cylindrical(), "HFL")


@pytest.mark.parametrize(
    ("name", "components", "image"),
    [
        ("magnetic flux density", "", AXIAL),
        ("MagneticFieldStrength", "", AXIAL),
        ("magnetization", "", AXIAL),
        ("magnetic_moment", "", AXIAL),
        ("field", "BX BY BZ", AXIAL),
        ("magnetic vector potential", "", POLAR),
        ("magnetic force", "", POLAR),
        ("current density", "", POLAR),
    ],
)
def test_magnetic_fields_are_axial(name, components, image):
    close(ff.transform(with_row(name, [1, 2, 3], components), MIRROR)[name], image)


def test_a_magnetic_field_in_three_scalars():
    mesh = box()
    for name, value in zip(("Bx", "By", "Bz"), (1.0, 2.0, 3.0)):
        mesh.point_data[name] = value
    mirrored = ff.transform(mesh, MIRROR)
    close(np.column_stack([mirrored[name] for name in ("Bx", "By", "Bz")]), AXIAL)


# Pynite's own output, for a plate with a beam at its corner, and for that model turned, mirrored or renumbered

TURN = ff.Transform().rotate(40, (0, 0, 0), (0, 1, 0))
FLIP = ff.Transform().mirror((0, 0, 0), (0, 0, 1))
OF_PLATES = ["Moments m", "Forces f", "Membrane Stresses sigma"]


def pynite(name):
    return ff.read(solved(f"pynite-{name}.vtu"))


def values_at(mesh, name, points):
    return mesh[name][[mesh.find_closest_point(point) for point in points]]


@pytest.mark.parametrize(
    ("part", "twin", "move", "arrays"),
    [
        ("quads", "turned", TURN, ["Displacement", *OF_PLATES]),
        ("members", "turned", TURN, ["Displacement D", "Displacement d", "Moments M", "Moments m", "sigma/r"]),
        ("members", "mirrored", FLIP, ["Displacement D", "Moments M", "Forces F", "Sigma/r"]),
        ("nodes", "mirrored", FLIP, ["Loads F", "Loads M", "Force Reactions F", "Moment Reactions M"]),
    ],
)
def test_a_moved_model_of_pynite_is_the_one_that_it_solves_there(part, twin, move, arrays):
    moved, _ = told(lambda: ff.transform(pynite(part), move))
    for name in (f"{array} - Combo 1" for array in arrays):
        expected = values_at(pynite(f"{part}-{twin}"), name, moved.points)
        close(moved[name] / np.abs(expected).max(), expected / np.abs(expected).max(), 1e-6)


@pytest.mark.parametrize("array", OF_PLATES)
def test_pynites_plate_results_turn_in_the_plane_of_the_plate(array):
    name, centres = f"{array} - Combo 1", [(10, 10, 0), (30, 10, 0), (10, 30, 0), (30, 30, 0)]
    converted = ff.change_frame(pynite("quads-renumbered"), ff.Shell(), name, source=ff.Intrinsic())
    close(values_at(converted, f"{name}_local", centres), values_at(pynite("quads"), name, centres), 1e-6)


def test_what_pynite_calls_global_on_plates_is_not_turned():
    _, warnings = told(lambda: ff.transform(pynite("quads-turned"), TURN))
    assert any("'Moments M - Combo 1'" in warning and "as if they were a vector" in warning for warning in warnings)
