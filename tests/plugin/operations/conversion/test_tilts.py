"""Plane fields and shell resultants under a frame that is tilted out of their plane."""

import numpy as np
import pytest

import femframes as ff
from meshes import plate
from references import close
from uniform import with_array

RESULTANTS = "NXX NYY NXY MXX MYY MXY QX QY"


def tilted_by(radians):
    return ff.Cartesian.from_angles(0, np.degrees(radians))


def resultants_off_the_normal(angle):
    ff.change_frame(with_array(plate(), "N", range(1, 9), RESULTANTS), tilted_by(angle), "N", source=ff.Shell())


def test_resultants_may_be_off_the_normal_by_rounding_alone():
    resultants_off_the_normal(1e-5)
    with pytest.raises(ff.FrameError, match="only about the shell's normal"):
        resultants_off_the_normal(1e-3)


def test_resultants_are_not_turned_upside_down():
    mesh = with_array(plate(), "N", range(1, 9), RESULTANTS)
    with pytest.raises(ff.FrameError, match="only about the shell's normal"):
        ff.change_frame(mesh, ff.Cartesian.from_angles(0, 0, 180), "N", source=ff.Shell())


def test_a_plane_vector_gains_a_column_under_the_least_tilt():
    out = ff.change_frame(with_array(plate(), "U", (1, 0), "DX DY"), tilted_by(1e-9), "U")
    close(out["U_user"][:, 2], 1e-9, 1e-6)
