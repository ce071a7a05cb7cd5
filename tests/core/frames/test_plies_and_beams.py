"""Twists, angles and directions from cell arrays, and other solvers' element axes."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from meshes import axes_of, chain, cylinder, grid, plate, shuffled
from references import S, close
from support import put, shared, solved


def same_digits(actual, expected, tolerance=1e-6):
    close(actual / np.abs(expected).max(), expected / np.abs(expected).max(), tolerance)


def axes(mesh, frame, **options):
    return axes_of(ff.local_frames(mesh, frame, **options))


@pytest.mark.parametrize(("kind", "ply"), [("s4", 1), ("s8r", 1), ("s8r", 2), ("s8r", 3)])
def test_ply_stresses_and_strains_equal_calculix(kind, ply):
    mesh = ff.read(solved(f"plies-{kind}.vtu"))
    names = [f"S_ply{ply}", f"E_ply{ply}"]
    out = ff.change_frame(mesh, ff.Shell.of_solver("CalculiX", twist=f"angle_ply{ply}"), names)
    for name in names:
        same_digits(out[f"{name}_local"], mesh[f"{name}_solver"])
    if kind == "s4":
        same_digits(ff.change_frame(mesh, ff.Shell("fibre_ply1"), names[0])["S_ply1_local"], mesh["S_ply1_solver"])


def test_calculix_takes_the_normal_of_a_curved_triangle_at_its_first_node():
    places = np.array([(0, 0), (1, 0), (0, 1), (0.5, 0), (0.5, 0.5), (0, 0.5)]) + np.array([0.3, 0.2])
    bowl = grid(np.column_stack([places, (places**2).sum(axis=1)]), (22, range(6)))
    normal = np.array([-0.6, -0.4, 1])
    close(axes(bowl, ff.Shell.of_solver("calculix"))[0, 2], normal / np.linalg.norm(normal), 1e-6)


@pytest.mark.parametrize(("solver", "x"), [("abaqus", (0, 0, 1)), ("calculix", (0, -1, 0))])
def test_each_solver_falls_back_on_z_at_its_own_angle(solver, x):
    close(axes(plate(1, 1).rotate_y(90).rotate_z(0.05), ff.Shell.of_solver(solver))[0, 0], x, 1e-3)


def test_resultants_equal_nastran():
    mesh, own = ff.read(shared("solvers/nastran-wing.vtu")), ff.Shell.of_solver("nastran")
    close(axes(mesh, own)[:, 0], mesh["x_element"])
    same_digits(ff.change_frame(mesh, ff.Shell("x_material"), "F", source=own)["F_local"], mesh["F_material"])
    by_theta, out = mesh["mcid"] == -1, ff.change_frame(mesh, ff.Intrinsic("side", "theta"), "F", source=own)
    same_digits(out["F_local"][by_theta], mesh["F_material"][by_theta])


@pytest.mark.parametrize("source", [ff.FromArrays(), ff.Intrinsic("side"), ff.Shell.of_solver("kratos")], ids=repr)
def test_resultants_equal_kratos(source):
    mesh = ff.read(solved("kratos-shell.vtu"))
    out = ff.change_frame(mesh, ff.Global(), ff.Field("SHELL_FORCE", kind="tensor"), source=source)
    same_digits(out["SHELL_FORCE_global"], mesh["SHELL_FORCE_GLOBAL"], 1e-12)


def test_kratos_with_no_orientation_angle_has_a_level_x():
    mesh, frame = shuffled(cylinder()), ff.Shell.of_solver("kratos")
    level, side = axes(mesh, ff.Shell.along(ff.Cylindrical(), 1)), axes(mesh, ff.Intrinsic("side"))
    close(axes(mesh, frame), level)
    close(axes(plate(), frame), np.eye(3))
    mesh.cell_data["LOCAL_MATERIAL_AXIS_1"] = side[:, 0]
    with pytest.warns(ff.FrameWarning, match="orientation angle of 0"):
        close(axes(mesh, frame), side)
    mesh.cell_data["SHELL_FORCE"] = np.tile([5.0, *[0] * 8], (mesh.n_cells, 1))
    mesh.cell_data["SHELL_FORCE_GLOBAL"] = 5 * (level[:, 0, :, None] * level[:, 0, None]).reshape(-1, 9)
    close(np.abs(axes(mesh, frame)), np.abs(level))


def test_the_material_axes_of_kratos_come_before_the_element_axes():
    mesh = plate(1, 1)
    for name, vector in {"AXIS_1": 0, "AXIS_2": 1, "MATERIAL_AXIS_1": 1, "MATERIAL_AXIS_2": 0}.items():
        mesh.cell_data[f"LOCAL_{name}"] = np.eye(3)[[vector]]
    close(axes(mesh, ff.FromArrays())[0, 0], (0, 1, 0))


def test_beam_forces_equal_opensees():
    mesh = ff.read(solved("opensees-beams.vtu"))
    for source in (ff.Beam(z="vecxz"), ff.Beam(y="y")):
        same_digits(ff.change_frame(mesh, ff.Global(), "L", source=source)["L_global"], mesh["G"], 1e-12)


def test_the_rules_on_a_trapezium():
    mesh = grid([(0, 0, 0), (4, 0, 0), (4, 3, 0), (0, 0.9, 0)], (9, range(4)))
    bisector = np.array([0.8, 0.6, 0]) + np.array([4, -0.9, 0]) / 4.1
    for rule, x in (("side", (1, 0, 0)), ("aster", (4, 1.05, 0)), ("bisector", bisector)):
        close(axes(mesh, ff.Intrinsic(rule))[0, 0], x / np.linalg.norm(x))


def test_a_twist_turns_about_the_normal_of_a_web():
    web = plate().rotate_x(90)
    close(axes(web, ff.Shell(twist=45)), [(S, 0, S), (-S, 0, S), (0, -1, 0)])


def frames_of(angle, direction):
    return {
        "shell twist": ff.Shell((0, 0, 1), twist=angle),
        "along twist": ff.Shell.along(ff.Cylindrical(), 2, twist=angle),
        "intrinsic twist": ff.Intrinsic("side", angle),
        "alpha": ff.Shell.from_angles(angle, 40),
        "beta": ff.Shell.from_angles(10, angle),
        "direction": ff.Shell(direction),
        "beam twist": ff.Beam(angle),
        "beam y": ff.Beam(y=direction),
        "beam z": ff.Beam(z=direction),
    }


def with_arrays(name, rng):
    mesh = chain(rng.normal(size=(7, 3))) if "beam" in name else shuffled(cylinder(3, 2))
    mesh.cell_data["angle"] = rng.integers(-180, 180, 6)
    put(mesh.cell_data, "towards", rng.normal(size=(6, 3)), "X Y Z")
    return mesh


@pytest.mark.parametrize("name", frames_of(1, (1, 0, 0)))
def test_an_array_gives_each_cell_what_its_number_would(name, rng):
    mesh, cache = with_arrays(name, rng), ff.FrameCache()
    for _ in range(2):  # the cache must not keep the axes of arrays that have changed
        each = [frames_of(*values)[name] for values in zip(mesh["angle"], mesh["towards"])]
        expected = [axes(mesh, frame)[cell] for cell, frame in enumerate(each)]
        close(axes(mesh, frames_of("angle", "towards")[name], cache=cache), expected)
        mesh["angle"], mesh["towards"] = mesh["angle"] + 10, mesh["towards"] + 1


@pytest.mark.parametrize("name", frames_of(1, (1, 0, 0)))
@pytest.mark.parametrize("mirrored", [False, True])
def test_a_moved_frame_gives_the_same_components_or_says_that_it_cannot(name, mirrored, rng):
    mesh, move = with_arrays(name, rng), ff.Transform().rotate(50, (0, 0, 0), (1, 2, 3))
    move = move.mirror((0, 0, 0), (1, 1, 0)) if mirrored else move
    put(mesh.cell_data, "S", rng.normal(size=(6, 6)), "XX YY ZZ XY YZ XZ")
    for frame in (frames_of(25, (1, 2, 3))[name], frames_of("angle", "towards")[name]):
        moved = ff.transform(ff.change_frame(mesh, frame, ["S", "towards"]), move)
        close(ff.change_frame(moved, ff.Global(), "S_local")["S_local_global"], moved["S"])
        try:
            carried = frame.moved(move)
        except ff.FrameError:
            assert mirrored or name in ("alpha", "beta")
        else:
            close(ff.change_frame(moved, carried, "S", suffix="_new")["S_new"], moved["S_local"])


def test_faults_of_cell_arrays():
    mesh = plate(2, 1)
    mesh.point_data["nodal"], mesh.cell_data["gap"] = np.zeros(6), [np.nan, 30]
    with pytest.raises(ff.FrameError, match="no array 'ply'.*'gap'"):
        axes(mesh, ff.Shell(twist="ply"))
    with pytest.raises(ff.FrameError, match="point array of 1 columns"):
        axes(mesh, ff.Shell(twist="nodal"))
    with pytest.warns(ff.FrameWarning, match=r"no value at 1 cell \(0\)"):
        assert np.isnan(axes(mesh, ff.Shell(twist="gap"))[:, 0, 0]).tolist() == [True, False]
    with pytest.warns(ff.FrameWarning, match="no value.*'bare'"):
        ff.local_frames(pv.MultiBlock({"plies": mesh.extract_cells([1]), "bare": plate()}), ff.Shell(twist="gap"))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ff.Shell(45), "twist=45"),
        (lambda: ff.Beam(10, z=(0, 0, 1)), "only one"),
        (lambda: ff.Intrinsic("diagonal"), "'bisector'"),
        (lambda: ff.Shell.of_solver("marc"), "'nastran'"),
        (lambda: axes(chain([(0, 0, 0), (0, 0, 1)]), ff.Beam(z=(0, 0, 2))), "z vector is along"),
        (lambda: axes(grid([(0, 0, 0), (1, 0, 0), (0, 1, 0)], (9, (0, 0, 1, 2))), ff.Intrinsic("side")), "first side"),
        (lambda: ff.Cylindrical(on_axis=(0, 0, 3)), "along the axis"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ff.FrameError, match=message):
        make()


@pytest.mark.parametrize("kind", [ff.Cylindrical, ff.Spherical])
def test_the_radial_direction_on_the_axis_can_be_chosen(kind):
    mesh = plate(2, 2).translate((-0.5, -0.5, 1))
    mesh.point_data["U"] = np.tile([0.0, 1, 0], (9, 1))
    out = ff.change_frame(mesh, kind(on_axis=(0, 2, 5)), "U", suffix="_new")
    close(out["U_new"][4], (1, 0, 0) if kind is ff.Cylindrical else (0, 1, 0))
    assert ff.frame_of(out, "U_new") == kind(on_axis=(0, 2, 5))
    close(ff.change_frame(out, ff.Global(), "U_new", suffix="")["U_new"], mesh["U"])


def test_a_pipe_takes_its_generator_from_the_first_cell_of_its_line():
    mesh = chain([(0, 0, 0), (1, 0, 0), (2, 1, 0), (2, 2, 1)])
    mesh.cell_data["generator"] = [(0.0, 1, 1), (1, 0, 0), (1, 0, 0)]
    close(axes(mesh, ff.Pipe("generator")), axes(mesh, ff.Pipe((0, 1, 1))))
