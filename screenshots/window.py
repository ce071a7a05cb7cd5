"""ParaView 5.11 on a virtual screen, driven as a user would. It counts the clicks and the typed values."""

from __future__ import annotations

import os
import re
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from femframes import filters

Place = tuple[int, int]  # in pixels, from the top left of the screen

_WIDTH, _HEIGHT = 1280, 952
_FILTERS_MENU, _APPLY, _PLAY = (205, 10), (64, 312), (576, 39)
_FIRST_SUBMENU, _MENU_ROW = 264, 23
_MIDDLE_OF_VIEW = (876, 520)
_QUIET_SECONDS = 1.2  # for this long without work, ParaView has done what it was asked


def _menus() -> dict[str, list[str]]:
    """The labels of the filters in each submenu, both in ParaView's order."""
    menus: dict[str, list[str]] = {}
    for name in sorted(filters.__all__):
        if job := getattr(getattr(filters, name), "job", None):
            menus.setdefault(job.value, []).append(re.sub("(?<=[a-z])(?=[A-Z])", " ", name))
    return dict(sorted(menus.items()))


class Window:
    """It starts with the file opened and applied. Properties are given by their height in the panel."""

    def __init__(self, stack: ExitStack, file: Path) -> None:
        def start(*command: str, **options: Any) -> Any:
            process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **options)
            stack.callback(process.terminate)
            return process

        size = f"{_WIDTH}x{_HEIGHT}x24"
        screen = start(
            "Xvfb", "-displayfd", "1", "-screen", "0", size, "-dpi", "84", "-noreset", stdout=subprocess.PIPE
        )
        self._environment = {**os.environ, "DISPLAY": f":{int(screen.stdout.readline())}"}
        start("openbox", env=self._environment, stdout=subprocess.DEVNULL)
        launcher = (sys.executable, "-m", "femframes", "paraview", "--", "--dr", str(file))
        self._process = start(*launcher, env=self._environment, stdout=subprocess.DEVNULL).pid
        main = ("search", "--sync", "--onlyvisible", "--name", "ParaView 5")
        self._do(*main)
        self._do(*main, "windowsize", "%@", _WIDTH, _HEIGHT, "windowmove", "%@", 0, 0)
        self.drag((146, 435), (146, 240))  # room for the panel
        self.drag((296, 500), (470, 500))
        self._do("mousemove", *_APPLY, "click", 1)
        self.clicks = self.typed = 0

    def _send(self, *command: Any) -> None:
        subprocess.run(["xdotool", *map(str, command)], env=self._environment, check=True, stdout=subprocess.DEVNULL)

    def _do(self, *command: Any) -> None:
        """Send it, and wait for ParaView."""
        self._send(*command)
        quiet_since = time.monotonic()
        while time.monotonic() - quiet_since < _QUIET_SECONDS:
            time.sleep(0.05)
            state = Path(f"/proc/{self._process}/stat").read_text().rpartition(")")[2].split()[0]
            if state != "S":  # asleep
                quiet_since = time.monotonic()

    def click(self, place: Place) -> None:
        self.clicks += 1
        self._do("mousemove", *place, "click", 1)

    def apply(self) -> None:
        self.click(_APPLY)

    def play(self) -> None:
        """For a few seconds, and then Pause, which is not counted."""
        self.clicks += 1
        self._send("mousemove", *_PLAY, "click", 1, "sleep", 5)
        self._do("click", 1)

    def tick(self, y: int) -> None:
        self.click((18, y))

    def choose(self, y: int, text: str) -> None:
        """Return stands for the click on the entry."""
        self.click((260, y))
        self.clicks += 1
        self._do("type", "--delay", 40, text)
        self._do("key", "Return")

    def enter(self, y: int, text: str) -> None:
        self.click((260, y))
        self.typed += 1
        self._do("key", "ctrl+a")
        self._do("type", "--", text)

    def pick(self, place: Place) -> None:
        """The key P puts a handle on the model. It counts as a click."""
        self.clicks += 1
        self._do("mousemove", *place)
        self._do("key", "p")

    def add_filter(self, label: str, picture: Path | None = None) -> None:
        menus = list(_menus().values())
        [row] = [row for row, labels in enumerate(menus) if label in labels]
        self.click(_FILTERS_MENU)
        self.click((300, _FIRST_SUBMENU + _MENU_ROW * row))
        if picture:
            self.save(picture, "640x420+0+0")
        self.click((560, _FIRST_SUBMENU + _MENU_ROW * (row + menus[row].index(label))))

    def drag(self, start: Place, end: Place) -> None:
        self._do("mousemove", *start, "mousedown", 1, "sleep", 0.3, "mousemove", *end, "sleep", 0.3, "mouseup", 1)

    def turn(self, right: int, down: int, zoom: int = 0) -> None:
        """Drag the model round by some pixels, and turn the wheel. That is for the picture, and is not counted."""
        x, y = _MIDDLE_OF_VIEW
        self.drag((x, y), (x + right, y + down))
        if zoom:
            self._do("click", "--repeat", abs(zoom), "--delay", 300, 4 if zoom > 0 else 5)

    def has_pop_up(self) -> bool:
        search = ["xdotool", "search", "--onlyvisible", "--name", "Output Messages"]
        return subprocess.run(search, env=self._environment, stdout=subprocess.DEVNULL).returncode == 0

    def save(self, picture: Path, part: str = f"{_WIDTH}x{_HEIGHT}+0+0") -> None:
        subprocess.run(
            ["import", "-window", "root", "-crop", part, "+repage", picture], env=self._environment, check=True
        )
