"""Models with many regions or blocks, the orientation check, and the memory that a change of frame takes."""

import tempfile
from functools import partial

import numpy as np
import pyvista as pv

import femframes as ff
from benchmarks.cases import cloud, curved_plate
from benchmarks.inside_cells import measured, solved_cube
from meshes import box, plate


def layup(mesh, count):
    """Strips of cells, each with its own ply angle."""
    mesh.cell_data["ply"] = np.arange(mesh.n_cells) * count // mesh.n_cells
    return ff.ByRegion([(ff.Region(array="ply", values=k), ff.Shell(twist=k / 10)) for k in range(count)])


def regions(size, rounds):
    print(
        "\n| Regions | First step | Later steps | Peak memory, with the cache | Hits at the second step |\n"
        + "|---" * 5
        + "|"
    )
    mesh = curved_plate(1e6 * size)
    mesh.cell_data["S"] = np.ones((mesh.n_cells, 6))
    for count in (1, 500):
        step, cache = partial(ff.change_frame, mesh, layup(mesh, count), "S"), ff.FrameCache()
        first, _, peak = measured(lambda step=step: step(cache=ff.FrameCache()), rounds)
        step(cache=cache), step(cache=cache)
        hits, later = cache.hits, measured(partial(step, cache=cache), rounds)[0]
        print(f"| {count} | {first:.2f} s | {later:.2f} s | {peak / 1e6:.0f} MB | {hits} |", flush=True)


def blocks(size, rounds):
    print("\n| Blocks, with a region each | Time per block |\n|---|---|")
    one = plate()
    one.cell_data["S"] = np.ones((one.n_cells, 6))
    for count in (max(int(200 * size), 1), int(2000 * size)):
        tree = pv.MultiBlock({f"part {k}": one.translate((k, 0, 0)) for k in range(count)})
        frame = ff.ByRegion([(ff.Region(block=f"part {k}"), ff.Shell(twist=k / 10)) for k in range(count)])
        seconds = measured(partial(ff.change_frame, tree, frame, "S"), min(rounds, 3))[0]
        print(f"| {count:,} | {seconds / count * 1e3:.2f} ms |", flush=True)


def orientation(size, rounds):
    print("\n| Hexahedra checked | Time | Peak memory | The result's |\n|---|---|---|---|")
    for cells in (1e5 * size, 1e6 * size):
        mesh = box([round(cells ** (1 / 3))] * 3)
        seconds, kept, peak = measured(partial(ff.check_orientation, mesh, ff.Cylindrical()), rounds)
        print(f"| {mesh.n_cells:,} | {seconds:.2f} s | {peak / 1e6:.0f} MB | {kept / 1e6:.0f} MB |", flush=True)


def _changes(size):
    tilted = ff.Cylindrical((-0.1, -0.2, -0.3), (1, 2, 3), on_axis="nan")
    yield "cylindrical, at points", cloud(2e6 * size, S=6), tilted, {}
    solid = box([round(100 * size ** (1 / 3))] * 3)
    strain = np.array([[1.0, 2, 3], [2, -4, 5], [3, 5, 6]]) * 1e-4
    solid.point_data["U"] = solid.points @ strain
    solid.cell_data["S"] = np.tile(strain[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]], (solid.n_cells, 1))
    yield "cylindrical, on cells, with the column order found from the values", solid, tilted, {"arrays": "S"}
    with tempfile.TemporaryDirectory() as folder:
        mesh = ff.read(solved_cube(folder, 2e5 * size))
    yield "cylindrical, at Gauss points", mesh, tilted, {"arrays": "RESU____SIEF_ELGA"}
    shell = curved_plate(1e6 * size)
    shell.cell_data["S"], shell.point_data["stress"] = np.ones((shell.n_cells, 6)), np.ones((shell.n_points, 6))
    yield "shell, on cells", shell, ff.Shell(), {"arrays": "S"}
    yield "shell, averaged at points", shell, ff.Shell(), {"arrays": "stress", "average": True}
    yield "500 regions", shell, layup(shell, 500), {"arrays": "S"}


def memory(size, _):
    print("\n| Change of frame | Peak memory, over what it adds to the mesh |\n|---|---|")
    for name, mesh, frame, options in _changes(size):
        _, kept, peak = measured(partial(ff.change_frame, mesh, frame, **options), 1)
        print(f"| {name} | {peak / kept:.2f} |", flush=True)
