"""Files that CalculiX wrote, against the decks that they came from."""

import runpy

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes._frd import FrdFile, reader
from references import as_matrices, close
from support import names_of, solved

DECKS = runpy.run_path(str(solved("frd/solve.py")))
GRADIENT = DECKS["GRADIENT"]
STRAIN = (GRADIENT + GRADIENT.T) / 2
STRESS = 80e3 * np.trace(STRAIN) * np.eye(3) + 160e3 * STRAIN  # both of Lamé's constants are 80e3
EXTRAPOLATED = 1e-4  # the solver takes results to the nodes with weights of five digits
BOTH = pytest.mark.parametrize("name", ["every-type", "every-type-binary"])


def frd(name):
    return solved(f"frd/{name}.frd")


def mises(matrices):
    low, middle, high = np.moveaxis(np.linalg.eigvalsh(matrices), -1, 0)
    return np.sqrt(((high - low) ** 2 + (high - middle) ** 2 + (middle - low) ** 2) / 2)


@BOTH
def test_every_element_has_its_size_and_its_middle_nodes_on_vtks_edges(name):
    mesh = ff.read(frd(name))
    assert mesh.celltypes.tolist() == [12, 13, 10, 25, 26, 24, 5, 22, 9, 23, 3, 21]
    sizes = mesh.compute_cell_sizes()
    close(sizes["Volume"] + sizes["Area"] + sizes["Length"], [1, 1 / 2, 1 / 6] * 2 + [1 / 2, 1 / 2, 1, 1, 1, 1], 1e-6)
    for cell in mesh.cell:
        for edge in cell.edges if cell.dimension > 1 else [cell]:
            close(edge.points[2:], np.tile(edge.points[:2].mean(axis=0), (edge.n_points - 2, 1)), 1e-6)


@BOTH
def test_a_uniform_strain_is_at_the_right_nodes(name):
    mesh = ff.read(frd(name), step=0)
    solid = mesh["original_node_ids"] < 700
    assert solid.sum() == 63
    close(mesh["DISP"][solid], mesh.points[solid] @ GRADIENT.T, 1e-7)
    close(as_matrices(mesh["TOSTRAIN"][solid]), STRAIN, EXTRAPOLATED)
    close(as_matrices(mesh["STRESS"][solid]), STRESS, EXTRAPOLATED)
    assert names_of(mesh, "DISP") == ["D1", "D2", "D3"]
    assert names_of(mesh, "STRESS") == ["SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX"]


def test_derived_values_have_the_names_of_pyvistas_plug_in():
    mesh = ff.read(frd("every-type"), step=0)
    first = {name: mesh[name][0] for name in mesh.point_data}
    assert np.allclose([first[f"STRESS_PS{k}"] for k in (3, 2, 1)], np.linalg.eigvalsh(STRESS), EXTRAPOLATED)
    assert np.isclose(first["STRESS_Mises"], mises(STRESS), EXTRAPOLATED)
    assert np.isclose(first["STRESS_sgMises"], -mises(STRESS), EXTRAPOLATED)  # the trace is negative
    assert np.isclose(first["TOSTRAIN_Mises"], 2 / 3 * mises(STRAIN), EXTRAPOLATED)
    assert (mesh.active_scalars_name, mesh.point_data.active_vectors_name) == ("STRESS_Mises", "DISP")


@BOTH
def test_nodes_without_a_result_are_nan(name):
    mesh = ff.read(frd(name), step=1)
    assert mesh["original_node_ids"][np.isfinite(mesh["STRESS_Mises"])].tolist() == list(range(601, 611))
    assert np.isnan(mesh["DISP"][0]).all()


@BOTH
def test_materials_are_groups(name):
    mesh = ff.read(frd(name))
    assert mesh["material"].tolist() == [1] * 6 + [2] * 6
    assert mesh["original_element_ids"].tolist() == list(range(10, 130, 10))
    turned = ff.ByRegion(
        [(ff.Region(group=name), ff.Cartesian.from_angles(angle)) for name, angle in (("STEEL", 0), ("BRASS", 90))]
    )
    mesh.cell_data["force"] = np.tile([1.0, 0, 0], (12, 1))
    close(ff.change_frame(mesh, turned, "force", suffix="_2")["force_2"], [[1, 0, 0]] * 6 + [[0, -1, 0]] * 6, 1e-12)


