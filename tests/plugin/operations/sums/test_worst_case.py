"""Extremes over combinations, steps and files, against brute force."""

import gc
import weakref

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes._operations.sums import Sources
from meshes import box, chain
from pieces import with_gauss_points
from references import as_matrices, close, equivalents_of, mises_of
from support import gained, names_of, put, shared, solved

FACTORS = np.array([[1.35, 1.5, 0], [1, 0, 1.5], [1, 0, -1.5]])
TEXT = "ULS = 1.35 G + 1.5 Q; wind = G ± 1.5 W"


def loaded(seed):
    mesh, random = box(), np.random.default_rng(seed)
    mesh["U"], mesh["T"] = random.normal(size=(64, 3)), random.normal(size=64)
    mesh.cell_data["S"], mesh.cell_data["thickness"] = random.normal(size=(27, 6)), np.full(27, 2.0)
    return mesh


@pytest.fixture
def cases():
    return {case: loaded(seed) for seed, case in enumerate("GQW")}


def in_one_mesh(cases):
    mesh = box()
    for case, own in cases.items():
        for name in "UST":
            mesh[f"{name}_{case}"] = own[name]
    return mesh


def assert_brute_force(out, meshes, factors):
    states = {name: np.tensordot(factors, [mesh[name] for mesh in meshes], 1) for name in "UST"}
    mises, tresca, _ = equivalents_of(as_matrices(states["S"]))
    for name, values in {
        **states,
        "S_mises": mises,
        "S_tresca": tresca,
        "U_size": np.linalg.norm(states["U"], axis=2),
    }.items():
        close(out[f"{name}_max"], values.max(axis=0))
        assert np.array_equal(out[f"{name}_max_case"], values.argmax(axis=0))
    for name, values in states.items():
        close(out[f"{name}_min"], values.min(axis=0))
        assert np.array_equal(out[f"{name}_min_case"], values.argmin(axis=0))
    assert "thickness_max" not in out.array_names


@pytest.mark.parametrize("seed", range(6))
def test_random_formulas(cases, seed):
    random = np.random.default_rng(seed)
    factors = random.uniform(0.1, 2, (9, 3)).round(3) * random.choice([-1, 1], (9, 3))
    factors[np.arange(9), random.integers(3, size=9)] *= random.integers(2, size=9)
    lines = ["".join(f"{factor:+}*{case}" for factor, case in zip(row, "GQW") if factor) for row in factors]
    assert_brute_force(
        ff.extremes(in_one_mesh(cases) if seed % 2 else cases, "\n".join(lines)), cases.values(), factors
    )


def test_every_way_to_give_cases_and_combinations(cases, tmp_path):
    table = tmp_path / "factors.csv"
    table.write_text("Name,G,Q,W\nULS,1.35,1.5,\nwind,1,,±1.5\n", encoding="utf-8")
    for case, mesh in cases.items():
        mesh.save(tmp_path / f"{case}.vtu")
    ff.write(tmp_path / "steps.med", list(cases.values()))
    for mesh, combinations in (
        (cases, TEXT),
        (in_one_mesh(cases), {"ULS": [("G", 1.35), ("Q", 1.5)], "wind": "g +/- 1,5w"}),
        ([tmp_path / f"{case}.vtu" for case in "WGQ"], table),
        (in_one_mesh(cases), str(table)),
        (tmp_path / "steps.med", "ULS: 1.35 1.5 0\nwind: step 0 ± 1.5 step 2"),
    ):
        out = ff.extremes(mesh, combinations)
        assert_brute_force(out, cases.values(), FACTORS)
        assert list(out["case_names"]) == ["ULS", "wind (+)", "wind (-)"]


def test_the_steps_meshes_or_cases_themselves(cases, tmp_path):
    ff.write(tmp_path / "steps.med", list(cases.values()))
    for mesh, names in (
        (cases, ["G", "Q", "W"]),
        (in_one_mesh(cases), ["G", "Q", "W"]),
        (list(cases.values()), ["input 0", "input 1", "input 2"]),
        (tmp_path / "steps.med", ["step 0", "step 1", "step 2"]),
    ):
        out = ff.extremes(mesh)
        assert_brute_force(out, cases.values(), np.eye(3))
        assert list(out["case_names"]) == names


def test_steps_are_not_kept():
    alive, counts = [], []

    def read(origin):
        gc.collect()
        counts.append(sum(reference() is not None for reference in alive))
        alive.append(weakref.ref(mesh := loaded(origin.step)))
        return mesh

    ff.extremes(Sources((8,), read))
    assert max(counts) <= 2


def test_results_are_never_turned_and_survive_a_file(cases, tmp_path):
    out = ff.extremes(in_one_mesh(cases), TEXT)
    for suffix in ("vtu", "med"):
        ff.write(tmp_path / f"out.{suffix}", out)
        again = ff.read(tmp_path / f"out.{suffix}")
        assert list(again["case_names"]) == ["ULS", "wind (+)", "wind (-)"]
        assert not [name for name in gained(ff.change_frame(again, ff.Cylindrical()), again) if "_m" in name]
        assert np.array_equal(again["S_max_case"], out["S_max_case"])


