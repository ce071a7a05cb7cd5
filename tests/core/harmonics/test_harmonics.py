import numpy as np
import pytest

import femframes_core as core
from femframes_core import Cells, CellType, FrameError, FrameWarning, Harmonic, Term
from references import close


def test_code_asters_combination(rng):
    u1, u2, u3 = rng.normal(size=(3, 9000, 3))
    first = core.combine([(u1, 1.0), (u2, 1j)])
    close(first, u1 + 1j * u2)
    close(core.combine([(first, 1), (u3, 2)]), u1 + 1j * u2 + 2 * u3)
    close(core.combine([Term(first, (0, 2), "imag"), Term(first, core.polar(2, 180), "REEL")]), 2j * u2 - 2 * u1)


def test_views_of_a_complex_field():
    close(core.amplitude([3 + 4j]), [5])
    close(core.phase([1j, -1 - 1j]), [90, -135])
    close(core.at_phase([3 + 4j], 30), [5 * np.cos(np.arctan2(4, 3) + np.pi / 6)])


def test_code_asters_temperature(rng):
    t1, t2 = rng.normal(size=(2, 7))
    sections = core.recombine([Harmonic(t1, 1), Harmonic(t2, 2, "SYME")], [0, 60])
    close(sections, [t1 + t2, 0.5 * t1 - 0.5 * t2])


def test_code_asters_displacement(rng):
    u1, u0 = rng.normal(size=(2, 7, 3))
    s = np.sqrt(0.5)
    close(core.recombine([Harmonic(u1, 1), Harmonic(u0, 0, " Anti ")], 45), u1 * (s, s, -s) + u0 * (0, 0, 1))


def test_tensor_signs_go_by_component_name():
    cos, sin = np.cos(np.radians(40)), np.sin(np.radians(40))
    options = {"components": "XZ XX YY ZZ XY YZ"}
    close(
        core.recombine([Harmonic(np.ones((1, 6)), 2, coefficient=3)], 20, **options),
        [3 * np.array([-sin, cos, cos, cos, cos, -sin])],
    )
    close(
        core.recombine([Harmonic(np.ones((1, 6)), 2, "antisymmetric")], 20, **options), [[cos, sin, sin, sin, sin, cos]]
    )


def test_envelope_of_one_wave(rng):
    size, shift = rng.uniform(1, 2, 500), rng.integers(0, 720, 500) / 2
    parts = size * np.cos(np.radians(shift)), size * np.sin(np.radians(shift))
    found = core.envelope([Harmonic(0 * size + 5, 0), Harmonic(parts[0], 1), Harmonic(parts[1], 1, "anti")], 0.5)
    close(found.maximum, 5 + size)
    close(found.minimum, 5 - size)
    close(found.maximum_angle, shift)
    close(found.minimum_angle, (shift + 180) % 360)


def test_a_coarse_envelope_says_what_it_may_miss():
    with pytest.warns(FrameWarning, match="harmonic 12 may be missed by 50%"):
        core.envelope([Harmonic([1.0], 12)], 10)


def test_revolving_plain_arrays():
    square = Cells.of_type(CellType.QUAD, [[0, 1, 2, 3]])
    body = core.revolve([(0, 0), (1, 0), (1, 1), (0, 1)], square, [Harmonic([(1.0, 0, 1)] * 4, 1)], resolution=8)
    assert (len(body.points), body.cells.types.tolist()) == (18, [CellType.WEDGE] * 8)
    close(body.values, [1, 0, 0])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Harmonic("U", -1), "order.*0 or more"),
        (lambda: Harmonic("U", 1.5), "whole number"),
        (lambda: Harmonic("U", 1, "even"), "'symmetric'"),
        (lambda: Harmonic("U", 1, coefficient=np.nan), "finite"),
        (lambda: core.combine([]), "No list of terms"),
        (lambda: core.combine([([1.0], 1), ([1.0], "two")]), "In term 2"),
        (lambda: core.combine([([1.0], 1), ([1.0, 2.0], 1)]), "shape"),
        (lambda: core.recombine([Harmonic(np.ones((2, 6)), 1)], 0, kind="dofs"), "no agreed signs"),
        (lambda: core.envelope([Harmonic([1j], 1)]), "complex"),
        (lambda: core.envelope([Harmonic([1.0], 1)], 0), "step"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(FrameError, match=message):
        make()


def test_a_wheel_and_a_mirror_image_on_plain_arrays():
    points = np.array([(1.0, 0), (2, 0), (0, 2), (0, 1)])
    quad, wave = Cells.of_type(CellType.QUAD, [range(4)]), (points[:, 0] + 1j * points[:, 1])[:, None] * points
    wheel = core.expand_cyclic(points, quad, wave, nodal_diameter=None, phase=90)
    assert (len(wheel.points), len(wheel.cells)) == (8, 4)
    close(wheel.values, -wheel.points[:, [1]] * wheel.points[:, :2])
    with pytest.warns(FrameWarning, match="nodal_diameter=1"):
        core.expand_cyclic(points, quad, wave, 4, (0, 0), (0, 0, 1), nodal_diameter=0)
    whole = core.expand_mirror(points, quad, wave.real * 1j, (0, 0), [(1, 0), (0, 1)], antisymmetric=[True, False])
    close(whole.values, 1j * whole.points[:, [0]] * whole.points[:, :2])
    close(core.Intrinsic().axes(whole.points, whole.cells)[:, 2], [0, 0, 1])
    close(core.expand_cyclic(points, quad, [[1.0, 0]], support="cell").values, [(1, 0), (0, 1), (-1, 0), (0, -1)])
    with pytest.raises(FrameError, match="one row per point"):
        core.expand_cyclic(points, quad, [1.0])
