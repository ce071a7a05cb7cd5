"""The commands `extremes` and `equivalents`."""

import shlex

import numpy as np
import pytest

import femframes as ff
from femframes._cli import main
from meshes import plate
from references import close, mises_of


@pytest.fixture(autouse=True)
def stresses(tmp_path, monkeypatch, rng):
    monkeypatch.chdir(tmp_path)
    values, steps = rng.normal(size=(3, 12, 6)), [plate() for _ in range(3)]
    for name, step, stress in zip("GQW", steps, values):
        step.cell_data["S"] = stress
        step.save(f"{name}.vtu")
    ff.write("steps.med", steps)
    (tmp_path / "factors.csv").write_text("Name;G;W\nup;1;-1,5\ndown;1,35;1,5\n")
    return values


@pytest.mark.parametrize(
    ("line", "factors", "names"),
    [
        ("steps.med out.vtu", np.eye(3), ["step 0", "step 1", "step 2"]),
        ("steps.med out.vtu --step 0 2", np.eye(3)[::2], ["step 0", "step 2"]),
        ("G.vtu W.vtu out.vtu", np.eye(3)[::2], ["G", "W"]),
        ("steps.med G.vtu out.vtu", None, ["steps step 0", "steps step 1", "steps step 2", "G"]),
        ("steps.med out.vtu --combinations 'a = 1 0 -1.5; b = 2 step 1'", [[1, 0, -1.5], [0, 2, 0]], ["a", "b"]),
        ("W.vtu G.vtu out.vtu --combinations factors.csv", [[1, 0, -1.5], [1.35, 0, 1.5]], ["up", "down"]),
    ],
)
def test_extremes(stresses, capsys, line, factors, names):
    assert main(["extremes", *shlex.split(line)]) == 0
    out, mises = ff.read("out.vtu"), mises_of(stresses if factors is None else np.tensordot(factors, stresses, 1))
    close(out["S_mises_max"], mises.max(axis=0))
    assert list(out["case_names"]) == names
    assert f"reaches {mises.max():.5g}, in {names[mises.max(axis=1).argmax()]!r}" in capsys.readouterr().out


def test_equivalents_at_each_step(stresses):
    assert main(["equivalents", "steps.med", "out.med"]) == 0
    close([step["S_mises"] for step in ff.read("out.med", [0, 1, 2])], mises_of(stresses))


def test_combine_points_to_extremes(capsys):
    assert main(["combine", "G.vtu", "W.vtu", "out.vtu", "--terms", "G +/- W"]) == 1
    assert "`femframes extremes`" in capsys.readouterr().err
