"""Starting the real ParaView, and the pipelines that it is given."""

import json
import os
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import pyvista as pv
from scipy.spatial import cKDTree

import femframes as ff
from femframes._paraview.launcher import plugin_environment
from meshes import box, chain, cylinder, plate, shuffled, turned_over
from references import ZZZZ164, ZZZZ164_PROPERTIES, close, in_3d
from support import ROOT, SHARED_DATA, put, require, shared, solved

DRIVER = ROOT / "tests" / "paraview" / "driver.py"


def need(*programs):
    for program in programs:
        require(shutil.which(program), f"{program} is not on the PATH: install ParaView")


def finished(command, **options):
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, timeout=900, **options)
    assert done.returncode == 0, (done.stdout + done.stderr)[-2000:]
    assert "Traceback" not in done.stderr, done.stderr[-2000:]
    return done


def launcher(program, *arguments):
    need(program)
    return [sys.executable, "-m", "femframes", "paraview", "--program", program, "--", *map(str, arguments)]


def pvpython(*arguments):
    return finished(launcher("pvpython", "--dr", *arguments))


def on_ranks(count, *arguments):
    need("pvbatch", "mpirun")
    as_root = ["--allow-run-as-root"] * (os.geteuid() == 0)
    return finished(
        ["mpirun", *as_root, "--oversubscribe", "-np", count, "pvbatch", "--dr", *arguments], env=plugin_environment()
    )


class Case(NamedTuple):
    """``expected`` has one mesh per time. Only ``arrays`` are compared, besides the geometry."""

    steps: list
    expected: list
    arrays: list
    times: tuple = ()
    tolerance: float = 1e-12


class Results:
    def __init__(self, folder, cases, run):
        self._folder, self._cases = folder, cases
        pipelines = {name: {"steps": case.steps, "times": case.times} for name, case in cases.items()}
        (folder / "pipelines.json").write_text(json.dumps(pipelines))
        _, *parts = re.split(r"^case (.*)\n", run(DRIVER, folder / "pipelines.json", folder).stderr, flags=re.MULTILINE)
        self.messages = {name: text.strip() for name, text in zip(parts[::2], parts[1::2])}

    def _need(self, name):
        require(name in self._cases, "../shared/data is absent")

    def mesh(self, name, number=0):
        self._need(name)
        mesh = pv.read(self._folder / f"{name} {number}.vtu")
        return mesh.extract_cells(mesh.cell_data["vtkGhostType"] & 1 == 0) if "vtkGhostType" in mesh.cell_data else mesh

    def check(self, name):
        self._need(name)
        case = self._cases[name]
        if SPREAD in case.steps and "not well-formed" in self.messages[name]:
            pytest.xfail("this ParaView's own Redistribute DataSet cannot parse the XML that it sends between ranks")
        assert not re.search("Error|ERR", self.messages[name]), self.messages[name]
        for number, expected in enumerate(case.expected):
            assert_same(self.mesh(name, number), expected, case.arrays, case.tolerance)


def assert_same(actual, expected, arrays, tolerance):
    """The same cells with the same values, in any order and however points are shared."""
    actual, expected = (pv.wrap(mesh).cast_to_unstructured_grid() for mesh in (actual, expected))
    assert actual.n_cells == expected.n_cells > 0

    def signatures(mesh):
        owners, nodes = np.repeat(np.arange(mesh.n_cells), np.diff(mesh.cell_offsets)), np.array(mesh.cell_connectivity)
        sums = np.column_stack([np.bincount(owners, column) for column in mesh.points[nodes].T])
        columns = [sums[owners] / mesh.length, mesh.points[nodes] / mesh.length]
        for name in arrays:
            values = mesh.point_data[name][nodes] if name in mesh.point_data else mesh.cell_data[name][owners]
            peak = np.nanmax(np.abs(expected[name]), initial=0) or 1
            columns.append(np.nan_to_num(np.reshape(values, (len(nodes), -1)) / peak, nan=7))
        return np.hstack(columns)

    mine, theirs = signatures(actual), signatures(expected)
    close(cKDTree(theirs).query(mine)[0], 0, 30 * tolerance)
    close(cKDTree(mine).query(theirs)[0], 0, 30 * tolerance)


def step(name, **settings):
    return {"filter": name, **settings}


def flat(*rows):
    """Table rows as ParaView takes them: one list. Each row is text with its cells parted by bars."""
    return [cell for row in rows for cell in row.split("|")]


def make_cases(folder):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ff.FrameWarning)
        return dict(_cases(folder))


SPREAD = step("RedistributeDataSet")  # gives every rank a part, with no ghost cells


