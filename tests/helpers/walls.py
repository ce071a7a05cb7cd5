"""Walls whose stress is known in closed form."""

import numpy as np
import pyvista as pv

from references import as_columns, cylindrical_axes
from support import put

BORE, OUTSIDE, PRESSURE = 50.0, 70.0, 10.0
COMPONENTS = "XX YY ZZ XY YZ XZ"


def lame_stress(points, axis=(0, 0, 1)):
    """Lamé's stress in a closed tube, in global axes."""
    points = np.asarray(points, dtype=float)
    radii = np.linalg.norm(np.cross(points, axis), axis=1)
    axial = PRESSURE * BORE**2 / (OUTSIDE**2 - BORE**2)
    ratios = (OUTSIDE / radii) ** 2
    normal = axial * np.c_[1 - ratios, 1 + ratios, np.ones(len(radii))]
    axes = cylindrical_axes(points, axis=axis)
    return as_columns(np.einsum("nki,nk,nkj->nij", axes, normal, axes))


def linearised(function, start, end):
    """The membrane part of a function of position, and the bending part at the start, by Gauss's rule."""
    places, weights = np.polynomial.legendre.leggauss(40)
    values = np.transpose(function((start + end) / 2 + places * (end - start) / 2))
    return weights @ values / 2, -1.5 * (weights * places) @ values


def lame_values():
    """RR, TT and ZZ of the tube: the membrane part, and the bending part at the bore."""
    return linearised(lambda radii: lame_stress(np.outer(radii, (1, 0, 0)))[:, :3].T, BORE, OUTSIDE)


def lame_tube(layers=6, around=48, along=6, length=200.0, degrees=360):
    """Linear hexahedra about Z, with the exact stress at their nodes."""
    is_whole = degrees == 360
    r, angle, z = np.meshgrid(
        np.linspace(BORE, OUTSIDE, layers + 1),
        np.linspace(0, np.radians(degrees), around + (not is_whole), endpoint=not is_whole),
        np.linspace(0, length, along + 1),
        indexing="ij",
    )
    points = np.stack([r * np.cos(angle), r * np.sin(angle), z], axis=-1).transpose(2, 1, 0, 3).reshape(-1, 3)
    ids = np.arange(len(points)).reshape(along + 1, -1, layers + 1)
    turned = np.roll(ids, -1, axis=1)
    ring = [ids[..., :-1], ids[..., 1:], turned[..., 1:], turned[..., :-1]]
    corners = np.stack([one[:-1] for one in ring] + [one[1:] for one in ring], axis=-1)[:, :around]
    mesh = pv.UnstructuredGrid({pv.CellType.HEXAHEDRON: corners.reshape(-1, 8)}, points)
    return with_stress(mesh, lame_stress(points))


def with_stress(mesh, values, name="S"):
    put(mesh.point_data if len(values) == mesh.n_points else mesh.cell_data, name, values, COMPONENTS)
    return mesh


def slab(cells=(4, 5, 5), size=(2.0, 20.0, 20.0)):
    """Hexahedra, thin along X."""
    ticks = [np.linspace(0, length, count + 1) for count, length in zip(cells, size)]
    return pv.RectilinearGrid(*ticks).cast_to_structured_grid().cast_to_unstructured_grid()
