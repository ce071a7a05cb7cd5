"""The benchmark's cases still run, and agree with their peers. Nothing is timed here."""

import pytest

from benchmarks.cases import CASES
from benchmarks.frd_files import frd
from benchmarks.inside_cells import inside_cells
from benchmarks.load_combinations import extremes_memory
from benchmarks.real_shapes import blocks, memory, orientation, regions
from benchmarks.wall_maps import wall_maps
from med_oracle import medcoupling
from support import need_opengl


@pytest.mark.parametrize("name", CASES)
def test_both_give_the_same_answer(name):
    if name == "med":
        medcoupling()
    if name == "plot":
        need_opengl()
    for case in CASES[name](0.01):
        for peer in case.peers:
            peer.check(case.ours(), peer.run())


def test_the_tables_of_fields_inside_cells(capsys):
    inside_cells(0.001, 1)
    assert capsys.readouterr().out.count("| gauss_points |") == 2


@pytest.mark.parametrize(
    ("table", "rows"),
    [(regions, 2), (blocks, 2), (orientation, 2), (memory, 6), (frd, 3), (extremes_memory, 5), (wall_maps, 4)],
)
def test_the_tables_of_real_shapes(table, rows, capsys):
    table(0.002, 1)
    assert len(capsys.readouterr().out.strip().splitlines()) == 2 + rows
