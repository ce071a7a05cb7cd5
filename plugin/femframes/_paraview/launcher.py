"""Starting the user's own ParaView with the plugin, and exporting the plugin as a folder."""

from __future__ import annotations

import glob
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import femframes_core
from femframes_core import FrameError

from .._files import scratch_folder

_PACKAGE = Path(__file__).resolve().parents[1]
PLUGIN = _PACKAGE / "paraview" / "femframes_plugin.py"
# On PYTHONPATH, this folder lets ParaView 5.11 load Python plugins under Python 3.11.
_LOADER_FIX = _PACKAGE / "_paraview" / "debian12"
_NOT_FOR_PARAVIEW = shutil.ignore_patterns(
    "__pycache__", "_cli", "_demo", "_pyvista", "paraview", "debian12", "__main__.py"
)
# Where the programs are, within an installation: Linux and Windows, then macOS.
_WITHIN = ("", "bin", "Contents/MacOS", "Contents/bin")


def usual_places(platform: str = sys.platform, environment: Mapping[str, str] = os.environ) -> list[str]:
    """Patterns for the folders that ParaView's installers and archives leave."""
    home = glob.escape(environment.get("HOME") or environment.get("USERPROFILE") or "~")
    if platform == "darwin":
        return ["/Applications/ParaView*.app", f"{home}/Applications/ParaView*.app"]
    if platform == "win32":
        roots = [environment.get("PROGRAMFILES", "C:/Program Files"), environment.get("LOCALAPPDATA", "C:")]
        return [f"{glob.escape(root)}/ParaView*" for root in roots]
    return [f"{root}/[Pp]ara[Vv]iew*" for root in ("/opt", "/usr/local", home, f"{home}/opt")]


def find_program(program: str, installation: str | None = None, places: Sequence[str] | None = None) -> Path:
    """``program`` is a name such as pvpython, or a path. Among several installations, the newest is taken."""
    if installation is None and (found := shutil.which(os.path.expanduser(program))):
        return Path(found)
    if installation is None:
        homes = [home for pattern in (usual_places() if places is None else places) for home in glob.glob(pattern)]
        homes.sort(key=_version_in_name, reverse=True)
    else:
        given = Path(installation).expanduser()
        homes = [str(given.parent if given.is_file() else given)]
    for home in homes:
        if found := _program_within(home, program):
            return Path(found)
    where = f" in {installation!r}" if installation else ""
    raise FrameError(
        f"{program!r} was not found{where}. Install ParaView (on Debian: "
        "apt-get install paraview python3-paraview python3-h5py), or give its folder with --path."
    )


def _version_in_name(home: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", Path(home).name)]


def _program_within(home: str, program: str) -> str | None:
    for within in _WITHIN:
        folder = Path(home, within)
        # The first look is for a bare name, and adds .exe on Windows. The second is for a relative path.
        if found := shutil.which(program, path=str(folder)) or shutil.which(str(folder / program)):
            return found
    return None


def plugin_environment(base: Mapping[str, str] = os.environ) -> dict[str, str]:
    """The environment for ParaView: the plugin is in it, and this Python's own packages are not."""
    environment = dict(base)

    def entries(name: str) -> list[str]:
        return [entry for entry in base.get(name, "").split(os.pathsep) if entry]

    environment.pop("VIRTUAL_ENV", None)
    environment["PATH"] = os.pathsep.join(_outside_virtual_environment(entries("PATH")))
    environment["PYTHONPATH"] = os.pathsep.join(
        [str(_LOADER_FIX), *_outside_virtual_environment(entries("PYTHONPATH"))]
    )
    # The user's other plugins stay, but no second copy of this one.
    others = [entry for entry in entries("PV_PLUGIN_PATH") if not Path(entry, PLUGIN.name).exists()]
    environment["PV_PLUGIN_PATH"] = os.pathsep.join([str(PLUGIN.parent), *others])
    return environment


def _outside_virtual_environment(folders: list[str]) -> list[str]:
    if sys.prefix == sys.base_prefix:
        return folders
    own = Path(sys.prefix).resolve()
    return [folder for folder in folders if not Path(folder).resolve().is_relative_to(own)]


def launch(program: Path, arguments: Sequence[str]) -> int:
    command, environment = [str(program), *arguments], plugin_environment()
    if os.name == "posix":
        os.execve(program, command, environment)  # the same process, as mpirun and signals expect
    return subprocess.call(command, env=environment)


def export(folder: Path) -> Path:
    """Write a plugin folder that needs nothing but ParaView. Returns the file to load."""
    is_ours = (folder / PLUGIN.name).is_file() and (folder / "lib" / "femframes").is_dir()
    if folder.exists() and not is_ours and (not folder.is_dir() or any(folder.iterdir())):
        raise FrameError(
            f"{str(folder)!r} holds other files, and the plugin must be alone. Give a new or empty folder."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with scratch_folder(folder) as scratch:
            new = Path(scratch, "new")
            for package in (_PACKAGE, Path(femframes_core.__file__).parent):
                shutil.copytree(package, new / "lib" / package.name, ignore=_NOT_FOR_PARAVIEW)
            shutil.copytree(_LOADER_FIX, new / _LOADER_FIX.name, ignore=shutil.ignore_patterns("__pycache__"))
            shutil.copy(PLUGIN, new)
            # Only a whole copy replaces an earlier export, which is deleted with the scratch folder.
            for entry in new.iterdir():
                if (folder / entry.name).exists():
                    (folder / entry.name).rename(Path(scratch, entry.name))
                entry.rename(folder / entry.name)
    except OSError as error:
        raise FrameError(f"{str(folder)!r} could not be written: {error.strerror}. Give another folder.") from error
    return folder / PLUGIN.name
