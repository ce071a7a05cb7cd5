"""What code_aster's components mean on each family of elements."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from aster_files import SQUARE, STRESS, AsterFile, strip
from references import ASTER_ORDER, as_matrices, close
from support import names_of, put

pytestmark = pytest.mark.filterwarnings("error::femframes_core.FrameWarning")

RANDOM = np.random.default_rng(3).normal(size=(40, 24))
TILT = ff.Cartesian.from_angles(20, 35, -50)
SHELL, STRAINS = "NXX NYY NXY MXX MYY MXY QX QY", "EXX EYY EXY KXX KYY KXY GAX GAY"
BEAM = "N VY VZ MT MFY MFZ"
NINE = [*SQUARE, [0.5, 0, 0], [1, 0.5, 0], [0.5, 1, 0], [0, 0.5, 0], [0.5, 0.5, 0]]


def read(tmp_path, points, cells, *fields):
    """Each field is a name, its components, and one row for all the nodes of each cell type, or of the mesh."""
    with AsterFile(tmp_path / "a.rmed", points, cells) as file:
        for name, components, rows in fields:
            for kind, row in rows.items():
                shape = (len(points), 1) if kind == "NOE" else np.shape(cells[kind])
                entity = kind if kind == "NOE" else f"NOE.{kind}"
                file.field(name, components, entity, np.broadcast_to(row, (*shape, len(components.split()))))
    return ff.read(file.path)


def by_45_degrees(mesh, request):
    """Under which a pure shear s becomes (s, -s, 0)."""
    turned = ff.change_frame(mesh, ff.Shell.from_angles(45), [request], source=ff.Shell())
    return turned.field_data[getattr(request, "name", request) + "_local"]


# The components of some elements' fields, with a bar after each vector; those after the last bar do not turn.
VECTORS = [
    "DX DY DZ | DRX DRY DRZ | GRX UI2 VI2 WI2 WO WI1 WO1",
    "DX DY DZ | H1X H1Y H1Z | H2X H2Y H2Z | K1 K2 K3 LAGS_C LAGS_F1 LAGS_F2",
    "DX DY DZ | DRX DRY DRZ | DRGX DRGY DRGZ |",
    "DX DY DZ | PIX PIY PIZ | PRES",
    "DX DY DZ | SIGN SITX SITY",
    "FLUX FLUY FLUZ | FLUX_INF FLUY_INF FLUZ_INF | FLUX_SUP FLUY_SUP FLUZ_SUP |",
    "FH11X FH11Y FH11Z | FH22X FH22Y FH22Z | FHTX FHTY FHTZ | M11 ENT11 M12 M21 M22 QPRIM",
    "P1DX P1DY P1DZ | P2DX P2DY P2DZ | TEDX TEDY TEDZ | PRE1 PRE2 TEMP",
    "VECT_1_X VECT_1_Y VECT_1_Z | VECT_3_X VECT_3_Y VECT_3_Z | VMIS PRIN_1 PRIN_2 PRIN_3",
    "SIG_NX SIG_NY SIG_NZ | SIG_T1X SIG_T1Y SIG_T1Z | SIG_N SIG_T1 SIG_T2 SIG_TN",
    "INTX_R INTY_R INTZ_R | INTX_I INTY_I INTZ_I |",
    "RNX RNY RNZ | RTAX RTAY RTAZ | RX RY RZ | CONT JEU RN GLIX GLIY PROJ_X PROJ_Y PROJ_Z",
    "VNM1X VNM1Y VNM1Z | DTAUM1 SINMAX1",
    "| TOTALE DX DY DZ DRX DRY DRZ",
    "| SIGN SITX SITY CONT_X CONT_Y CONT_Z",
    "| SIGN SITX SITY FH11X FH11Y",
    "| M11 FH11 M12 FH12 M21 FH21 M22 FH22",
    "| M CDGX CDGY CDGZ IXX IYY IZZ IXY IXZ IYZ",
    "| " + " ".join(f"V{k}" for k in range(1, 24)),
]


@pytest.mark.parametrize("text", VECTORS)
def test_every_vector_turns_and_nothing_else(text):
    names = text.replace("|", "").split()
    mesh, expected = pv.PolyData(RANDOM[:, :3]), RANDOM[:, : len(names)].copy()
    put(mesh.point_data, "F", expected.copy(), " ".join(names))
    mesh["U"] = RANDOM[:, :3]
    for k in range(text.count("|") - text.startswith("|")):
        expected[:, 3 * k : 3 * k + 3] = expected[:, 3 * k : 3 * k + 3] @ TILT.axes().T
    close(ff.change_frame(mesh, TILT, suffix="", hints=[ff.Field("U", "vector")])["F"], expected)


def test_total_and_pore_stress_of_a_plane_hydraulic_model():
    mesh = pv.PolyData(SQUARE)
    names = f"{STRESS} SIPXX SIPYY SIPZZ SIPXY SIPXZ SIPYZ M11 FH11X FH11Y"
    put(mesh.point_data, "F", np.tile([1.0, 2, 3, 4, 0, 0, 5, 6, 7, 8, 0, 0, 9, 10, 11], (4, 1)), names)
    turned = ff.change_frame(mesh, ff.Cartesian.from_angles(90))["F_user"]
    close(turned, [2, 1, 3, -4, 0, 0, 6, 5, 7, -8, 0, 0, 9, 11, -10])


@pytest.mark.parametrize(
    ("components", "expected", "names"),
    [
        ("N VY", [-2, 1], "FX FY"),
        ("N VY MFZ", [-2, 1, 3], "FX FY MZ"),
        ("N VY VZ", [-2, 1, 3], "FX FY FZ"),
        (f"{BEAM} BX", [-2, 1, 3, -5, 4, 6, 7], "FX FY FZ MX MY MZ BX"),
        ("EPXX GAXY GAXZ GAT KY KZ GAX", [-2, 1, 3, -5, 4, 6, 7], "EX EY EZ KX KY KZ GAX"),
    ],
)
def test_springs_and_beams_along_y(tmp_path, components, expected, names):
    field = ("F", components, {"SE2": np.arange(1.0, len(expected) + 1)})
    mesh = ff.change_frame(read(tmp_path, SQUARE[::3], {"SE2": [[0, 1]]}, field), ff.Global(), source=ff.Beam())
    close(mesh.field_data["F_global"], expected)
    assert names_of(mesh, "F_global") == names.split()


def test_shells_beams_and_solids_in_one_field(tmp_path):
    cells = {"TE4": [[0, 1, 3, 4]], "QU4": [[0, 1, 2, 3]], "SE2": [[0, 3]]}
    rows = {"TE4": np.eye(20)[0], "QU4": np.eye(20)[12] + np.eye(20)[18], "SE2": np.eye(20)[6]}
    mesh = read(tmp_path, [*SQUARE, [0, 0, 1]], cells, ("R_______SIEF_ELNO", f"{STRESS} {BEAM} {SHELL}", rows))
    source = ff.ByRegion([(ff.Region(dimension=2), ff.Shell((0, 1, 0))), (ff.Region(dimension=1), ff.Beam())])
    target = ff.ByRegion([(ff.Region(), ff.Global()), (ff.Region(dimension=2), ff.Shell())])
    solid, shell, beam = ff.change_frame(mesh, target, source=source).field_data["R_______SIEF_ELNO_local"][::4]
    close([solid, shell, beam], [np.eye(20)[0], np.eye(20)[13] + np.eye(20)[19], np.eye(20)[7]])


@pytest.mark.parametrize(("name", "components"), [("SIEF_ELNO", "NXX NYY NXY"), ("EPSI_ELNO", "EXX EYY EXY")])
def test_membranes(tmp_path, name, components):
    mesh = read(tmp_path, *strip(1), (name, components, {"QU4": [0, 0, 2**0.5]}))
    close(by_45_degrees(mesh, name), [1, -1, 0])
    with pytest.raises(ff.FrameError, match="source"):
        ff.change_frame(mesh, TILT, name)
    ff.write(tmp_path / "b.med", ff.change_frame(mesh, ff.Shell.from_angles(45), source=ff.Shell(), suffix=""))
    again = ff.read(tmp_path / "b.med")
    close(ff.change_frame(again, ff.Shell()).field_data[f"{name}_local"], [0, 0, 2**0.5])
    close(ff.change_frame(again, ff.Shell(), order="vtk").field_data[f"{name}_local"], [0, 0, 1])


@pytest.mark.parametrize(("sibling", "shear"), [("NXX NYY NXY", 1), (SHELL, 2**0.5), ("", None)])
def test_forces_without_moments_are_told_by_their_siblings(tmp_path, sibling, shear):
    fields = [("EFGE_ELNO", "NXX NYY NXY", {"QU4": [0, 0, 2**0.5]}), ("SIEF_ELNO", sibling, {"QU4": 1})]
    mesh = read(tmp_path, *strip(1), *fields[: 1 + bool(sibling)])
    if shear:
        close(by_45_degrees(mesh, "EFGE_ELNO")[:, 0], shear)
    else:
        with pytest.warns(ff.FrameWarning, match="kind='membrane'"):
            by_45_degrees(mesh, "EFGE_ELNO")
    close(by_45_degrees(mesh, ff.Field("EFGE_ELNO", "membrane"))[:, 0], 1)
    close(by_45_degrees(mesh, ff.Field("EFGE_ELNO", "shell"))[:, 0], 2**0.5)


def test_a_membrane_and_a_shell_are_not_added(tmp_path):
    mesh = read(tmp_path, *strip(1), ("SIEF_ELNO", "NXX NYY NXY", {"QU4": 1}), ("EFGE_ELNO", "NXX NYY NXY", {"QU4": 1}))
    fields = ["SIEF_ELNO", ff.Field("EFGE_ELNO", "shell")]
    mesh = ff.change_frame(mesh, ff.Shell(), fields, source=ff.Shell(), suffix="")
    with pytest.raises(ff.FrameError, match="times sqrt"):
        ff.combine(mesh, [("SIEF_ELNO", 1), ("EFGE_ELNO", 1)])


@pytest.mark.parametrize(("kind", "expected"), [("QU9", 1), ("TR7", 1), ("QU4", 2)])
def test_coque_3d_alone_doubles_its_shear(tmp_path, kind, expected):
    cells = {kind: [[0, 1, 2, 4, 5, 8, 6] if kind == "TR7" else range(int(kind[2]))]}
    mesh = read(tmp_path, NINE, cells, ("R_______DEGE_ELNO", STRAINS, {kind: [0, 0, 2, 0, 0, 2, 0, 0]}))
    close(by_45_degrees(mesh, "R_______DEGE_ELNO")[:, [0, 3]], expected)


@pytest.mark.parametrize(
    ("name", "components", "rows", "told"),
    [
        ("DEGE_ELNO", STRAINS, {"QU9": 1, "QU4": 1}, "COQUE_3D"),
        ("EFGE_ELNO", SHELL, {"QU9": 1, "QU4": [1, 1, 1, 0, 0, 0, 0, 0]}, "membranes"),
    ],
)
def test_two_kinds_of_shear_in_one_field_are_told(tmp_path, name, components, rows, told):
    mesh = read(tmp_path, NINE, {"QU9": [range(9)], "QU4": [range(4)]}, (name, components, rows))
    with pytest.warns(ff.FrameWarning, match=f"lies on {told}.*Extract each kind"):
        by_45_degrees(mesh, name)
    part = mesh.extract_cells([1 if told == "COQUE_3D" else 0])
    part.GetFieldData().ShallowCopy(mesh.GetFieldData())
    if told == "COQUE_3D":
        close(by_45_degrees(part, name)[4:, 0], 1.5)
    else:
        close(by_45_degrees(part, ff.Field(name, "membrane"))[:4, 0], 1 + 2**-0.5)


@pytest.mark.parametrize("dimension", [1, 2])
def test_a_source_must_cover_the_lines_and_shells_that_change(tmp_path, dimension):
    fields = [("SIGM_ELNO", STRESS, {"QU4": 1, "SE2": 1}), ("EFGE_ELNO", SHELL, {"QU4": 1})]
    mesh = read(tmp_path, SQUARE, {"QU4": [range(4)], "SE2": [[0, 3]]}, *fields)
    source = ff.ByRegion([(ff.Region(dimension=dimension), ff.Beam() if dimension == 1 else ff.Shell())])
    with pytest.raises(ff.FrameError, match="in no region of the source frame"):
        ff.change_frame(mesh, TILT, "SIGM_ELNO", source=source)
    close(ff.change_frame(mesh, source, "SIGM_ELNO", source=source)["SIGM_ELNO_local"], 1)


def test_strain_of_a_cable_in_a_solid(tmp_path):
    components, rows = STRESS.replace("SI", "EP"), {"TE4": [0, 0, 0, 5, 0, 0], "SE2": [7, 0, 0, 0, 0, 0]}
    cells = {"TE4": [[0, 1, 3, 4]], "SE2": [[0, 3]]}
    mesh = read(tmp_path, [*SQUARE, [0, 0, 1]], cells, ("EPSI_ELNO", components, rows))
    close(ff.change_frame(mesh, ff.Global()).field_data["EPSI_ELNO_global"][::4], [rows["TE4"], [0, 7, 0, 0, 0, 0]])


@pytest.mark.parametrize("entity", ["SE3", "NOE"])
def test_stress_on_lines_that_do_not_give_its_axes(tmp_path, entity):
    mesh = read(tmp_path, [[0, 0, 0], [0, 0, 2], [0, 0, 1]], {"SE3": [[0, 1, 2]]}, ("SIGM_NOEU", STRESS, {entity: 1}))
    with pytest.raises(ff.FrameError, match="each line's own axes"):
        ff.change_frame(mesh, TILT, "SIGM_NOEU")
    close(ff.transform(mesh, ff.Transform().rotate(30))["SIGM_NOEU"], 1)


def test_a_probe_through_a_solid_stays_global():
    solid = pv.ImageData(dimensions=(2, 2, 2))
    put(solid.point_data, "SIGM_NOEU", np.tile([1.0, 2, 0, 0, 0, 0], (8, 1)), STRESS)
    line = solid.extract_all_edges()
    close(ff.change_frame(line, ff.Cartesian.from_angles(90), "SIGM_NOEU")["SIGM_NOEU_user"][:, :2], [2, 1])


@pytest.mark.parametrize("move", [None, ff.Transform().rotate(40, direction=(1, 2, 3)).scale(2)])
@pytest.mark.parametrize(("name", "prefix", "factor"), [("SIEF_ELGA", "SI", 1), ("EPSI_ELGA", "EP", 2)])
def test_a_pipe_under_pressure_and_torsion(tmp_path, name, prefix, factor, move):
    """The solver's second axis is outward × along, so a right-handed twist makes its shear negative."""
    values = np.broadcast_to([50.0, 100, 0, -7 * factor, 0, 0], (1, 2, 3, 9, 6))
    with AsterFile(tmp_path / "a.rmed", np.outer([0, 2, 1], [1, 2, 2]), {"SE3": [[0, 1, 2]]}) as file:
        file.pipes(name, STRESS.replace("SI", prefix), values, radii=[0.2, 0.3], twist=25)
    mesh, about = ff.read(file.path, level="outer"), ff.Cylindrical(axis=(1, 2, 2))
    if move:
        mesh, about = ff.transform(mesh, move), about.moved(move)
    for source in (None, ff.Pipe((0, 0, 1))):
        cloud = ff.gauss_points(ff.change_frame(mesh, about, source=source))
        close(cloud[f"{name}_cyl"], [0, 100, 50, 0, 0, 7 * factor])
    close(np.linalg.norm(np.cross(cloud.points, about.axis), axis=1), 0.6 if move else 0.3)


