"""Meshes with one value everywhere."""

import numpy as np

import femframes as ff
from support import put

STRESS = np.array([1.0, 2, 3, 4, 5, 6])


def stressed(mesh):
    mesh.cell_data["S"] = np.tile(STRESS, (mesh.n_cells, 1))
    return mesh


def with_array(mesh, name, row, components="", support="cell"):
    attributes, count = (mesh.cell_data, mesh.n_cells) if support == "cell" else (mesh.point_data, mesh.n_points)
    put(attributes, name, np.tile(np.array(row, dtype=float), (count, 1)), components)
    return mesh


def back(mesh, name="S"):
    return ff.change_frame(mesh, ff.Global(), [name], suffix="")[name]
