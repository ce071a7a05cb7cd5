"""Installed as users install it, outside the checkout."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from femframes import FrameError
from femframes._paraview.launcher import export, find_program, plugin_environment, usual_places
from support import ROOT, require


def run(*command, **options):
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs(tmp_path, source):
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)  # the wheel is built from the sdist
        [package] = tmp_path.glob("*.whl")
    else:
        require((ROOT / ".git").exists(), "this is not a git checkout")
        package = f"git+{ROOT.as_uri()}"
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    python = tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    run(python, "-m", "pip", "install", "--no-deps", package)
    # VTK is large, so the dependencies are borrowed from this environment. Its own .pth files are not read.
    packages = Path(run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip())
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run(python, "-m", "pip", "install", "--no-index", "femframes")  # all that it declares is there
    assert run(python, "-c", "import femframes_core; print(femframes_core.__file__)", cwd=tmp_path).startswith(
        str(packages)
    )
    assert run(python.with_name("femframes"), "demo", cwd=tmp_path).count(" ok\n") == 3
    run(python.with_name("femframes"), "paraview", "--export", tmp_path / "plugin")
    assert (tmp_path / "plugin" / "lib" / "femframes_core" / "__init__.py").exists()


@pytest.mark.skipif(os.name == "nt", reason="makes programs by their permission bits")
@pytest.mark.parametrize(
    ("platform", "variable", "program"),
    [
        ("linux", "HOME", "ParaView-{}-MPI/bin/pv9"),
        ("darwin", "HOME", "Applications/ParaView-{}.app/Contents/bin/pv9"),
        ("win32", "PROGRAMFILES", "ParaView {}/bin/pv9"),
    ],
)
def test_the_newest_paraview_is_found_where_installers_put_it(tmp_path, platform, variable, program):
    older, newer = (tmp_path / program.format(version) for version in ("5.9.1", "5.13.2"))
    for path in (older, newer):
        path.parent.mkdir(parents=True)
        path.touch(0o755)
    assert find_program("pv9", places=usual_places(platform, {variable: str(tmp_path)})) == newer
    assert find_program("pv9", str(older.parents[1])) == find_program(str(older)) == older
    with pytest.raises(FrameError, match="--path"):
        find_program("pv9", places=[])


@pytest.mark.skipif(sys.prefix == sys.base_prefix, reason="needs a virtual environment")
def test_paraview_gets_nothing_of_this_python():
    ours = sysconfig.get_path("purelib")
    environment = plugin_environment({"PYTHONPATH": os.pathsep.join([ours, "mine"]), "PV_PLUGIN_PATH": "plugins"})
    fix, mine = environment["PYTHONPATH"].split(os.pathsep)
    assert (mine, [file.name for file in Path(fix).glob("*.py")]) == ("mine", ["sitecustomize.py"])
    assert environment["PV_PLUGIN_PATH"].endswith("plugins")


def test_export_replaces_only_an_earlier_export(tmp_path):
    for _ in range(2):
        plugin = export(tmp_path / "plugin")
        assert list(plugin.parent.glob("*.py")) == [plugin]
    with pytest.raises(FrameError, match="holds other files"):
        export(tmp_path)
