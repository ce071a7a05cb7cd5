import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes import Harmonic
from meshes import centres, chain, grid, plate, turned_over, volumes
from references import as_columns, close, turned_vectors
from support import names_of, put


def uniform(values, mesh=None):
    mesh = plate() if mesh is None else mesh
    mesh.point_data["F"] = np.tile(np.array(values, dtype=float), (mesh.n_points, 1))
    return mesh


def section_axes(degrees):
    """r, z and θ as rows."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.moveaxis([[cos, 0 * cos, sin], [0 * cos, 0 * cos + 1, 0 * cos], [-sin, 0 * cos, cos]], (0, 1), (-2, -1))


def test_a_translation():
    close(ff.revolve(uniform([1, 0, 1]), [Harmonic("F", 1)], "U")["U"], [1, 0, 0])


def test_a_rigid_twist():
    mesh = plate()
    mesh["F"] = mesh.points[:, [0]] * (0, 0, 1)
    body = ff.revolve(mesh, [Harmonic("F", 0, "antisymmetric")], "U")
    close(body["U"], np.cross((0, -1, 0), body.points))


def test_a_uniform_tensor():
    body = ff.revolve(uniform([1, 0, -1, 0, 0, 1]), [Harmonic("F", 2)], "S")
    close(body["S"], [1, 0, -1, 0, 0, 0])
    assert names_of(body, "S") == ["XX", "YY", "ZZ", "XY", "YZ", "XZ"]


def test_sslv109_a_bar_in_pure_bending():
    curvature, poisson, mesh = 0.5 / 144, 0.3, plate(2, 12, 1, 12)
    r, z, _ = mesh.points.T
    mesh["F"] = curvature * np.column_stack([(z * z + poisson * r * r) / 2, -r * z, (z * z - poisson * r * r) / 2])
    body = ff.revolve(mesh, [Harmonic("F", 1)], "U")
    x, y, z = body.points.T
    close(body["U"], curvature * np.column_stack([(y * y + poisson * (x * x - z * z)) / 2, -x * y, poisson * x * z]))
    close(body["U"][body.find_closest_point((0, 12, 0))], [0.25, 0, 0])


def smooth_vector(points):
    x, y, z = np.moveaxis(points, -1, 0)
    return np.stack([1 + x * y + z**3, x * z - y * y + 2 * z, x**3 - 3 + y * z * x], axis=-1)


@pytest.mark.parametrize("support", ["point", "cell"])
@pytest.mark.parametrize("rank", [0, 1, 2])
def test_a_field_split_by_fft_is_recovered(support, rank):
    def field(points, axes):
        vectors = turned_vectors(axes, smooth_vector(points))
        other = turned_vectors(axes, smooth_vector(points[..., ::-1]))
        tensors = (vectors[..., None] * other[..., None, :] + other[..., None] * vectors[..., None, :]).reshape(
            -1, 3, 3
        )
        return [(vectors * other).sum(-1, keepdims=True), vectors, as_columns(tensors).reshape(*vectors.shape[:-1], 6)][
            rank
        ]

    mesh, count = plate(), 20
    samples, axes = (
        (mesh.points if support == "point" else centres(mesh)),
        section_axes(np.arange(count) * 360 / count)[:, None],
    )
    spectrum = np.fft.rfft(field(turned_vectors(axes.swapaxes(-1, -2), samples), axes), axis=0) * 2 / count
    spectrum[0] /= 2
    hoop, harmonics = [[False], [False, False, True], [False] * 4 + [True] * 2][rank], []
    for order, term in enumerate(spectrum[:-1]):
        for kind, values in (
            ("symmetric", np.where(hoop, term.imag, term.real)),
            ("antisymmetric", np.where(hoop, term.real, -term.imag)),
        ):
            getattr(mesh, f"{support}_data")[f"{kind} {order}"] = values
            harmonics.append(Harmonic(f"{kind} {order}", order, kind))
    body = ff.revolve(mesh, harmonics, "F", resolution=24)
    places = np.array(body.points)
    if support == "cell":  # the section's centres, turned to the middle of each layer
        places = turned_vectors(section_axes(np.arange(24) * 15 + 7.5)[:, None].swapaxes(-1, -2), samples).reshape(
            -1, 3
        )
        places = places[[np.linalg.norm(places - centre, axis=1).argmin() for centre in centres(body)]]
    close(np.reshape(body["F"], (len(places), -1)), field(places, np.eye(3)))


def test_code_asters_examples(rng):
    mesh, s = plate(), np.sqrt(0.5)
    mesh["T1"], mesh["T2"] = rng.normal(size=(2, mesh.n_points))
    for name in ("U0", "U1"):
        put(mesh.point_data, name, rng.normal(size=(mesh.n_points, 3)), "DX DY DZ")
    close(ff.recombine(mesh, [Harmonic("T1", 1), Harmonic("T2", 2)], 0, "T")["T"], mesh["T1"] + mesh["T2"])
    out = ff.recombine(mesh, [Harmonic("U1", 1, "SYME"), Harmonic("U0", 0, "ANTI")], 45, "U")
    close(out["U"], mesh["U1"] * (s, s, -s) + mesh["U0"] * (0, 0, 1))
    assert names_of(out, "U") == ["DR", "DZ", "DT"]


def test_a_list_of_angles_and_the_envelope():
    mesh, harmonics = uniform([1, 2, 3]), [Harmonic("F", 1)]
    out = ff.recombine(mesh, harmonics, [0, 22.5, 90], "U")
    assert {"U_0", "U_22.5"} < set(out.array_names)
    close(out["U_90"], [0, 0, -3])
    out = ff.envelope(mesh, harmonics, "U", angle_step=2)
    for name, expected in {
        "max": [1, 2, 3],
        "min": [-1, -2, -3],
        "max_angle": [0, 0, 270],
        "min_angle": [180, 180, 90],
    }.items():
        close(out[f"U_{name}"], expected)
    assert out.field_data["U_angle_step"] == 2
    assert [row.name for row in ff.describe(out).rows if row.frame] == ["F"]


def test_components_named_r_t_z_go_by_their_names():
    mesh = plate()
    put(mesh.point_data, "F", np.tile([1.0, 1, 0], (mesh.n_points, 1)), "R T Z")
    body = ff.revolve(mesh, [Harmonic("F", 1)], "U")
    close(dict(zip(names_of(body, "U"), body["U"].T))["X"], 1)
    close(np.abs(body["U"]).sum(axis=1), 1)


@pytest.mark.parametrize("angle", [360, 100])
def test_cylindrical_components_are_those_of_the_sections(angle):
    body = ff.revolve(uniform([1, 0, 1]), [Harmonic("F", 1)], "U", angle, 10, components="cylindrical")
    theta = np.arctan2(body.points[:, 2], body.points[:, 0])
    close(body["U"], np.column_stack([np.cos(theta), 0 * theta, -np.sin(theta)]))
    assert names_of(body, "U") == ["R", "Z", "T"]
    close(ff.change_frame(body, ff.Global())["U_global"], [1, 0, 0])


def quadratic(kind, corners, size):
    corners = np.array([(*corner, 0) for corner in corners], dtype=float)
    return grid(
        np.vstack([corners, (corners + np.roll(corners, -1, axis=0)) / 2, corners.mean(axis=0)])[:size],
        (kind, range(size)),
    )


SQUARE, CORNER = [(0, 0), (1, 0), (1, 1), (0, 1)], [(0, 0), (1, 0), (0, 1)]
# Each section, its area times the radius of its centroid, and the cell types of its body.
SECTIONS = {
    "quads": (plate(), 1 / 2, {12, 13}),
    "clockwise": (turned_over(plate(), [0, 5, 6]), 1 / 2, {12, 13}),
    "triangles": (plate().triangulate(), 1 / 2, {10, 13, 14}),
    "pixels": (pv.ImageData(dimensions=(3, 2, 1)).cast_to_unstructured_grid(), 2, {12, 13}),
    "one corner on the axis": (quadratic(9, [(1, -1), (2, 0), (1, 1), (0, 0)], 4), 2, {14}),
    "three corners on the axis": (quadratic(9, [(0, 0), (0, -1), (3, 0), (0, 1)], 4), 3, {10}),
    "polygon": (quadratic(7, [(1, 0), (2, 0), (3, 1), (2, 2), (1, 2)], 5), 16 / 3, {13}),
    "quad8": (quadratic(23, SQUARE, 8), 1 / 2, {10, 13, 14}),
    "quad9": (quadratic(28, SQUARE, 9), 1 / 2, {12, 13}),
    "triangle6": (quadratic(22, CORNER, 6), 1 / 6, {10, 13, 14}),
    "triangle7": (quadratic(34, CORNER, 7), 1 / 6, {10, 13, 14}),
}


@pytest.mark.parametrize("name", SECTIONS)
@pytest.mark.parametrize("angle", [360, 90])
def test_the_body_is_a_valid_volume_mesh(name, angle):
    section, moment, types = SECTIONS[name]
    body = ff.revolve(uniform([1, 0, 1], section.copy()), [Harmonic("F", 1)], angle=angle, resolution=12)
    assert set(body.celltypes) == types
    assert volumes(body).min() > 0
    close(volumes(body).sum(), 12 * np.sin(np.radians(angle / 12)) * moment, 1e-7)  # Pappus, for a faceted turn
    assert len(np.unique(np.round(body.points, 9) + 0.0, axis=0)) == body.n_points
    assert all(len(set(body.get_cell(k).point_ids)) == body.get_cell(k).n_points for k in range(body.n_cells))
    skin = body.extract_surface(**({"algorithm": None} if pv.version_info >= (0, 47) else {})).triangulate()
    close(skin.volume, volumes(body).sum(), 1e-6)
    assert skin.n_open_edges == 0


def test_lines_give_a_surface_unless_they_only_edge_the_faces():
    can = ff.revolve(chain([(0, 0, 0), (1, 0, 0), (1, 2, 0), (0, 2, 0), (0, 3, 0)]), None, resolution=8)
    assert sorted(can.celltypes) == [5] * 16 + [9] * 8
    assert not ff.check_orientation(can)["flipped_normal"].any()
    edged = grid([(1, 0, 0), (2, 0, 0), (1, 1, 0), (1, 5, 0)], (5, [0, 1, 2]), (3, [0, 1]), (3, [2, 3]), (1, [0]))
    assert sorted(ff.revolve(edged, None, resolution=4).celltypes) == [9] * 4 + [13] * 4


def test_several_fields_labels_and_plane_fields():
    mesh = plate()
    mesh.points[:, 0] += 1
    mesh.point_data["U"], mesh.cell_data["T"] = np.tile([1.0, 2], (mesh.n_points, 1)), np.ones(12, np.float32)
    mesh.cell_data["material"], mesh.cell_data["other"] = np.arange(12), np.ones(12)
    body = ff.revolve(mesh, {"U": [Harmonic("U", 0)], "T": [Harmonic("T", 0, coefficient=2j)]}, resolution=6)
    close(body["U"], body.points * (1, 0, 1) / np.hypot(body.points[:, [0]], body.points[:, [2]]) + (0, 2, 0))
    assert set(body.cell_data) == {"T_real", "T_imag", "material"}
    assert (body["T_imag"].dtype, body["T_imag"][0], np.bincount(body["material"]).tolist()) == (
        np.float32,
        2,
        [6] * 12,
    )


def test_nan_stays_on_its_own_ring():
    mesh = uniform([1, 0, 1])
    mesh["F"][7, 1] = np.nan
    values = ff.revolve(mesh, [Harmonic("F", 1)], "U", resolution=5)["U"]
    assert (np.isnan(values).sum(), np.isnan(values).all(axis=1).sum()) == (15, 5)


def test_harmonics_from_the_steps_of_a_file(tmp_path):
    steps = [uniform([0, 3, 0]), uniform([1, 0, 1])]
    for path in (tmp_path / "a.med", tmp_path / "a.pvd"):
        ff.write(path, steps)
        body = ff.revolve(path, [Harmonic("F", 0, step=0), Harmonic("F", 1, step=1)], "U")
        close((body[0] if path.suffix == ".pvd" else body)["U"], [1, 3, 0])
    close(ff.recombine(steps, [Harmonic("F", 0), Harmonic("F", 1)], 180, "U")["U"], [-1, 3, 0])


def test_doubts_are_spoken():
    with pytest.warns(ff.FrameWarning, match="varies with theta at 4 points"):
        ff.revolve(uniform([1, 0, 0]), [Harmonic("F", 0)])
    with pytest.warns(ff.FrameWarning, match="too low to show harmonic 9"):
        ff.revolve(uniform([1, 0, 0], plate().translate((1, 0, 0))), [Harmonic("F", 9)], resolution=12)


@pytest.mark.parametrize("operation", [ff.revolve, ff.envelope, lambda mesh, terms: ff.recombine(mesh, terms, 10)])
def test_what_is_no_section(operation):
    for shift, message in (((-0.1, 0, 0), "crosses the axis"), ((0, 0, 0.1), "not in the XY plane")):
        with pytest.raises(ff.FrameError, match=message):
            operation(uniform([1, 0, 1], plate().translate(shift)), [Harmonic("F", 1)])
    with pytest.raises(ff.FrameError, match="section's own axes"):
        operation(ff.change_frame(uniform([1, 0, 1]), ff.Cartesian.from_angles(3)), [Harmonic("F_user", 1)])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"angle": 400}, "at most 360"),
        ({"resolution": 2}, "Use 3 or more"),
        ({"resolution": 10**9}, "would need .* GB, and the limit is 8 GB"),
        ({"components": "spherical"}, "'global', 'cylindrical'"),
    ],
)
def test_bad_sweeps(options, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.revolve(uniform([1, 0, 1]), [Harmonic("F", 1)], **options)


def test_components_along_theta_are_never_taken_for_scalars(tmp_path):
    mesh = plate()
    mesh["integers"], mesh["u_x"], mesh["u_y"], mesh["u_z"] = np.tile([1, 0, 1], (20, 1)), *np.ones((3, 20))
    put(mesh.point_data, "lone", np.ones(20), "DZ")
    for name in ("integers", "u_z", "lone"):
        with pytest.raises(ff.FrameError, match="Field"):
            ff.recombine(mesh, [Harmonic(name, 1)], 90)
    close(ff.recombine(mesh, [Harmonic(ff.Field("lone", "scalar"), 1)], 180, "T")["T"], -1)
    ff.write(tmp_path / "a.med", [mesh, mesh])
    for harmonics in ([("u", 0), ("u", 1)], [Harmonic("u", 0, input=0)]):
        with pytest.raises(ff.FrameError, match="its `step`"):
            ff.recombine(tmp_path / "a.med", harmonics, 0)


def test_torsion_is_kept_or_told():
    mesh = uniform([1, 0, 5], plate().translate((1, 0, 0)))
    with pytest.warns(ff.FrameWarning, match="'U' loses its torsion.*'both'"):
        close(ff.recombine(mesh, [Harmonic("F", 0)], 30, "U")["U"], [1, 0, 0])
    for harmonics in ([Harmonic("F", 0, "both")], [Harmonic("F", 0), Harmonic("F", 0, "anti")]):
        close(ff.recombine(mesh, harmonics, 30, "U")["U"], [1, 0, 5])
    cos, sin = np.cos(np.radians(40)), np.sin(np.radians(40))
    close(ff.recombine(mesh, [Harmonic("F", 2, "TOUS")], 20, "U")["U"], [cos + sin, 0, 5 * (cos - sin)])
