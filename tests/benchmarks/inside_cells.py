"""Gauss points and element nodes at two sizes, and the pieces of a MED file, by time and by memory."""

import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

import femframes as ff
from aster_files import STRESS, AsterFile
from femframes.filters import MedReader
from meshes import box


def solved_cube(folder, cells):
    """Hexahedra with a displacement, and stress at their Gauss points and nodes."""
    mesh, rng = box([round(cells ** (1 / 3))] * 3), np.random.default_rng(0)
    nodes, stress = (
        np.reshape(mesh.cell_connectivity, (-1, 8))[:, [0, 3, 2, 1, 4, 7, 6, 5]],
        rng.random((mesh.n_cells, 8, 6)),
    )
    with AsterFile(Path(folder, f"{cells}.rmed"), mesh.points, {"HE8": nodes}) as file:
        file.field("RESU____DEPL", "DX DY DZ", "NOE", rng.random((mesh.n_points, 3)))
        file.gauss("RESU____SIEF_ELGA", STRESS, "HE8", stress)
        file.field("RESU____SIEF_ELNO", STRESS, "NOE.HE8", stress)
    return file.path


def measured(run, rounds):
    """The least process time, the memory that the result adds, and the peak on the way there."""
    times = []
    for _ in range(rounds):
        start = time.process_time()
        run()
        times.append(time.process_time() - start)
    tracemalloc.start()
    result = run()
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del result
    return min(times), kept, peak


def read_piece(path, among):
    """The middle one, with the layer of ghost cells that ParaView asks for."""
    reader = MedReader(FileName=str(path))
    reader.UpdatePiece(among // 2, among, int(among > 1))
    assert reader.GetOutputDataObject(0).GetNumberOfCells()
    return reader


def inside_cells(size, rounds):
    with tempfile.TemporaryDirectory() as folder:
        paths = [solved_cube(folder, cells * size) for cells in (1e5, 1e6)]
        print("\n| Function | Hexahedra | Time per cell | Peak memory, over what the result adds |\n|---|---|---|---|")
        for mesh in map(ff.read, paths):
            for function in (ff.gauss_points, ff.element_nodes):
                seconds, kept, peak = measured(partial(function, mesh), rounds)
                per_cell = seconds / mesh.n_cells * 1e9
                print(f"| {function.__name__} | {mesh.n_cells:,} | {per_cell:.0f} ns | {peak / kept:.2f} |")
        print("\n| Ranks | Time of one | Its peak memory |\n|---|---|---|")
        for among in (1, 2, 4, 8):
            seconds, _, peak = measured(partial(read_piece, paths[1], among), rounds)
            print(f"| {among} | {seconds * 1e3:.0f} ms | {peak / 1e6:.0f} MB |", flush=True)
