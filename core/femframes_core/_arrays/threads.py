"""Sharing the blocks of a large array among threads. numpy lets go of Python's lock while it works on one."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count as counter
from threading import Event
from typing import TypeVar

import numpy as np

from .indexing import Array, blocks

_Result = TypeVar("_Result")

_PIECE = 2048
_MOST_ON_ONE_THREAD = 200_000  # multiplications in one product; OpenBLAS starts its threads at 2¹⁸
_LEAST_ROWS = 100_000  # for each thread; with fewer, starting it costs more than it saves


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def each_block(
    count: int, work: Callable[[slice], object], progress: Callable[[float], None] | None = None, threads: int = 1
) -> None:
    """Call ``work`` on each block of ``range(count)``. Only the calling thread reports progress."""
    every, done, failed = list(blocks(count)), counter(1), Event()
    threads = max(min(threads, count // _LEAST_ROWS), 1)

    def share(number: int) -> None:
        try:
            for block in every[number * len(every) // threads : (number + 1) * len(every) // threads]:
                if failed.is_set():
                    return
                work(block)
                fraction = next(done) / len(every)
                if progress and not number:
                    progress(fraction)
        except BaseException:
            failed.set()
            raise

    if threads == 1:
        return share(0)
    with ThreadPoolExecutor(threads - 1) as pool:
        others = [pool.submit(share, number) for number in range(1, threads)]
        share(0)
        for other in others:
            other.result()
    return progress(1.0) if progress else None


def results_in_order(work: Callable[[slice], _Result], pieces: Sequence[slice], threads: int) -> Iterator[_Result]:
    """``work`` of each piece of some rows. The order is fixed, so their sum does not depend on the threads."""
    threads = min(threads, pieces[-1].stop // _LEAST_ROWS) if pieces else 1
    if threads <= 1:
        yield from map(work, pieces)
        return
    with ThreadPoolExecutor(threads) as pool:
        ahead = [pool.submit(work, piece) for piece in pieces[:threads]]  # no more, which bounds the memory
        for piece in pieces[threads:]:
            result = ahead.pop(0).result()
            ahead.append(pool.submit(work, piece))
            yield result
        yield from (future.result() for future in ahead)


def product(rows: Array, matrix: Array, out: Array | None = None) -> Array:
    """``rows @ matrix``, in pieces too small for BLAS to start threads of its own, which would stand in ours' way."""
    if len(rows) % _PIECE:
        return np.matmul(rows, matrix, out=out)
    out = np.empty((len(rows), matrix.shape[1])) if out is None else out
    np.matmul(rows.reshape(-1, _PIECE, rows.shape[1]), matrix, out=out.reshape(-1, _PIECE, out.shape[1]))
    return out


def wide_product(matrix: Array, columns: Array) -> Array:
    """``matrix @ columns`` for a small matrix, likewise in pieces. BLAS's threads would spend more than they save."""
    out = np.empty((len(matrix), columns.shape[1]))
    for piece in blocks(columns.shape[1], max(_MOST_ON_ONE_THREAD // matrix.size, 1)):
        np.matmul(matrix, columns[:, piece], out=out[:, piece])
    return out
