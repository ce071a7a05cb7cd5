"""Combine Fields with several combinations, Extremes and Equivalents: what they give, show and report."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes import filters
from meshes import box
from pieces import with_gauss_points
from references import close, mises_of
from support import solved

PATH = solved("frd/load-cases.frd")
TEXT = "ULS = 1.35 1.5 0 0; wind = step 0 ± 1.5 step 2"


def updated(algorithm, *sources):
    for source in sources:
        algorithm.AddInputConnection(source.GetOutputPort())
    algorithm.Update()
    assert (algorithm.GetError(), algorithm.GetWarnings()) == ("", [])
    return pv.wrap(algorithm.GetOutputDataObject(0))


@pytest.fixture
def reader():
    return filters.FrdReader(FileName=PATH)


@pytest.fixture(scope="module")
def stresses():
    return np.array([step["STRESS"] for step in ff.read(PATH, [0, 1, 2, 3])], dtype=float)


def test_several_combinations_by_formula_or_by_table(reader, stresses, tmp_path):
    (tmp_path / "factors.csv").write_text(";step 0;step 1;step 2\nULS;1,35;1,5;\nwind;1;;+/-1,5\n")
    mises = mises_of(np.tensordot([[1.35, 1.5, 0], [1, 0, 1.5], [1, 0, -1.5]], stresses[:3], 1))
    for settings in ({"Formula": TEXT}, {"FactorTable": tmp_path / "factors.csv"}):
        combine = filters.CombineFields(**settings)
        out = updated(combine, reader)
        close(out.active_scalars, mises.max(axis=0), 1e-6)
        assert "3 combinations: 'ULS', 'wind (+)', 'wind (-)'" in combine.GetReport()
        combine.SetColourBy("Governing case")
        assert np.array_equal(updated(combine).active_scalars, mises.argmax(axis=0))


def test_the_report_says_what_was_summed_and_replaced(reader):
    combine = filters.CombineFields(Formula="1.35 step 0 + 1.5 step 1")
    updated(combine, reader)
    assert combine.GetReport().startswith("Summed 1.35 step 0 + 1.5 step 1.")
    assert "replace the input's 'DISP', 'STRESS'" in combine.GetReport()
    combine = filters.CombineFields(Terms=[ff.Term("DISP", 2, step=0), ff.Term("DISP", -1, step=1)])
    updated(combine, reader)
    assert combine.GetReport().startswith("Summed 2 DISP step 0 - 1 DISP step 1.")


@pytest.mark.parametrize(
    ("settings", "name"),
    [({}, "STRESS"), ({"NameTheResult": True}, "STRESS_combination"), ({"ResultName": "ULS"}, "STRESS_ULS")],
)
def test_result_name(reader, stresses, settings, name):
    close(updated(filters.CombineFields(Formula="0 2 0 0", **settings), reader)[name], 2 * stresses[1], 1e-6)
    assert updated(filters.CombineFields(Formula=TEXT, **settings), reader).active_scalars_name == f"{name}_mises_max"


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"FactorTable": "a.csv"}, "Both Formula and Factor Table"), ({"AddToResult": True}, "for one combination")],
)
def test_settings_that_do_not_go_together(reader, settings, message):
    combine = filters.CombineFields(Formula=TEXT, **settings)
    combine.SetInputConnection(reader.GetOutputPort())
    combine.Update()
    assert message in combine.GetError()


def test_extremes_of_all_steps_again_and_again(reader, stresses):
    search = filters.Extremes()
    close(updated(search, reader).active_scalars, mises_of(stresses).max(axis=0), 1e-6)
    search.SetColourBy("Governing case")
    assert np.array_equal(updated(search).active_scalars, mises_of(stresses).argmax(axis=0))
    search.SetArrays(["DISP"])
    assert updated(search).active_scalars_name == "DISP_size_max_case"
    assert search.GetReport().startswith("Found the extremes of 4 steps.")


def test_inputs_go_by_the_names_of_their_files(tmp_path):
    readers = []
    for name, scale in (("dead", 1), ("snow", -3)):
        mesh = box()
        mesh["U"] = scale * mesh.points
        ff.write(tmp_path / f"{name}.med", mesh)
        readers.append(filters.MedReader(FileName=tmp_path / f"{name}.med"))
    close(updated(filters.CombineFields(Formula="2 snow + dead"), *readers)["U"], -5 * box().points)
    assert list(updated(filters.Extremes(), *readers)["case_names"]) == ["dead", "snow"]


def test_the_governing_case_of_a_field_inside_cells():
    meshes = [with_gauss_points(box(), lambda points, k=k: np.sin(k * points)) for k in (1, 2, 3)]
    search = filters.Extremes(Arrays=["V_ELGA"], ColourBy="Governing case")
    for mesh in meshes:
        search.AddInputDataObject(0, mesh)
    sizes = np.linalg.norm([mesh.field_data["V_ELGA"] for mesh in meshes], axis=2)
    assert np.array_equal(updated(search).active_scalars, sizes.reshape(3, 27, 8).max(axis=2).argmax(axis=0))


def test_equivalents_show_the_von_mises_stress(reader, stresses):
    equivalents = filters.Equivalents()
    equivalents.SetInputConnection(reader.GetOutputPort())
    equivalents.UpdateTimeStep(reader.GetTimestepValues()[1])
    close(pv.wrap(equivalents.GetOutputDataObject(0)).active_scalars, mises_of(stresses[1]), 1e-6)