def test_in_a_local_frame(cases):
    local = {case: ff.change_frame(mesh, ff.Cylindrical(), "S") for case, mesh in cases.items()}
    out = ff.extremes(local, TEXT, arrays="S_cyl")
    close(out["S_cyl_max"], np.tensordot(FACTORS, [mesh["S_cyl"] for mesh in local.values()], 1).max(axis=0))
    assert names_of(out, "S_cyl_max")[:3] == ["RR", "TT", "ZZ"]


@pytest.mark.parametrize("components", ["N VY VZ MT MFY MFZ", "NXX NYY NXY MXX MYY MXY QX QY"])
@pytest.mark.parametrize("text", [TEXT, None])
def test_the_forces_that_go_with_an_extreme(rng, components, text):
    names = components.split()
    forces, meshes = (
        rng.normal(size=(3, 4, len(names))),
        {case: chain(np.eye(5, 3).cumsum(axis=0) + np.arange(5)[:, None]) for case in "GQW"},
    )
    for mesh, own in zip(meshes.values(), forces):
        put(mesh.cell_data, "F", own, components)
    out, states = ff.extremes(meshes, text), np.tensordot(FACTORS, forces, 1) if text else forces
    for column, name in enumerate(names):
        close(out[f"F_at_max_{name}"], states[states[..., column].argmax(axis=0), np.arange(4)])
        close(out[f"F_at_min_{name}"], states[states[..., column].argmin(axis=0), np.arange(4)])


def test_gauss_points_and_the_case_of_each_cells_peak():
    meshes = [with_gauss_points(box(), lambda points, k=k: np.sin(k * points)) for k in (1, 2, 3)]
    out = ff.extremes(meshes, arrays="V_ELGA")
    sizes = np.linalg.norm([mesh.field_data["V_ELGA"] for mesh in meshes], axis=2)
    close(ff.gauss_points(out)["V_ELGA_size_max"], sizes.max(axis=0))
    by_cell = sizes.reshape(3, 27, 8).max(axis=2)
    close(out["V_ELGA_size_max_peak"], by_cell.max(axis=0))
    assert np.array_equal(out["V_ELGA_size_max_peak_case"], by_cell.argmax(axis=0))


def test_blocks(cases):
    out = ff.extremes({case: pv.MultiBlock({"a": mesh, "bare": box()}) for case, mesh in cases.items()}, TEXT)
    assert_brute_force(out["a"], cases.values(), FACTORS)


def test_calculix_with_its_derived_scalars():
    path = solved("frd/load-cases.frd")
    out, (weight, *_, combined) = ff.extremes(path, "G = step 0; ULS = 1.35 -1.5 0.9 0"), ff.read(path, [0, 1, 2, 3])
    both = np.array([weight["STRESS"], combined["STRESS"]])
    close(out["STRESS_mises_max"], mises_of(both).max(axis=0), 1e-5)
    close(out["STRESS_PS3_min"], np.minimum(weight["STRESS_PS3"], combined["STRESS_PS3"]), 1e-5)
    assert f"'STRESS_mises_max' reaches {out['STRESS_mises_max'].max():.5g}, in 'ULS'" in str(ff.describe(out))


def test_a_second_search_leaves_no_cases_of_the_first(cases):
    first = ff.extremes(in_one_mesh(cases), TEXT)
    second = ff.extremes(first, "G; -G", arrays="U")
    assert ("U_max_case" in second.array_names, "S_max_case" in second.array_names) == (True, False)
    assert list(first["case_names"]) == ["ULS", "wind (+)", "wind (-)"]


def test_a_field_that_some_steps_lack(cases):
    del cases["Q"].point_data["T"]
    with pytest.warns(ff.FrameWarning, match="lack 'T'"):
        close(ff.extremes(cases)["T_max"], np.maximum(cases["G"]["T"], cases["W"]["T"]))


@pytest.mark.parametrize(
    ("combinations", "message"),
    [
        ("G; G + Snow", "no case .* 'Snow'.*'G', 'Q', 'W'"),
        ({"a": "G", "b": "G +"}, "In the combination 'b'"),
        ({}, "No combinations"),
        ("absent.csv", "cannot be read"),
    ],
)
def test_bad_combinations(cases, combinations, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.extremes(in_one_mesh(cases), combinations)


def test_nothing_to_compare():
    with pytest.raises(ff.FrameError, match="nothing to compare"):
        ff.extremes(loaded(0))
    with pytest.raises(ff.FrameError, match="Input 1 is not the same mesh"):
        ff.extremes([loaded(0), loaded(1).translate((1, 0, 0))])
    with pytest.raises(ff.FrameError, match="stands for 2 combinations.*extremes"):
        ff.combine([loaded(0), loaded(1)], "1 ±1")


def test_a_first_step_of_zeros_has_no_frame_of_its_own():
    path, name = shared("med/pipes.rmed"), "RESU____SIEQ_ELGA"
    close(ff.extremes(path).field_data[f"{name}_max"][:, 0], ff.read(path, 1).field_data[name][:, 0])


def test_the_names_of_the_cases_go_with_the_results():
    out = ff.extremes(
        [with_gauss_points(loaded(k), lambda points, k=k: np.sin(k * points)) for k in (1, 2)], arrays="T"
    )
    for later in (ff.gauss_points(out), ff.element_nodes(out), ff.expand_mirror(out, (0, 0, 0), (1, 0, 0))):
        assert list(later["case_names"]) == ["input 0", "input 1"]