def test_shell_stress_is_not_global_on_a_flat_plate_or_in_a_cloud(tmp_path):
    with AsterFile(tmp_path / "a.rmed", *strip(1)) as file:
        file.shells("SIEF_ELGA", STRESS, "QU4", RANDOM[:12, :6].reshape(1, 4, 3, 6), 0.1)
    mesh = ff.read(file.path)
    with pytest.warns(ff.FrameWarning, match="Left out: .*element frame"):
        ff.change_frame(mesh, TILT)
    with pytest.raises(ff.FrameError, match="before showing its Gauss points"):
        ff.change_frame(ff.gauss_points(mesh, level="top"), TILT, "SIEF_ELGA")
    cloud = ff.gauss_points(ff.change_frame(mesh, ff.Global(), source=ff.Shell((0, 1, 0))), level="top")
    close(as_matrices(cloud["SIEF_ELGA_global"], ASTER_ORDER)[:, 1, 1], RANDOM[2:12:3, 0])


def test_the_levels_follow_a_mirror(tmp_path):
    with AsterFile(tmp_path / "a.rmed", *strip(1)) as file:
        file.shells("VARI_ELGA", "V1", "QU4", np.ones((1, 4, 3, 1)), 0.1, offset=1)
    mesh = ff.transform(ff.read(file.path), ff.Transform().mirror((0, 0, 0), (0, 0, 1)))
    close(ff.gauss_points(mesh, level="top").points[:, 2], -1.05)


