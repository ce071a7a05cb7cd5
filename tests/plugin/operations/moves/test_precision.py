"""A move loses no digits."""

import numpy as np

import femframes as ff
from meshes import box
from references import close


def test_single_precision_points_become_double_when_moved_far():
    mesh = box()
    mesh.points = (mesh.points / 7).astype(np.float32)
    moved = ff.transform(mesh, ff.Transform().translate((1e3, 0, 0)))
    close(moved.points - (1e3, 0, 0), mesh.points, 1e-12)
