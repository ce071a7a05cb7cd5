"""Small meshes for the tests."""

import numpy as np
import pyvista as pv

import femframes as ff
from references import S


def grid(points, *cells):
    """From pairs of a VTK cell type and its nodes."""
    stream = [number for _, nodes in cells for number in (len(nodes), *nodes)]
    return pv.UnstructuredGrid(stream, np.array([kind for kind, _ in cells], np.uint8), np.array(points, dtype=float))


def quads(points):
    """From points of shape (rows, columns, 3)."""
    ids = np.arange(points[..., 0].size).reshape(points.shape[:2])
    corners = np.stack([ids[:-1, :-1], ids[1:, :-1], ids[1:, 1:], ids[:-1, 1:]], axis=-1).reshape(-1, 4)
    return pv.UnstructuredGrid({9: corners}, points.reshape(-1, 3))


def plate(rows=4, columns=3, width=1.0, height=1.0):
    """In the XY plane, with normals along +Z."""
    x, y = np.meshgrid(np.linspace(0, width, rows + 1), np.linspace(0, height, columns + 1), indexing="ij")
    return quads(np.stack([x, y, 0 * x], axis=-1))


def cylinder(around=12, along=3, radius=2.0):
    """About Z, closed, with outward normals."""
    angle, z = np.meshgrid(np.arange(around + 1) * 2 * np.pi / around, np.linspace(0, 3, along + 1), indexing="ij")
    open_one = quads(np.stack([radius * np.cos(angle), radius * np.sin(angle), z], axis=-1))
    count = around * (along + 1)
    return pv.UnstructuredGrid({9: corners_of(open_one) % count}, np.array(open_one.points[:count]))


def box(cells=(3, 3, 3), origin=(1.0, 2.0, 3.0)):
    ticks = [start + np.arange(count + 1.0) for start, count in zip(origin, cells)]
    return pv.StructuredGrid(*np.meshgrid(*ticks, indexing="ij")).cast_to_unstructured_grid()


def chain(points):
    ids = np.arange(len(points))
    return pv.UnstructuredGrid({3: np.column_stack([ids[:-1], ids[1:]])}, np.array(points, dtype=float))


def corners_of(mesh):
    return np.array(mesh.cell_connectivity).reshape(mesh.n_cells, -1)


def with_corners(mesh, corners):
    return pv.UnstructuredGrid({int(mesh.celltypes[0]): np.ascontiguousarray(corners)}, np.array(mesh.points))


def shuffled(mesh, seed=0):
    """The same faces, each numbered from another corner."""
    corners = corners_of(mesh)
    shifts = np.random.default_rng(seed).integers(0, 4, (len(corners), 1))
    return with_corners(mesh, np.take_along_axis(corners, (np.arange(4) + shifts) % 4, axis=1))


def turned_over(mesh, ids):
    corners = corners_of(mesh)
    corners[ids] = corners[ids, ::-1]
    return with_corners(mesh, corners)


def centres(mesh):
    return np.array([mesh.get_cell(k).points.mean(axis=0) for k in range(mesh.n_cells)])


def volumes(mesh):
    return np.array(mesh.compute_cell_sizes(length=False, area=False)["Volume"])


def axes_of(mesh):
    return np.stack([mesh.cell_data[f"frame_{axis}"] for axis in "xyz"], axis=1)


def _face(kind, corners, size):
    corners = np.array(corners, dtype=float)
    middles = (corners + np.roll(corners, -1, axis=0)) / 2 + 0.05  # curved: only the corners may count
    return grid(np.vstack([corners, middles, corners.mean(axis=0)])[:size], (kind, range(size)))


def _hexahedron20():
    corners = box((1, 1, 1), (1, 0, 0)).get_cell(0).points
    edges = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
    return grid(np.vstack([corners, corners[edges, :].mean(axis=1)]), (25, range(20)))


def reference_frames():
    """The table of code_aster's case ZZZZ323: a name, a one-cell mesh, a frame, and its axes."""
    line = [(0, 0, 0), (3, 3, 0), (1, 1, 0), (2, 2, 0)]
    quad = [(0, 0, 0), (1, 1, 0), (1, 1, 1), (0, 0, 1)]
    triangle = [quad[0], quad[1], quad[3]]
    lines = {"line2": grid(line[:2], (3, range(2))), "line3": grid([*line[:2], (1.5, 1.5, 0)], (21, range(3)))}
    lines["line4"] = grid(line, (35, range(4)))
    for name, mesh in lines.items():
        yield f"{name} twist 90", mesh, ff.Beam(90), [(S, S, 0), (0, 0, 1), (S, -S, 0)]
        yield f"{name} twist -90", mesh, ff.Beam(-90), [(S, S, 0), (0, 0, -1), (-S, S, 0)]
        yield f"{name} pipe", mesh, ff.Pipe((0, 0, 1)), [(S, S, 0), (S, -S, 0), (0, 0, -1)]
    vertex = grid([(1, 2, 3)], (1, [0]))
    yield "vertex", vertex, ff.Cartesian.from_angles(90, -90, 90), [(0, 0, 1), (0, -1, 0), (1, 0, 0)]
    for kind, corners, size in (
        (9, quad, 4),
        (23, quad, 8),
        (28, quad, 9),
        (5, triangle, 3),
        (22, triangle, 6),
        (34, triangle, 7),
    ):
        axes = [(0.5, 0.5, S), (-0.5, -0.5, S), (S, -S, 0)]
        yield f"face{size}", _face(kind, corners, size), ff.Shell.from_angles(45, -45), axes
    yield (
        "hexahedron",
        box((1, 1, 1)),
        ff.Cartesian.from_angles(45, 45, 90),
        [(0.5, 0.5, -S), (0.5, 0.5, S), (S, -S, 0)],
    )
    material = ff.Cylindrical.from_angles(0, -45, (100, 0.5, 0.5), "material")
    yield "hexahedron20", _hexahedron20(), material, [(S, 0, S), (0, 1, 0), (-S, 0, S)]
    yield "plane quad", plate(1, 1), ff.Cartesian.from_angles(90), [(0, 1, 0), (-1, 0, 0), (0, 0, 1)]
    plane_triangle = grid([(0, 0, 0), (1, 0, 0), (0, 1, 0)], (5, range(3)))
    yield "plane triangle", plane_triangle, ff.Cartesian.from_angles(45), [(S, S, 0), (-S, S, 0), (0, 0, 1)]
