"""Lines through walls whose stress is known: every kind of cell and field, and the lines that are not sound."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from aster_files import STRESS, AsterFile
from femframes.filters import Linearise
from references import as_columns, as_matrices, close, turned
from shapes import path, vessel
from support import names_of, put
from walls import COMPONENTS, lame_stress, lame_tube, lame_values, slab, with_stress

MEMBRANE, BENDING = lame_values()
AT_BORE, ON_SLAB = (0, 49, 100), (-1, 9, 11)
UNIFORM, SLOPE = np.random.default_rng(5).normal(size=(2, 6))


def bent(points):
    """In a slab, whose axes are those of its lines from x = 0."""
    return UNIFORM + np.outer(1 - points[:, 0], SLOPE)


def bent_slab(mesh=None):
    mesh = slab() if mesh is None else mesh
    return with_stress(mesh, bent(mesh.points))


def check_bent(line, tolerance=1e-5):
    close(line["distance"][-1], 2, tolerance)
    close(line["S_membrane"], UNIFORM, tolerance)
    close(line["S_bending"], np.outer(1 - line["distance"], SLOPE), tolerance)


def sound(skin):
    return np.isfinite(skin["thickness"])


def split(mesh, kind, *parts):
    corners = mesh.cells_dict[pv.CellType.HEXAHEDRON]
    return pv.UnstructuredGrid({kind: corners[:, parts].reshape(-1, len(parts[0]))}, mesh.points)


def pyramids(mesh):
    faces = [(0, 1, 2, 3), (4, 7, 6, 5), (0, 4, 5, 1), (1, 5, 6, 2), (2, 6, 7, 3), (3, 7, 4, 0)]
    bases = mesh.cells_dict[pv.CellType.HEXAHEDRON][:, faces].reshape(-1, 4)
    tips = mesh.n_points + np.arange(len(bases)) // 6
    points = np.vstack([mesh.points, mesh.cell_centers().points])
    return pv.UnstructuredGrid({pv.CellType.PYRAMID: np.c_[bases, tips]}, points)


def quadratic(mesh):
    from vtkmodules.vtkFiltersGeometry import vtkLinearToQuadraticCellsFilter

    raiser = vtkLinearToQuadraticCellsFilter()
    raiser.SetInputData(mesh)
    raiser.Update()
    return pv.wrap(raiser.GetOutput())


def distorted(mesh):
    is_inside = ((mesh.points > 0) & (mesh.points < (2, 20, 20))).all(axis=1)
    mesh.points[is_inside] += np.random.default_rng(1).uniform(-1, 1, (is_inside.sum(), 3)) * (0.12, 0.8, 0.8)
    return mesh


def wedges(mesh):
    return split(mesh, pv.CellType.WEDGE, (0, 1, 2, 4, 5, 6), (0, 2, 3, 4, 6, 7))


def as_bricks(mesh, corners):
    """As Ansys writes other cells."""
    [table] = mesh.cells_dict.values()
    return pv.UnstructuredGrid({pv.CellType.HEXAHEDRON: table[:, corners]}, mesh.points)


def tetrahedra(mesh):
    ring = (1, 2, 3, 7, 4, 5, 1)
    return split(mesh, pv.CellType.TETRA, *((0, a, b, 6) for a, b in zip(ring, ring[1:])))


KINDS = {
    "hexahedra": lambda mesh: mesh,
    "wedges as bricks": lambda mesh: as_bricks(wedges(mesh), (0, 1, 2, 2, 3, 4, 5, 5)),
    "pyramids as bricks": lambda mesh: as_bricks(pyramids(mesh), (0, 1, 2, 3, 4, 4, 4, 4)),
    "tetrahedra as 20-node bricks": lambda mesh: quadratic(as_bricks(tetrahedra(mesh), (0, 1, 2, 2, 3, 3, 3, 3))),
    "inside out": lambda mesh: split(mesh, pv.CellType.HEXAHEDRON, (4, 5, 6, 7, 0, 1, 2, 3)),
    "wedges": wedges,
    "tetrahedra": tetrahedra,
    "pyramids": pyramids,
    "20-node hexahedra": quadratic,
    "15-node wedges": lambda mesh: quadratic(wedges(mesh)),
    "10-node tetrahedra": lambda mesh: quadratic(tetrahedra(mesh)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_cell_holds_a_linear_stress(kind):
    mesh = bent_slab(KINDS[kind](distorted(slab())))
    check_bent(ff.through_wall(mesh, ON_SLAB), 1e-3)
    skin = ff.linearise(mesh)
    front = (skin.points[:, 0] == 0) & ((skin.points[:, 1:] > 0) & (skin.points[:, 1:] < 20)).all(axis=1)
    assert sound(skin).sum() == 2 * front.sum()
    close(skin["S_membrane"][front], UNIFORM, 1e-3)
    close(skin["S_bending"][front], SLOPE, 1e-3)


def test_the_arrays_of_a_line():
    line = ff.through_wall(lame_tube(12), AT_BORE)
    close(line["S_membrane"][:, :3], MEMBRANE, 0.003)
    close(line["S_bending"][[0, -1], :3], [BENDING, -BENDING], 0.003)
    close(line["S"], line["S_membrane"] + line["S_bending"] + line["S_peak"])
    close(line["S_membrane_mises"], 25.25907, 0.003)
    close(line["S_membrane_tresca"], MEMBRANE[1] - MEMBRANE[0], 0.003)
    close(line["S_linear_mises"][0], 33.72611, 0.003)
    assert names_of(line, "S_bending") == ["RR", "TT", "ZZ", "RT", "TZ", "RZ"]


def test_in_plane_bending_leaves_out_the_components_along_the_line():
    line = ff.through_wall(bent_slab(), ON_SLAB, bending="in-plane")
    close(line["S_bending"][0], SLOPE * [0, 1, 1, 0, 1, 0], 1e-5)


def test_the_map_agrees_with_single_lines_from_both_faces():
    tube = lame_tube()
    skin = ff.linearise(tube)
    for node in np.flatnonzero(sound(skin))[[0, 1, 200, 301]]:
        line = ff.through_wall(tube, skin.points[node])
        for name in ("S", "S_membrane", "S_bending", "S_linear_mises"):
            close(skin[name][node], line[name][0], 1e-4)
    close(tube.points[skin["vtkOriginalPointIds"]], skin.points)


def test_results_remember_their_frame(tmp_path):
    tube = lame_tube()
    ff.write(tmp_path / "skin.vtu", ff.linearise(tube))
    for result in (ff.read(tmp_path / "skin.vtu"), ff.through_wall(tube, (50, 0, 100))):
        known = np.isfinite(result["S"][:, 0])
        close(ff.change_frame(result, ff.Global(), "S")["S_global"][known], lame_stress(result.points[known]), 0.005)


def test_stress_in_local_axes_gives_the_same():
    local = ff.change_frame(lame_tube(), ff.Cartesian.from_angles(20, 30, 40), suffix="")
    close(ff.through_wall(local, AT_BORE)["S_membrane"], ff.through_wall(lame_tube(), AT_BORE)["S_membrane"], 1e-9)


def test_cell_stress_is_constant_in_each_cell():
    mesh = slab((8, 5, 5))
    line = ff.through_wall(with_stress(mesh, bent(mesh.cell_centers().points)), ON_SLAB)
    close(line["S_membrane"], UNIFORM, 1e-5)
    close(line["S_bending"][0], SLOPE * (1 - 1 / 8**2), 1e-5)


def test_element_node_stress_keeps_its_jumps(tmp_path):
    mesh = slab()
    nodes = mesh.cells_dict[pv.CellType.HEXAHEDRON][:, [0, 3, 2, 1, 4, 7, 6, 5]]
    stress = np.zeros((mesh.n_cells, 8, 6))
    stress[mesh.cell_centers().points[:, 0] < 1, :, 1] = 100
    with AsterFile(tmp_path / "clad.rmed", mesh.points, {"HE8": nodes}) as file:
        file.field("SIGM_ELNO", STRESS, "NOE.HE8", stress)
    line = ff.through_wall(ff.read(file.path), ON_SLAB)
    close([line["SIGM_ELNO_membrane"][0, 1], line["SIGM_ELNO_bending"][0, 1]], [50, 75], 1e-5)
    close(line["SIGM_ELNO"][np.isclose(line["distance"], 1), 1], [100, 0], 1e-5)


def test_a_line_goes_on_through_the_next_block():
    mesh = bent_slab()
    is_front = mesh.cell_centers().points[:, 0] < 1
    tree = pv.MultiBlock({"liner": mesh.extract_cells(is_front), "shell": mesh.extract_cells(~is_front)})
    check_bent(ff.through_wall(tree, ON_SLAB))
    skins = ff.linearise(tree)
    assert skins.keys() == ["liner", "shell"]
    for skin in skins:
        close(skin["thickness"][sound(skin)], np.full(16, 2.0), 1e-5)


def test_parts_whose_meshes_do_not_match_are_one_wall_with_a_warning():
    front, back = slab((2, 5, 5), (1, 20, 20)), slab((2, 7, 3), (1, 20, 20)).translate((1, 0, 0))
    with pytest.warns(ff.FrameWarning, match="meshes that do not match"):
        check_bent(ff.through_wall(pv.MultiBlock([bent_slab(front), bent_slab(back)]), ON_SLAB), 0.01)


def test_an_axisymmetric_section_has_the_hoop_stress_as_tt():
    section = pv.RectilinearGrid(np.linspace(50, 70, 13), np.linspace(0, 200, 9)).cast_to_structured_grid()
    with_stress(section, lame_stress(section.points, axis=(0, 1, 0)))
    close(ff.through_wall(section, (49, 100, 0))["S_membrane"][0, :3], MEMBRANE, 0.003)
    skin = ff.linearise(section)
    assert sound(skin).sum() == 14
    close(skin["S_membrane"][sound(skin), :3], MEMBRANE, 0.003)


def test_a_complex_stress_is_linearised_in_both_parts():
    mesh = slab()
    for name, factor in (("S_real", 1), ("S_imag", -2)):
        put(mesh.point_data, name, factor * bent(mesh.points), COMPONENTS)
    line = ff.through_wall(mesh, ON_SLAB)
    close([line["S_membrane_real"][0], line["S_membrane_imag"][0]], [UNIFORM, -2 * UNIFORM], 1e-5)


@pytest.mark.parametrize("shape", [{"degrees": 6, "around": 1}, {"length": 6, "along": 1}], ids=["wedge", "slice"])
def test_the_cut_faces_of_a_narrow_model_are_no_wall(shape):
    narrow = lame_tube(8, **shape)
    skin = ff.linearise(narrow)
    assert sound(skin).sum() == (20 if "degrees" in shape else skin.n_points)
    close(skin["thickness"][sound(skin)], 20, 1e-3)
    close(skin["S_membrane_mises"][sound(skin)], 25.25907, 0.003)
    on_cut = (57, 0, 100) if "degrees" in shape else (57, 0, 0)
    close(ff.through_wall(narrow, on_cut)["S_linear_mises"][0], 33.72611, 0.005)
    with pytest.warns(ff.FrameWarning) as warned:
        ff.through_wall(narrow, on_cut, (56.6, 6, 100) if "degrees" in shape else (57, 0, 6))
    assert "towards a cut face" in str(warned[0].message)


def test_no_line_runs_the_length_of_a_wedge():
    skin = ff.linearise(quadratic(lame_tube(4, 2, 12, degrees=6)))
    close(skin["thickness"][sound(skin)], np.full(2 * (11 * 5 + 12 * 3), 20.0), 1e-3)  # all but the ends


@pytest.mark.parametrize("axial", [0, -20], ids=["free", "clamped"])
def test_a_washer_is_crossed_between_its_flat_faces(axial):
    washer = lame_tube(8, length=6, along=4)
    washer["S"][:, 2] = axial
    skin = ff.linearise(washer)
    close(skin["thickness"][sound(skin)], 6, 1e-5)


def test_the_ends_of_a_tube_have_no_sound_line():
    skin = ff.linearise(lame_tube())
    assert np.array_equal(sound(skin), (skin.points[:, 2] > 0) & (skin.points[:, 2] < 200))
    assert np.isnan(skin["S_linear_mises"][~sound(skin)]).all()


def ribbed():
    """A slab with a rib along Z, as wide as the slab is thick."""
    block = slab((24, 40, 4), (12, 20, 20))
    x, y, _ = block.cell_centers().points.T
    return bent_slab(block.extract_cells((x < 2) | (np.abs(y - 10) < 1)))


def test_lines_into_a_rib_are_left_out():
    skin = ff.linearise(ribbed())
    x, y, z = skin.points.T
    front = (x == 0) & (z > 0) & (z < 20) & (y > 0) & (y < 20)
    assert not sound(skin)[front & (y == 10)].any() and sound(skin)[front & (np.abs(y - 10) > 1)].all()
    close(skin["thickness"][sound(skin)], 2, 1e-5)


def test_lines_that_meet_the_far_face_at_a_slant_are_left_out():
    mesh = slab((4, 10, 5))
    x, y, _ = mesh.points.T
    mesh.points[:, 0] = x * np.interp(y, (8, 12), (1, 2.5))
    skin = ff.linearise(bent_slab(mesh))
    assert not sound(skin)[skin.points[:, 1] == 10].any() and sound(skin)[skin.points[:, 1] == 4].any()


@pytest.mark.parametrize(
    ("at", "to", "words"),
    [
        ((60, 0, -1), None, "runs along a wall or into a junction"),
        ((50, 0, 0), (70, 0, 0), "runs along a face"),
        ((50, 0, 90), (70, 0, 105), "more than 25° off its normal"),
        ((0, 0, 100), (90, 0, 100), "runs through air"),
    ],
)
def test_a_line_that_is_not_sound_is_told(at, to, words):
    with pytest.warns(ff.FrameWarning, match=words):
        ff.through_wall(lame_tube(), at, to)


@pytest.mark.parametrize("operation", [ff.linearise, lambda mesh: ff.through_wall(mesh, AT_BORE)])
def test_two_linear_cells_are_too_coarse(operation):
    with pytest.warns(ff.FrameWarning, match="too coarse for bending"):
        operation(lame_tube(2))


def with_a_hole_in_the_values():
    mesh = bent_slab()
    mesh["S"][mesh.find_closest_point((1, 8, 12))] = np.nan
    return mesh


def scalar_only():
    mesh = slab()
    mesh["S"] = mesh.points[:, 0]
    return mesh


def shell():
    mesh = vessel(path(100, start=(50, 0)), thickness=0)
    return with_stress(mesh, np.ones((mesh.n_points, 6)))


@pytest.mark.parametrize(
    ("make", "arguments", "words"),
    [
        (lame_tube, {"at": (-80, 0, 100), "to": (80, 0, 100)}, "passes through air"),
        (lame_tube, {"at": (0, 0, 0), "to": (0, 0, 100)}, "misses the model"),
        (lame_tube, {"at": AT_BORE, "to": AT_BORE}, "starts and ends"),
        (lame_tube, {"at": (0, np.nan, 0)}, "point"),
        (lame_tube, {"at": AT_BORE, "bending": "some"}, "in plane"),
        (lame_tube, {"at": AT_BORE, "array": "T"}, "'T'"),
        (with_a_hole_in_the_values, {"at": ON_SLAB}, "has no values"),
        (scalar_only, {"at": ON_SLAB}, "no stress tensor"),
        (scalar_only, {"at": ON_SLAB, "array": "S"}, "a scalar will not do"),
        (shell, {"at": ON_SLAB}, "shell or a surface"),
    ],
)
def test_what_is_refused(make, arguments, words):
    with pytest.raises(ff.FrameError, match=words):
        ff.through_wall(make(), **arguments)


def test_the_worst_places_are_apart_and_in_order():
    mesh = slab((4, 20, 20))
    _, y, z = mesh.points.T
    bumps = 100 * np.exp(-(np.hypot(y - 5, z - 5) ** 2) / 4) + 80 * np.exp(-(np.hypot(y - 15, z - 14) ** 2) / 4)
    skin = ff.linearise(with_stress(mesh, np.outer(bumps, (0, 1, 0, 0, 0, 0))))
    close(skin.field_data["S_worst"][:2, 1:5], [[5, 5, 2, 100], [15, 14, 2, 80]], 1e-5)
    assert "1. 100 at (" in str(ff.describe(skin))


def test_the_input_is_unchanged_and_progress_is_shown():
    tube, seen = lame_tube(), []
    before, algorithm = tube.copy(), Linearise()
    algorithm.AddObserver("ProgressEvent", lambda one, _: seen.append(one.GetProgress()))
    algorithm.SetInputDataObject(tube)
    algorithm.Update()
    assert tube == before and seen == sorted(seen) and len({step for step in seen if 0 < step < 1}) >= 2


@pytest.mark.parametrize("seed", range(3))
def test_any_pose_and_single_precision(seed):
    tube, rng = lame_tube(), np.random.default_rng(seed)
    axes = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    tube["S"][:] = as_columns(turned(axes, as_matrices(tube["S"])))
    tube.points = (1e-3 * tube.points @ axes.T + rng.uniform(-1, 1, 3)).astype(np.float32)
    skin = ff.linearise(tube)
    assert sound(skin).sum() == 2 * 48 * 5
    close(skin["S_membrane"][sound(skin), :3], MEMBRANE, 0.003)
