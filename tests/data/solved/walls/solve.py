"""Solves walls in CalculiX, with ten-node tetrahedra. It needs gmsh.

    python solve.py                     the sphere and the strip
    python solve.py MESH.vtu OUT.vtu    a meshed pipe or vessel, with any open ends, under internal pressure

tee.vtu and vessel.vtu were solved in the second way, on meshes that gmsh made in a random pose.
The results hold the nodal stress S. The pressure is 10, and each open end carries the thrust of a cap.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyvista as pv
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

HERE = Path(__file__).parent
PRESSURE = 10.0
FACES = np.array([(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)])  # CalculiX's P1 to P4, going round outwards


def meshed(build, size):
    import gmsh

    gmsh.initialize()
    build(gmsh.model.occ)
    gmsh.model.occ.synchronize()
    for key, value in {"General.Terminal": 0, "Mesh.MeshSizeMax": size, "Mesh.ElementOrder": 2}.items():
        gmsh.option.setNumber(key, value)
    gmsh.model.mesh.generate(3)
    tags, xyz, _ = gmsh.model.mesh.getNodes()
    nodes = gmsh.model.mesh.getElementsByType(11)[1].reshape(-1, 10)[:, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]] - 1
    gmsh.finalize()
    return pv.UnstructuredGrid({24: nodes.astype(int)}, xyz.reshape(-1, 3)[np.argsort(tags)])


def skin_of(mesh):
    """The cell, the side, the corners and the area vector of each free face."""
    corners = mesh.cells_dict[24][:, FACES].reshape(-1, 3)
    _, first, counts = np.unique(np.sort(corners), axis=0, return_index=True, return_counts=True)
    free = first[counts == 1]
    a, b, c = mesh.points[corners[free].T].astype(float)
    return free // 4, free % 4, corners[free], np.cross(b - a, c - a) / 2


def patches(corners, joins):
    """A label for each face. ``joins(first, second)`` says which neighbours belong together."""
    edges = np.sort(corners[:, [(0, 1), (1, 2), (2, 0)]].reshape(-1, 2))
    first, second = (np.lexsort(edges.T) // 3).reshape(-1, 2).T
    kept = joins(first, second)
    links = coo_matrix((np.ones(kept.sum()), (first[kept], second[kept])), (len(corners),) * 2)
    return connected_components(links, directed=False)[1]


def pressures(mesh, corners, areas):
    """On each free face: the pressure inside, and the pull of a cap on each flat ring."""
    sizes = np.linalg.norm(areas, axis=1)
    normals, loads = areas / sizes[:, None], np.zeros(len(areas))
    flats = patches(corners, lambda a, b: (normals[a] * normals[b]).sum(axis=1) > 1 - 1e-6)
    for label in np.flatnonzero(np.bincount(flats) >= 12):
        points = mesh.points[np.unique(corners[flats == label])].astype(float)
        spokes = points - points.mean(axis=0)
        outer = np.linalg.norm(spokes, axis=1)
        if outer.min() > 0.4 * outer.max():  # a ring, whose centre is fitted to its nodes
            plane = np.linalg.svd(spokes)[2][:2]
            flat = spokes @ plane.T
            for _ in range(3):
                rim = flat[np.argsort(np.linalg.norm(flat, axis=1))[-len(flat) // 3 :]]
                flat = (
                    flat - np.linalg.lstsq(np.c_[2 * rim, np.ones(len(rim))], (rim**2).sum(axis=1), rcond=None)[0][:2]
                )
            radii = np.linalg.norm(flat, axis=1)
            loads[flats == label] = -PRESSURE * radii.min() ** 2 / (radii.max() ** 2 - radii.min() ** 2)
    walls = patches(corners, lambda a, b: (loads[a] == 0) & (loads[b] == 0))
    inside = np.argsort(np.bincount(walls, sizes))[-2]
    loads[walls == inside] = PRESSURE
    return loads


def three_two_one(points):
    """Supports that take only the rigid motions, as lines of a deck."""
    first = np.linalg.norm(points - points.mean(axis=0), axis=1).argmax()
    second = np.linalg.norm(points - points[first], axis=1).argmax()
    normals = np.cross(points[second] - points[first], points - points[first])
    third = np.linalg.norm(normals, axis=1).argmax()
    free = np.abs(points[second] - points[first]).argmax()
    held = [(first, k) for k in range(3)] + [(second, k) for k in range(3) if k != free]
    return [f"{node + 1}, {k + 1}, {k + 1}" for node, k in [*held, (third, np.abs(normals[third]).argmax())]]


def solve(mesh, supports, loads):
    deck = ["*NODE, NSET=ALL", *(f"{k}, {x:.10g}, {y:.10g}, {z:.10g}" for k, (x, y, z) in enumerate(mesh.points, 1))]
    deck += ["*ELEMENT, TYPE=C3D10, ELSET=ALL"]
    deck += [", ".join(map(str, [k, *nodes])) for k, nodes in enumerate(mesh.cells_dict[24] + 1, 1)]
    deck += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3", "*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL"]
    deck += ["*BOUNDARY", *supports, "*STEP", "*STATIC", "*DLOAD", *loads, "*EL FILE", "S", "*END STEP"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text("\n".join(deck) + "\n")
        subprocess.run(["ccx", "job"], cwd=folder, check=True, capture_output=True)
        block = Path(folder, "job.frd").read_text().split("\n -4  STRESS")[1]
    rows = [line[13:] for line in block.splitlines() if line.startswith(" -1")][: mesh.n_points]
    result = pv.UnstructuredGrid(mesh.cells, mesh.celltypes, mesh.points.astype(np.float32))
    # Rounded to 1/64, which compresses well.
    result["S"] = (
        np.round(64 * np.array([[float(row[k : k + 12]) for k in range(0, 72, 12)] for row in rows])) / 64
    ).astype("f")
    for column, name in enumerate(("XX", "YY", "ZZ", "XY", "YZ", "ZX")):
        result.GetPointData().GetArray("S").SetComponentName(column, name)
    result.field_data.update({name: mesh.field_data[name] for name in ("origin", "axis") if name in mesh.field_data})
    return result


def face_loads(cells, sides, loads):
    return [f"{cell + 1}, P{side + 1}, {load:.10g}" for cell, side, load in zip(cells, sides, loads) if load]


def pressurised(mesh):
    cells, sides, corners, areas = skin_of(mesh)
    return solve(mesh, three_two_one(mesh.points), face_loads(cells, sides, pressures(mesh, corners, areas)))


def sphere():
    """An eighth of a sphere of radii 50 and 70, held on its planes of symmetry."""

    def build(occ):
        outer, inner = ([(3, occ.addSphere(0, 0, 0, r, angle1=0, angle3=np.pi / 2))] for r in (70, 50))
        occ.cut(outer, inner)

    mesh = meshed(build, 8)
    cells, sides, corners, _ = skin_of(mesh)
    inside = (np.linalg.norm(mesh.points[corners], axis=2) < 50.001).all(axis=1)
    supports = [f"{node + 1}, {k + 1}, {k + 1}" for node, k in np.argwhere(np.abs(mesh.points) < 1e-6)]
    return solve(mesh, supports, face_loads(cells, sides, PRESSURE * inside))


def strip():
    """200 long, 20 wide and 8 thick, clamped at x = 0. A pressure of 0.2 bears on its top, and 50 pulls on its end."""
    mesh = meshed(lambda occ: occ.addBox(0, 0, 0, 200, 20, 8), 7)
    cells, sides, corners, _ = skin_of(mesh)
    x, _, z = mesh.points[corners].T
    loads = 0.2 * (z > 7.999).all(axis=0) - 50 * (x > 199.999).all(axis=0)
    supports = [f"{node + 1}, 1, 3" for node in np.flatnonzero(mesh.points[:, 0] < 1e-6)]
    return solve(mesh, supports, face_loads(cells, sides, loads))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        pressurised(pv.read(sys.argv[1])).save(sys.argv[2], compression="lzma")
    else:
        for model in (sphere, strip):
            model().save(HERE / f"{model.__name__}.vtu", compression="lzma")
