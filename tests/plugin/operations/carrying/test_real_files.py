"""Every real file is moved, converted and mirrored with no warning that its owner would call needless."""

import re

import numpy as np
import pytest

import femframes as ff
from hooke import told
from support import ROOT, SHARED_DATA, require, shared

MOVE, CONVERT, MIRROR = "transform", "change_frame", "expand_mirror"
# A result in local axes that no record gives goes along with a turn. It can be neither converted nor mirrored.
UNPLACED, ALL = (CONVERT, MIRROR), (MOVE, CONVERT, MIRROR)

# For each file, the arrays that must be named in a warning, and by which operations. Nothing else may be.
NEEDED = {
    "med/beam-frames.rmed": {"RESU____SIEF_ELGA": UNPLACED},
    "med/pipes.rmed": {"RESU____EFGE_ELNO": UNPLACED, "RESU____SIEQ_ELGA": (MIRROR,)},  # with principal directions
    "med/shell-cantilever.rmed": dict.fromkeys(
        ["result__EFGE_NOEU", "result__EFGE_ELNO", "result__SIEF_ELGA"], UNPLACED
    ),
    "solved/akantu-plane.vtu": {"strain": ALL},  # garbled by the solver
    "solved/blisk-mode.vtu": {"PSTRESS": ALL},  # magnitudes and phases
    "solved/kratos-shell.vtu": dict.fromkeys(["SHELL_FORCE", "SHELL_MOMENT", "R"], UNPLACED),
    "solved/opensees-beams.vtu": {"L": UNPLACED},
    "solved/wound-tube-local.vtu": {"S": ALL, "E": ALL},  # in material axes, under global names
    "solvers/nastran-wing.vtu": {"F": UNPLACED, "F_material": UNPLACED},
    "vtk/calculix-tube-gauss.vtu": {"expected_S": UNPLACED, "expected_E": UNPLACED},
    "vtk/calculix-tube-nodes.vtu": {"expected_U": UNPLACED},
    "vtk/moose-strip.e": {"total_strain": (MOVE, CONVERT)},  # with no shear
}
WITHOUT_VECTORS = {"med/version-2.3.med", "solvers/ansys-bladed-sector.vtu"}
FILES = sorted(path.relative_to(SHARED_DATA).as_posix() for path in SHARED_DATA.glob("*/*.*"))


def operations_on(mesh):
    """A flat model stays in its plane. Few files are halves, so the mirror stands clear of the model."""
    low, high = np.reshape(mesh.bounds, (3, 2)).T
    axis = (0, 0, 1) if low[2] == high[2] else (1, 2, 3)
    return {
        MOVE: lambda: ff.transform(mesh, ff.Transform().rotate(30, (0, 0, 0), axis)),
        CONVERT: lambda: ff.change_frame(mesh, ff.Cartesian.from_angles(30)),
        MIRROR: lambda: ff.expand_mirror(mesh, low - np.linalg.norm(high - low), (1, 0, 0)),
    }


def check(mesh, needed, operations=ALL):
    arrays = {row.name for row in ff.describe(mesh).rows}
    for operation in operations:
        _, warnings = told(operations_on(mesh)[operation])
        expected = {name for name, where in needed.items() if operation in where}
        named = [set(re.findall(r"'([^' ]+)'", warning)) & arrays for warning in warnings]
        assert all(names & expected for names in named), warnings
        assert set().union(*named) - {"grad_u"} == expected, warnings  # that one is advised in place of another


def test_the_files_are_there():
    require(FILES, "../shared/data is absent")
    assert set(NEEDED) | WITHOUT_VECTORS <= set(FILES)


@pytest.mark.parametrize("name", FILES)
def test_a_real_file_has_only_the_warnings_that_it_needs(name):
    mesh, _ = told(lambda: ff.read(shared(name)))
    check(mesh, NEEDED.get(name, {}), (MOVE, MIRROR) if name in WITHOUT_VECTORS else ALL)


@pytest.mark.parametrize("name", ["vessel.frd", "panel.frd", "bracket.frd", "sector.frd", "tower.vtu"])
def test_the_examples_need_none(name):
    check(ff.read(ROOT / "examples" / name), {})


@pytest.mark.parametrize("name", ["bracket-half.vtu", "bracket-quarter.vtu", "half-tank.vtu"])
def test_a_real_half_is_made_whole_in_silence(name):
    half = ff.read(shared(f"solved/{name}"))
    whole, warnings = told(lambda: ff.expand_mirror(half))
    assert not warnings
    assert whole.n_cells >= 2 * half.n_cells
