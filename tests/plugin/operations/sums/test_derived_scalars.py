"""Von Mises stress and the like are worked out again, and properties are left alone. Warnings fail these tests."""

import numpy as np
import pytest
import pyvista as pv
from vtkmodules.vtkCommonCore import vtkDataArray

import femframes as ff
from femframes import filters
from meshes import box, plate
from pieces import at_points, sector, wave
from references import ASTER_ORDER, as_matrices, close, equivalents_of, mises_of
from support import ROOT, put, solved

DERIVED = ("S_Mises", "Tresca", "Principal", "S_PS3", "U magnitude")


def derived_of(mesh):
    mises, tresca, principal = equivalents_of(as_matrices(np.array(mesh["S"])))
    return dict(zip(DERIVED, (mises, tresca, principal[:, ::-1], principal[:, 2], np.linalg.norm(mesh["U"], axis=1))))


def loaded(seed, mesh=None):
    mesh, random = box() if mesh is None else mesh, np.random.default_rng(seed)
    mesh["U"], mesh["S"] = random.normal(size=(mesh.n_points, 3)), random.normal(size=(mesh.n_points, 6))
    mesh.point_data.update(derived_of(mesh))
    return mesh


def assert_derived(out):
    for name, values in derived_of(out).items():
        close(out[name], values, 1e-10)


def test_after_a_sum():
    first, second = loaded(0), loaded(1)
    out = ff.combine([first, second], "1.35 -1.5")
    close(out["S"], 1.35 * first["S"] - 1.5 * second["S"])
    assert_derived(out)
    close(ff.combine([first, second], "ULS = 1.35 -1.5")["S_Mises_ULS"], out["S_Mises"])
    close(ff.combine([first, second], "1.35 -1.5", arrays="S_Mises")["S_Mises"], out["S_Mises"])
    close(ff.combine(first, [("S", -2)], "S")["S_PS3"], -2 * first["Principal"][:, 2])


def test_after_a_sum_of_cases_in_the_names():
    mesh, cases = box(), {"G": loaded(0), "W": loaded(1)}
    for case, own in cases.items():
        mesh.point_data.update({f"{name}_{case}": own[name] for name in own.point_data})
    assert_derived(ff.combine(mesh, "G - 1.5 W"))


def test_our_own_equivalents_follow_too():
    mesh = box()
    mesh["S_G"], mesh["S_W"] = np.random.default_rng(0).normal(size=(2, mesh.n_points, 6))
    out = ff.combine(ff.equivalents(mesh), "G - W")
    for ending, values in zip(("mises", "tresca", "principal"), equivalents_of(as_matrices(mesh["S_G"] - mesh["S_W"]))):
        close(out[f"S_{ending}"], values)


def test_calculix_solves_the_combined_load_to_the_same():
    path = solved("frd/load-cases.frd")
    ours, solvers = ff.combine(path, "1.35 -1.5 0.9 0"), ff.read(path, 3)
    for name in ("DISP", "STRESS", "TOSTRAIN", "STRESS_Mises", "STRESS_PS1", "STRESS_PS3", "TOSTRAIN_Mises"):
        close(ours[name], solvers[name], 1e-5)
    close(ours["STRESS_Mises"], mises_of(np.array(solvers["STRESS"])), 1e-5)


def test_the_name_chooses_where_a_load_along_one_axis_makes_all_measures_alike(rng):
    meshes = [box(), box()]
    for column, mesh in enumerate(meshes):
        mesh["S"] = np.outer(1 + rng.random(64), np.eye(6)[column])
        mesh["von Mises"] = mesh["Tresca"] = mesh["S1"] = mesh["sigma_x_or_y"] = mesh["S"].sum(axis=1)
    out = ff.combine(meshes, "1 -1")
    first, second = meshes[0]["S1"], meshes[1]["S1"]
    close(out["von Mises"], np.sqrt(first**2 + first * second + second**2))
    close(out["Tresca"], first + second)
    close(out["S1"], first)
    close(out["sigma_x_or_y"], first - second)