def _cases(folder):
    rng = np.random.default_rng(7)

    def saved(name, mesh):
        ff.write(folder / name, mesh)
        return str(folder / name)

    for part, names in (("nodes", ["U"]), ("gauss", ["S", "E"])):
        path = Path(ff.__file__).parent / "_demo" / f"calculix-tube-{part}.vtu"
        tube = pv.read(path)
        place = {key.title(): tube.field_data[key][0].tolist() for key in ("origin", "axis")}
        for name in names:
            tube[f"{name}_cyl"] = tube[f"expected_{name}"]
        yield (
            f"calculix {part}",
            Case(
                [str(path), step("ChangeFrame", Frame="Cylindrical", **place)],
                [tube],
                [f"{n}_cyl" for n in names],
                (),
                3e-7,
            ),
        )

    solid = box((4, 1, 3), (-2, 0, 0))
    solid.point_data["U"], solid.cell_data["S"] = (
        rng.normal(size=(solid.n_points, 3)),
        rng.normal(size=(solid.n_cells, 6)),
    )
    solid.cell_data["part"] = np.arange(solid.n_cells) % 3
    solid_file, both = saved("solid.vtu", solid), ["U_cyl", "S_cyl"]
    yield (
        "on the axis",
        Case([solid_file, SPREAD, step("ChangeFrame")], [ff.change_frame(solid, ff.Cylindrical())], both),
    )
    yield "an empty rank", Case([solid_file, step("ChangeFrame")], [ff.change_frame(solid, ff.Cylindrical())], both)
    yield (
        "ghosts given",
        Case(
            [saved("solid.med", solid), step("ChangeFrame", Frame="Spherical")],
            [ff.change_frame(solid, ff.Spherical())],
            ["U_sph"],
        ),
    )
    rules = flat("array=part values=0|cartesian 30", "array=part values=1|cylindrical origin=9,9,0")
    regions = ff.ByRegion(
        [
            (ff.Region(array="part", values=0), ff.Cartesian.from_angles(30)),
            (ff.Region(array="part", values=1), ff.Cylindrical((9, 9, 0))),
        ]
    )
    yield (
        "regions",
        Case(
            [solid_file, SPREAD, step("ChangeFrame", Frame="By region", Regions=rules)],
            [ff.change_frame(solid, regions)],
            ["U_local", "S_local"],
        ),
    )
    engineering = ff.change_frame(
        solid,
        ff.Cartesian.from_angles(10, 20, 30),
        [ff.Field("S", components="XX YY ZZ XY XZ YZ", shear="engineering")],
        order="vtk",
    )
    described = {
        "Arrays": ["S"],
        "EngineeringShear": ["S"],
        "Descriptions": flat("||XX YY ZZ XY XZ YZ"),
        "StandardTensorOrder": 1,
    }
    yield (
        "described",
        Case(
            [solid_file, step("ChangeFrame", Frame="Cartesian", Angles=[10, 20, 30], **described)],
            [engineering],
            ["S_user"],
        ),
    )

    there, back = step("ChangeFrame", ReplaceArrays=1), step("ChangeFrame", Frame="Global", ReplaceArrays=1)
    third = step("Threshold", Scalars=["CELLS", "part"], LowerThreshold=0, UpperThreshold=0)
    yield (
        "threshold",
        Case([solid_file, SPREAD, there, third, back], [solid.extract_cells(solid["part"] == 0)], ["U", "S"]),
    )
    tree = saved("tree.vtm", pv.MultiBlock({"other": plate(), "solid": solid}))
    yield "extract block", Case([tree, there, step("ExtractBlock", Selectors=["//solid"]), back], [solid], ["U", "S"])

    shell = turned_over(shuffled(cylinder(12, 6)), [20, 21, 26, 27, 50])
    shell.cell_data["S"] = np.tile(np.arange(6.0), (shell.n_cells, 1))
    shell_file, along = saved("shell.vtu", shell), {"Frame": "Shell along cylinder", "Along": "Hoop"}
    checked, hoop = ["frame_x", "frame_z", "x_angle", "flipped_normal"], ff.Shell.along(ff.Cylindrical(), 1)
    for name, start in (("generated", [shell_file, SPREAD]), ("asked for", [saved("shell.med", shell)])):
        steps = [*start, step("LocalFrames", CheckOrientation=1, **along), step("port", index=1)]
        yield f"orientation, ghosts {name}", Case(steps, [ff.check_orientation(shell, hoop)], checked, (), 1e-10)
    thinned = ff.frame_glyphs(shell, ff.Intrinsic(), max_triads=30, axes="xz", arrows=True)
    yield (
        "triads",
        Case([shell_file, SPREAD, step("LocalFrames", MaximumTriads=30, ShowY=0)], [thinned], ["frame_axis"]),
    )
    smooth = cylinder()
    smooth["U"] = rng.normal(size=(smooth.n_points, 3))
    averaged = step("ChangeFrame", AverageFrames=1, **along)
    yield (
        "averaged frames",
        Case(
            [saved("smooth.vtu", smooth), SPREAD, averaged], [ff.change_frame(smooth, hoop, average=True)], ["U_local"]
        ),
    )
    pipe = chain(np.cumsum(rng.normal(size=(9, 3)), axis=0))
    yield (
        "pipe",
        Case(
            [saved("pipe.vtu", pipe), step("LocalFrames", Frame="Pipe"), step("port", index=1)],
            [ff.local_frames(pipe, ff.Pipe((0, 0, 1)))],
            ["frame_y"],
        ),
    )

    put(pipe.cell_data, "F", rng.normal(size=(pipe.n_cells, 6)), "N VY VZ MT MFY MFZ")
    diagram = ff.beam_diagram(pipe, component="MFZ")
    drawing = step("BeamDiagram", Component="MFZ")
    yield "beam diagram", Case([saved("forces.vtu", pipe), SPREAD, drawing], [diagram], ["F MFZ"])
    in_wall = ff.change_frame(smooth, ff.Wall(), suffix="_wall")
    hoop_stress = [saved("wall.vtu", smooth), SPREAD, step("HoopStress")]
    yield "hoop stress", Case(hoop_stress, [in_wall], ["U_wall"], (), 1e-8)
    swing = 0.05 * solid.length / np.linalg.norm(solid["U"], axis=1).max()
    swung = [solid.warp_by_vector("U", factor=swing * share) for share in (1, -0.5)]
    yield "animate mode", Case([solid_file, SPREAD, step("AnimateMode")], swung, ["U"], (0, 120), 1e-7)

    section = plate(4, 4)
    for name in ("U0", "U1"):
        put(section.point_data, name, rng.normal(size=(25, 3)) * (section.points[:, [0]] > 0), "DX DY DZ")
    section_file, harmonics = (
        saved("section.vtu", section),
        [ff.Harmonic("U0", 0, "anti"), ff.Harmonic("U1", 2, coefficient=0.5)],
    )
    rows = flat("U0|0|ANTI||||", "U1|2|Syme|0.5|||")
    expected = ff.envelope(ff.recombine(section, harmonics, 45), harmonics, "recombined")
    yield (
        "recombine",
        Case(
            [section_file, SPREAD, step("RecombineHarmonics", Harmonics=rows, Angle=45, Envelope=1)],
            [expected],
            ["recombined", "recombined_max"],
        ),
    )
    body = ff.revolve(section, harmonics, angle=270, resolution=9, components="cylindrical")
    revolving = step("RevolveHarmonics", Harmonics=rows, Angle=270, Resolution=9, Components="Cylindrical")
    yield "revolve", Case([section_file, SPREAD, revolving], [body], ["revolved"])
    viewed = ff.at_phase(ff.combine(section, [("U0", 1), ("U1", ff.polar(2, 30))]), "combination", 40)
    combining = step("CombineFields", Terms=flat("U0|||0|", "U1|2@30||1|"), ComplexView="Value at phase", Phase=40)
    yield (
        "combine",
        Case([[[section_file], [section_file]], combining], [viewed], ["combination_imag", "combination_at_phase"]),
    )

    sector_file, quarter_file = (str(solved(name)) for name in ("cyclic-sector.vtu", "bracket-quarter.vtu"))
    in_cylinder = ff.change_frame(pv.read(sector_file), ff.Cylindrical())
    yield (
        "wheel",
        Case(
            [sector_file, SPREAD, step("ChangeFrame"), step("ExpandCyclic", Phase=30)],
            [ff.expand_cyclic(in_cylinder, nodal_diameter=None, phase=30)],
            ["U_nd1", "S_nd2", "S_nd2_cyl"],
            (),
            1e-10,
        ),
    )
    mirrors = step("ExpandMirror", Plane="X min", SecondPlane="Y min")
    whole = ff.expand_mirror(pv.read(quarter_file), (0, 0, 0), np.eye(3)[:2])
    yield "quarter", Case([quarter_file, SPREAD, mirrors], [whole], ["U_sym", "S_sym"])
    cone_file = str(solved("cone-section.vtu"))
    found = step("RevolveHarmonics", Resolution=24)
    yield "cone", Case([cone_file, SPREAD, found], [pv.read(solved("cone-body.vtu"))], ["U", "S"], (), 1e-9)
    loads = [section.copy() for _ in range(3)]
    for number, load in enumerate(loads):
        load["U1"] *= number - 0.5
    loads_file = saved("loads.med", loads)
    formula, series = step("CombineFields", Formula="1.35 0 1.5"), step("RevolveHarmonics", Series="0B 2S 3A")
    yield "formula", Case([loads_file, formula], [ff.combine(loads, "1.35 0 1.5")], ["U0", "U1"])
    cases_file, text = str(solved("frd/load-cases.frd")), "ULS = 1.35 1.5 0 0; wind = step 0 +/- 1.5 step 2"
    worst = ["STRESS_mises_max", "STRESS_mises_max_case", "STRESS_PS1_max", "DISP_min"]
    several = step("CombineFields", Formula=text, ColourBy="Governing case")
    yield "combinations", Case([cases_file, SPREAD, several], [ff.extremes(cases_file, text)], worst)
    yield "extremes", Case([cases_file, SPREAD, step("Extremes")], [ff.extremes(cases_file)], worst)
    yield "equivalents", Case([solid_file, SPREAD, step("Equivalents")], [ff.equivalents(solid)], ["S_principal"])
    yield "series", Case([loads_file, series], [ff.revolve(loads, "0B 2S 3A")], ["U0", "U1"])

    for case, settings in ZZZZ164_PROPERTIES.items():
        settings = {**settings, "MoreRotations": [cell for row in settings.get("MoreRotations", []) for cell in row]}
        points = saved(f"{''.join(case)}.vtp", pv.PolyData(in_3d(ZZZZ164[case])))
        yield (
            f"zzzz164 {' '.join(case)}",
            Case([points, step("TransformMesh", **settings)], [pv.PolyData(in_3d(ZZZZ164[case].values()))], []),
        )
    mirrored = ff.transform(solid, ff.Transform().rotate(30).mirror((0, 0, 0), (1, 0, 0)).scale(2), lengths="U")
    moving = step("TransformMesh", RotationAngle=30, Mirror=1, Scale=2, Lengths=["U"])
    yield "transform", Case([solid_file, SPREAD, there, moving, back], [mirrored], ["U", "S"])

    if SHARED_DATA.exists():
        yield from _cases_of_shared_files()


