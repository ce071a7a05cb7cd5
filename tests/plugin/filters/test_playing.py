"""A mode that plays: the points at each phase, against the closed form."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes.filters import AnimateMode, ChangeFrame, ExpandCyclic, ExpandMirror, MedReader
from meshes import plate
from references import close
from support import solved

SWING = 0.05  # of the model's diagonal


def at_phase(algorithm, degrees):
    algorithm.UpdateTimeStep(degrees)
    assert not algorithm.GetError()
    return pv.wrap(algorithm.GetOutputDataObject(0)).copy()


def playing(mesh, kind=AnimateMode, **settings):
    algorithm = kind(**settings)
    algorithm.SetInputDataObject(mesh)
    return algorithm


def bent(power=2):
    mesh = plate()
    mesh["U"] = np.outer((mesh.points[:, 0] / mesh.points[:, 0].max()) ** power, (0, 0, 1))
    return mesh


@pytest.mark.parametrize("degrees", [0, 60, 90, 180])
def test_a_real_mode_swings_as_a_cosine(degrees):
    mesh = bent()
    out = at_phase(playing(mesh, WarpScale=2), degrees)
    close(out.points - mesh.points, 2 * SWING * mesh.length * np.cos(np.radians(degrees)) * mesh["U"], 1e-6)
    close(out["U"], mesh["U"])


def test_a_complex_mode_shows_minus_its_imaginary_part_a_quarter_cycle_later():
    mesh = plate()
    mesh["U_real"], mesh["U_imag"] = np.tile([0.6, 0, 0], (mesh.n_points, 1)), np.tile([0, 0.8, 0], (mesh.n_points, 1))
    close(at_phase(playing(mesh), 90).points - mesh.points, -SWING * mesh.length * mesh["U_imag"], 1e-6)


def test_the_wave_of_a_wheel_travels_round_it():
    radius, angle, z = np.meshgrid([1.0, 1.5, 2], np.radians([0, 10, 20, 30]), [0, 0.5], indexing="ij")
    sector = pv.StructuredGrid(radius * np.cos(angle), radius * np.sin(angle), z)
    wave = (sector.points[:, 0] + 1j * sector.points[:, 1]) ** 2
    sector["U_real"], sector["U_imag"] = np.outer(wave.real, (0, 0, 1)), np.outer(wave.imag, (0, 0, 1))
    out = at_phase(playing(sector, ExpandCyclic, Animate=True), 50)
    expected = ((out.points[:, 0] + 1j * out.points[:, 1]) ** 2 * np.exp(1j * np.radians(50))).real
    close(out["U"][:, 2], expected, 1e-9)
    still = ff.expand_cyclic(sector, nodal_diameter=2)
    close(out.points[:, 2] - still.points[:, 2], SWING * still.length * expected / 4, 1e-6)


def test_the_chosen_step_plays_whatever_the_time(tmp_path):
    ff.write(tmp_path / "modes.med", [bent(1), bent(3)], times=[12.5, 40])
    reader, mode = MedReader(FileName=str(tmp_path / "modes.med")), AnimateMode(ModeStep="1: 40")
    mode.SetInputConnection(reader.GetOutputPort())
    close(at_phase(mode, 10)["U"], bent(3)["U"])
    mode.SetModeStep("2")
    mode.Update()
    assert "from 0 to 1" in mode.GetError()


def test_axes_after_an_animation_are_those_of_the_model_at_rest():
    mesh = bent()
    mode, change = playing(mesh, WarpScale=5), ChangeFrame(Frame="Spherical", Origin=(0, 0, -1))
    change.SetInputConnection(mode.GetOutputPort())
    close(at_phase(change, 30)["U_sph"], ff.change_frame(mesh, ff.Spherical((0, 0, -1)))["U_sph"], 1e-6)


def test_a_mesh_with_no_displacement_is_refused():
    mode = playing(plate())
    mode.Update()
    assert "named like a displacement" in mode.GetError()


def test_reactions_are_neither_shown_first_nor_taken_for_the_mode():
    mesh = plate()
    source = bent()  # in an old VTK, its arrays live no longer than it does
    mesh["RF"], mesh["U"] = np.tile([9.0, 0, 0], (mesh.n_points, 1)), np.array(source["U"])
    close(at_phase(playing(mesh), 0).points - mesh.points, SWING * mesh.length * mesh["U"], 1e-6)
    whole = at_phase(playing(pv.read(solved("bracket-half.vtu")), ExpandMirror), 0)
    assert whole.active_scalars_name.startswith("U_")
