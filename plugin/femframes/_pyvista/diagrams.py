"""The picture of a beam diagram."""

from __future__ import annotations

import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkDataObject

from .._data import Model
from .._files import FileName, as_path, replacing
from .display import require_opengl

_FLAT = 1e-6  # a picture whose depth is less than this share of its size is seen square on
_LEGEND = {"vertical": True, "position_x": 0.82, "position_y": 0.25, "width": 0.05, "title_font_size": 14}


def save_diagram(path: FileName, mesh: vtkDataObject, diagram: vtkDataObject) -> None:
    require_opengl()
    surface, plotter = pv.wrap(diagram), pv.Plotter(off_screen=True)
    for block in Model(mesh).blocks:
        if len(lines := np.flatnonzero(block.cells.dimensions == 1)):
            plotter.add_mesh(pv.wrap(block.dataset).extract_cells(lines), color="black", line_width=3)
    largest = np.abs(surface.active_scalars).max(initial=0) or 1
    plotter.add_mesh(surface, cmap="coolwarm", clim=(-largest, largest), lighting=False, scalar_bar_args=_LEGEND)
    plotter.add_axes()

    sizes = np.ptp(np.reshape(plotter.bounds, (3, 2)), axis=1)
    if sizes.min() < _FLAT * sizes.max():
        (plotter.view_yz, plotter.view_xz, plotter.view_xy)[sizes.argmin()]()
    with replacing(as_path(path)) as scratch:
        plotter.show(screenshot=scratch)