def test_the_layers_of_a_shell_are_more_elements_than_the_header_counts():
    close(ff.read(frd("layers-binary")).compute_cell_sizes()["Volume"], [0.1, 0.2, 0.1], 1e-6)


def test_steps_are_chosen_by_index_or_time():
    path = frd("two-loads")
    assert ff.list_steps(path) == [(1.0, 0, 1), (2.0, 0, 2)]
    assert np.allclose(ff.read(path)["DISP"], 3 * ff.read(path, time=1)["DISP"], 2e-5, 1e-12)
    assert ff.read(path, order=2)["TimeValue"] == 2


def test_modes_of_one_frequency_stay_apart():
    path = frd("tube-modes")
    steps, modes = ff.list_steps(path), ff.read(path, step="all")
    assert [step.mode for step in steps] == [1, 2, 3, 4, 5, 6] and steps[0].time == steps[1].time == 911.4995604
    first, second = (mode["DISP"].ravel() / np.linalg.norm(mode["DISP"]) for mode in modes[:2])
    assert abs(first @ second) < 1e-3
    assert np.array_equal(ff.read(path, mode=2)["DISP"], modes[1]["DISP"])
    assert np.array_equal(ff.read(path, frequency=2683.55)["DISP"], modes[2]["DISP"])
    with pytest.raises(ff.FrameError, match="Several steps have the frequency"):
        ff.read(path, frequency=911.4995604)


def test_buckling_modes_count_from_the_first_factor():
    assert [step.mode for step in ff.list_steps(frd("vibrating-cube"))] == [1, 2, 0, 0, 0, 1, 2]


def test_records_of_twelve_values_agree_with_the_complex_stress():
    mesh = ff.read(frd("vibrating-cube"), frequency=2e5)
    stress = mesh["STRESS"] + 1j * mesh["STRESSI"]
    from_phases = mesh["PSTRESS"][:, :6] * np.exp(1j * np.radians(mesh["PSTRESS"][:, 6:]))
    assert np.abs(from_phases - stress).max() < 1e-4 * np.abs(stress).max()
    assert "PSTRESS_Mises" not in mesh.array_names

    cycle = np.exp(1j * np.linspace(0, np.pi, 2000))
    sampled = np.max([mises(as_matrices((stress * factor).real)) for factor in cycle], axis=0)
    assert np.allclose(mesh["STRESS_Mises_amplitude"], sampled, 1e-5)
    assert mesh.active_scalars_name == "STRESS_Mises_amplitude"


def test_only_the_chosen_fields_of_the_chosen_step_are_parsed(monkeypatch):
    parsed, table_rows = [], reader.table_rows
    monkeypatch.setattr(reader, "table_rows", lambda *given: parsed.append(given[2]) or table_rows(*given))
    mesh = ff.read(frd("vibrating-cube"), step=2, fields=["DISP", "STRESS_Mises"])
    assert set(mesh.point_data) == {"original_node_ids", "DISP", "DISPI", "STRESS_Mises"}
    assert sorted(parsed) == [3, 3, 6]


def test_a_field_that_is_not_there_is_told():
    with pytest.raises(ff.FrameError, match="no field 'U'.*'DISP'"):
        ff.read(frd("every-type"), fields="U")
    with pytest.warns(ff.FrameWarning, match="'TOSTRAIN' has no values at the chosen step"):
        ff.read(frd("every-type"), fields="TOSTRAIN")


def test_the_nodal_diameter_and_the_axis_are_field_data():
    mesh = ff.read(frd("cyclic-sector"), step=2)
    assert mesh["cyclic_nodal_diameter"] == 2
    close([mesh["cyclic_origin"][0], mesh["cyclic_axis"][0]], [[0, 0, 0], [0, 0, 1]], 0)
    assert "cyclic_nodal_diameter" not in ff.read(frd("tube-modes")).field_data


def test_steps_share_their_mesh_and_not_their_arrays():
    file = FrdFile(frd("every-type"))
    first, second = pv.wrap(file.read(0)), pv.wrap(file.read(1))
    assert np.shares_memory(first.points, second.points) and "TOSTRAIN" not in second.array_names
