import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from meshes import box, centres, grid, plate, quads, volumes
from pieces import at_points, same_places, with_gauss_points
from references import as_columns, as_matrices, close, turned
from support import put, shared, solved

O, X, Y = (0, 0, 0), (1, 0, 0), (0, 1, 0)  # noqa: E741
TILT = ff.Transform().rotate(50, direction=(1, -2, 0.5)).translate((7, -3, 11))


def bracket(piece, case):
    mesh = pv.read(solved(f"bracket-{piece}.vtu"))
    arrays = {name: np.array(mesh[f"{name}_{case}"]) for name in ("U", "S", "RF")}
    mesh.clear_data()
    mesh.point_data.update(arrays)
    return mesh


@pytest.mark.parametrize("case", ["sym", "anti"])
@pytest.mark.parametrize("piece", ["half", "quarter"])
@pytest.mark.parametrize("way", ["given", "found", "tilted"])
def test_a_piece_solved_in_calculix_gives_the_whole_solved_there(piece, case, way):
    move = TILT if way == "tilted" else ff.Transform()
    mesh, whole, count = (
        ff.transform(bracket(piece, case), move),
        ff.transform(bracket("whole", case), move),
        1 + (piece == "quarter"),
    )
    planes = () if way == "found" else (move.apply(O), (move.apply([X, Y]) - move.apply(O))[:count])
    out = ff.expand_mirror(mesh, *planes, antisymmetric=[case == "anti", False][:count])
    assert (out.n_points, out.n_cells, volumes(out).min() > 0) == (whole.n_points, whole.n_cells, True)
    for name in ("U", "S", "RF"):
        close(at_points(out, name, whole.points), whole[name], 2e-5)


@pytest.mark.parametrize("case", ["sym", "anti"])
def test_the_wrong_kind_of_load_shows_on_the_plane(case):
    with pytest.warns(ff.FrameWarning, match=f"'U' does not meet its mirror image.*antisymmetric={case == 'anti'}"):
        ff.expand_mirror(bracket("half", case), O, X, antisymmetric=case == "sym")


def test_an_eighth_with_rotations_and_complex_fields():
    def state(points):  # antisymmetric about y = 0 alone
        x, y, z = points.T
        return np.column_stack([x * y, 1 + x * x, y * z, z, 0 * x, x])

    mesh = box(origin=O)
    put(mesh.point_data, "U", state(mesh.points), "DX DY DZ DRX DRY DRZ")
    mesh = ff.combine(mesh, [("U", 1 + 2j)], "C")
    mesh["p"] = mesh.points[:, 1] * 1j
    out = ff.expand_mirror(mesh, O, np.eye(3), antisymmetric=[False, True, False])
    assert (out.n_points, out.n_cells) == (7**3, 6**3)
    close(out["U"], state(out.points))
    close(out["C_imag"], 2 * state(out.points))
    close(out["p"], out.points[:, 1] * 1j)
    assert ff.expand_mirror(mesh, O, X, merge=False).n_points == 2 * 64


def test_scalars_under_an_antisymmetric_load():
    mesh = box(origin=O)
    for name in ("pressure", "von Mises", "thickness", "principal stress 1", "foo", "bar"):
        mesh.cell_data[name] = np.ones(27)
    mesh.point_data["odd"] = mesh.points[:, 0]
    with pytest.warns(ff.FrameWarning) as caught:
        out = ff.expand_mirror(mesh, O, X, antisymmetric=True, keep_sign="bar")
    assert [str(one.message).split(".")[0].split(",")[0] for one in caught if one.category is ff.FrameWarning] == [
        "Left out: 'principal stress 1'",
        "Taken to change sign with the load: 'foo'",
    ]
    expected = {"pressure": -1, "von Mises": 1, "thickness": 1, "foo": -1, "bar": 1}
    assert {name: values[-1] for name, values in out.cell_data.items()} == expected
    close(out["odd"], out.points[:, 0])
    assert ff.expand_mirror(mesh, O, X)["principal stress 1"][-1] == 1


@pytest.mark.parametrize(
    ("frame", "holds"),
    [
        (ff.Cylindrical((0, -50, 0)), True),
        (ff.Cylindrical((0, 0, 0), (0, 0, 1)), True),
        (ff.Cylindrical((0, -50, 0), X), True),
        (ff.Cartesian.from_angles(90), True),
        (ff.Cartesian.from_angles(10, 20, 30), False),
        (ff.Spherical((3, 90, 0)), False),
    ],
    ids=repr,
)
@pytest.mark.parametrize("case", ["sym", "anti"])
@pytest.mark.filterwarnings("ignore:No radial direction")
def test_local_results_stay_right(frame, holds, case):
    whole = bracket("whole", case)
    out = ff.expand_mirror(ff.change_frame(bracket("half", case), frame, suffix=""), O, X, antisymmetric=case == "anti")
    for name in ("U", "S", "RF"):
        close(at_points(ff.change_frame(out, ff.Global()), f"{name}_global", whole.points), whole[name], 2e-5)
    assert (ff.frame_of(out, "S") == frame) == holds
    if holds:
        off_axis = np.hypot(*whole.points.T[:2]) > 0
        close(
            at_points(out, "S", whole.points[off_axis]), ff.change_frame(whole, frame, suffix="")["S"][off_axis], 2e-5
        )


