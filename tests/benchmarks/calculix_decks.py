"""Solves CalculiX's test decks, and compares every array of every step with that of pyvista-frd-reader.

Usage: python tests/benchmarks/calculix_decks.py FOLDER

It needs Debian's calculix-ccx and calculix-ccx-test, and pyvista-frd-reader. A deck that FOLDER has a result of is not
solved again.
"""

import gzip
import re
import subprocess
import sys
import warnings
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

import numpy as np
import pyvista_frd

import femframes as ff

DECKS = Path("/usr/share/doc/calculix-ccx-test/examples/test")
MOST_SECONDS = 12
NODES = "original_node_ids"


def with_results(deck):
    """Most decks only print, so they get requests for a .frd file."""
    if re.search(r"(?im)^\*(node|el|element) ?(file|output)", deck):
        return deck
    has_heat = bool(re.search(r"(?im)^\*(heat ?transfer|coupled|uncoupled)", deck))
    requests = f"*NODE FILE\nU,RF{',NT' * has_heat}\n*EL FILE\nS,E{',HFL' * has_heat}\n"
    return re.sub(r"(?im)^\*end ?step", f"{requests}*END STEP", deck)


def solve_all(folder):
    folder.mkdir(exist_ok=True)
    for source in DECKS.iterdir():
        target = folder / source.name.removesuffix(".gz")
        if not target.exists():
            target.write_bytes(gzip.decompress(source.read_bytes()) if source.suffix == ".gz" else source.read_bytes())
    for deck in sorted(folder.glob("*.inp")):
        if not deck.with_suffix(".frd").exists():
            deck.write_text(with_results(deck.read_text("latin-1")), "latin-1")
            with suppress(subprocess.TimeoutExpired):
                subprocess.run(["ccx", deck.stem], cwd=folder, capture_output=True, timeout=MOST_SECONDS)


def with_distinct_times(path):
    """A copy in which each of the solver's outputs has its own time, so that the plug-in keeps them apart."""
    times = {}

    def renumbered(header):
        time = times.setdefault((header[2], header[3][32:39]), len(times) + 1)
        return header[1] + b"%12.5E" % time + header[3]

    copy = path.with_name("renumbered.copy")
    copy.write_bytes(re.sub(rb"(?m)^(  100C.{6})(.{12})(.*)", renumbered, path.read_bytes()))
    return copy


def difference_of(name, ours, theirs, order):
    """Of one array of the plug-in; None if we have the same."""

    def is_equal(values):
        peak = np.abs(np.nan_to_num(theirs[name.partition("_")[0]])).max()
        rounding = 1e-9 * peak * ("_" in name)  # derived values are worked out in another way
        return np.allclose(np.nan_to_num(values[order]), np.nan_to_num(theirs[name]), rtol=1e-9, atol=rounding)

    if name.startswith("PSTRESS_"):
        return "it keeps six columns of a wider array"  # and so takes magnitudes for a tensor
    if name not in ours.point_data:
        return f"UNEXPLAINED: we lack {name}"
    values = np.asarray(ours[name])
    if values.shape != theirs[name].shape:
        return "it keeps six columns of a wider array" if is_equal(values[:, :6]) else f"UNEXPLAINED: {name}"
    if is_equal(values):
        return "it has 0 at nodes with no result" if np.isnan(values).sum() > np.isnan(theirs[name]).sum() else None
    if f"{name}I" in ours.point_data and is_equal(ours[f"{name}I"]):
        return "it overwrites a real part with the imaginary one"
    return f"UNEXPLAINED: {name}"


def has_same_mesh(ours, theirs, order):
    nodes = [np.asarray(mesh[NODES])[mesh.cell_connectivity] for mesh in (ours, theirs)]
    has_same_cells = np.array_equal(ours.celltypes, theirs.celltypes) and np.array_equal(*nodes)
    return has_same_cells and np.allclose(ours.points[order], theirs.points, rtol=1e-12, atol=0)


def compared(path):
    """The kinds of difference, and the numbers of steps and arrays."""
    steps, times = ff.read(path, step="all"), [step.time for step in ff.list_steps(path)]
    found, their_times = set(), pyvista_frd.FRDReader(path).time_values
    if their_times and set(their_times) != set(times):
        found.add("it misreads a negative time")
    elif their_times and len(their_times) != len(times):
        found.add("it merges steps of one time or frequency")

    reader, array_count = pyvista_frd.FRDReader(with_distinct_times(path)), 0
    for index, ours in enumerate(steps):
        if their_times:
            reader.set_active_time_point(index)
        theirs, by_number = reader.read(), np.argsort(ours[NODES])
        order = by_number[np.searchsorted(ours[NODES][by_number], theirs[NODES])]
        if index == 0 and not has_same_mesh(ours, theirs, order):
            found.add("UNEXPLAINED: the mesh")
        names = [name for name in theirs.point_data if name != NODES]
        found |= {difference_of(name, ours, theirs, order) for name in names}
        array_count += len(names)
        for name in set(ours.point_data) - set(theirs.point_data):
            if np.isnan(ours[name]).all():
                found.add("it leaves out a block with no values")
            elif not name.endswith("_amplitude") and name.removesuffix("I") not in names:
                found.add(f"UNEXPLAINED: it lacks {name}")
    return found - {None}, len(steps), array_count


def main(folder):
    solve_all(folder)
    warnings.simplefilter("ignore")
    finished = [path for path in sorted(folder.glob("*.frd")) if path.read_bytes().rstrip().endswith(b" 9999")]
    jobs, totals = defaultdict(list), np.zeros(2, dtype=np.int64)
    for path in finished:
        try:
            differences, *counts = compared(path)
        except ff.FrameError as error:
            differences, counts = [str(error).replace(repr(path.name), "we refuse: it")], [0, 0]
        totals += counts
        for difference in differences or ["none"]:
            jobs[difference].append(path.stem)
    print(f"{len(finished)} of {len(list(folder.glob('*.inp')))} decks finished: {totals[0]} steps, {totals[1]} arrays")
    print("\n| Difference from the plug-in | Files | Such as |\n|---|---|---|")
    for difference, names in sorted(jobs.items(), key=lambda item: -len(item[1])):
        print(f"| {difference} | {len(names)} | {names[0]} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
