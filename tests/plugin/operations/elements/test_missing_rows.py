"""Values at element nodes that are absent, or no longer match their cells."""

import numpy as np
import pytest

import femframes as ff
from references import close
from support import ROOT

SAMPLE = ROOT / "tests" / "data" / "sample.med"


def test_cells_without_values_do_not_count_in_nodal_means():
    mesh = ff.read(SAMPLE)
    mesh.field_data["SIEF_ELNO"][:] = np.repeat([np.nan, 1, 1, 1], 4)[:, None]
    means = ff.element_nodes(mesh, average=True)["SIEF_ELNO"]
    assert np.isnan(means[:, 0]).sum() == 1
    close(means[~np.isnan(means[:, 0])], 1)


@pytest.mark.parametrize("offsets", [(0, 2, 8, 12), (0, 4, 8, 13), (-1, 4, 8, 12)])
def test_element_nodes_whose_rows_overlap_or_run_out_are_refused(offsets):
    mesh = ff.read(ROOT / "tests" / "data" / "sample.med")
    mesh.cell_data["ELNO@SIEF_ELNO"][:] = offsets
    with pytest.raises(ff.FrameError, match="no longer matches its cells"):
        ff.change_frame(mesh, ff.Shell(), "SIEF_ELNO")