def _cases_of_shared_files():
    bar_file, modes_file = (str(shared(f"med/{name}.rmed")) for name in ("solid-bar", "beam-modes"))
    bar, off_centre = (
        ff.change_frame(ff.read(bar_file), ff.Cylindrical((-1, -2, 0))),
        step("ChangeFrame", Origin=[-1, -2, 0]),
    )
    yield (
        "element nodes",
        Case([bar_file, off_centre, step("ElementNodes")], [ff.element_nodes(bar)], ["RESU____SIEF_ELNO_cyl"]),
    )
    yield (
        "nodal means",
        Case([bar_file, step("ElementNodes", Average=1)], [ff.element_nodes(bar, average=True)], ["RESU____SIEF_ELNO"]),
    )
    yield (
        "gauss points",
        Case([bar_file, off_centre, step("GaussPoints")], [ff.gauss_points(bar)], ["RESU____SIEF_ELGA_cyl"]),
    )
    yield (
        "gauss points of moved cells",
        Case([bar_file, SPREAD, off_centre, step("GaussPoints")], [ff.gauss_points(bar)], ["RESU____SIEF_ELGA_cyl"]),
    )
    modes, times = ff.read(modes_file, [0, 7, 2, 19]), [ff.list_steps(modes_file)[k].time for k in (0, 7, 2, 19)]
    yield (
        "time",
        Case(
            [modes_file, off_centre],
            [ff.change_frame(mode, ff.Cylindrical((-1, -2, 0))) for mode in modes],
            ["modes___DEPL_cyl"],
            times,
        ),
    )
    differences = [ff.combine([mode, modes[1], modes[2]], [("modes___DEPL", c) for c in (1, -2, 3)]) for mode in modes]
    stepped = step("CombineFields", Arrays=["modes___DEPL"], Terms=flat("||||", "|-2|||7", "|3|||2"))
    shared_reader = [
        [[modes_file], [modes_file, off_centre]],
        step(
            "CombineFields",
            Terms=flat(
                "Array|Coefficient|Part|Input|Step",
                "modes___DEPL|-2|Part|1|7",
                "modes___DEPL|3||0|2",
                "modes___DEPL||||",
            ),
        ),
    ]
    yield "steps of a shared reader", Case(shared_reader, differences, ["combination", "modes___DEPL"], times)
    yield "steps as terms", Case([modes_file, stepped], differences, ["combination"], times)
