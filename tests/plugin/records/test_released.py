"""Files that were written with each version of the record still open whole. They are never written again."""

from pathlib import Path

import numpy as np
import pytest

import femframes as ff
from femframes._fields.records.record import VERSION
from hooke import SFEPY, VOIGT, row_of
from references import close
from uniform import STRESS, back

RELEASED = Path(__file__).parents[1] / "released"
VERSIONS = range(1, VERSION + 1)
each_format = pytest.mark.parametrize("suffix", ["vtu", "med"])


@pytest.mark.filterwarnings("ignore:.*gives NaN on")
@each_format
@pytest.mark.parametrize("version", VERSIONS)
def test_one_stress_in_every_kind_of_frame(version, suffix, tmp_path):
    mesh = ff.read(RELEASED / f"record-{version}.{suffix}")
    names = [row.name for row in ff.describe(mesh).rows if row.name.startswith("S_")]
    assert len(names) == 8
    ff.write(tmp_path / "again.med", mesh)
    turn = ff.Transform().rotate(40, direction=(1, 2, 3))
    for copy in (mesh, ff.read(tmp_path / "again.med"), ff.transform(ff.transform(mesh, turn), turn.inverse())):
        for name in names:
            values = back(copy, name)
            assert not np.isnan(values).all()
            close(values[~np.isnan(values[:, 0])], STRESS)


def test_a_record_of_version_1_after_a_cut():
    old = ff.read(RELEASED / "record-1.vtu")
    close(back(old.extract_cells([0]), "S_cyl"), STRESS)  # its points on the axis have lost a cell
    assert ff.frame_of(old, "S_shell") == ff.Shell((1, 1, 0), fallback=(0, 0, 1))


@each_format
@pytest.mark.parametrize("version", VERSIONS[1:])
def test_how_each_array_was_known_and_what_spoke_against_it(version, suffix):
    mesh = ff.read(RELEASED / f"meanings-{version}.{suffix}")
    del mesh.point_data["U"]  # so that nothing can be learned anew
    strain, stated = row_of(mesh, "voigt strain"), row_of(mesh, "stated")
    assert (strain.components, strain.understood_as) == (VOIGT, "symmetric tensor, engineering shear")
    assert strain.known_by == "recorded: the displacement gradient; shear: the conventions of SfePy; in doubt"
    assert (stated.components, stated.known_by) == (SFEPY, "recorded: Field")
    assert "sqrt(2)" in stated.understood_as
    assert "engineering shear, from eps_xx" in row_of(mesh, "eps").understood_as
    assert row_of(mesh, "scalars").understood_as == "not a directional field"
    assert row_of(mesh, "cauchy_strain").components == SFEPY
    close(back(mesh, "own"), ff.Transform().rotate(30).apply([[1.0, 2, 3]])[0])

    with pytest.warns(ff.FrameWarning, match="keeps its recorded order"):
        ff.change_frame(mesh, ff.Cylindrical(), "voigt strain")
    with pytest.raises(ff.FrameError, match="was in Cylindrical.* before the mesh was moved without it"):
        back(mesh, "left_cyl")


@each_format
@pytest.mark.parametrize("version", VERSIONS[2:])
def test_a_tensor_with_two_frames(version, suffix):
    with pytest.raises(ff.FrameError, match="two-point tensor"):
        back(ff.read(RELEASED / f"meanings-{version}.{suffix}"), "deformation gradient_local")