@pytest.mark.parametrize("frame", [ff.Shell(X), ff.Shell((1, 1, 0)), ff.Intrinsic()], ids=repr)
def test_shell_resultants(frame):
    mesh = plate()
    put(mesh.cell_data, "N", np.tile(np.arange(1.0, 9), (12, 1)), "NXX NYY NXY MXX MYY MXY QX QY")
    with pytest.warns(ff.FrameWarning, match="Left out.*: 'N'.*Record it first"):
        assert "N" not in ff.expand_mirror(mesh, O, X).array_names
    out = ff.expand_mirror(ff.change_frame(mesh, frame, source=ff.Shell(X), suffix=""), O, X)
    close(ff.change_frame(out, ff.Shell(X))["N_local"][[0, -1]], [range(1, 9), [1, 2, -3, 4, 5, -6, -7, 8]])
    assert not ff.check_orientation(out)["flipped_normal"].any()


def test_stored_axes_and_normals_do_not_follow_the_load():
    mesh = ff.local_frames(plate(), ff.Shell((1, 1, 0)))
    mesh.cell_data["Normals"] = mesh["frame_z"].copy()
    out = ff.expand_mirror(mesh, O, X, antisymmetric=True)
    close(out["Normals"], [0, 0, 1])
    close(np.cross(out["frame_x"], out["frame_y"]), [0, 0, 1])


@pytest.mark.parametrize("frame", [ff.Global(), ff.Cartesian.from_angles(10, 20, 30)], ids=repr)
def test_fields_inside_cells_stay_at_their_points(frame):
    mesh = ff.change_frame(with_gauss_points(box(origin=O), lambda points: points**3), frame, suffix="")
    out = ff.change_frame(ff.expand_mirror(mesh, O, [X, Y]), ff.Global(), suffix="")
    for cloud, name in ((ff.gauss_points(out), "V_ELGA"), (ff.element_nodes(out), "V_ELNO")):
        close(cloud[name], cloud.points**3)
    lopsided = with_gauss_points(box(origin=O), lambda points: points, np.eye(8)[[1]] / 2 + 1 / 16)
    with pytest.warns(ff.FrameWarning, match="Left out: 'V_ELGA'.*symmetrically"):
        ff.expand_mirror(lopsided, O, X)


def test_code_asters_solid():
    mesh, name = ff.read(shared("med/solid-bar.rmed"), fields=["RESU____SIEF_ELGA"]), "RESU____SIEF_ELGA"
    out = ff.expand_mirror(mesh, mesh.bounds[::2], X)
    image = ff.gauss_points(ff.transform(mesh, ff.Transform().mirror(mesh.bounds[::2], X)))
    close(at_points(ff.gauss_points(out), name, image.points), image[name])
    assert [group["cells"] for group in ff.groups(out).values()] == [
        2 * one["cells"] for one in ff.groups(mesh).values()
    ]


def test_blocks_polyhedra_and_polygons():
    faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]
    solid = grid(np.vstack([np.zeros(3), np.eye(3)]), (42, [4, *(k for face in faces for k in (3, *face))]))
    surface = pv.PolyData(plate().points, plate().cells)
    surface.cell_data["S"] = np.tile(np.arange(6.0), (12, 1))
    out = ff.expand_mirror(pv.MultiBlock({"solid": solid, "surface": surface}), O, X)
    assert (out["solid"].n_points, out["surface"].n_points) == (5, 36)
    close(volumes(out["solid"]), 1 / 6)
    close(
        out["surface"]["S"][centres(out["surface"])[:, 0] < 0],
        as_columns(turned(np.diag([-1, 1, 1]), as_matrices(np.arange(6.0)[None])))[0],
    )


def test_a_thin_layer_along_the_plane_is_not_crushed():
    mesh = box(origin=O)
    mesh.points[mesh.points[:, 0] == 1, 0] = 1e-5
    assert ff.expand_mirror(mesh, O, X).n_points == 7 * 16


def test_the_planes_of_a_quarter_ring():
    angle, z = np.meshgrid(np.linspace(0, np.pi / 2, 5), [0, 1.0, 2], indexing="ij")
    mesh = quads(np.stack([np.cos(angle), np.sin(angle), z], axis=-1) * (-1, 1, 1))
    mesh["U"] = mesh.points * (1, 1, 0) + (0, 0, 1e-9)
    mesh["U"][:, 2] = (1 + mesh.points[:, 2]) * np.abs(mesh.points[:, 0] * mesh.points[:, 1])
    for shift in (0, 1):  # with 1, the side nearest to the origin is one that the ring only touches
        assert ff.expand_mirror(mesh.translate((shift, 0, 0))).n_points == 48


