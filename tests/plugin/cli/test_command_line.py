import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes._cli import main
from meshes import plate, turned_over
from references import close
from support import need_opengl, shared


def test_the_demo(tmp_path, capsys):
    need_opengl()
    assert main(["demo", "--output", str(tmp_path)]) == 0
    assert capsys.readouterr().out.count(" ok\n") == 3
    saved = pv.read(tmp_path / "tube-gauss.vtu")
    close(saved["S_cyl"], saved["expected_S"], 1e-5)
    assert pv.read_texture(tmp_path / "tube.png").to_array().std() > 20


@pytest.mark.skipif(sys.platform != "linux", reason="hides OpenGL in a way that only Linux knows")
def test_the_demo_without_opengl(tmp_path):
    # Empty files that are found first make the libraries fail to load, as on a machine without them.
    for library in ("GL.so", "GL.so.1", "EGL.so", "EGL.so.1", "OSMesa.so", "OSMesa.so.6", "OSMesa.so.8"):
        (tmp_path / f"lib{library}").touch()
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    environment["LD_LIBRARY_PATH"] = str(tmp_path)
    done = subprocess.run(
        [sys.executable, "-m", "femframes", "demo"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "apt-get install" in done.stdout
    assert sorted(file.suffix for file in (tmp_path / "femframes-demo").iterdir()) == [".vtu"] * 3


def test_info_on_every_real_file(capsys):
    files = sorted(shared("med").iterdir()) + sorted(shared("vtk").iterdir())
    assert [main(["info", str(file)]) for file in files] == [0] * len(files)
    capsys.readouterr()
    main(["info", str(shared("med/shell-cantilever.rmed"))])
    text = capsys.readouterr().out
    assert all(part in text for part in ("403 points, 360 cells", "shell resultants", "bc_nodes", "time or frequency"))


@pytest.mark.parametrize("suffix", [".rmed", ".pvd"])
def test_change_frame_at_all_steps(tmp_path, capsys, suffix):
    source, out = shared("med/beam-modes.rmed"), tmp_path / f"out{suffix}"
    assert (
        main(
            [
                "change-frame",
                str(source),
                str(out),
                "--frame",
                "cylindrical",
                "--origin",
                "-1",
                "-1e0",
                "0",
                "--axis",
                "-1,0,0",
            ]
        )
        == 0
    )
    assert "20/20" in capsys.readouterr().err
    assert [step.time for step in ff.list_steps(out)] == [step.time for step in ff.list_steps(source)]
    written, expected = ff.read(out, 4), ff.change_frame(ff.read(source, 4), ff.Cylindrical((-1, -1, 0), (-1, 0, 0)))
    close((written[0] if suffix == ".pvd" else written)["modes___DEPL_cyl"], expected["modes___DEPL_cyl"])


def test_change_frame_with_a_source_regions_and_one_step(tmp_path):
    source, name = shared("med/shell-cantilever.rmed"), "result__EFGE_ELNO"
    options = [
        "--frame",
        "shell 1,0,0",
        "--region",
        "group=elMyBeam_e1_top_fl_sh",
        "shell angles=30",
        "--source",
        "shell 1,0,0",
    ]
    assert (
        main(
            [
                "change-frame",
                str(source),
                str(tmp_path / "a.vtu"),
                *options,
                "--arrays",
                name,
                "--suffix",
                "",
                "--order",
                "1",
            ]
        )
        == 0
    )
    out, given = ff.read(tmp_path / "a.vtu"), ff.read(source)
    changed = np.abs(out.field_data[name] - given.field_data[name]).max(axis=1) > 1e-3
    assert changed.sum() == 4 * ff.groups(given)["elMyBeam_e1_top_fl_sh"]["cells"]


def test_an_exodus_series_to_med(tmp_path):
    assert (
        main(
            [
                "change-frame",
                str(shared("vtk/moose-strip.e")),
                str(tmp_path / "a.med"),
                "--frame",
                "cartesian 90",
                "--arrays",
                "stress",
                "--quiet",
            ]
        )
        == 0
    )
    block = ff.read(tmp_path / "a.med", mesh="Unnamed block ID: 1")
    close(block["stress_user"][:, 0], block["stress_yy"])


def test_the_input_is_not_overwritten_unasked(tmp_path, capsys):
    path, link = tmp_path / "a.rmed", tmp_path / "link.rmed"
    shutil.copyfile(shared("med/beam-modes.rmed"), path)
    link.symlink_to(path)
    before = path.read_bytes()
    for output in (path, link):
        assert main(["change-frame", str(path), str(output), "--frame", "cartesian 90"]) == 1
        assert "--overwrite" in capsys.readouterr().err
    assert path.read_bytes() == before
    assert main(["change-frame", str(path), str(path), "--frame", "cartesian 90", "--overwrite"]) == 0
    assert "modes___DEPL_user" in ff.read(path, 7).array_names


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "No frame is given"),
        (["--frame", "cylindrical", "--axis", "0", "0", "0"], "axis is zero"),
        (["--frame", "beam", "--origin", "0,0,0"], "no setting 'origin'"),
        (["--frame", "global"], "20 steps.*--step -1"),
        (["--frame", "global", "--frequency", "5"], "No step has the frequency 5"),
        (["--frame", "global", "--step", "-1", "--arrays", "DEPL"], "'modes___DEPL'"),
    ],
)
def test_errors_are_one_line(tmp_path, capsys, options, message):
    assert main(["change-frame", str(shared("med/beam-modes.rmed")), str(tmp_path / "a.vtu"), *options]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert re.match(f"femframes: error: .*{message}", line)
    assert list(tmp_path.iterdir()) == []


def test_show_counts_the_faults(tmp_path, capsys):
    need_opengl()
    turned_over(plate(), [4]).save(tmp_path / "a.vtu")
    assert main(["show", str(tmp_path / "a.vtu"), "--frame", "shell", "--screenshot", str(tmp_path / "a.png")]) == 0
    assert "flipped normals: 1\nreversed beams: 0\n" in capsys.readouterr().out
    assert (tmp_path / "a.png").exists()


def test_parts_of_the_input_and_its_other_meshes_are_safe(tmp_path, capsys):
    mesh = plate()
    mesh["U"] = np.ones((20, 3))
    for name in ("a.vtm", "a.med"):
        ff.write(tmp_path / name, pv.MultiBlock({"one": mesh, "two": mesh}))
    (tmp_path / "a.vtm").rename(tmp_path / "b.vtm")
    assert main(["change-frame", str(tmp_path / "b.vtm"), str(tmp_path / "a.vtm"), "--frame", "global"]) == 1
    assert main(["change-frame", *[str(tmp_path / "a.med")] * 2, "--frame", "global", "--overwrite"]) == 1
    assert re.search("would replace the input.*other meshes", capsys.readouterr().err, re.DOTALL)
