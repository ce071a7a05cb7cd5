"""Released manuals taught users to subclass `Frame` in this way, so it keeps working."""

import numpy as np
import pyvista as pv

import femframes as ff
from femframes_core._turn import Turn
from references import close


class Twisted(ff.Frame):
    """Turned about Z by one radian per unit of height."""

    def _bind(self, samples):
        return lambda index: Turn(middle=np.exp(1j * samples.positions(index)[:, 2]))


def test_a_subclass_needs_only_its_binding():
    mesh = pv.PolyData([[0, 0, np.pi / 2]])
    mesh["U"] = [[1.0, 0, 0]]
    close(ff.change_frame(mesh, Twisted())["U_local"], [0, -1, 0])
