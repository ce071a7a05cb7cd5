"""Named results, load cases and Fourier modes."""

import numpy as np
import pytest

import femframes as ff
from aster_files import AsterFile, strip
from femframes.filters import MedReader


@pytest.fixture
def path(tmp_path):
    with AsterFile(tmp_path / "a.rmed", *strip(1)) as file:
        for number in (1, 2, 3):
            file.field("FOURIER_DEPL", "DX DY DZ", "NOE", np.full((4, 3), number), step=(number, 999.999))
        file.field("WIND____DEPL", "DX DY DZ", "NOE", np.full((4, 3), 7), step=(1, 0.0))
        file.field("WIND____REAC_NODA", "DX DY DZ", "NOE", np.ones((4, 3)), step=(1, 0.0))
        file.field("WIND_X12DEPL", "DX DY DZ", "NOE", np.ones((4, 3)), step=(1, 0.0))
        file.field("thickness", "EP", "MAI.QU4", [[0.1]], step=(-1, 0.0))
    return file.path


def results(mesh):
    return {name for name in mesh.array_names if not name.startswith(("femframes", "FamilyId", "TimeValue"))}


@pytest.mark.parametrize("case", ["WIND", "wind", "WIND____"])
def test_a_case_has_its_own_fields_and_steps(path, case):
    assert results(ff.read(path, case=case)) == {"WIND____DEPL", "WIND____REAC_NODA", "thickness"}
    assert ff.list_steps(path, case=case) == [(0, 1, 1)]
    assert [mesh["FOURIER_DEPL"][0, 0] for mesh in ff.read(path, "all", case="FOURIER")] == [1, 2, 3]


def test_a_case_that_is_not_there(path):
    with pytest.raises(ff.FrameError, match="no case 'WIN'. Choose one of 'FOURIER', 'WIND', 'WIND_X12'"):
        ff.read(path, case="WIN")
    ff.write(path.with_suffix(".vtu"), ff.read(path))
    with pytest.raises(ff.FrameError, match="Leave out `case`"):
        ff.read(path.with_suffix(".vtu"), case="WIND")


def test_a_step_number_is_not_a_harmonic_number(path):
    assert ff.read(path, order=2, case="FOURIER")["FOURIER_DEPL"][0, 0] == 2
    with pytest.warns(ff.FrameWarning, match="not NUME_MODE"):
        ff.read(path, mode=2, case="FOURIER")
    for choice in ({"mode": 0}, {"time": 999.999}):
        with pytest.raises(ff.FrameError, match="without their NOM_CAS, harmonic number or kind"):
            ff.read(path, case="FOURIER", **choice)


def test_the_reader_offers_the_cases(path):
    reader = MedReader(FileName=str(path), Case="FOURIER")
    names = reader.GetCaseNames()
    assert [names.GetValue(k) for k in range(4)] == ["All cases", "FOURIER", "WIND", "WIND_X12"]
    assert reader.GetTimestepValues() == [0, 1, 2]
    reader.UpdateTimeStep(1)
    points = reader.GetOutputDataObject(0).GetPointData()
    assert (points.GetVectors().GetValue(0), points.HasArray("WIND____DEPL")) == (2, False)
    assert reader.GetSteps() == "3, by their index from 0; the file has no NOM_CAS or harmonic numbers"
