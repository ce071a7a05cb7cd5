"""Meshes with a displacement, and the strain and stress that follow from it in closed form."""

import re
import warnings

import numpy as np

import femframes as ff
from meshes import box, centres, plate
from references import as_columns

SFEPY, VOIGT, TRIANGLE = "XX YY ZZ XY XZ YZ", "XX YY ZZ YZ XZ XY", "XX XY XZ YY YZ ZZ"


def strained(mesh=None, cells=False, seed=0, size=1e-4):
    """The mesh with a quadratic ``U``, and its strain and stress as matrices at the points or the cells."""
    mesh, rng = box((4, 4, 4)) if mesh is None else mesh, np.random.default_rng(seed)
    within = np.ptp(mesh.points, axis=0) > 0
    linear = rng.normal(size=(3, 3)) * np.outer(within, within)
    square = rng.normal(size=(3, 3, 3)) * np.einsum("i,j,k", within, within, within)
    square = square + square.transpose(0, 2, 1)
    at_points, at_samples = ((np.array(x) - mesh.center) / mesh.length for x in (mesh.points, _places(mesh, cells)))
    moved = at_points @ linear.T + np.einsum("ijk,nj,nk->ni", square, at_points, at_points) / 2
    mesh.point_data["U"] = size * mesh.length * moved
    gradient = size * (linear + np.einsum("ijk,nk->nij", square, at_samples))
    strain = (gradient + gradient.transpose(0, 2, 1)) / 2
    return mesh, strain, 1.6e5 * strain + 1.2e5 * np.einsum("nii,jk->njk", strain, np.eye(3))


def _places(mesh, cells):
    return centres(mesh) if cells else mesh.points


def strained_plate(**options):
    return strained(plate(6, 5), **options)


def written(matrices, order, shear=1):
    """Columns in that order, with a factor on the shear."""
    return as_columns(matrices, order) * [1 if name[0] == name[1] else shear for name in order.split()]


def told(call):
    """The result, and the texts of the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ff.FrameWarning)
        result = call()
    return result, [str(one.message) for one in caught if one.category is ff.FrameWarning]


def row_of(mesh, name):
    return next(row for row in ff.describe(mesh).rows if row.name == name)


def pasted(text):
    """The last Field that a message advises."""
    return eval(re.findall(r"Field\(.*?\)", text)[-1], {"Field": ff.Field})
