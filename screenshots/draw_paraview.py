"""Does the manual's jobs in ParaView's window, and saves their pictures: python screenshots/draw_paraview.py [JOB ...]

It prints the clicks and the typed values of each job, from the opened file, and fails if Output Messages opens.
It needs ParaView 5.11 and the Debian packages xvfb, openbox, xdotool, imagemagick and libqt5svg5.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from window import Window

HERE = Path(__file__).resolve().parent


@contextmanager
def job(name: str, file: str, has_picture: bool = True) -> Iterator[Window]:
    with ExitStack() as stack:
        window = Window(stack, HERE.parent / file)
        yield window
        if has_picture:
            window.save(HERE / f"paraview-{name}.png")
        if window.has_pop_up():
            raise SystemExit(f"{name}: Output Messages has opened.")
        print(f"{name}: {window.clicks} clicks, {window.typed} typed", flush=True)


def hoop_stress() -> None:
    with job("hoop-stress", "examples/vessel.frd") as window:
        window.add_filter("Hoop Stress", picture=HERE / "paraview-menu.png")
        window.apply()
        window.turn(0, -165)


def through_wall() -> None:
    with job("through-wall", "examples/vessel.frd") as window:
        window.add_filter("Through Wall")
        window.pick((790, 552))
        window.apply()


def linearise() -> None:
    with job("linearise", "examples/vessel.frd") as window:
        window.turn(0, -175, zoom=-2)
        window.add_filter("Linearise")
        window.apply()


def combinations() -> None:
    with job("combinations", "examples/bracket.frd") as window:
        window.turn(0, -200)
        window.turn(-75, 0)
        window.turn(0, 45)
        window.add_filter("Combine Fields")
        window.enter(500, "lift = 1.35 1.5 0; sway = 1.35 0 1.5; both = 1 1 1")
        window.choose(665, "Governing case")
        window.apply()


def wheel() -> None:
    with job("wheel", "examples/sector.frd", has_picture=False) as window:
        window.add_filter("Expand Cyclic")
        window.tick(429)  # Animate
        window.apply()
        window.turn(0, -120, zoom=2)
        window.save(HERE / "paraview-wheel.png")
        window.play()


def half() -> None:
    with job("half", "tests/data/solved/bracket-half.vtu", has_picture=False) as window:
        window.add_filter("Expand Mirror")
        window.apply()


def plies() -> None:
    with job("plies", "examples/panel.frd") as window:
        window.add_filter("Change Frame")
        window.choose(522, "Shell")
        window.enter(579, "30")  # Shell Twist
        window.tick(736)  # Average Frames
        window.apply()
        window.turn(0, -60, zoom=-1)


def local_frames() -> None:
    with job("local-frames", "examples/vessel.frd") as window:
        window.add_filter("Hoop Stress")
        window.apply()
        window.add_filter("Local Frames")
        window.apply()
        window.turn(0, -180)
        window.turn(-350, 0)
        window.turn(0, 40)


if __name__ == "__main__":
    jobs = (hoop_stress, through_wall, linearise, combinations, wheel, half, plies, local_frames)
    for one in jobs:
        if one.__name__ in sys.argv[1:] or not sys.argv[1:]:
            one()
