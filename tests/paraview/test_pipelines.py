"""Every filter and the reader in the real ParaView, against the pyvista results: alone, under MPI, and on a server."""

import socket
import subprocess

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes import filters
from paraview_runs import SPREAD, Case, Results, flat, launcher, on_ranks, pvpython, step
from references import ZZZZ164, assert_zzzz164, close, cylindrical_axes, turned_vectors
from support import SHARED_DATA, shared

NAMES = [
    *("wheel", "quarter", "cone", "formula", "series"),
    *("combinations", "extremes", "equivalents", "hoop stress", "animate mode", "beam diagram"),
    *("calculix nodes", "calculix gauss", "on the axis", "an empty rank", "ghosts given", "regions", "described"),
    *("threshold", "extract block", "orientation, ghosts generated", "orientation, ghosts asked for", "triads"),
    *("averaged frames", "pipe", "recombine", "revolve", "combine", "transform", "element nodes", "nodal means"),
    *(
        "gauss points",
        "gauss points of moved cells",
        "time",
        "steps as terms",
        "steps of a shared reader",
        *(f"zzzz164 {' '.join(case)}" for case in ZZZZ164),
    ),
]
# Settings of ChangeFrame, and the same from Python.
FAULTS = {
    "zero axis": ({"Axis": [0, 0, 0]}, lambda mesh: ff.Cylindrical(axis=(0, 0, 0))),
    "parallel": (
        {"Frame": "Cartesian from vectors", "YVector": [2, 0, 0]},
        lambda mesh: ff.Cartesian.from_vectors((1.0, 0.0, 0.0), (2.0, 0.0, 0.0)),
    ),
    "nan": ({"Frame": "Cartesian", "Angles": [np.nan, 0, 0]}, lambda mesh: ff.Cartesian.from_angles(np.nan)),
    "unknown": ({"Arrays": ["V"]}, lambda mesh: ff.change_frame(mesh, ff.Global(), ["V"])),
    "width": (
        {"Descriptions": flat("U|tensor|")},
        lambda mesh: ff.change_frame(mesh, ff.Global(), [ff.Field("U", "tensor")]),
    ),
}
CLIP = step("Clip", **{"ClipType.Origin": [0.1, 0.2, 1.3], "ClipType.Normal": [1, 2, 3]})
CUT_FRAMES = {"Shell": {"Direction": [0, 1, 4]}, "Intrinsic": {}}


def bare(*steps):
    return Case(list(steps), [], [])


@pytest.fixture(scope="module")
def alone(cases, tmp_path_factory):
    solid, shell = cases["on the axis"].steps[0], cases["triads"].steps[0]
    more = {name: bare(solid, step("ChangeFrame", **settings)) for name, (settings, _) in FAULTS.items()}
    for name, settings in CUT_FRAMES.items():
        more[f"clip {name}"] = bare(
            shell, step("ChangeFrame", Frame=name, **settings), CLIP, step("ChangeFrame", Frame="Global")
        )
    more["clip first"] = bare(solid, CLIP)
    more["clip, then change"] = bare(solid, CLIP, step("ChangeFrame", Origin=[9, 9, 0]))
    around = step("ChangeFrame", Origin=[9, 9, 0])
    more["warped"] = bare(solid, step("WarpByVector", Vectors=["POINTS", "U"], ScaleFactor=0.3), CLIP, around)
    more |= with_shared_files() if SHARED_DATA.exists() else {}
    return Results(tmp_path_factory.mktemp("alone"), cases | more, pvpython)


def with_shared_files():
    more = {}
    bar_clip = step(
        "Clip", **{"ClipType.Origin": ff.read(shared("med/solid-bar.rmed")).center, "ClipType.Normal": [1, 0, 0]}
    )
    more["cut gauss points"] = bare(str(shared("med/solid-bar.rmed")), bar_clip, step("GaussPoints"))
    more["exodus"] = bare(
        str(shared("vtk/moose-strip.e")), step("ChangeFrame", Frame="Cartesian", Angles=[90, 0, 0]), step("MergeBlocks")
    )._replace(times=[ff.list_steps(shared("vtk/moose-strip.e"))[-1].time])
    for name, scale in (("displaced", 1), ("not displaced", 0)):
        reader = step("IOSSReader", FileName=[str(shared("solvers/nimble-cube.e"))], ApplyDisplacements=scale)
        change = step("ChangeFrame", Origin=[2, 2, 0], Arrays=["displacement"])
        more[name] = bare(reader, change, step("MergeBlocks"))._replace(times=[1e9])
    return more


