"""The map of linearised stress on a tube of hexahedra, beside reading the same model from a file."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pyvista as pv

import femframes as ff
from benchmarks.inside_cells import measured
from references import close
from walls import lame_tube, lame_values


def solved_tube(cells, layers):
    """Tilted, and with the scatter of a solver. Along Z and exact, its file would shrink as no real one does."""
    side = max(round((cells / layers) ** 0.5), 24)
    tube = lame_tube(layers, side, side)
    tube["S"][:] *= np.random.default_rng(0).normal(1, 1e-3, tube["S"].shape)
    return ff.transform(tube, ff.Transform().rotate(40, direction=(1, 2, 3)))


def wall_maps(size, rounds):
    print("\n| Hexahedra | Through the wall | linearise | pyvista.read | Ratio | Time per cell |\n" + "|---" * 6 + "|")
    for layers in (10, 4):
        for cells in (1e5 * size, 1e6 * size):
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "tube.vtu")
                solved_tube(cells, layers).save(path)
                reading, mesh = measured(partial(pv.read, path), min(rounds, 3))[0], pv.read(path)
            close(np.nanmedian(ff.linearise(mesh)["S_membrane"][:, 1]), lame_values()[0][1], 0.03)
            seconds = measured(partial(ff.linearise, mesh), min(rounds, 3))[0]
            times = f"{seconds:.2f} s | {reading:.2f} s | {seconds / reading:.1f}"
            print(f"| {mesh.n_cells:,} | {layers} | {times} | {seconds / mesh.n_cells * 1e6:.1f} µs |", flush=True)
