import pytest

from paraview_runs import make_cases


@pytest.fixture(scope="session")
def cases(tmp_path_factory):
    return make_cases(tmp_path_factory.mktemp("inputs"))