def test_code_asters_equivalents(rng):
    def sieq(stress):
        mises, tresca, principal = equivalents_of(as_matrices(stress, ASTER_ORDER))
        return np.column_stack([mises, tresca, principal[:, ::-1], mises * np.sign(stress[:, :3].sum(axis=1))])

    mesh, stresses = box(), rng.normal(size=(2, 64, 6))
    for case, stress in zip(("G_______", "Q_______"), stresses):
        put(mesh.point_data, f"{case}SIGM_NOEU", stress, "SIXX SIYY SIZZ SIXY SIXZ SIYZ")
        put(mesh.point_data, f"{case}SIEQ_NOEU", sieq(stress), "VMIS TRESCA PRIN_1 PRIN_2 PRIN_3 VMIS_SG")
    close(ff.combine(mesh, "G - 2Q")["SIEQ_NOEU"], sieq(stresses[0] - 2 * stresses[1]))


def test_one_that_was_averaged_apart_from_its_tensor(rng):
    meshes = [loaded(0), loaded(1)]
    for mesh in meshes:
        mesh["S_Mises"] *= 1 + 0.05 * rng.random(64)
    out = ff.combine(meshes, "1 1")
    close(out["S_Mises"], mises_of(np.array(out["S"])))
    assert "averages" in str(ff.describe(out))


def test_one_that_is_of_another_tensor_is_not_made_up():
    meshes = [loaded(0), loaded(1)]
    for seed, mesh in enumerate(meshes, 5):
        solved = loaded(seed)  # in an old VTK, its arrays live no longer than it does
        mesh["S_Mises"] = np.array(solved["S_Mises"])
    with pytest.warns(ff.FrameWarning, match="do not add: 'S_Mises'"):
        assert "S_Mises" not in ff.combine(meshes, "1 1").array_names


def test_after_a_sum_of_complex_fields():
    path = ROOT / "examples" / "sector.frd"
    mode, out = ff.read(path), ff.combine([path, path], "1 1j")
    stress = (mode["STRESS"] + 1j * mode["STRESSI"]) * (1 + 1j)
    close(out["STRESS_Mises"], mises_of(np.array(stress.real)), 1e-6)
    close(out["STRESS_Mises_amplitude"], 2**0.5 * mode["STRESS_Mises_amplitude"], 1e-6)


def sections():
    return [loaded(seed, plate().translate((1, 0, 0))) for seed in range(3)]


def test_after_harmonics():
    assert_derived(ff.recombine(sections(), "0B 1S 2A", 35))
    assert_derived(ff.revolve(sections(), "0B 1S 2A", resolution=7))
    close(
        ff.recombine(sections(), "0B 1S 2A", [0, 35])["S_Mises_35"], ff.recombine(sections(), "0B 1S 2A", 35)["S_Mises"]
    )
    named = plate().translate((1, 0, 0))
    for harmonic, section in zip(("0_both", "1_sym", "2_anti"), sections()):
        named.point_data.update({f"{name}_{harmonic}": section[name] for name in ("U", "S", "S_Mises", "Tresca")})
    body = ff.revolve(named, resolution=7)
    close(body["S_Mises"], mises_of(np.array(body["S"])))


def test_while_the_angle_is_animated():
    recombine = filters.RecombineHarmonics(Series="0B 1S 2A")
    for section in sections():
        recombine.AddInputDataObject(0, section)
    for angle in (0, 40):
        recombine.SetAngle(angle)
        recombine.Update()
        assert_derived(pv.wrap(recombine.GetOutputDataObject(0)))


def test_the_envelope_has_the_worst_von_mises_stress():
    angles = np.arange(0, 360, 8)
    states = ff.recombine(sections(), "0B 1S 2A", angles)
    mises, _, principal = equivalents_of(as_matrices(np.array([states[f"S_{angle}"] for angle in angles])))
    out = ff.envelope(sections(), "0B 1S 2A", angle_step=8)
    close(out["S_mises_max"], mises.max(axis=0))
    close(out["S_mises_max_angle"], angles[mises.argmax(axis=0)])
    close(out["S_PS3_min"], principal[..., 2].min(axis=0))


@pytest.mark.parametrize("antisymmetric", [False, True])
def test_after_a_mirror(antisymmetric):
    half = loaded(0, box(origin=(1, 0, 0)))
    whole = ff.expand_mirror(half, (0, 0, 0), (1, 0, 0), antisymmetric=antisymmetric)
    assert_derived(whole)
    image = at_points(whole, "S_PS3", half.points * (-1, 1, 1))
    close(image, -half["Principal"][:, 2] if antisymmetric else half["S_PS3"])


