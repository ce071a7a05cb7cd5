"""Pictures of local frames."""

from __future__ import annotations

import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Frame, FrameError

from .._data import Block, Model
from .._files import FileName
from .._operations.inspection import (
    AXIS_ARRAY,
    COLOURS,
    FLAGS,
    MAX_TRIADS,
    MOST_MARKERS,
    check_orientation,
    parse_axes,
    triads,
)
from .display import new_plotter, require_opengl

_TRANSLUCENT = 0.35
_FLAG_COLOURS = dict(zip(FLAGS, ("magenta", "darkviolet", "darkorange", "gold", "black")))
_MOST_CELLS_WITH_EDGES = 20_000


def plot_frames(
    mesh: vtkDataObject,
    frame: Frame,
    *,
    plotter: pv.Plotter | None = None,
    scale: float = 1.0,
    axes: str = "xyz",
    max_triads: int | None = MAX_TRIADS,
    check: bool = False,
    spread: bool = False,
    opacity: float | None = None,
    legend: bool = True,
    screenshot: FileName | None = None,
    off_screen: bool | None = None,
    show: bool = True,
) -> pv.Plotter:
    """Draw each cell's axes, x red, y green and z blue, on the mesh. Returns the Plotter.

    Given a ``plotter``, it adds to that one and leaves the showing to you; so does ``show=False``. ``screenshot``
    saves a picture instead of opening a window. ``check`` highlights the cells that `check_orientation` flags.
    See `frame_glyphs` for ``scale``, ``axes`` and ``max_triads``.

    ``spread`` keeps the triads large enough to read, apart, and on the outside of solids; a smaller ``scale`` gives
    more of them. Without it there is one at the centre of each cell. By default the mesh is opaque if triads are spread
    over its solids, and else translucent; ``opacity=0`` leaves it out.

    >>> plotter = plot_frames(plate, ff.Shell.from_angles(30), show=False)
    >>> plotter.close()
    """
    if opacity is not None and not 0 <= opacity <= 1:
        raise FrameError(f"The opacity is {opacity!r}. Give a number from 0 to 1.")
    data = check_orientation(mesh, frame) if check else mesh
    glyphs = pv.wrap(triads(mesh, frame, scale, axes, max_triads, checked=data if check else None, spread=spread))
    own = plotter is None
    if plotter is None:
        off_screen = bool(screenshot is not None or pv.OFF_SCREEN) if off_screen is None else off_screen
        if show or screenshot is not None:
            require_opengl(window=not off_screen)
        plotter = new_plotter(off_screen)

    model = Model(data)
    if opacity is None:
        has_solids = any((block.cells.dimensions == 3).any() for block in model.blocks)
        opacity = 1.0 if spread and has_solids else _TRANSLUCENT
    if opacity and not model.is_empty:
        edges = model.cell_count <= _MOST_CELLS_WITH_EDGES
        for block in model.blocks:
            _add_body(plotter, block, opacity, edges)
    entries = []
    for axis in parse_axes(axes) if glyphs.n_cells else ():
        colour = COLOURS[axis].tolist()
        lines = pv.PolyData(glyphs.points, lines=glyphs.lines.reshape(-1, 3)[glyphs[AXIS_ARRAY] == axis].ravel())
        plotter.add_mesh(lines, color=colour, line_width=2.5, lighting=False)
        entries.append(["xyz"[axis], colour])
    for flag in FLAGS if check else ():
        if count := sum(_add_flagged(plotter, block, flag) for block in model.blocks):
            entries.append([f"{FLAGS[flag]}: {count}", _FLAG_COLOURS[flag]])
    if legend and entries:
        # The size is a fraction of the view, and the letters are about half as wide as a row is high.
        width, height = plotter.renderer.GetSize()
        size = (min(0.02 * (max(len(text) for text, _ in entries) + 4) * height / width, 0.9), 0.04 * len(entries))
        box = plotter.add_legend(entries, bcolor="white", face="rectangle", size=size)
        box.SetPosition(0.98 - size[0], 0.96 - size[1])

    if own:
        plotter.add_axes()
    if own and show and not (off_screen and screenshot is None):
        plotter.show(screenshot=screenshot or False)
    elif screenshot is not None:
        plotter.screenshot(screenshot)
    return plotter


def _add_body(plotter: pv.Plotter, block: Block, opacity: float, edges: bool) -> None:
    dataset = pv.wrap(block.dataset)
    bare = type(dataset)()
    bare.copy_structure(dataset)  # with no arrays, the user's mesh is neither coloured nor changed
    lines = np.flatnonzero(block.cells.dimensions == 1)
    if len(lines):  # a pale line would not be seen
        plotter.add_mesh(bare.extract_cells(lines), color="black", opacity=0.4, line_width=1, lighting=False)
    if edges and isinstance(bare, pv.UnstructuredGrid):
        bare = bare.linear_copy()  # or the triangles that draw a quadratic cell would show as edges
    plotter.add_mesh(bare, color="lightgray", opacity=opacity, show_edges=edges, edge_color="dimgray", line_width=1)


def _add_flagged(plotter: pv.Plotter, block: Block, flag: str) -> int:
    ids = np.flatnonzero(pv.wrap(block.dataset).cell_data[flag])
    if len(ids):
        colour = _FLAG_COLOURS[flag]
        cells = pv.wrap(block.dataset).extract_cells(ids)
        plotter.add_mesh(cells, color=colour, line_width=7, opacity=0.8, lighting=False)
        # A marker has its size on the screen, so it shows even where the cell is smaller than a pixel.
        size = 20 if len(ids) <= MOST_MARKERS else 5
        plotter.add_points(block.centres(ids), color=colour, point_size=size, render_points_as_spheres=True)
    return len(ids)
