"""Frames that are found from the model, in the real ParaView: the same on any number of ranks."""

from functools import partial

import pytest

import femframes as ff
from paraview_runs import SPREAD, Case, Results, flat, on_ranks, pvpython, step
from shapes import path, placed, vessel
from support import solved

NAMES = ["axis", "nozzle", "sample", "sphere", "wall", "centreline", "line", "regions", "plies", "beams", "following"]


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    folder, nozzle = tmp_path_factory.mktemp("found"), ff.Region(array="part", values=1)
    tank, elbow, plies, beams, bar = (
        solved(f"{name}.vtu") for name in ("vessel", "elbow", "plies-s8r", "opensees-beams", "twisted-bar")
    )
    large, _ = placed(vessel(path((100, 80), start=(100, 0), step=2), around=90), 2)  # too many cells to look at all
    large.cell_data["S"] = large.point_data_to_cell_data()["axes"][:, :6]
    large.save(dome := folder / "dome.vtu")

    def case(file, make, array="S", source=None, **settings):
        mesh = ff.read(file)
        expected = ff.change_frame(mesh, make(mesh), array, suffix="_new", source=source)
        change = step("ChangeFrame", Arrays=[array], Suffix="_new", **settings)
        return Case([str(file), SPREAD, change], [expected], [f"{array}_new"], (), 1e-7)

    line = ff.read(elbow).field_data["centreline"]
    rows = flat("all|wall", "array=part values=1|cylindrical fit")
    made = [
        case(tank, ff.fit_cylinder, FitToModel=1),
        case(tank, partial(ff.fit_cylinder, region=nozzle), FitToModel=1, FitRegion="array=part values=1"),
        case(dome, ff.fit_cylinder, FitToModel=1),
        case(dome, ff.fit_sphere, Frame="Spherical", FitToModel=1),
        case(tank, lambda _: ff.Wall(), Frame="Wall"),
        case(elbow, ff.fit_centreline, Frame="Centreline"),
        case(
            elbow,
            lambda _: ff.Centreline(line),
            Frame="Centreline through points",
            CentrelinePoints=line.ravel().tolist(),
        ),
        case(
            tank,
            lambda mesh: ff.ByRegion([(ff.Region(), ff.Wall()), (nozzle, ff.fit_cylinder(mesh, nozzle))]),
            Frame="By region",
            Regions=rows,
        ),
        case(
            plies,
            lambda _: ff.Shell.of_solver("calculix", "angle_ply2"),
            "S_ply2",
            Frame="Shell of solver",
            ShellSolver="calculix",
            ShellTwistArray="angle_ply2",
        ),
        case(
            beams,
            lambda _: ff.Global(),
            "L",
            ff.Beam(z="vecxz"),
            Frame="Global",
            SourceFrame="Beam from z vector",
            SourceZVectorArray="vecxz",
        ),
        case(bar, lambda _: ff.Following(ff.Global(), "U"), "S_nodal", Frame="Global", Following="U"),
    ]
    return dict(zip(NAMES, made))


@pytest.fixture(scope="module", params=[1, 3])
def results(request, found, tmp_path_factory):
    run = pvpython if request.param == 1 else partial(on_ranks, request.param)
    return Results(tmp_path_factory.mktemp("ranks"), found, run)


@pytest.mark.parametrize("name", NAMES)
def test_paraview_gives_what_pyvista_does(results, name):
    results.check(name)
