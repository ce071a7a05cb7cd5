"""Frames that are found from the model, from the command line and from ``mesh.frames``."""

import numpy as np
import pytest
import pyvista as pv

from femframes._cli import main
from references import close
from shapes import in_space, path, pipe, placed, vessel
from support import put

TUBE, DOME = vessel(path(150, start=(100, 0))), vessel(path((100, 60), start=(100, 0)))
ELBOW = pipe(*in_space(60, (60, 90), 60))


@pytest.mark.parametrize(
    ("shape", "frame"),
    [
        (TUBE, ["cylindrical fit"]),
        (TUBE, ["cylindrical", "--fit", "ids=0-199"]),
        (TUBE, ["cylindrical fit ids=0-199 dimension=3"]),
        (DOME, ["spherical", "--fit"]),
        (DOME, ["wall"]),
        (ELBOW, ["centreline"]),
    ],
)
def test_the_command_needs_no_number(shape, frame, tmp_path, capsys):
    mesh, _ = placed(shape, 4)
    put(mesh.point_data, "U", mesh["axes"][:, :3], "X Y Z")
    given, out = str(tmp_path / "in.vtu"), str(tmp_path / "out.vtu")
    mesh.save(given)
    assert not main(["change-frame", given, out, "--arrays", "U", "--suffix=_new", "--frame", *frame])
    close(pv.read(out)["U_new"][:, 0], 1, 1e-3)
    assert "100% of the skin fits" in capsys.readouterr().out


def test_the_fits_are_methods_of_a_mesh():
    close(TUBE.frames.fit_cylinder().axis, (0, 0, 1))
    close(DOME.frames.fit_sphere().origin, 0, 1e-6)
    close(np.abs(ELBOW.frames.fit_centreline().points[:, 2]), 0, 0.01)
