import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes import Term
from meshes import box
from references import close
from support import names_of, put, shared


@pytest.fixture
def mesh(rng):
    made = box()
    for name in ("U1", "U2", "U3"):
        put(made.point_data, name, rng.normal(size=(made.n_points, 3)), "DX DY DZ")
    return made


def test_code_asters_example(mesh):
    first = ff.combine(mesh, [("U1", 1.0), ("U2", 1j)], name="C")
    close(first["C_real"], mesh["U1"])
    close(first["C_imag"], mesh["U2"])
    for second in (ff.combine(first, [("U3", 2)], "C", add=True), ff.combine(first, [("C", 1), ("U3", 2)], "C")):
        close(second["C_real"], mesh["U1"] + 2 * mesh["U3"])
        close(second["C_imag"], mesh["U2"])
        assert names_of(second, "C_imag") == ["DX", "DY", "DZ"]


def test_parts_copies_and_coefficients(mesh):
    pair = ff.combine(mesh, [("U1", ff.polar(2, 90)), ("U2", (3, 0))], "C")
    close(ff.combine(pair, [Term("C", 1, "imag"), Term("C", -1, "real")], "D")["D"], 2 * mesh["U1"] - 3 * mesh["U2"])
    close(ff.combine(pair, ["C_imag"], "D")["D"], 2 * mesh["U1"])
    replaced = ff.combine(pair, ["U3"], "C")
    assert np.array_equal(replaced["C"], mesh["U3"])
    assert "C_real" not in replaced.array_names


def test_views_of_a_complex_field(mesh):
    pair, values = ff.combine(mesh, [("U1", 1), ("U2", 1j)], "C"), mesh["U1"] + 1j * mesh["U2"]
    out = ff.at_phase(ff.phase(ff.amplitude(pair, "C"), "C"), "C", 40)
    close(out["C_amplitude"], np.abs(values))
    close(out["C_phase"], np.degrees(np.angle(values)))
    close(out["C_at_phase"], (values * np.exp(1j * np.radians(40))).real)
    converted = ff.change_frame(out, ff.Cylindrical()).array_names
    assert "C_at_phase_cyl" in converted
    assert not {"C_amplitude_cyl", "C_phase_cyl"} & set(converted)


def test_scalars_of_every_type(mesh):
    mesh["a"], mesh["b"], mesh["n"] = np.full(64, 1 + 2j), np.ones(64, np.float32), np.arange(64)
    assert ff.combine(mesh, [("b", 0.5)], "T")["T"].dtype == np.float32
    out = ff.combine(mesh, [("a", 1j), ("n", 0.5)], "T")
    close(out["T_real"] + 1j * out["T_imag"], 1j - 2 + np.arange(64) / 2)


def test_columns_are_matched_by_name(mesh, rng):
    values = rng.normal(size=(64, 6))
    put(mesh.point_data, "A", values, "XX YY ZZ XY XZ YZ")
    put(mesh.point_data, "B", values[:, [5, 4, 3, 2, 1, 0]], "yz zx xy zz yy xx")
    put(mesh.point_data, "P", values[:, :2], "TEMP PRES")
    put(mesh.point_data, "Q", values[:, [1, 0]], "PRES TEMP")
    close(ff.combine(mesh, [("A", 1), ("B", 2)], "C")["C"], 3 * values)
    close(ff.combine(mesh, [("P", 1), ("Q", 2)], "C")["C"], 3 * values[:, :2])


def test_columns_that_go_round_in_a_cycle(mesh, rng):
    """Unlike a swap, this order is not its own inverse."""
    values = rng.normal(size=(64, 6))
    put(mesh.point_data, "A", values, "XX YY ZZ XY XZ YZ")
    put(mesh.point_data, "B", values[:, [0, 1, 2, 4, 5, 3]], "XX YY ZZ XZ YZ XY")
    close(ff.combine(mesh, [("A", 1), ("B", 2)], "C")["C"], 3 * values)


def test_the_result_is_in_the_frame_of_its_terms(mesh):
    frame = ff.ByRegion([(ff.Region(ids=range(9)), ff.Cylindrical())])
    first, second = (ff.change_frame(mesh, frame, [name]) for name in ("U1", "U2"))
    out = ff.combine([mesh, first, second], [("U1_local", 1), ("U2_local", -2)], "C")
    close(ff.change_frame(out, ff.Global(), "C")["C_global"], mesh["U1"] - 2 * mesh["U2"])


