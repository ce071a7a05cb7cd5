"""MED files on the command line."""

import signal
import subprocess
import sys

import numpy as np
import pytest

import femframes as ff
from aster_files import STRESS, AsterFile, strip
from femframes._cli import main
from meshes import box
from references import close

VALUES = np.random.default_rng(1).normal(size=(2, 4, 9, 6))


@pytest.fixture
def path(tmp_path):
    with AsterFile(tmp_path / "a.rmed", *strip(2)) as file:
        file.shells("WIND____SIEF_ELGA", STRESS, "QU4", VALUES, 0.1)
        file.field("FOURIER_DEPL", "DX DY DZ", "NOE", np.ones((6, 3)), step=(2, 999.999))
    return file.path


def test_a_case_and_a_level(path):
    out, choice = path.with_name("b.vtu"), ["--case", "WIND", "--level", "top", "--layer", "2"]
    assert main(["change-frame", str(path), str(out), "--frame", "global", "--source", "shell", *choice]) == 0
    close(ff.gauss_points(ff.read(out))["WIND____SIEF_ELGA_global"], VALUES[:, :, 5].reshape(-1, 6))
    assert main(["info", str(path), "--case", "SNOW"]) == 1


def test_info_says_what_the_step_numbers_are_not(path, capsys):
    for case in ("FOURIER", "WIND"):
        assert main(["info", str(path), "--case", case]) == 0
        assert ("without their NOM_CAS" in capsys.readouterr().out) == (case == "FOURIER")


@pytest.mark.parametrize("limit", [100, 20_000, 400_000])
def test_a_full_disk_gives_one_line(tmp_path, limit):
    path = tmp_path / "a.med"
    resource, mesh = pytest.importorskip("resource"), box((20, 20, 20))

    def small_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    mesh["U"] = mesh.points
    ff.write(path, mesh)
    before = path.read_bytes()
    command = [
        sys.executable,
        "-B",
        "-m",
        "femframes",
        "change-frame",
        path,
        path.with_name("b.med"),
        "--frame",
        "global",
    ]
    run = subprocess.run(command, capture_output=True, text=True, preexec_fn=small_files)
    assert (run.returncode, run.stderr.count("\n"), "has room" in run.stderr) == (1, 1, True), run.stderr
    assert (path.read_bytes(), list(path.parent.iterdir())) == (before, [path])
