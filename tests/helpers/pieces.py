"""Sectors and halves for the tests, and fields on them that are known everywhere."""

import numpy as np
import pyvista as pv
from scipy.spatial import cKDTree

from femframes._data import Block, Place, Support, read_notes, tie, to_vtk
from femframes_core._mesh import Context, GaussRule, Quadrature
from references import as_columns


def sector(count=8, shape="twisted"):
    """Bricks about Z. A "hub" reaches the axis, and is "bladed" by a long blade whose two sides fit each other."""
    radii = {"hub": [0, 1, 2], "bladed": np.arange(1.0, 9)}.get(shape, [1, 1.5, 2, 3])
    radius, step, z = np.meshgrid(np.array(radii, dtype=float), np.arange(4.0), [0, 0.5, 1], indexing="ij")
    angle = 2 * np.pi * step / (3 * count) + (0.1 * z + 0.03 * radius**2) * (shape in ("twisted", "tetrahedra"))
    mesh = pv.StructuredGrid(radius * np.cos(angle), radius * np.sin(angle), z).cast_to_unstructured_grid()
    if shape == "bladed":
        across, around, _ = np.unravel_index(np.arange(mesh.n_cells), (7, 3, 2), order="F")
        mesh = mesh.extract_cells((across == 0) | (around == 1))
    mesh = mesh.clean(tolerance=1e-9) if shape == "hub" else mesh.triangulate() if shape == "tetrahedra" else mesh
    mesh.clear_data()
    return mesh


def ring(radii, degrees, heights):
    """Bricks about Z, between these coordinates."""
    radius, angle, z = np.meshgrid(np.array(radii, dtype=float), np.radians(degrees), heights, indexing="ij")
    return pv.StructuredGrid(radius * np.cos(angle), radius * np.sin(angle), 1.0 * z).cast_to_unstructured_grid()


def notes_of(result):
    return " ".join(read_notes(result))


def wave(points, order):
    """A vector, a tensor and a scalar that a turn by α about Z multiplies by exp(i order α)."""
    x, y, z = np.transpose(points)
    scalars = (x + 1j * np.sign(order) * y) ** abs(order) / (1 + x * x + y * y) ** (abs(order) / 2) * (1 + 0.5j * z)
    first, second = np.column_stack([x - y * z, y + x * z, 1 + z]), np.column_stack([2 * y, -2 * x, z * z + 1])
    products = first[:, :, None] * second[:, None]
    return scalars[:, None] * first, scalars[:, None] * as_columns(products + products.transpose(0, 2, 1)), scalars


def same_places(points, among, tolerance):
    gaps, places = cKDTree(among).query(points)
    assert gaps.max() < tolerance
    return places


def at_points(mesh, name, points):
    return mesh[name][same_places(points, mesh.points, 1e-6)]


def with_gauss_points(mesh, function, shape=None):
    """On bricks, a vector at the element nodes, and at 2×2×2 points or those with these shape functions."""
    signs = np.array([(x, y, z) for z in (-1, 1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
    places = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]) / np.sqrt(3)
    shape = (1 + places[:, None] * signs).prod(axis=2) / 8 if shape is None else shape
    cells, nodes = Block(mesh, Place(), Context(np.zeros((2, 3)))).cells, mesh.points[mesh.cells_dict[12]]
    for name, rules, points in (
        ("V_ELGA", {12: GaussRule(shape, np.ones(len(shape)))}, shape @ nodes),
        ("V_ELNO", None, nodes),
    ):
        support = Support("quadrature", tie(mesh, Quadrature.packed(cells, rules)))
        support.add(mesh, to_vtk(function(np.reshape(points, (-1, 3))), name, ("X", "Y", "Z")))
    return mesh
