"""Combinations and harmonics of all the fields at once."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes import Harmonic, Term
from meshes import box, grid, plate, volumes
from pieces import at_points, same_places, with_gauss_points
from references import close
from support import gained, names_of, put, shared, solved


def loaded(seed, mesh=None, prefix="", names=("U", "S", "T")):
    mesh, rng = box() if mesh is None else mesh, np.random.default_rng(seed)
    put(mesh.point_data, prefix + names[0], rng.normal(size=(mesh.n_points, 3)), "DX DY DZ")
    put(mesh.cell_data, prefix + names[1], rng.normal(size=(mesh.n_cells, 6)), "XX YY ZZ XY XZ YZ")
    mesh.point_data[prefix + names[2]] = rng.normal(size=mesh.n_points)
    mesh.cell_data["thickness"], mesh.cell_data["part"] = np.full(mesh.n_cells, 2.0), np.arange(mesh.n_cells)
    return mesh


def assert_sum(out, meshes, factors, names="UST"):
    for name in names:
        close(out[name], sum(factor * mesh[name] for mesh, factor in zip(meshes, factors)))
    assert np.array_equal(out["thickness"], meshes[0]["thickness"])
    assert np.array_equal(out["part"], meshes[0]["part"])


@pytest.mark.parametrize(
    "terms",
    [
        [Term(None, 1.35, input=0), Term(None, -1.5, input=1)],
        [(None, 1.35), (None, -1.5)],
        "1.35 -1.5",
        "1.35, -1.5",
        "-1.5*input 1+1.35 input0",
    ],
    ids=str,
)
def test_over_inputs_and_again(terms):
    meshes = [loaded(0), loaded(1)]
    out = ff.combine(meshes, terms)
    assert_sum(out, meshes, (1.35, -1.5))
    assert (set(out.array_names) - {"femframes_record"}, names_of(out, "S")[4]) == (set(meshes[0].array_names), "XZ")
    assert_sum(ff.combine([out, meshes[1]], "2 3"), meshes, (2.7, 0))
    close(ff.combine(meshes, terms, "ULS")["S_ULS"], out["S"])


@pytest.mark.parametrize(
    "terms", ["2 0 3", "2 step 0 + 3 step -1", [Term(None, 2, step=0), Term(None, 3, step=2)]], ids=str
)
def test_over_the_steps_of_a_file(tmp_path, terms):
    steps = [loaded(seed) for seed in range(3)]
    ff.write(tmp_path / "a.med", steps)
    assert_sum(ff.combine(tmp_path / "a.med", terms), steps, (2, 0, 3))


ASTER = ("DEPL", "SIEF_ELEM", "TEMP")


def test_over_code_asters_cases(tmp_path):
    mesh = loaded(1, loaded(0, prefix="G_______", names=ASTER), "WIND____", ASTER)
    ff.write(path := tmp_path / "a.rmed", mesh)
    apart = [ff.read(path, case=case) for case in ("G", "WIND")]
    for out in (
        ff.combine(mesh, "1.35 G + 1.5 WIND"),
        ff.combine(path, [("G", 1.35), ("WIND", 1.5)]),
        ff.combine(apart, "1.35 1.5"),
    ):
        for name in ASTER:
            close(out[name], 1.35 * mesh[f"G_______{name}"] + 1.5 * mesh[f"WIND____{name}"])
        close(out["G_______DEPL"], mesh["G_______DEPL"])
    again = ff.combine(ff.combine(mesh, "1.35 G + 1.5 WIND", "ULS"), "ULS - 1.5 WIND")
    close(again["DEPL"], 1.35 * mesh["G_______DEPL"])
    with pytest.raises(ff.FrameError, match="no numeric array 'Q'.*cases 'G', 'WIND'"):
        ff.combine(mesh, "G + Q")


def test_over_cases_in_the_names():
    mesh = pv.read(solved("bracket-whole.vtu"))
    out = ff.combine(mesh, "2 sym - anti")
    assert gained(out, mesh) == {"U", "S", "RF"}
    close(out["RF"], 2 * mesh["RF_sym"] - mesh["RF_anti"])
    assert gained(ff.combine(mesh, "2 sym - anti", arrays="U"), mesh) == {"U"}


@pytest.mark.parametrize(
    "name",
    [
        "von Mises",
        "S_Mises",
        "vonMisesStress",
        "S_Principal",
        "sigma_max",
        "U magnitude",
        "PEEQ",
        "strain energy",
        "RESU____SIEQ_NOEU",
        *("USUM", "S1", "sigma_3", "Smax", "seq", "SED", "FOS", "Total Deformation"),
    ],
)
def test_what_does_not_add_is_left_out(name):
    meshes = [loaded(0), loaded(1)]
    for mesh in meshes:
        mesh.point_data[name] = np.abs(mesh["T"])
    with pytest.warns(ff.FrameWarning, match=f"Left out, since they do not add: '{name}'"):
        out = ff.combine(meshes, "1 1")
    assert name not in out.array_names
    with pytest.warns(ff.FrameWarning, match="do not add"):
        ff.combine(meshes, [(name, 1), (name, 1)])


@pytest.mark.parametrize("name", ["travel", "tension", "compression", "comparison"])
def test_what_does_not_add_is_known_by_its_values_too(name):
    meshes = [loaded(0), loaded(1)]

    def measures(mesh):
        xx, yy, zz, xy, xz, yz = mesh["S"].T
        principal = np.linalg.eigvalsh(np.transpose([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]))
        return {
            "travel": np.linalg.norm(mesh["U"], axis=1),
            "tension": principal[:, 2],
            "compression": principal[:, 0],
            "comparison": np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (xy**2 + yz**2 + xz**2)),
        }

    for mesh in meshes:
        mesh[name] = measures(mesh)[name].astype(np.float32)
    total = ff.combine(meshes, "1 1")
    close(total[name], measures(total)[name], 1e-6)
    out = ff.combine(meshes, "1 1", hints=[ff.Field(name, kind="scalar")])
    close(out[name], meshes[0][name] + meshes[1][name], 1e-6)


def test_an_equivalent_of_a_strain_with_engineering_shear_is_worked_out_again():
    def largest(mesh):
        xx, yy, zz, xy, xz, yz = (mesh["S"] / [1, 1, 1, 2, 2, 2]).T
        return np.linalg.eigvalsh(np.transpose([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]))[:, 2]

    meshes = [loaded(0), loaded(1)]
    for mesh in meshes:
        mesh["comparison"] = largest(mesh)
    total = ff.combine(meshes, "1 1", hints=[ff.Field("S", shear="engineering")])
    close(total["comparison"], largest(total))


def test_a_component_adds_though_it_is_the_magnitude():
    mesh = loaded(0)
    mesh["sag"] = np.abs(mesh["T"])
    mesh["U"] = np.outer(mesh["sag"], (0, 0, -1))
    close(ff.combine([mesh, mesh], "1 -3")["sag"], -2 * mesh["sag"])


def test_what_is_missing_stale_constant_or_in_another_frame(tmp_path):
    first, second = loaded(0), loaded(1)
    first["V"] = first["U"] * 2
    first["k"] = second["k"] = np.ones(64)
    turned = ff.change_frame(second, ff.Cylindrical(), "S", suffix="")
    with pytest.warns(ff.FrameWarning) as caught:
        out = ff.combine([first, turned], "1 2")
    said = " ".join(str(one.message) for one in caught)
    assert all(text in said for text in ("not every term has them: 'V'", "'S' is in Cylindrical"))
    assert not {"V", "S"} & set(out.array_names)
    close(out["k"], 1)
    close(ff.combine([first, second], "1 2", arrays="k")["k"], 3)
    assert "U" not in ff.combine([first, second], "1 2", arrays="k").array_names
    ff.write(tmp_path / "a.med", [first, second])
    with pytest.warns(ff.FrameWarning) as caught:
        assert "V" not in ff.combine(tmp_path / "a.med", "1 2").array_names
    assert any("no values of their own at some of the steps: 'V'" in str(one.message) for one in caught)


def test_local_split_complex_and_gauss_point_fields():
    meshes = [with_gauss_points(loaded(seed), lambda points, seed=seed: points + seed) for seed in (1, 2)]
    for mesh in meshes:
        mesh["flux_x"], mesh["flux_y"], mesh["flux_z"] = mesh["U"].T * 3
    local = [
        ff.change_frame(ff.combine(mesh, [("U", 1j)], "C"), ff.Cylindrical(), ["S", "V_ELGA"], suffix="")
        for mesh in meshes
    ]
    out = ff.change_frame(ff.combine(local, "1 2"), ff.Global(), suffix="")
    assert_sum(out, meshes, (1, 2))
    close(out["C_imag"], out["U"])
    close(out["flux"], 3 * out["U"])
    assert "flux_x" not in out.array_names
    close(ff.gauss_points(out)["V_ELGA"], 3 * ff.gauss_points(out).points + 5)


def test_unlike_fields():
    mesh = box()
    mesh["displacement"] = mesh["reaction"] = mesh["U_load1"] = np.ones((64, 3))
    with pytest.warns(ff.FrameWarning, match="Unlike.*displacement 'displacement' and the force 'reaction'"):
        ff.combine(mesh, ["displacement", "reaction"])
    ff.combine(mesh, "displacement + U_load1")
    ff.combine(mesh, [ff.Field("displacement", "vector"), ff.Field("reaction", "vector")])


def test_a_real_code_aster_result():
    mesh = ff.read(shared("med/shell-cantilever.rmed"))
    out = ff.combine([mesh, mesh], "1 2")
    for name in ("result__DEPL", "result__EFGE_NOEU", "result__SIEF_ELGA"):
        close(out[name], 3 * mesh[name])


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ("1,350 U", "ambiguous"),
        ("U T", "not understood at 'T'"),
        ("1.35 +", "not understood"),
        ("__import__('os')", "not understood"),
        ("", "not understood"),
        ("1 2 3", "3 items, for 2 inputs"),
        ("U input 0 + input 1", "Name arrays in all terms, or in none"),
        ([Term(None)], "inputs 0, 1.*`input`"),
    ],
)
def test_bad_terms(terms, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.combine([loaded(0), loaded(1)], terms)


def ring():
    return plate().translate((1, 0, 0))


def test_harmonics_in_one_line(tmp_path):
    steps = [loaded(seed, ring()) for seed in range(4)]
    ff.write(tmp_path / "a.med", steps)
    kinds = [(0, "both"), (1, "symmetric"), (1, "antisymmetric"), (2, "symmetric")]
    for source in (steps, tmp_path / "a.med"):
        body, section = ff.revolve(source, "0B 1S 1A 2S", resolution=9), ff.recombine(source, "0b,1sym, 1a 2S", 25)
        worst = ff.envelope(source, "0T 1S 1A 2S")
        for name in "UST":
            one = [Harmonic(name, *kind, input=k) for k, kind in enumerate(kinds)]
            close(body[name], ff.revolve(steps, one, resolution=9)["revolved"])
            close(section[name], ff.recombine(steps, one, 25)["recombined"])
            close(worst[f"{name}_max"], ff.envelope(steps, one)["envelope_max"])
        close(np.append(body["thickness"], section["thickness"]), 2)
    close(ff.recombine(steps, "- 1S*2 - -", 60)["T"], steps[1]["T"])
    close(ff.recombine(steps, "input3:2S", 90)["T"], -steps[3]["T"])
    for text, message in (("0S 1S", "2 items, for 4 inputs"), ("0S 1X", "at '1X'"), ("U:0S 1S", "at '1S'")):
        with pytest.raises(ff.FrameError, match=message):
            ff.revolve(steps, text)


@pytest.mark.parametrize("find", [ff.find_harmonics, lambda mesh: ""], ids=["found", "by default"])
def test_calculix_cone_with_no_harmonic_typed(find):
    section, expected = (pv.read(solved(f"cone-{name}.vtu")) for name in ("section", "body"))
    body = ff.revolve(section, find(section), resolution=24)
    assert (set(body.point_data), body.n_cells) == ({"U", "S"}, expected.n_cells)
    for name in "US":
        close(at_points(body, name, expected.points), expected[name], 1e-9)
    in_plane = same_places(section.points, expected.points, 1e-9)
    close(ff.recombine(section, find(section), 0)["S"], expected["S"][in_plane], 1e-9)


def test_harmonics_in_names():
    mesh = ring()
    for name in ("U_0_both", "U_n12_ANTI", "U3S", "T_sym_2", "strain3_sym", "bolt_1A", "mises_1_sym", "mises_2_sym"):
        mesh[name] = np.ones(20)
    with pytest.warns(ff.FrameWarning, match="do not add: 'mises'"):
        found = ff.find_harmonics(mesh)
    assert {name: [(one.order, one.kind[0]) for one in items] for name, items in found.items()} == {
        "U": [(0, "b"), (3, "s"), (12, "a")],
        "T": [(2, "s")],
        "strain": [(3, "s")],
    }
    with pytest.raises(ff.FrameError, match="No array is named like"):
        ff.recombine(ring(), ff.find_harmonics(ring()), 0)


@pytest.mark.parametrize(
    ("radial", "axial", "axis"), [(0, 1, None), (1, 0, "x"), (0, 2, None), (1, 2, None), (2, 0, "X"), (2, 1, (0, 1, 0))]
)
def test_a_section_about_any_axis(radial, axial, axis):
    def twisted(points):
        return np.cross(np.eye(3)[axial], points) * points[:, [axial]] + points

    mesh = plate()
    mesh.points = mesh.points[:, :2] @ np.eye(3)[[radial, axial]]
    put(mesh.point_data, "U", np.hstack([twisted(mesh.points)] * 2), "DX DY DZ DRX DRY DRZ")
    mesh["von Mises"] = mesh.points[:, radial]
    body = ff.revolve(mesh, axis=axis, resolution=8)
    close(body["U"], np.hstack([twisted(body.points)] * 2))
    close(body["von Mises"], np.linalg.norm(np.delete(body.points, axial, axis=1), axis=1))
    close(volumes(body).sum(), 4 * np.sin(np.pi / 4))
    assert volumes(body).min() > 0
    mesh["V"] = np.tile(1.0 - np.eye(3)[axial], (20, 1))  # a translation along the section's radius
    body = ff.revolve(mesh, [Harmonic("V", 1)], "V", axis=axis, angle=90, resolution=3, components="cylindrical")
    close(ff.change_frame(body, ff.Global())["V_global"], np.eye(3)[radial])
    assert body.points.min() == 0
    section = ff.recombine(mesh, [Harmonic("V", 1)], 90, "W", axis=axis)
    assert dict(zip(names_of(section, "W"), section["W"][5])) == {"R": 0, "Z": 0, "T": -1}
    close(ff.change_frame(section, ff.Global(), "W")["W_global"], -np.eye(3)[3 - radial - axial])
    close(ff.recombine(section, [Harmonic("W", 0, "both")], 0, "W", axis=axis)["W"], section["W"])


def test_two_columns_on_a_section_out_of_the_xy_plane():
    mesh = ring()
    mesh.points, mesh["U"] = mesh.points[:, [0, 2, 1]], np.tile([0.0, 1], (20, 1))
    with pytest.warns(ff.FrameWarning, match="Left out: 'U'.*components='R Z'"):
        ff.revolve(mesh)
    close(ff.revolve(mesh, hints=[ff.Field("U", components="R Z")])["U"], [0, 0, 1])


@pytest.mark.parametrize(
    ("kind", "size", "degrees"),
    [(69, 3, 0), (69, 7, 0), (69, 10, 0), (69, 28, 0), (70, 9, 0), (70, 25, 0), (70, 12, (2, 3, 0)), (68, 5, 0)],
)
def test_lagrange_cells(kind, size, degrees):
    mesh = grid(np.zeros((size, 3)), (kind, range(size)))
    if degrees:
        mesh.cell_data["HigherOrderDegrees"] = np.array([degrees], dtype=float)
        mesh.GetCellData().SetHigherOrderDegrees(mesh.GetCellData().GetArray("HigherOrderDegrees"))
    mesh.points = np.reshape(mesh.GetCell(0).GetParametricCoords(), (-1, 3))
    mesh["U"] = mesh.points**2 * (0, 1, 0)
    body = ff.revolve(mesh, resolution=4)
    close(body["U"], body.points**2 * (0, 1, 0))
    assert len(np.unique(body.cell_connectivity)) == body.n_points
    close(body.area if kind == 68 else volumes(body).sum(), {68: 2, 69: 4 / 6, 70: 2}[kind], 1e-6)
    assert kind == 68 or volumes(body).min() > 0


def test_a_guess_is_told_unless_the_array_is_named():
    mesh = plate()
    mesh["foo"] = mesh.points
    for operation in (ff.revolve, lambda mesh, **options: ff.expand_cyclic(mesh, 4, (0, 0), (0, 0, 1), **options)):
        with pytest.warns(ff.FrameWarning, match="Guessed from their width alone: 'foo'"):
            operation(mesh)
        close(operation(mesh, arrays="foo")["foo"], operation(mesh, arrays="foo").points)


def test_a_property_that_differs_between_the_terms():
    first, second = loaded(0), loaded(1)
    first["angle"], second["angle"] = first["T"], second["T"]
    with pytest.warns(ff.FrameWarning, match="differ between the terms: 'angle'"):
        assert "angle" not in ff.combine([first, second], "1 1").array_names
    close(ff.combine([first, second], "1 1", arrays="angle")["angle"], first["T"] + second["T"])


def test_one_of_code_asters_fourier_modes_is_not_revolved_in_silence():
    from femframes._files import note_step

    mesh = loaded(0, ring())
    note_step(mesh, ff.Step(999.999, 2, 2))
    with pytest.warns(ff.FrameWarning, match="may be a Fourier mode"):
        ff.revolve(mesh)
    ff.revolve(mesh, "0B")
