"""Planes, rings and stages that are found, however the model is split among ParaView's ranks."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from paraview_runs import SPREAD, Case, Results, on_ranks, step
from pieces import ring
from support import solved


def expanding(mesh):
    mesh["U"] = 0.01 * np.add(mesh.points, (0, 0, 1))
    return mesh


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("expansions")
    stages = [
        ring([1, 1.5, 2], [0, 10, 20, 30], [0, 0.2, 0.5]),
        ring([1, 1.5, 2], [0, 10, 20], [0.6, 0.8, 1.1]),
        ring([2, 3.0], [8, 11], [0.8, 1.0]),  # a blade of the second
    ]
    pieces = {
        "quarter": ("ExpandMirror", pv.read(solved("bracket-quarter.vtu"))),
        "wedge": ("ExpandMirror", expanding(ring([2, 3, 4], [0, 10, 20, 30], [0, 1, 2]))),
        "stages": ("ExpandCyclic", expanding(pv.merge(stages, merge_points=False))),
    }
    cases = {}
    for name, (expand, piece) in pieces.items():
        ff.write(folder / f"{name}.vtu", piece)
        whole = ff.expand_mirror(piece) if expand == "ExpandMirror" else ff.expand_cyclic(piece)
        arrays = ["U_sym", "S_anti"] if name == "quarter" else ["U"]
        cases[name] = Case([str(folder / f"{name}.vtu"), SPREAD, step(expand)], [whole], arrays, (), 1e-9)
    return Results(folder, cases, lambda *arguments: on_ranks(3, *arguments))


@pytest.mark.parametrize("name", ["quarter", "wedge", "stages"])
def test_on_three_ranks(results, name):
    results.check(name)
    assert not results.messages[name]