def test_cross_sections_that_another_tool_left_behind(tmp_path):
    with AsterFile(tmp_path / "a.rmed", *strip(1)) as file:
        file.shells("VARI_ELGA", "V1", "QU4", np.ones((1, 4, 3, 1)), 0.1)
    mesh = ff.read(file.path)
    close(ff.gauss_points(mesh.rotate_x(90, transform_all_input_vectors=True), level="top").points[:, 1], -0.05, 1e-6)
    with pytest.warns(ff.FrameWarning, match="without their cross-sections"):
        ff.gauss_points(mesh.rotate_x(90))


def test_principal_directions_are_in_the_axes_of_their_stress(tmp_path):
    components, hoop = "VMIS VECT_1_X VECT_1_Y VECT_1_Z", [5.0, 0, 1, 0]
    with AsterFile(tmp_path / "a.rmed", np.outer([0, 2, 1], [0, 0, 1]), {"SE3": [[0, 1, 2]]}) as file:
        file.pipes("SIEQ_ELGA", components, np.broadcast_to(hoop, (1, 2, 3, 9, 4)), radii=[0.2, 0.3], twist=0)
    close(ff.change_frame(ff.read(file.path), ff.Cylindrical())["SIEQ_ELGA_cyl"], [5, 0, -1, 0])
    with AsterFile(tmp_path / "a.rmed", *strip(1)) as file:
        file.shells("SIEQ_ELGA", components, "QU4", np.broadcast_to(hoop, (1, 4, 3, 4)), 0.1)
    with pytest.warns(ff.FrameWarning, match="Left out: .*element frame"):
        ff.change_frame(ff.read(file.path), TILT)


