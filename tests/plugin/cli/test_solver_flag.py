"""Stating the solver on the command line."""

import numpy as np

from femframes._cli import main
from meshes import box


def test_info_says_that_the_order_is_the_solvers(tmp_path, capsys):
    mesh = box()
    mesh["stress"] = np.ones((64, 6))
    mesh.save(tmp_path / "a.vtu")
    main(["info", str(tmp_path / "a.vtu"), "--solver", "sfepy"])
    [line] = [line for line in capsys.readouterr().out.splitlines() if line.startswith("stress")]
    assert "XX YY ZZ XY XZ YZ" in line
    assert "recorded: the conventions of SfePy" in line
