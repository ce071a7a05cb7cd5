"""Times each case beside its peers, checks that their answers agree, and prints the ratios.

Usage: python tests/benchmarks/run.py [--size FRACTION] [CASE ...]
"""

import argparse
import gc
import sys
import time
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
sys.path.insert(0, str(Path(__file__).parents[1] / "helpers"))

import femframes as ff
from benchmarks.cases import CASES, cloud
from benchmarks.frd_files import frd
from benchmarks.inside_cells import inside_cells
from benchmarks.load_combinations import extremes_memory
from benchmarks.real_shapes import blocks, memory, orientation, regions
from benchmarks.wall_maps import wall_maps


def best_times(runs, rounds, clock=time.perf_counter):
    """The least time of each. They take turns, so that a busy moment does not favour one."""
    times = [[] for _ in runs]
    for _ in range(rounds):
        for run, own in zip(runs, times):
            gc.collect()
            start = clock()
            result = run()
            own.append(clock() - start)
            del result
    return [min(own) for own in times]


def ratio(speed_up, least):
    if not least:
        return f"{1 / speed_up:.2f}× its time | none"
    if least < 1:
        return f"{1 / speed_up:.2f}× its time | at most {1 / least:g}×"
    return f"{speed_up:.2f}× as fast | {least:g}×"


def compare(names, size, rounds, clock):
    print("| Case | Ours | Peer | Its time | Ratio | Target | Met |\n|---|---|---|---|---|---|---|")
    for name in names:
        for case in CASES[name](size):
            for peer in case.peers:
                peer.check(case.ours(), peer.run())
            ours, *theirs = best_times([case.ours, *(peer.run for peer in case.peers)], rounds, clock)
            for peer, seconds in zip(case.peers, theirs):
                met = "" if not peer.least else "yes" if seconds / ours >= peer.least else "no"
                times = f"{ours * 1e3:.0f} ms | {peer.name} | {seconds * 1e3:.0f} ms"
                print(f"| {case.name} | {times} | {ratio(seconds / ours, peer.least)} | {met} |", flush=True)


def scaling(size, rounds):
    print("\n| Tensors | Time per sample |\n|---|---|")
    frame = ff.Cylindrical((0.1, 0.2, 0.3), (1, 2, 3), on_axis="nan")
    counts = (2e6 * size, 2e7 * size)
    runs = [partial(ff.change_frame, cloud(count, S=6), frame, ["S"]) for count in counts]
    for count, seconds in zip(counts, best_times(runs, rounds)):
        print(f"| {count:,.0f} | {seconds / count * 1e9:.1f} ns |", flush=True)


TABLES = {
    one.__name__: one
    for one in (scaling, memory, regions, blocks, orientation, inside_cells, frd, extremes_memory, wall_maps)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=[*CASES, *TABLES], help=", ".join([*CASES, *TABLES]))
    parser.add_argument("--size", type=float, default=1.0)
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--cpu", action="store_true", help="compare processor time, as on a busy machine")
    options = parser.parse_args()
    clock = time.process_time if options.cpu else time.perf_counter
    compare([name for name in options.cases if name not in TABLES], options.size, options.rounds, clock)
    for name in filter(TABLES.__contains__, options.cases):
        TABLES[name](options.size, options.rounds)
