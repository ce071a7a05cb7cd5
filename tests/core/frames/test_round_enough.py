"""How much of a skin must be round an axis, for that to be the shape's."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff


def bored_block(bore):
    """A square bar of side 2, with a hole of that radius along it."""
    angles, outward, heights = np.meshgrid(np.linspace(0, 2 * np.pi, 49), np.linspace(0, 1, 4), np.linspace(0, 3, 7))
    to_side = 1 / np.maximum(np.abs(np.cos(angles)), np.abs(np.sin(angles)))
    radii = bore + outward * (to_side - bore)
    grid = pv.StructuredGrid(radii * np.cos(angles), radii * np.sin(angles), heights)
    return grid.cast_to_unstructured_grid().clean(tolerance=1e-9)


@pytest.mark.parametrize("bore", [0.7, 0.9])
def test_a_bore_with_less_than_most_of_the_skin_gives_a_block_no_axis(bore):
    """The bore has 35% or 41% of the sides' area."""
    with pytest.raises(ff.FrameError, match="no axis"):
        ff.fit_cylinder(bored_block(bore))
