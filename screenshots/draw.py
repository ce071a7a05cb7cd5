"""Redraws the manual's pictures by running its examples: python screenshots/draw.py [PAGE ...]

Each picture is saved by the example just above it. Only the size and the style of the legend are set here.
draw_paraview.py takes the pictures of ParaView's window.
"""

from __future__ import annotations

import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

import pyvista as pv

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent


def set_style() -> None:
    pv.OFF_SCREEN = True
    theme = pv.global_theme
    theme.window_size = [1000, 620]
    theme.lighting_params.ambient = 0.3
    theme.font.label_size, theme.font.title_size, theme.font.fmt = 16, 18, "%.3g"
    theme.colorbar_orientation = "vertical"
    theme.colorbar_vertical.position_x, theme.colorbar_vertical.position_y = 0.88, 0.2
    theme.colorbar_vertical.width, theme.colorbar_vertical.height = 0.05, 0.55


def redraw(page: Path) -> None:
    text = page.read_text(encoding="utf-8")
    pictures = [name for name in re.findall(r"screenshots/([\w-]+\.png)\)", text) if not name.startswith("paraview")]
    if not pictures:
        return
    with tempfile.TemporaryDirectory() as folder:
        for inputs in ("examples", "tests"):
            (Path(folder) / inputs).symlink_to(ROOT / inputs)
        os.chdir(folder)
        names: dict[str, object] = {}
        for example in re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
            if "paraview.simple" not in example:
                exec(example, names)
        for picture in pictures:
            shutil.copy(picture, HERE)
        os.chdir(ROOT)


if __name__ == "__main__":
    set_style()
    pages = [Path(name).resolve() for name in sys.argv[1:]]
    for page in pages or [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        redraw(page)
