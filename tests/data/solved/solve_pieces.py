"""Solves a bracket in CalculiX, whole and in pieces, and a tilted wheel: python tests/data/solved/solve_pieces.py

The bracket is symmetric about x = 0 and y = 0, and clamped at z = 0. Its files hold what CalculiX wrote for each load
case: U, S, and the nodal forces RF. The wheel's hold a static case, for one sector and for the whole.
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pyvista as pv
from scipy.spatial.transform import Rotation

HERE = Path(__file__).parent
# Whether the load is antisymmetric about x = 0, and about y = 0.
CASES = {"sym": (False, False), "anti": (True, False)}
MATERIAL = ["*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3", "*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL"]
FIELDS = {"DISP": "U", "STRESS": "S", "FORC": "RF"}


def solve(mesh, lines):
    """The results at the nodes, for the lines of a deck that follow its mesh."""
    deck = ["*NODE, NSET=ALL", *(f"{k}, {x:.12g}, {y:.12g}, {z:.12g}" for k, (x, y, z) in enumerate(mesh.points, 1))]
    deck += ["*ELEMENT, TYPE=C3D8, ELSET=ALL"]
    deck += [", ".join(map(str, [k, *nodes])) for k, nodes in enumerate(mesh.cells_dict[12] + 1, 1)]
    deck += [*MATERIAL, *lines, "*NODE FILE", "U, RF", "*EL FILE", "S", "*END STEP"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text("\n".join(deck) + "\n")
        subprocess.run(["ccx", "job"], cwd=folder, check=True, capture_output=True)
        text = Path(folder, "job.frd").read_text()
    results = {}
    for block in text.split("\n -4  ")[1:]:
        rows = [line[13:] for line in block.splitlines() if line.startswith(" -1")][: mesh.n_points]
        results[block.split()[0]] = np.array([[float(row[k : k + 12]) for k in range(0, len(row), 12)] for row in rows])
    return {name: results[key] for key, name in FIELDS.items()}


def held(ids, *directions):
    return [f"{k + 1}, {direction}, {direction}" for k in ids for direction in directions]


def loads(forces):
    return [f"{k + 1}, {d + 1}, {forces[k, d]:.12g}" for k, d in np.argwhere(forces)]


def bricks(x, y, z):
    return pv.StructuredGrid(x, y, z).cast_to_unstructured_grid()


def bracket(x_from, y_from):
    u, v, w = np.meshgrid(np.arange(x_from, 3.0), np.arange(y_from, 3.0), np.arange(4.0), indexing="ij")
    mesh = bricks(10 * u * (1 + 0.1 * w), 6 * v * (1 + 0.05 * u * u), 12 * w + 0.5 * w * u * u / 3 + 0.1 * w * v * v)
    (x, y, _), top = mesh.points.T, np.flatnonzero(w.ravel(order="F") == 3)
    for case, (anti_x, _) in CASES.items():
        forces = np.column_stack([3 * x, 5 * y, 100 + x * x]) * (x[:, None] / 20 if anti_x else 1)
        forces[:, 0] += 40 * anti_x
        forces[np.setdiff1d(np.arange(mesh.n_points), top)] = 0
        supports = held(np.flatnonzero(mesh.points[:, 2] == 0), 1, 2, 3)
        for axis, start, anti in ((0, x_from, anti_x), (1, y_from, False)):
            on_plane = np.flatnonzero(mesh.points[:, axis] == 0) if start == 0 else []
            forces[on_plane] /= 2
            supports += held(on_plane, *({1, 2, 3} - {axis + 1} if anti else {axis + 1}))
        results = solve(mesh, ["*BOUNDARY", *supports, "*STEP", "*STATIC", "*CLOAD", *loads(forces)])
        mesh.point_data.update({f"{name}_{case}": values for name, values in results.items()})
    return mesh


def wheel(sectors, count=7):
    """Its cut faces are twisted, and its axis is tilted."""
    radius, step, height = np.meshgrid([20.0, 30, 45], np.arange(2.0 * sectors + 1), [0, 6.0], indexing="ij")
    angle = step * np.pi / count + 0.01 * height + 2e-4 * radius**2
    mesh = bricks(radius * np.cos(angle), radius * np.sin(angle), height * (1 + 0.4 * (step % 2)))
    mesh["radius"], mesh["step"] = radius.ravel(order="F"), step.ravel(order="F") % (2 * count)
    mesh = mesh.clean(tolerance=1e-9)
    radius, step, (x, y, z) = mesh.point_data.pop("radius"), mesh.point_data.pop("step"), mesh.points.T
    forces = np.column_stack([5 * x - 2 * y, 5 * y + 2 * x, 90 + z]) * ((radius == 45) & (step % 2 == 1))[:, None]
    tilt, origin = Rotation.from_rotvec([0.4, -0.7, 0.2]).as_matrix(), np.array([10.0, -20, 5])
    mesh.points, lines = mesh.points @ tilt.T + origin, []
    if sectors == 1:
        turn = Rotation.from_rotvec(tilt[:, 2] * 2 * np.pi / count).as_matrix()
        for low, high in zip(*(np.flatnonzero((step == k) & (radius > 20)) + 1 for k in (0, 2))):
            for d in range(3):
                terms = [f"{high}, {d + 1}, -1", *(f"{low}, {e + 1}, {turn[d, e]:.12g}" for e in range(3))]
                lines += ["*EQUATION", "4", ", ".join(terms)]
    lines += ["*BOUNDARY", *held(np.flatnonzero(radius == 20), 1, 2, 3), "*STEP", "*STATIC", "*CLOAD"]
    results = solve(mesh, [*lines, *loads(forces @ tilt.T)])
    mesh.clear_data()
    mesh.point_data.update({name: results[name] for name in ("U", "S")})
    mesh.field_data.update({"origin": [origin], "axis": [tilt[:, 2]]})
    return mesh


if __name__ == "__main__":
    for title, starts in {"whole": (-2, -2), "half": (0, -2), "quarter": (0, 0)}.items():
        bracket(*starts).save(HERE / f"bracket-{title}.vtu")
    wheel(1).save(HERE / "tilted-sector.vtu")
    wheel(7).save(HERE / "tilted-wheel.vtu")
