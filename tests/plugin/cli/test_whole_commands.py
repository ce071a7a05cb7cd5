"""The commands that add, revolve, expand and move, from file to file."""

import shlex

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes._cli import main
from meshes import plate
from pieces import at_points
from references import close
from support import solved


@pytest.fixture(autouse=True)
def steps(tmp_path, monkeypatch, rng):
    monkeypatch.chdir(tmp_path)
    made = [plate().translate((1, 0, 0)) for _ in range(3)]
    for mesh in made:
        mesh.point_data["U"], mesh.cell_data["S"] = rng.normal(size=(20, 3)), rng.normal(size=(12, 6))
    ff.write("steps.med", made, times=[1, 2, 3])
    ff.write("first.vtu", made[0])
    ff.write("second.vtu", made[1])
    return made


def written(line, source=None, output="out.vtu", step=-1):
    command, *arguments = shlex.split(line)
    assert main([command, *([str(solved(source))] if source else []), *arguments]) == 0
    return ff.read(output, step)


@pytest.mark.parametrize(
    "line",
    [
        "steps.med out.vtu --terms '1.35 1.5 0'",
        "steps.med out.vtu --terms '1.5 step 1 + 1.35 step 0'",
        "steps.med out.vtu --time 2 1 --terms '1.5 1.35'",
        "first.vtu second.vtu out.vtu --terms '1.35 1.5'",
    ],
)
def test_combine(steps, line):
    out = written(f"combine {line}")
    for name in "US":
        close(out[name], 1.35 * steps[0][name] + 1.5 * steps[1][name])


def test_recombine_and_revolve(steps):
    close(
        written("recombine steps.med out.vtu --harmonics '0B 1S 1A' --angle 30")["S"],
        ff.recombine(steps, "0B 1S 1A", 30)["S"],
    )
    out = written("recombine steps.med out.vtu --harmonics '0B 1S 1A' --angle 0 45 --envelope --arrays U")
    assert {"U_0", "U_45", "U_max"} < set(out.array_names)
    close(
        written("revolve steps.med out.vtu --harmonics '0B 1S 1A' --resolution 6")["U"],
        ff.revolve(steps, "0B 1S 1A", resolution=6)["U"],
    )
    close(
        written("revolve steps.med out.med --resolution 6 --quiet", None, "out.med", 1)["U"],
        ff.revolve(steps[1], resolution=6)["U"],
    )
    assert [step.time for step in ff.list_steps("out.med")] == [1, 2, 3]
    cone = pv.read(solved("cone-body.vtu"))
    close(at_points(written("revolve out.vtu --resolution 24", "cone-section.vtu"), "S", cone.points), cone["S"], 1e-9)


def test_expand(capsys):
    wheel, whole = pv.read(solved("cyclic-wheel.vtu")), pv.read(solved("bracket-whole.vtu"))
    close(written("expand out.vtu --cyclic --no-merge", "cyclic-sector.vtu")["S_nd2"], wheel["S_nd2"], 2e-5)
    assert "12 sectors about the axis (0, 0, 1) through (0, 0, 0)" in capsys.readouterr().out
    line = "expand out.med --sectors 12 --axis 0 0 1 --origin 0,0,0 --nodal-diameter 1 --arrays U_nd1 --no-merge"
    line += " --phase 0 180"
    close(written(line, "cyclic-sector.vtu", "out.med")["U_nd1"], -wheel["U_nd1"], 2e-5)
    out = written("expand out.vtu --mirror 'x=0 antisymmetric' 'point=0,0,3 normal=0,1,0'", "bracket-quarter.vtu")
    close(at_points(out, "S_anti", whole.points), whole["S_anti"], 2e-5)
    assert "'U_sym' does not meet" in capsys.readouterr().err


def test_transform_applies_its_moves_in_order(steps):
    line = "transform steps.med out.med --translate 1 0 0 --rotate 90 1 0 0 0 1 0 --mirror x=1 --scale 2 --lengths U"
    move = ff.Transform().translate((1, 0, 0)).rotate(90, (0, 1, 0), (1, 0, 0)).mirror((1, 0, 0), (1, 0, 0)).scale(2)
    out = written(line, None, "out.med", 1)
    close(out.points, move.apply(steps[1].points))
    close(out["U"], steps[1]["U"] @ np.transpose(move.matrix[:3, :3]))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("combine steps.med out.vtu --terms '1 2'", "2 items, for 3 steps"),
        ("combine steps.med out.vtu --terms 'step 0 + step 3'", "There are 3 steps"),
        ("combine first.vtu second.vtu out.vtu --terms 'step 0 + step 1'", "name inputs, not steps"),
        ("combine first.vtu second.vtu second.vtu --terms '1 1'", "would replace the input"),
        ("recombine steps.med out.vtu --harmonics '0B 1S 1A'", "Give --angle"),
        ("revolve steps.med out.vtu", "3 steps, and a .vtu file holds one"),
        ("expand first.vtu out.vtu", "--cyclic or --mirror"),
        ("expand first.vtu out.vtu --mirror x=1 --sectors 3", "--sectors is for a sector"),
        ("expand first.vtu out.vtu --mirror w=1", "plane 'w=1' is not understood"),
        ("expand first.vtu out.vtu --sectors 1000000000", "would need"),
        ("expand steps.med out.med --cyclic --phase 0 90", "one step"),
        ("transform first.vtu out.vtu", "No move"),
        ("transform first.vtu out.vtu --rotate 90 1", "Give 1 or 4 or 7"),
        ("transform first.vtu out.vtu --mirror x=0 anti", "femframes expand"),
        ("transform first.vtu out.vtu --scale 2 --describe U", "Nothing is said of 'U'"),
    ],
)
def test_a_fault_is_one_line(line, message, capsys, tmp_path):
    assert main(shlex.split(line)) == 1
    [said] = capsys.readouterr().err.splitlines()
    assert message in said
    assert not list(tmp_path.glob("out*"))


def test_arrays_are_described_one_after_another(steps, capsys):
    steps[0]["foo"] = steps[0]["bar"] = np.tile([1.0, 0, 0], (20, 1))
    ff.write("first.vtu", steps[0])
    out = written("transform first.vtu out.vtu --rotate 90 --describe foo --kind scalar --describe bar --kind vector")
    assert (out["foo"][0].tolist(), out["bar"][0].tolist(), capsys.readouterr().err) == ([1, 0, 0], [0, 1, 0], "")
