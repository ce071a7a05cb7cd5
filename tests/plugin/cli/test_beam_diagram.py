"""The command that draws beam forces."""

import pyvista as pv

from beams import LOAD, cantilever
from femframes._cli import main
from references import close
from support import need_opengl


def test_the_command_saves_the_surface_or_a_picture(tmp_path, capsys):
    cantilever().save(tmp_path / "beam.vtu")
    assert main(["beam-diagram", str(tmp_path / "beam.vtu"), str(tmp_path / "shear.vtp"), "--component", "VZ"]) == 0
    close(pv.read(tmp_path / "shear.vtp")["F VZ"], -LOAD)
    assert "The largest is -50" in capsys.readouterr().out
    need_opengl()
    assert main(["beam-diagram", str(tmp_path / "beam.vtu"), str(tmp_path / "moment.png")]) == 0
    red, _, blue = pv.read(tmp_path / "moment.png").active_scalars[:, :3].astype(int).T
    assert (red - blue > 50).mean() > 0.005
