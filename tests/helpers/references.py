"""Reference values and plain, slow formulas that the tests compare with. Nothing here imports femframes."""

import numpy as np

S = np.sqrt(2) / 2
VTK_ORDER = "XX YY ZZ XY YZ XZ"
ASTER_ORDER = "XX YY ZZ XY XZ YZ"

# code_aster's validation case ZZZZ164: the points, and where each of the two moves takes them.
ZZZZ164 = {
    ("3D", "first"): {
        (0, 0, 0): (5.2501368890123, -2.1551486020681, 78.600118786924),
        (1, 3, 5): (-13.714414455621, 19.199906921638, 70.898989267417),
        (0, 3, 5): (-9.9168576521849, 20.297577804345, 67.837342495183),
    },
    ("3D", "second"): {
        (1, 0, 0): (4.9148126952461, -0.91903001618423, 0),
        (1, 3, 5): (7.6719027437988, 13.825408069554, 25),
        (0, 3, 5): (2.7570900485527, 14.744438085738, 25),
    },
    ("2D", "first"): {
        (0, 0): (-39.975219277929, 0.42222814000070),
        (1, 3): (-31.233365350457, -12.752747757918),
        (0, 3): (-28.155057973828, -8.8126939898842),
    },
    ("2D", "second"): {
        (0, 0): (0, 0),
        (1, 3): (7.6719027437988, 13.825408069554),
        (0, 3): (2.7570900485527, 14.744438085738),
    },
}
# The same moves, as properties of the TransformMesh filter.
ZZZZ164_PROPERTIES = {
    ("3D", "first"): {
        "Translation": (2.5, 3.9, -12.3),
        "RotationAngle": 33.0,
        "RotationAxis": "Two points",
        "RotationPoint": (10, 0.5, 3.8),
        "RotationThrough": (0, 10, 0),
        "MoreRotations": [("-161", "-3, 0.5, 3.8", "0 1 0", "")],
        "Scale": 5.0,
    },
    ("3D", "second"): {"ChangeBasis": True, "BasisX": (1.23, 0.23, 0), "BasisY": (-2.3, 12.3, 0), "Scale": 5.0},
    ("2D", "first"): {
        "Translation": (2.5, 3.9, 0),
        "RotationAngle": 33.0,
        "RotationPoint": (10, 0.5, 0),
        "MoreRotations": [("-161", "-3, 0.5", "", "")],
        "Scale": 5.0,
    },
    ("2D", "second"): {"ChangeBasis": True, "BasisX": (1.23, 0.23, 0), "BasisY": (0, 0, 0), "Scale": 5.0},
}


def in_3d(points):
    return np.array([(*point, 0)[:3] for point in points], dtype=float)


def assert_zzzz164(case, moved):
    expected = in_3d(ZZZZ164[case].values())
    assert (np.abs(in_3d(moved) - expected).max(axis=1) <= 1e-13 * np.abs(expected).max(axis=1)).all()


def slots(order):
    return [tuple("XYZ".index(letter) for letter in name) for name in order.split()]


def as_matrices(columns, order=VTK_ORDER):
    """Symmetric 3×3 matrices; components that ``order`` lacks are zero."""
    matrices = np.zeros((*np.shape(columns)[:-1], 3, 3), dtype=np.result_type(columns, float))
    for column, (i, j) in zip(np.moveaxis(np.asarray(columns), -1, 0), slots(order)):
        matrices[..., i, j] = matrices[..., j, i] = column
    return matrices


def as_columns(matrices, order=VTK_ORDER):
    return np.column_stack([matrices[:, i, j] for i, j in slots(order)])


def equivalents_of(matrices):
    """Von Mises, Tresca and the principal values, the largest first, by LAPACK."""
    low, middle, high = np.moveaxis(np.linalg.eigvalsh(matrices), -1, 0)
    mises = np.sqrt(((high - low) ** 2 + (high - middle) ** 2 + (middle - low) ** 2) / 2)
    return mises, high - low, np.stack([high, middle, low], axis=-1)


def mises_of(columns, order=VTK_ORDER):
    return equivalents_of(as_matrices(columns, order))[0]


def turned(axes, tensors):
    return axes @ tensors @ np.swapaxes(axes, -1, -2)


def turned_vectors(axes, vectors):
    return (axes @ np.asarray(vectors)[..., None])[..., 0]


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def cylindrical_axes(points, origin=(0, 0, 0), axis=(0, 0, 1)):
    along = np.broadcast_to(unit(np.array(axis, dtype=float)), np.shape(points))
    hoop = unit(np.cross(along, np.asarray(points, dtype=float) - origin))
    return np.stack([np.cross(hoop, along), hoop, along], axis=-2)


def shell_axes(normals, direction):
    normals = unit(normals)
    x = unit(direction - (normals * direction).sum(axis=-1, keepdims=True) * normals)
    return np.stack([x, np.cross(normals, x), normals], axis=-2)


def close(actual, expected, tolerance=1e-12):
    """Equal to within ``tolerance`` times the largest expected value, with NaN at the same places."""
    peak = np.nan_to_num(np.abs(expected)).max(initial=0) or 1
    assert np.shape(actual) == np.shape(expected) or np.ndim(expected) < np.ndim(actual)
    np.testing.assert_allclose(actual, np.broadcast_to(expected, np.shape(actual)), rtol=0, atol=tolerance * peak)
