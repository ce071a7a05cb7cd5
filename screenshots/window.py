"""ParaView 5.11 on a virtual screen, driven as a user would."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

_WIDTH, _HEIGHT = 1280, 952
_MENU = (
    "Change Frame",
    "Combine Fields",
    "Element Nodes",
    "Expand Cyclic",
    "Expand Mirror",
    "Gauss Points",
    "Local Frames",
)


class Window:
    """Properties are given by their height in the panel, in pixels."""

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
        start("openbox", env=self._environment)
        start(sys.executable, "-m", "femframes", "paraview", "--", "--dr", str(file), env=self._environment)
        main = ("search", "--sync", "--onlyvisible", "--name", "ParaView 5")
        self.do(*main, wait=10)
        self.do(*main, "windowsize", "%@", _WIDTH, _HEIGHT, "windowmove", "%@", 0, 0, wait=3)
        self.drag((146, 435), (146, 240))  # room for the panel
        self.drag((296, 500), (470, 500))
        self.apply()

    def do(self, *command: Any, wait: float = 1) -> None:
        subprocess.run(["xdotool", *map(str, command)], env=self._environment, check=True, stdout=subprocess.DEVNULL)
        time.sleep(wait)

    def click(self, x: int, y: int, wait: float = 1) -> None:
        self.do("mousemove", x, y, "click", 1, wait=wait)

    def drag(self, start: tuple[int, int], end: tuple[int, int]) -> None:
        self.do("mousemove", *start, "mousedown", 1, "sleep", 0.3, "mousemove", *end, "sleep", 0.3, "mouseup", 1)

    def scroll(self, notches: int) -> None:
        self.do("mousemove", 300, 402, "click", "--repeat", notches, 5)

    def choose(self, y: int, text: str) -> None:
        self.click(260, y)
        self.do("type", "--delay", 40, text, wait=0)
        self.do("key", "Return", wait=2)

    def enter(self, y: int, value: float) -> None:
        self.click(260, y)
        self.do("key", "ctrl+a")
        self.do("type", "--", value)

    def apply(self) -> None:
        self.click(64, 312, wait=6)

    def add_filter(self, name: str, picture: Path | None = None) -> None:
        self.click(205, 10)
        self.click(250, 264)
        if picture:
            self.save(picture)
        self.click(500, 264 + 23 * _MENU.index(name), wait=4)

    def start_again(self, file: Path, filters: int) -> None:
        for _ in range(filters + 1):
            self.click(290, 312, wait=2)  # Delete
        self.do("key", "ctrl+o", wait=3)
        self.do("type", file)
        self.do("key", "Return", "sleep", 1, "key", "Return", wait=3)  # the first may only close the completions
        self.apply()

    def save(self, picture: Path) -> None:
        subprocess.run(["import", "-window", "root", picture], env=self._environment, check=True)