@pytest.mark.parametrize("dofs", ["DX DY PRE1", "DX DY DZ DRX DRY DRZ"])
def test_rotations_tell_a_flat_shell_from_a_plane_solid(tmp_path, dofs):
    mesh = read(tmp_path, *strip(1), ("R_______DEPL", dofs, {"NOE": 0}), ("TOP_____SIGM_NOEU", STRESS, {"NOE": 1}))
    [frame] = [row.frame for row in ff.describe(mesh).rows if row.name == "TOP_____SIGM_NOEU"]
    assert frame == ("needs a source" if "DRX" in dofs else "Global()")


def test_nodal_stress_of_a_solid_is_global_along_its_edges(tmp_path):
    cells = {"TE4": [[0, 1, 3, 4]], "SE2": [[0, 3]]}
    mesh = read(tmp_path, [*SQUARE, [0, 0, 1]], cells, ("SIGM_NOEU", STRESS, {"NOE": [1, 2, 0, 0, 0, 0]}))
    close(ff.change_frame(mesh, ff.Cartesian.from_angles(90))["SIGM_NOEU_user"][:, :2], [2, 1])


@pytest.mark.parametrize(
    ("name", "components", "before", "after"),
    [
        ("EFGE_ELNO", "QX QY", [1, 1], [2**0.5, 0]),
        ("DEGE_ELNO", "GAX GAY", [1, 1], [2**0.5, 0]),
        ("DEGE_ELNO", "KXX KYY KXY", [0, 0, 1], [1, -1, 0]),
        ("DEGE_ELNO", "EXX EYY EXY", [0, 0, 1], [1, -1, 0]),
    ],
)
def test_a_few_of_a_shells_resultants_are_as_local_as_all(tmp_path, name, components, before, after):
    mesh = read(tmp_path, SQUARE, {"QU4": [range(4)]}, (name, components, {"QU4": before}))
    close(ff.transform(mesh, ff.Transform().rotate(30)).field_data[name][0], before)
    close(by_45_degrees(mesh, name)[0], after)
    with pytest.raises(ff.FrameError, match="source"):
        ff.change_frame(mesh, TILT, [name])


def test_curvatures_alone_have_the_doubled_shear_of_coque_3d(tmp_path):
    mesh = read(tmp_path, NINE, {"QU9": [range(9)]}, ("DEGE_ELNO", "KXX KYY KXY", {"QU9": [0, 0, 2]}))
    close(by_45_degrees(mesh, "DEGE_ELNO")[0], [1, -1, 0])


def test_a_mirror_leaves_out_stress_on_lines_until_it_is_global(tmp_path):
    mesh = read(tmp_path, [[0, 0, 0], [1, 1, 0]], {"SE2": [[0, 1]]}, ("SIEF_ELNO", STRESS, {"SE2": [2, 0, 0, 0, 0, 0]}))
    mirror = ff.Transform().mirror((0, 0, 0), (1, 0, 0))
    with pytest.warns(ff.FrameWarning, match="Left out of the mirrored mesh.*pipes and bars"):
        assert "SIEF_ELNO" not in ff.transform(mesh, mirror).array_names
    mirrored = ff.transform(ff.change_frame(mesh, ff.Global(), ["SIEF_ELNO"], suffix=""), mirror)
    close(mirrored.field_data["SIEF_ELNO"][0], [1, 1, 0, -1, 0, 0])
