"""What must not count as evidence, on rows that are made for each limit."""

import numpy as np
import pytest

from femframes_core._fields import RowSample
from femframes_core._fields.evidence.material_axes import is_in_other_axes
from femframes_core._fields.evidence.readings import Reading, symmetric_tensors
from femframes_core._fields.evidence.work import by_work
from hooke import SFEPY
from references import VTK_ORDER

VTK, XZ_FIRST = READINGS = [Reading(tuple(order.split())) for order in (VTK_ORDER, SFEPY)]
SWAPPED = [0, 1, 2, 3, 5, 4]
BENDING = np.linspace(-1, 1, 100)[:, None]


def sample(stresses, strains):
    return RowSample(stresses, 1e-4 * symmetric_tensors(strains, VTK)[None])


@pytest.fixture
def strains(rng):
    return rng.normal(size=(200, 6))


def test_negative_work_refutes_an_order(strains):
    stresses = strains * [1, 1, 1, 1, 5, 5]
    assert by_work(sample(stresses[:, SWAPPED], strains), READINGS) == (XZ_FIRST, True, True, True)


def test_less_work_that_is_still_positive_only_puts_it_in_doubt(strains):
    strains[:, 0] += 8
    assert by_work(sample(strains[:, SWAPPED], strains), READINGS) == (XZ_FIRST, True, True, False)


def test_a_single_state_gives_no_lead():
    """A material may well answer a shear in YZ with more strain in XZ."""
    verdict = by_work(sample(BENDING * [0, 0, 0, 0, 1, 0], BENDING * [0, 0, 0, 0, 0.3, 1]), READINGS)
    assert verdict == (XZ_FIRST, False, False, False)


def test_an_unsteady_lead_is_none(strains, rng):
    strains[:, 0] += 8
    stresses = strains.copy()
    stresses[:, 4:] = 0.3 * strains[:, [5, 4]] + rng.normal(size=(200, 2))
    assert by_work(sample(stresses, strains), READINGS) == (XZ_FIRST, False, False, False)


def test_a_thermal_stress_shows_nothing_by_its_work(strains):
    assert by_work(sample(strains[:, SWAPPED] - [3, 3, 3, 0, 0, 0], strains), READINGS) is None


def test_a_few_rows_show_nothing_by_their_work(strains):
    assert by_work(sample(strains[:10, SWAPPED], strains[:10]), READINGS) is None


def test_a_single_state_shows_other_axes_for_a_strain_but_not_for_a_stress():
    """A ply that is pulled off its fibres has nearly such a stress, in global axes."""
    rows = sample(1e-4 * BENDING * [1, 0, 0, 0, 0, 0], BENDING * [0.5, 0.5, 0, 0.5, 0, 0])
    assert is_in_other_axes(rows, READINGS, is_stress=False)
    assert not is_in_other_axes(rows, READINGS, is_stress=True)
