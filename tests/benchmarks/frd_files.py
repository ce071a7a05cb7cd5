"""One step of a 100 MB .frd file, by time and by memory, beside pyvista-frd-reader where that is installed."""

import tempfile
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import femframes as ff
from benchmarks.inside_cells import measured
from meshes import box
from references import close

TENSOR = ["XX", "YY", "ZZ", "XY", "YZ", "ZX"]
RESULTS = {
    "DISP": ["D1", "D2", "D3"],
    "STRESS": [f"S{axes}" for axes in TENSOR],
    "TOSTRAIN": [f"E{axes}" for axes in TENSOR],
    "FORC": ["F1", "F2", "F3"],
}
BYTES_OF_MESH, BYTES_OF_STEP = 166, 272  # for each node, as text


def write_table(file, values, binary):
    numbers = np.arange(1, len(values) + 1)
    if binary:
        rows = np.empty(len(values), dtype=[("node", "<i4"), ("values", values.dtype, values.shape[1:])])
        rows["node"], rows["values"] = numbers, values
        file.write(rows.tobytes())
    else:
        np.savetxt(file, np.column_stack([numbers, values]), " -1%10d" + "%12.5E" * values.shape[1])
        file.write(b" -3\n")


def write_cube(path, megabytes, steps, binary):
    """Hexahedra with random results, laid out as CalculiX does. As text, the file has about the stated size."""
    nodes = megabytes * 1e6 / (BYTES_OF_MESH + steps * BYTES_OF_STEP)
    mesh, rng = box([max(round(nodes ** (1 / 3)) - 1, 1)] * 3), np.random.default_rng(0)
    heads = np.column_stack([np.arange(1, mesh.n_cells + 1), np.tile([1, 0, 1], (mesh.n_cells, 1))])
    elements = np.hstack([heads, np.reshape(mesh.cell_connectivity, (-1, 8)) + 1])
    with path.open("wb") as file:
        file.write(b"    1C\n    2C%30d%38d\n" % (mesh.n_points, 3 if binary else 1))
        write_table(file, np.asarray(mesh.points, dtype="<f8"), binary)
        file.write(b"    3C%30d%38d\n" % (mesh.n_cells, 2 if binary else 1))
        if binary:
            file.write(elements.astype("<i4").tobytes())
        else:
            np.savetxt(file, elements, " -1%10d%5d%5d%5d\n -2" + "%10d" * 8)
            file.write(b" -3\n")
        for step in range(1, steps + 1):
            for name, components in RESULTS.items():
                file.write(b"    1PSTEP%26d%12d%12d\n" % (step, 1, step))
                file.write(
                    b"  100CL%5d%12.9f%12d%22d%5d%12d\n" % (100 + step, step, mesh.n_points, 0, step, 1 + binary)
                )
                file.write(f" -4  {name:8}{len(components):5}    1\n".encode())
                file.write("".join(f" -5  {one:8}    1    2    1    0\n" for one in components).encode())
                write_table(file, rng.normal(size=(mesh.n_points, len(components))).astype("<f4"), binary)
        file.write(b" 9999\n")
    return path


def with_plug_in(path):
    import pyvista_frd

    reader = pyvista_frd.FRDReader(path)
    reader.set_active_time_point(reader.number_time_points - 1)
    return reader.read()


def frd(size, rounds):
    print(
        "\n| Last step of a .frd file | Ours | pyvista-frd-reader | Peak memory, over the result |\n|---|---|---|---|"
    )
    for steps, binary in ((1, False), (8, False), (1, True)):
        with tempfile.TemporaryDirectory() as folder:
            path = write_cube(Path(folder, "job.frd"), 100 * size, steps, binary)
            seconds, kept, peak = measured(partial(ff.read, path), rounds)
            theirs = "not installed"
            if find_spec("pyvista_frd"):
                ours, other = ff.read(path), with_plug_in(path)
                for name in other.point_data:
                    close(ours[name], other[name], 1e-9)
                theirs = f"{measured(partial(with_plug_in, path), rounds)[0]:.2f} s"
            case = (
                f"{path.stat().st_size / 1e6:.0f} MB, {'binary' if binary else 'text'}, {steps} step{'s' * (steps > 1)}"
            )
            print(f"| {case} | {seconds:.2f} s | {theirs} | {peak / kept:.2f} |", flush=True)