def test_planes_that_do_not_fit():
    with pytest.warns(ff.FrameWarning, match="cuts the model"):
        ff.expand_mirror(box(), (2, 0, 0), X)
    with pytest.warns(ff.FrameWarning, match="misses the model by 0.001"):
        ff.expand_mirror(box(), (0.999, 0, 0), X)
    assert ff.expand_mirror(box(), O, X).n_points == 128


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((), {}, "Give `point` and `normal`"),
        ((O,), {}, "needs both"),
        ((O, O), {}, "is zero"),
        (([O, O, O], [X, Y]), {}, "one for each"),
        ((O, X), {"antisymmetric": "no"}, "True or False"),
        ((O, X), {"keep_sign": "V"}, "no numeric array 'V'"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.expand_mirror(box(), *arguments, **options)


def test_an_absurd_size(monkeypatch):
    monkeypatch.setenv("FEMFRAMES_MEMORY_LIMIT_GB", "2e-5")
    assert ff.expand_mirror(box(origin=O), O, X).n_cells == 54
    with pytest.raises(ff.FrameError, match="would need"):
        ff.expand_mirror(box(origin=O), O, np.eye(3))


@pytest.mark.parametrize(
    ("path", "name", "frame"),
    [("shell-cantilever", "result__SIEF_ELGA", ff.Shell(X)), ("beam-frames", "RESU____SIEF_ELGA", ff.Beam())],
)
def test_code_asters_shells_and_beams_are_mirrored_as_by_a_move(path, name, frame):
    mesh = ff.change_frame(ff.read(shared(f"med/{path}.rmed"), fields=[name]), frame, [name], source=frame, suffix="")
    plane = (np.subtract(mesh.bounds[::2], mesh.length), (1, 1, 1))
    whole, image = (
        ff.gauss_points(ff.change_frame(one, ff.Global(), [name], suffix=""))
        for one in (ff.expand_mirror(mesh, *plane), ff.transform(mesh, ff.Transform().mirror(*plane)))
    )
    levels = np.arange(image.n_points)[:, None] % 3 * (path == "shell-cantilever")  # which share their positions
    places = same_places(np.hstack([image.points, levels]), np.hstack([whole.points[image.n_points :], levels]), 1e-6)
    close(whole[name][image.n_points :][places], image[name], 1e-9)


def test_only_nodal_forces_are_summed_on_the_plane():
    mesh = box(origin=O)
    mesh["NodalForces"] = mesh["bending moment"] = mesh["body force"] = np.tile([0.0, 1, 0], (64, 1))
    out = ff.expand_mirror(mesh, O, X, hints=[ff.Field("bending moment", "vector")])
    assert [out[name][0, 1] for name in ("NodalForces", "bending moment", "body force")] == [2, 1, 1]


def test_resultants_have_no_mean_across_a_fold_on_the_plane():
    roof = plate()
    roof.points[:, 2] = roof.points[:, 0]
    put(roof.point_data, "N", np.tile(np.arange(1.0, 7), (20, 1)), "NXX NYY NXY MXX MYY MXY")
    out = ff.expand_mirror(ff.change_frame(roof, ff.Shell(Y), source=ff.Shell(Y), suffix=""), O, X)
    close(out["N"][:20], np.arange(1.0, 7))


def test_a_plate_mirrored_in_a_parallel_plane_keeps_its_side():
    mesh, frame = plate(), ff.Cartesian.from_angles(30)
    put(mesh.cell_data, "N", np.tile(np.arange(1.0, 7), (12, 1)), "NXX NYY NXY MXX MYY MXY")
    out = ff.expand_mirror(ff.change_frame(mesh, frame, source=frame, suffix=""), (0, 0, 5), (0, 0, 1))
    close(ff.change_frame(out, ff.Shell.from_angles(30))["N_local"][-1], [1, 2, -3, 4, 5, -6])


@pytest.mark.parametrize(
    "mirror",
    [
        lambda mesh: ff.expand_mirror(mesh, (0, 0, 0), (1, 0, 0)),
        lambda mesh: ff.transform(mesh, ff.Transform().mirror((0, 0, 0), (1, 0, 0))),
    ],
)
def test_the_stresses_of_single_beam_forces_are_not_mirrored_as_plain_scalars(mirror):
    beam = pv.lines_from_points([(0.0, 0, 0), (1, 1, 0)])
    put(beam.point_data, "SIPO_NOEU", np.ones((2, 6)), "SN SVY SVZ SMT SMFY SMFZ")
    assert "SIPO_NOEU" not in mirror(beam).array_names
    assert any("signs go with the beam's axes" in note for note in ff.describe(mirror(beam)).notes)
    assert "SIPO_NOEU" in ff.transform(beam, ff.Transform().rotate(30)).array_names


@pytest.mark.parametrize("name", ["DRZ", "ROTZ", "S12", "LE23"])
def test_a_lone_component_is_not_mirrored_as_a_plain_scalar(name):
    half = pv.ImageData(dimensions=(2, 2, 2))
    half[name] = np.arange(8.0)
    with pytest.warns(ff.FrameWarning, match=name):
        assert name not in ff.expand_mirror(half, (0, 0, 0), (1, 0, 0)).array_names
