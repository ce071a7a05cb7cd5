"""Large fields are turned by several threads, with the results and the messages of one."""

import threading

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes._data import Surroundings, surrounded_by
from references import as_columns, as_matrices, close, cylindrical_axes, turned


@pytest.fixture
def cloud(rng, monkeypatch):
    monkeypatch.setenv("FEMFRAMES_THREADS", "3")
    mesh = pv.UnstructuredGrid()
    mesh.points = rng.normal(size=(310_000, 3))
    mesh["S"] = rng.normal(size=(310_000, 6))
    return mesh


def test_there_and_back_with_progress_from_the_calling_thread(cloud):
    heard = []
    with surrounded_by(Surroundings(progress=lambda done: heard.append((done, threading.current_thread())))):
        out = ff.change_frame(cloud, ff.Cylindrical(axis=(1, 2, 3)), "S")
    close(out["S_cyl"], as_columns(turned(cylindrical_axes(cloud.points, axis=(1, 2, 3)), as_matrices(cloud["S"]))))
    close(ff.change_frame(out, ff.Global(), "S_cyl", suffix="")["S_cyl"], cloud["S"])
    assert heard == sorted(heard, key=lambda one: one[0])
    assert heard[-1][0] == 1
    assert {thread for _, thread in heard} == {threading.current_thread()}


def test_what_each_thread_finds_is_told_once(cloud):
    cloud.points[[5, 150_000, 309_999], :2] = 0
    with pytest.raises(ff.FrameError, match=r"3 points \(5, 150000, 309999\)"):
        ff.change_frame(cloud, ff.Cylindrical(on_axis="error"), "S")


def test_the_users_function_runs_in_the_calling_thread_alone(cloud):
    callers = set()

    def axes(positions):
        callers.add(threading.current_thread())
        return np.tile(np.eye(3), (len(positions), 1, 1))

    ff.change_frame(cloud, ff.FromFunction(axes), "S")
    assert callers == {threading.current_thread()}


def test_a_fault_in_another_thread_is_raised():
    from femframes_core._arrays import each_block

    def work(block):
        if block.stop == 400_000:
            raise ff.FrameError("the last block")

    with pytest.raises(ff.FrameError, match="the last block"):
        each_block(400_000, work, threads=2)


def test_a_bad_number_of_threads(cloud, monkeypatch):
    monkeypatch.setenv("FEMFRAMES_THREADS", "all")
    with pytest.raises(ff.FrameError, match="FEMFRAMES_THREADS is 'all'"):
        ff.change_frame(cloud, ff.Cylindrical(), "S")
