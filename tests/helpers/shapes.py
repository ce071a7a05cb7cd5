"""Vessels and pipes from closed forms. Each has its true axes, as rows, in the point array ``axes``."""

import numpy as np
import pyvista as pv
from scipy.spatial.transform import Rotation
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter

import femframes as ff
from femframes._data import Model
from femframes._fields import fitted_frame
from femframes_core._frames import all_axes
from femframes_core._mesh import Samples


def path(*pieces, start=(0, 0), heading=90, step=10):
    """Points and unit tangents in a plane, as complex numbers, from straight lengths and (radius, degrees) arcs."""
    points, tangents = [complex(*start)], [np.exp(1j * np.radians(heading))]
    for piece in pieces:
        radius, turn = (piece[0], np.radians(piece[1])) if isinstance(piece, tuple) else (0, 0)
        count = int(np.ceil(max(radius * abs(turn) / step, abs(turn) / 0.2) if turn else piece / step))
        shares, first, along = np.arange(1, count + 1) / count, points[-1], tangents[-1]
        turns = np.exp(1j * turn * shares)
        points += list(first + along * (-1j * np.sign(turn) * radius * (turns - 1) if turn else piece * shares))
        tangents += list(along * turns)
    return np.array(points), np.array(tangents)


def _grid(points, normals, hoops):
    """From arrays of the shape (through, around, along, 3)."""
    mesh = pv.StructuredGrid(*np.moveaxis(points, 3, 0)).cast_to_unstructured_grid()
    axes = np.concatenate(np.broadcast_arrays(normals, hoops, np.cross(normals, hoops), points)[:3], axis=3)
    mesh.point_data["axes"] = axes.transpose(2, 1, 0, 3).reshape(-1, 9)
    mesh.points = mesh.points.round(10)
    return mesh.clean(average_point_data=False, produce_merge_map=False)


def vessel(profile, thickness=8, around=32, sector=360, layers=2):
    """A `path` of (r, z) turned about Z; a shell if it has no thickness."""
    points, tangents = profile
    normals = -1j * tangents
    places = (points + np.linspace(0, thickness, layers + 1 if thickness else 1)[:, None] * normals)[:, None, :, None]
    angles = np.radians(np.linspace(0, sector, around + 1))[:, None, None]
    outward, up = np.cos(angles) * (1, 0, 0) + np.sin(angles) * (0, 1, 0), np.array([0, 0, 1])
    normals = normals.real[:, None] * outward + normals.imag[:, None] * up
    return _grid(places.real * outward + places.imag * up, normals[None], np.cross(up, outward)[None])


def pipe(centres, tangents, radii=(16, 18, 20), around=20):
    """About a line in space; ``radii`` may have one row for each centre."""
    across = [np.cross(tangents[0], np.cross((0.1, 0.2, 1), tangents[0]))]
    for tangent in tangents:
        new = across[-1] - (across[-1] @ tangent) * tangent
        across.append(new / np.linalg.norm(new))
    angles = np.linspace(0, 2 * np.pi, around + 1)[:, None, None]
    outward = np.cos(angles) * across[1:] + np.sin(angles) * np.cross(tangents, across[1:])
    radii = np.atleast_2d(radii).T[:, None, :, None]
    return _grid(centres + radii * outward, outward[None], np.cross(tangents, outward)[None])


def in_space(*pieces, **options):
    """A `path` in the XY plane."""
    return [np.column_stack([one.real, one.imag, 0 * one.real]) for one in path(*pieces, **options)]


def helix(turns=3, radius=80, pitch=60, count=40):
    angles, rise = np.linspace(0, 2 * np.pi * turns, int(count * turns)), pitch / (2 * np.pi)
    cos, sin = radius * np.cos(angles), radius * np.sin(angles)
    return np.column_stack([cos, sin, rise * angles]), np.column_stack([-sin, cos, rise + 0 * cos]) / np.hypot(
        radius, rise
    )


def surface_of(mesh):
    surface = vtkDataSetSurfaceFilter()
    surface.SetInputData(mesh)
    surface.Update()
    return pv.wrap(surface.GetOutput())


def placed(mesh, seed):
    """Tilted, shifted and in other units; for an odd seed, in single precision. Also the frame about what was Z."""
    rng = np.random.default_rng(seed)
    turn, shift, scale = Rotation.random(random_state=rng).as_matrix(), 200 * rng.normal(size=3), 10.0 ** (seed % 5 - 3)
    mesh = mesh.copy()
    mesh.points = (scale * (mesh.points @ turn.T + shift)).astype(np.float32 if seed % 2 else float)
    if "axes" in mesh.point_data:
        mesh.point_data["axes"] = (mesh["axes"].reshape(-1, 3, 3) @ turn.T).reshape(-1, 9)
    return mesh, ff.Cylindrical(scale * shift, turn[:, 2])


def axes_at_points(mesh, frame):
    model = Model(mesh)
    return all_axes(fitted_frame(model, frame), Samples(model.blocks[0], "point"))


def errors(mesh, frame):
    """At each point, the widest angle in degrees to a true axis. Hoop and along may both be reversed."""
    cosines = (axes_at_points(mesh, frame) * mesh["axes"].reshape(-1, 3, 3)).sum(axis=2)
    cosines[:, 1:] *= np.sign(np.median(cosines[:, 1]))
    return np.degrees(np.arccos(np.clip(cosines.min(axis=1), -1, 1)))


def off_axis(fitted, true, mesh):
    """The angle in degrees, and the distance over the model's size."""
    gap = np.subtract(fitted.origin, true.origin)
    sine = np.linalg.norm(np.cross(fitted.axis, true.axis))
    return np.degrees(sine), np.linalg.norm(np.cross(gap, true.axis)) / mesh.length