def test_after_a_wheel_whose_sectors_alternate():
    mesh = sector(8)
    mesh["U"], mesh["S"] = (np.real(values) for values in wave(mesh.points, 4)[:2])
    mesh.point_data.update(derived_of(mesh))
    assert_derived(ff.expand_cyclic(mesh, nodal_diameter=4))


def test_after_a_wheel_of_calculix():
    mode = ff.read(ROOT / "examples" / "sector.frd")
    wheel = ff.expand_cyclic(mode, phase=20)
    mises, _, principal = equivalents_of(as_matrices(np.array(wheel["STRESS"])))
    close(wheel["STRESS_Mises"], mises, 1e-6)
    close(np.column_stack([wheel[f"STRESS_PS{rank}"] for rank in "123"]), principal, 1e-6)
    close(wheel["STRESS_Mises_amplitude"].max(), mode["STRESS_Mises_amplitude"].max())
    assert "STRESSI_PS1" not in wheel.array_names
    close(ff.expand_cyclic(mode, phase=20, arrays="STRESS_PS1")["STRESS_PS1"], principal[:, 0], 1e-6)


@pytest.mark.parametrize(
    "name", ["E", "t", "T0", "h", "nu", "fy", "yield_stress", "Young's modulus", "alpha", "SECTION"]
)
def test_a_property_is_never_factored_or_negated(name):
    meshes = [loaded(seed, box(origin=(1, 0, 0))) for seed in range(2)]
    for mesh in meshes:
        mesh.cell_data[name] = np.full(27, 210000.0)
    close(ff.combine(meshes, "1.35 1.5")[name], 210000)
    assert f"{name}_max" not in ff.extremes(meshes, "1 1; 1 -1").array_names
    close(ff.expand_mirror(meshes[0], (0, 0, 0), (1, 0, 0), antisymmetric=True)[name], 210000)
    close(ff.combine(meshes, "1.35 1.5", arrays=name)[name], 598500)


def test_a_short_name_that_differs_between_the_terms_adds():
    meshes = [loaded(0), loaded(1)]
    meshes[0]["T"], meshes[1]["T"] = np.full(64, 20.0), np.full(64, 50.0)
    close(ff.combine(meshes, "1 2")["T"], 120)


def test_terms_are_compared_at_every_sample():
    meshes = [loaded(seed, plate(60, 60)) for seed in range(2)]
    for mesh in meshes:
        mesh.cell_data["thickness"] = np.full(3600, 2.0)
    meshes[1]["thickness"][1801] = 5
    with pytest.warns(ff.FrameWarning, match="differ between the terms: 'thickness'"):
        ff.combine(meshes, "1 1")


@pytest.mark.parametrize("operation", [lambda meshes: ff.combine(meshes, "1 1"), ff.extremes])
def test_known_units_must_agree(operation):
    def in_units(*units):
        meshes = [loaded(0), loaded(1)]
        for mesh, unit in zip(meshes, units):
            mesh.GetPointData().GetArray("S").GetInformation().Set(vtkDataArray.UNITS_LABEL(), unit)
        return meshes

    with pytest.raises(ff.FrameError, match="'S' is in MPa in one term, and 'S' in Pa"):
        operation(in_units("Pa", "MPa"))
    operation(in_units("N/mm²", "MPa"))


def test_a_graded_thickness_under_a_single_load():
    half = loaded(0, box(origin=(1, 0, 0)))
    half.cell_data["t"] = np.linspace(1, 2, 27)
    assert ff.expand_mirror(half, (0, 0, 0), (1, 0, 0), antisymmetric=True)["t"].min() == 1
    with pytest.warns(ff.FrameWarning, match="seem to be properties: 't'"):
        close(ff.combine(half, "1.35")["t"], half["t"])


def test_multiples_of_von_mises_stress():
    meshes = [loaded(0), loaded(1)]
    for mesh in meshes:
        mesh["comparison"], mesh["usage"] = mesh["S_Mises"] / 1e6, mesh["S_Mises"] / 355
        mesh["hydro"] = -mesh["S"][:, :3].mean(axis=1)
    with pytest.warns(ff.FrameWarning, match=r"do not add: 'usage'\."):
        out = ff.combine(meshes, "1 -1")
    close(out["comparison"], mises_of(out["S"]) / 1e6)
    close(out["hydro"], -out["S"][:, :3].mean(axis=1))
