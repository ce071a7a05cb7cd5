"""Diagrams of beam forces, against the statics of a cantilever."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from beams import FORCES, LENGTH, LOAD, cantilever
from femframes.filters import BeamDiagram
from meshes import chain, plate
from references import close
from support import put, shared

HEIGHT = 0.12 * LENGTH


@pytest.mark.parametrize(("load", "name"), [((0, 0, -LOAD), "F MFY"), ((0, LOAD, 0), "F MFZ")])
def test_the_moment_stands_on_the_side_in_tension(load, name):
    diagram = ff.beam_diagram(cantilever(load))
    close(np.abs(diagram[name]), LOAD * (LENGTH - diagram.points[:, 0]))
    farthest = diagram.points[np.linalg.norm(diagram.points[:, 1:], axis=1).argmax()]
    close(farthest, -HEIGHT * np.array(load) / LOAD)  # the fibres away from the load are stretched


def test_it_turns_with_the_twist_of_the_beams():
    beam = cantilever()
    twisted = ff.change_frame(beam, ff.Beam(twist=90), "F", source=ff.Beam())
    diagram = ff.beam_diagram(twisted, scale=2)
    assert "F_local MFZ" in diagram.point_data
    close(diagram.bounds[2:], (0, 0, 0, 2 * HEIGHT))
    assert not any("twist" in note for note in ff.describe(diagram).notes)
    assert any("twist" in note for note in ff.describe(ff.beam_diagram(beam)).notes)


def test_a_truss_shows_its_axial_force():
    close(ff.beam_diagram(cantilever((LOAD, 0, 0)))["F N"], LOAD)


def test_a_moment_that_changes_sign_crosses_the_beam_where_it_is_zero():
    beam = chain([(0, 0, 0), (LENGTH, 0, 0)])
    put(beam.point_data, "F", np.outer([30.0, -10], [0, 0, 0, 0, 1, 0]), FORCES)
    close(ff.beam_diagram(beam).area, (3 * HEIGHT + HEIGHT / 3) / 2, 1e-6)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"array": "G"}, "holds no beam forces"), ({"component": "MY"}, "Choose one of"), ({"scale": -1}, "positive")],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(ff.FrameError, match=cause):
        ff.beam_diagram(cantilever(), **arguments)


def test_a_mesh_without_beam_forces_is_refused():
    with pytest.raises(ff.FrameError, match="No field holds beam forces"):
        ff.beam_diagram(plate())


def test_the_filter_draws_code_asters_forces():
    mesh = ff.read(shared("med/beam-frames.rmed"))
    drawing = BeamDiagram(Component="N")
    drawing.SetInputDataObject(mesh)
    drawing.Update()
    axial = mesh.field_data["RESU____SIEF_ELGA"][:, 0]
    close(pv.wrap(drawing.GetOutputDataObject(0))["RESU____SIEF_ELGA N"].max(), np.nanmax(axial))
    assert drawing.GetReport().startswith("Drew N of 'RESU____SIEF_ELGA'")