def test_nan_spoils_the_whole_vector(mesh):
    mesh["U2"][3, 0] = np.nan
    assert np.argwhere(np.isnan(ff.combine(mesh, [("U1", 1), ("U2", 1)], "C")["C"])).tolist() == [
        [3, 0],
        [3, 1],
        [3, 2],
    ]


def test_several_meshes_and_blocks(mesh):
    other = mesh.copy()
    other["U1"] *= 10
    close(ff.combine([mesh, other], [("U1", 1), ("U1", 2)], "C")["C"], 21 * mesh["U1"])
    close(ff.combine([mesh, other], [Term("U1", input=1)], "C")["C"], 10 * mesh["U1"])
    out = ff.combine(pv.MultiBlock({"a": mesh, "bare": box()}), [("U1", 2)], "C")
    assert ("C" in out["a"].array_names, out["bare"].array_names) == (True, [])
    with pytest.raises(ff.FrameError, match="inputs 0, 1.*`input`"):
        ff.combine([mesh, other], [("U1", 1)])


def test_the_steps_of_a_file():
    path = shared("med/beam-modes.rmed")
    first, fourth = (step["modes___DEPL"] for step in ff.read(path, mode=[1, 4]))
    close(
        ff.combine(path, [Term("modes___DEPL", 2, step=0), Term("modes___DEPL", -1, step=3)], "C")["C"],
        2 * first - fourth,
    )


def test_several_files(tmp_path, mesh):
    other = mesh.copy()
    other["U1"] *= 10
    mesh.save(tmp_path / "a.vtu")
    other.save(tmp_path / "b.vtu")
    close(ff.combine([tmp_path / "a.vtu", tmp_path / "b.vtu"], "1 2")["U1"], 21 * mesh["U1"])
    close(ff.combine([mesh, tmp_path / "b.vtu"], "input 1 - input 0")["U1"], 9 * mesh["U1"])


def test_terms_that_are_not_alike(mesh):
    mesh.cell_data["on cells"] = np.ones((27, 3))
    mesh["tensor"] = np.ones((64, 6))
    put(mesh.point_data, "aster", np.ones((64, 6)), "SIXX SIYY SIZZ SIXY SIXZ SIYZ")
    put(mesh.point_data, "strain", np.ones((64, 6)), "EPXX EPYY EPZZ EPXY EPXZ EPYZ")
    turned = ff.change_frame(mesh, ff.Cartesian.from_angles(5), ["U2"])
    for names, message in (
        (["U1", "on cells"], "not on the same samples"),
        (["U1", "tensor"], "differ in kind"),
        (["aster", "tensor"], "differ in kind or components"),
        (["aster", "strain"], "differ in kind or components"),
        (["U1", "U2_user"], "same frame"),
        (["tensor", ff.Field("tensor", shear="engineering")], "engineering shear"),
        (["U1", "U9"], "no numeric array 'U9'"),
    ):
        with pytest.raises(ff.FrameError, match=message):
            ff.combine(turned, names)
    for other in (box((3, 3, 2)), box(origin=(1, 2, 3.001))):
        other["V"] = np.ones((other.n_points, 3))
        with pytest.raises(ff.FrameError, match="not the same mesh"):
            ff.combine([mesh, other], ["U1", "V"])


def test_amplitudes_along_different_axes_are_not_added(mesh):
    pair = ff.combine(mesh, [("U1", 1), ("U2", 1j)], "C")
    for angle in (30, 75):
        pair = ff.change_frame(pair, ff.Cartesian.from_angles(angle), ["C"], suffix=f"{angle}")
        pair = ff.amplitude(pair, f"C{angle}", f"A{angle}")
    twice = ff.combine(ff.amplitude(pair, "C", "A"), [("A30", 2)], "B")
    close(ff.combine(twice, [("B", 1), ("A30", -2)], "D")["D"], 0)
    for names in (["A30", "A75"], ["B", "A75"], ["A", "A30"]):
        with pytest.raises(ff.FrameError, match="same frame before taking amplitudes"):
            ff.combine(twice, names)


def test_engineering_shear_stays_so_in_a_sum(mesh):
    mesh["E"] = np.tile([0.0, 0, 0, 2, 0, 0], (64, 1))
    total = ff.combine(mesh, [(ff.Field("E", shear="engineering"), 3)], "total")
    close(ff.change_frame(total, ff.Cartesian.from_angles(45), "total")["total_user"], [3, -3, 0, 0, 0, 0])