@pytest.fixture(scope="module", params=[2, 3])
def spread(cases, tmp_path_factory, request):
    solid, pipe = cases["on the axis"].steps[0], cases["pipe"].steps[0]
    more = {
        "split pipe": bare(pipe, SPREAD, step("LocalFrames", Frame="Pipe")),
        "cell numbers": bare(solid, SPREAD, step("ChangeFrame", Frame="By region", Regions=flat("ids=0|cartesian 30"))),
        "fault on one rank": bare(solid, step("ChangeFrame", Descriptions=flat("U|tensor|"))),
        "small image": bare(
            step("Wavelet", WholeExtent=[0, 4, 0, 3, 0, 6]),
            step("LocalFrames", CheckOrientation=1),
            step("port", index=1),
        ),
        "ranks": bare(solid, SPREAD, step("ChangeFrame")),
        "image": bare(step("Wavelet"), step("Calculator", Function="coords"), step("ChangeFrame", Origin=[-10, 0, 0])),
    }
    return Results(
        tmp_path_factory.mktemp("spread"), cases | more, lambda *arguments: on_ranks(request.param, *arguments)
    )


def test_no_case_and_no_filter_is_forgotten(cases):
    shared("med")
    assert sorted(cases) == sorted(NAMES)
    used = {one["filter"] for case in cases.values() for one in case.steps if isinstance(one, dict)}
    readers, in_test_walls = {"FrdReader", "MedReader"}, {"ThroughWall", "Linearise", "AroundAxis"}
    assert set(filters.__all__) - used == readers | in_test_walls


@pytest.mark.parametrize("name", NAMES)
def test_in_pvpython(alone, name):
    alone.check(name)


@pytest.mark.parametrize("name", NAMES)
def test_on_several_ranks(spread, name):
    spread.check(name)


@pytest.mark.parametrize("case", ZZZZ164)
def test_zzzz164_to_its_full_tolerance(alone, case):
    assert_zzzz164(case, alone.mesh(f"zzzz164 {' '.join(case)}").points)


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_the_same_text_once(alone, cases, name):
    with pytest.raises(ff.FrameError) as raised:
        FAULTS[name][1](pv.read(cases["on the axis"].steps[0]))
    assert alone.messages[name] == f"Error in ChangeFrame: {raised.value}"
    assert alone.mesh(name).n_points == 0


def test_after_a_clip(alone):
    for name in CUT_FRAMES:
        close(alone.mesh(f"clip {name}")["S_local_global"], np.arange(6), 1e-6)
    expected = ff.change_frame(alone.mesh("clip first"), ff.Cylindrical((9, 9, 0)))
    close(alone.mesh("clip, then change")["S_cyl"], expected["S_cyl"])


def test_gauss_points_after_a_clip_are_refused(alone):
    assert alone.mesh("cut gauss points").n_points == 0
    assert "cut or rebuilt" in alone.messages["cut gauss points"]


def test_warps_upstream_are_taken_back(alone):
    warped = alone.mesh("warped")
    axes = cylindrical_axes(warped.points - 0.3 * warped["U"], (9, 9, 0))
    close(warped["U_cyl"], turned_vectors(axes, warped["U"]), 1e-6)


def test_a_readers_displacements_are_taken_back(alone):
    assert np.abs(alone.mesh("displaced").points - alone.mesh("not displaced").points).max() > 1e-3
    close(alone.mesh("displaced")["displacement_cyl"], alone.mesh("not displaced")["displacement_cyl"])
    assert not alone.messages["displaced"]


def test_paraviews_own_exodus_reader(alone):
    blocks = ff.change_frame(ff.read(shared("vtk/moose-strip.e"))[0], ff.Cartesian.from_angles(90), ["stress"])
    close(alone.mesh("exodus")["stress_user"], np.vstack([block["stress_user"] for block in blocks]))


def test_the_data_stays_spread_over_the_ranks(spread):
    assert np.count_nonzero(spread.mesh("ranks").field_data["cells of each piece"]) > 1


def test_no_rank_is_left_waiting_when_its_ghost_cells_cover_a_small_image(spread):
    assert spread.mesh("small image").n_cells == 72


def test_an_image_in_pieces(spread):
    image = pv.Wavelet()
    image["Result"] = image.points
    pieces = spread.mesh("image")
    expected = ff.change_frame(image, ff.Cylindrical((-10, 0, 0)), "Result")["Result_cyl"]
    close(pieces["Result_cyl"], expected[np.rint((pieces.points + 10) @ [1, 21, 441]).astype(int)])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("split pipe", "how the mesh is split"),
        ("cell numbers", "how the mesh is split"),
        ("fault on one rank", "3 columns"),
    ],
)
def test_refusals_come_once_and_hang_no_rank(spread, name, cause):
    assert spread.messages[name].count(cause) == 1


def test_client_and_server(cases, tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = launcher("pvserver", "--dr", f"--server-port={port}", "--hostname=127.0.0.1")
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any("Accepting connection" in line for line in server.stdout)
            chosen = {
                name: cases[name] for name in ("calculix nodes", "gauss points", "steps as terms") if name in cases
            }
            results = Results(tmp_path, chosen, lambda *arguments: pvpython(*arguments, port))
        finally:
            server.kill()
    for name in chosen:
        results.check(name)
