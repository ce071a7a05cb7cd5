"""The extremes of many load combinations, by time and by memory."""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

import femframes as ff
from meshes import box

RNG = np.random.default_rng(0)
CASE_COUNT = 10


def load_cases(points):
    mesh = box((49, 49, max(round(points / 2500) - 1, 1)))
    for number in range(CASE_COUNT):
        mesh.point_data[f"S_C{number}"] = RNG.normal(size=(mesh.n_points, 6))
    return mesh


def as_formulas(factors):
    return ["".join(f"{factor:+} C{number} " for number, factor in enumerate(row)) for row in factors]


def mises_and_tresca(stress):
    """Tresca's by the closed form of the cubic, which is several times as fast as `eigvalsh`."""
    xx, yy, zz, xy, yz, xz = stress.T
    mean = (xx + yy + zz) / 3
    xx, yy, zz = xx - mean, yy - mean, zz - mean
    j2 = (xx * xx + yy * yy + zz * zz) / 2 + xy * xy + yz * yz + xz * xz
    j3 = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz)
    radius = np.sqrt(j2 / 3)
    lode_angle = np.arccos(np.clip(j3 / (2 * radius * radius * radius), -1, 1)) / 3
    return 3 * radius, 2 * 3**0.5 * radius * np.sin(lode_angle + np.pi / 3)


def numpy_loop(stresses, factors):
    found = {}
    for number, row in enumerate(factors):
        stress = np.tensordot(row, stresses, 1)
        mises, tresca = mises_and_tresca(stress)
        for name, values in (("S_max", stress), ("S_min", stress), ("S_mises_max", mises), ("S_tresca_max", tresca)):
            if number == 0:
                found[name], found[f"{name}_case"] = values.copy(), np.zeros(values.shape, dtype=np.int32)
            is_worse = values < found[name] if name == "S_min" else values > found[name]
            np.copyto(found[name], values, where=is_worse)
            np.copyto(found[f"{name}_case"], number, where=is_worse)
    return found


def peak_memory(run):
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.0f} MB"


def extremes_memory(size, rounds):
    print("\n| Extremes of | Peak memory |\n|---|---|")
    mesh = load_cases(2e5 * size)
    for count in (10, 100, 300):
        formulas = as_formulas(RNG.uniform(-1.5, 1.5, (count, CASE_COUNT)).round(2))
        print(f"| {count} combinations | {peak_memory(partial(ff.extremes, mesh, formulas))} |", flush=True)
    step = box([round((2e5 * size) ** (1 / 3))] * 3)
    step["S"] = RNG.normal(size=(step.n_points, 6))
    with tempfile.TemporaryDirectory() as folder:
        for count in (4, 40):
            ff.write(path := Path(folder, f"{count}.med"), [step] * count)
            print(f"| {count} steps of a file | {peak_memory(partial(ff.extremes, path))} |", flush=True)
