"""To name an array does not make it a vector or a tensor, where its name or its solver says that it is none."""

import numpy as np
import pytest

import femframes as ff
from hooke import pasted
from meshes import box

pytestmark = pytest.mark.filterwarnings("error::femframes.FrameWarning")
TURN = ff.Cartesian.from_angles(30)


def with_columns(name, width, solver=None):
    mesh = box()
    mesh[name] = np.tile(np.arange(1.0, width + 1), (mesh.n_points, 1))
    return ff.from_solver(mesh, solver) if solver else mesh


@pytest.mark.parametrize(
    ("name", "width", "solver"),
    [
        ("displacement", 4, None),
        ("heat flux", 6, None),
        ("mass fractions", 3, None),
        ("concentration", 4, None),
        ("permeability", 3, None),
        ("stress_xx", 4, None),
        ("sxx", 6, None),
        ("stress resultants", 6, None),
        ("principal directions", 9, None),
        ("orientation", 4, None),
        ("SP", 3, "abaqus"),
        ("LEP_Centroid", 3, "abaqus"),
        ("CSTRESS", 3, "abaqus"),
        ("SF", 6, "abaqus"),
        ("CONTACT", 6, "calculix"),
        ("RESU____SIPO_NOEU", 6, "code_aster"),
        ("RESU____SIEQ_NOEU", 6, "code_aster"),
    ],
)
def test_it_is_refused_until_it_is_described(name, width, solver):
    mesh = with_columns(name, width, solver)
    with pytest.raises(ff.FrameError, match="not recognised as a vector or a tensor") as refusal:
        ff.change_frame(mesh, TURN, name)
    assert f"{name}_user" in ff.change_frame(mesh, TURN, pasted(str(refusal.value))).array_names


@pytest.mark.parametrize(
    ("name", "width"), [("permeability", 6), ("stress_xy", 4), ("concentration gradient", 3), ("result", 6), ("q", 3)]
)
def test_where_nothing_contradicts_its_width_that_is_enough(name, width):
    assert f"{name}_user" in ff.change_frame(with_columns(name, width), TURN, name).array_names
