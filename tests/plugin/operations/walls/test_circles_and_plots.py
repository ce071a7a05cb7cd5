"""Fields round an axis, and lines and circles saved as plots and tables."""

import csv

import numpy as np
import pytest

import femframes as ff
from femframes._cli import main
from references import close
from shapes import in_space, pipe
from support import shared
from walls import lame_stress, lame_tube

ON_BORE = (50, 0, 100)


def oval_tube(**shape):
    """Its bore grows by 0.5, is oval by 0.2 and has three lobes of 0.05."""
    tube = lame_tube(**{"around": 72, **shape})
    angles = np.arctan2(tube.points[:, 1], tube.points[:, 0])
    radial = 0.5 + 0.2 * np.cos(2 * angles) + 0.05 * np.sin(3 * angles)
    tube["U"], tube["T"] = radial[:, None] * np.c_[np.cos(angles), np.sin(angles), 0 * angles], 20 + np.cos(angles)
    return tube


def test_the_harmonics_of_a_bore():
    circle = ff.around_axis(oval_tube(), ON_BORE)
    close(circle["angle"], np.arange(72) * 5)
    close(circle["U_cyl_harmonics"][:5, 0], [0.5, 0, 0.2, 0.05, 0], 1e-5)
    close(circle["T_harmonics"][:3].ravel(), [20, 1, 0], 1e-5)
    close(circle["S_cyl"], lame_stress([ON_BORE])[0], 1e-5)
    close(ff.change_frame(circle, ff.Global(), "S_cyl", suffix="")["S_cyl"], lame_stress(circle.points), 1e-5)


def test_the_ovalisation_of_a_bend():
    line, tangents = in_space(100, (60, 90), 100)
    elbow = pipe(line, tangents, around=36)
    outward = elbow["axes"][:, :3]
    elbow["U"] = outward * (0.5 + 0.2 * (2 * outward[:, 2:] ** 2 - 1))  # the bend lies in the plane z = 0
    del elbow.point_data["axes"]
    circle = ff.around_axis(elbow, line[len(line) // 2] + (0, 0, 18), count=36)
    close(circle["U_cyl_harmonics"][:4, 0], [0.5, 0, 0.2, 0], 0.02)


def test_the_highest_order_is_not_doubled():
    close(ff.around_axis(oval_tube(), ON_BORE, count=4)["U_cyl_harmonics"][2, 0], 0.2, 1e-5)


@pytest.mark.parametrize("radius", [50, 70])
def test_no_point_is_lost_on_a_curved_face(radius):
    circle = ff.around_axis(ff.read(shared("solved/lame-tube.vtu")), (radius, 0, 200), count=250)
    close(circle["S_cyl"][:, 1], lame_stress([(radius, 0, 0)])[0, 1], 0.02)


def test_only_the_fields_that_are_asked_for():
    circle = ff.around_axis(oval_tube(), ON_BORE, arrays="S")
    assert "S_cyl" in circle.point_data and "U_cyl" not in circle.point_data


def test_a_circle_that_leaves_the_model_has_no_harmonics():
    with pytest.warns(ff.FrameWarning, match="leaves the model"):
        circle = ff.around_axis(oval_tube(degrees=180), ON_BORE, ff.Cylindrical())
    assert np.isnan(circle["U_cyl_harmonics"]).all() and np.isfinite(circle["U_cyl"][:37]).all()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"at": (0, 0, 100)}, "on the axis"),
        ({"at": (20, 0, 100)}, "misses the model"),
        ({"at": ON_BORE, "frame": ff.Global()}, "no axis"),
        ({"at": ON_BORE, "count": 2}, "number of points"),
    ],
)
def test_what_is_refused(arguments, words):
    with pytest.raises(ff.FrameError, match=words):
        ff.around_axis(oval_tube(), **arguments)


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_names_stay_text_in_a_table_and_in_a_plot(tmp_path):
    tube, name = lame_tube(), '=SUM(A1), "$\\x$"'
    tube.rename_array("S", name)
    line = ff.through_wall(tube, ON_BORE, array=ff.Field(name, "tensor"))
    ff.write(tmp_path / "line.csv", line)
    ff.write(tmp_path / "line.svg", line)
    close([float(row[f"'{name}_membrane TT"]) for row in rows_of(tmp_path / "line.csv")], 25, 0.003)
    assert f"von Mises of {name}" in (tmp_path / "line.svg").read_text().replace("&quot;", '"')


def test_only_a_curve_has_a_plot(tmp_path):
    with pytest.raises(ff.FrameError, match="plot of a line or a circle"):
        ff.write(tmp_path / "tube.png", lame_tube())
    assert not list(tmp_path.iterdir())


def test_the_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    oval_tube().save("tube.vtu")
    at = ["--at", "-50", "0", "100"]
    assert main(["through-wall", "tube.vtu", "line.svg", *at]) == 0
    assert all(f"<!-- {label} -->" in (tmp_path / "line.svg").read_text() for label in ("total", "membrane + bending"))
    assert main(["around-axis", "tube.vtu", "circle.csv", *at, "--arrays", "U"]) == 0
    close(float(rows_of(tmp_path / "circle.csv")[0]["U_cyl R"]), 0.7, 1e-5)
    assert main(["linearise", "tube.vtu"]) == 0
    printed = "".join(capsys.readouterr())
    assert "1. 33.79 at" in printed and "radial harmonics of 'U_cyl', from order 0: 0.5," in printed
