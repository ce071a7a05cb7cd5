"""Choosing a step by its time."""

import pytest

import femframes as ff
from meshes import plate
from uniform import stressed


def test_the_tolerance_on_times_is_relative(tmp_path):
    ff.write(tmp_path / "a.med", [stressed(plate())] * 2, times=[1e-9, 1e6])
    assert ff.read(tmp_path / "a.med", time=1e6 + 0.5)["TimeValue"][0] == 1e6
    for options in ({"time": 2e-9}, {"time": 1e6 + 0.5, "absolute": True}):
        with pytest.raises(ff.FrameError, match="No step has"):
            ff.read(tmp_path / "a.med", **options)
