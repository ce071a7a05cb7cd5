"""Meshes and solves the parts of the manual: python examples/solve.py [NAME ...]

It needs CalculiX's ccx, and gmsh's Python package. Units are millimetres, newtons, megapascals and tonnes.
"""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import gmsh
import numpy as np
import numpy.typing as npt

HERE = Path(__file__).parent
Array = npt.NDArray[np.float64]

STEEL = ["*MATERIAL,NAME=STEEL", "*ELASTIC", "210000,0.3", "*DENSITY", "7.85e-9"]
SOLID = [*STEEL, "*SOLID SECTION,ELSET=BODY,MATERIAL=STEEL"]
BINARY_RESULTS = ["*NODE OUTPUT", "U", "*ELEMENT OUTPUT", "S,NOE", "*END STEP"]
# The corners of a tetrahedron's faces 1 to 4, as CalculiX numbers them.
TETRAHEDRON_FACES = [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)]
GMSH_TETRAHEDRON, GMSH_TRIANGLE = 11, 9

occ = gmsh.model.occ


class Mesh:
    """Quadratic tetrahedra, or triangles, of gmsh's current model. Nodes count from 0 here, and from 1 in a deck."""

    def __init__(self, size: float, per_circle: int, dimension: int = 3) -> None:
        occ.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", per_circle)
        gmsh.model.mesh.generate(dimension)
        gmsh.model.mesh.setOrder(2)
        gmsh.model.mesh.renumberNodes()
        numbers, coordinates, _ = gmsh.model.mesh.getNodes()
        self.points = coordinates.reshape(-1, 3)[np.argsort(numbers)]
        _, nodes = gmsh.model.mesh.getElementsByType(GMSH_TETRAHEDRON if dimension == 3 else GMSH_TRIANGLE)
        # gmsh has a tetrahedron's last two nodes the other way round.
        order = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8] if dimension == 3 else list(range(6))
        self.cells = nodes.astype(int).reshape(-1, len(order))[:, order] - 1
        self.element = "C3D10" if dimension == 3 else "S6"

    def cards(self) -> list[str]:
        nodes = [f"{number},{x:.10g},{y:.10g},{z:.10g}" for number, (x, y, z) in enumerate(self.points.round(9), 1)]
        cells = [",".join(map(str, [number, *cell])) for number, cell in enumerate(self.cells + 1, 1)]
        return ["*NODE,NSET=ALL", *nodes, f"*ELEMENT,TYPE={self.element},ELSET=BODY", *cells]

    def nodes_of(self, surfaces: Iterable[int]) -> Array:
        """A mask of the nodes on some of gmsh's surfaces."""
        mask = np.zeros(len(self.points), dtype=bool)
        for surface in surfaces:
            mask[gmsh.model.mesh.getNodes(2, surface, includeBoundary=True)[0].astype(int) - 1] = True
        return mask

    def pressure(self, surfaces: Iterable[int], value: float) -> list[str]:
        loaded = set()
        for surface in surfaces:
            _, nodes = gmsh.model.mesh.getElementsByType(GMSH_TRIANGLE, surface)
            loaded |= set(map(frozenset, nodes.astype(int).reshape(-1, 6)[:, :3] - 1))
        return [
            f"{number},P{face},{value:.8g}"
            for number, cell in enumerate(self.cells, 1)
            for face, corners in enumerate(TETRAHEDRON_FACES, 1)
            if frozenset(cell[list(corners)]) in loaded
        ]


def node_set(name: str, mask: Array) -> list[str]:
    return [f"*NSET,NSET={name}", *map(str, np.flatnonzero(mask) + 1)]


def surfaces() -> list[int]:
    return [tag for _, tag in gmsh.model.getEntities(2)]


def solve(name: str, cards: list[str], into: Path = HERE) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / f"{name}.inp").write_text("\n".join(cards) + "\n")
        log = subprocess.run(["ccx", name], cwd=folder, check=True, capture_output=True, text=True).stdout
        if "*ERROR" in log:
            raise RuntimeError(log)
        shutil.copy(Path(folder) / f"{name}.frd", into)


def vessel() -> None:
    """Half of a drum under 4 MPa, with 2:1 heads, a manway and a slanted nozzle. The plane of symmetry is y = 0."""
    bore, wall, length = 400.0, 28.0, 1300.0
    # Each nozzle: where its axis leaves the drum's, its direction, its bore's radius, and its length.
    nozzles = [((-230, 0, 0), (0, 0, 1), 170, 700), ((130, 0, 0), (0.5, 0, 0.866), 90, 790)]

    def body(added: float) -> list[tuple[int, int]]:
        radius = bore + added
        depth, end = bore / 2 + added, length / 2
        tips = [occ.addPoint(side * (end + depth), 0, 0) for side in (-1, 1)]
        rims = [occ.addPoint(side * end, 0, -radius) for side in (-1, 1)]
        centres = [occ.addPoint(side * end, 0, 0) for side in (-1, 1)]
        heads = [occ.addEllipseArc(rim, centre, rim, tip) for rim, centre, tip in zip(rims, centres, tips)]
        outline = occ.addCurveLoop([heads[0], occ.addLine(*tips), heads[1], occ.addLine(*rims)])
        turned = occ.revolve([(2, occ.addPlaneSurface([outline]))], 0, 0, 0, 1, 0, 0, np.pi)
        drum = [one for one in turned if one[0] == 3]
        others = []
        for start, direction, nozzle_bore, reach in nozzles:
            others.append((3, occ.addCylinder(*start, *np.multiply(direction, reach), nozzle_bore + added)))
        return occ.fuse(drum, others)[0]

    whole, _ = occ.cut(body(wall), body(0))
    occ.intersect(whole, [(3, occ.addBox(-2000, 0, -2000, 4000, 2000, 4000))])
    occ.remove(occ.getEntities(0))  # the heads' centres are no part of it
    mesh = Mesh(size=52, per_circle=22)
    x, y, z = mesh.points.T
    radius = np.hypot(y, z)
    is_wet = np.hypot(radius, 2 * np.maximum(np.abs(x) - length / 2, 0)) < bore + 1
    loads = []
    for start, direction, nozzle_bore, reach in nozzles:
        along = (mesh.points - start) @ direction / np.linalg.norm(direction)
        across = np.linalg.norm(np.cross(mesh.points - start, direction), axis=1)
        is_wet |= (along > 0) & (across < nozzle_bore + 1)
        ends = [one for one in surfaces() if np.allclose(along[mesh.nodes_of([one])], reach, atol=1)]
        cap_pull = 4 * nozzle_bore**2 / ((nozzle_bore + wall) ** 2 - nozzle_bore**2)
        loads += mesh.pressure(ends, -cap_pull)
    loads += mesh.pressure([one for one in surfaces() if is_wet[mesh.nodes_of([one])].all()], 4)
    # The loads balance, so two nodes only have to stop the drum from drifting.
    on_plane = np.abs(y) < 1e-6
    left, right = (np.where(on_plane, np.hypot(x - end, z + bore + wall), np.inf).argmin() + 1 for end in (-600, 600))
    supports = ["*BOUNDARY", "CUT,2,2", f"{left},1,1", f"{left},3,3", f"{right},3,3"]
    step = ["*STEP", "*STATIC", *supports, "*DLOAD", *loads, *BINARY_RESULTS]
    solve("vessel", [*mesh.cards(), *node_set("CUT", on_plane), *SOLID, *step])


def panel() -> None:
    """A curved carbon-fibre panel with a hole, stretched by 0.2% along X. Its fibres are at 30° to X."""
    radius, half_length, half_angle = 160.0, 110.0, 0.45
    edge = occ.addLine(occ.addPoint(-half_length, 0, radius), occ.addPoint(half_length, 0, radius))
    occ.rotate([(1, edge)], 0, 0, 0, 1, 0, 0, half_angle)
    sheet = [one for one in occ.revolve([(1, edge)], 0, 0, 0, 1, 0, 0, -2 * half_angle) if one[0] == 2]
    occ.cut(sheet, [(3, occ.addCylinder(0, 0, 0, 0, 0, 2 * radius, 18))])
    mesh = Mesh(size=10, per_circle=44, dimension=2)
    mesh.cells = mesh.cells[:, [0, 2, 1, 5, 4, 3]]  # so that the normals point outward
    x = mesh.points[:, 0]
    ends = [*node_set("HELD", x < 1e-6 - half_length), *node_set("PULLED", x > half_length - 1e-6)]
    ply = [
        "*MATERIAL,NAME=CARBON",
        "*ELASTIC,TYPE=ENGINEERING CONSTANTS",
        "135000,10000,10000,0.3,0.3,0.45,5000,5000",
        "3450",
        "*ORIENTATION,NAME=FIBRES",
        "1,0,0,0,1,0",
        "3,30",
        "*SHELL SECTION,ELSET=BODY,MATERIAL=CARBON,ORIENTATION=FIBRES",
        "2",
    ]
    supports = ["*BOUNDARY", "HELD,1,3", "PULLED,2,3", f"PULLED,1,1,{0.004 * half_length:g}"]
    on_the_shell = ["*NODE OUTPUT,OUTPUT=2D", *BINARY_RESULTS[1:]]
    solve("panel", [*mesh.cards(), *ends, *ply, "*STEP", "*STATIC", *supports, *on_the_shell])


def bracket() -> None:
    """A lug on a bolted plate. Its three steps push on the eye: 6 kN down, 25 kN out, and 1.5 kN sideways."""
    plate = occ.addBox(-14, -55, -60, 14, 110, 120)
    corners = [occ.addPoint(x, -7, z) for x, z in ((0, -45), (110, -26), (110, 26), (0, 45))]
    outline = occ.addCurveLoop([occ.addLine(corners[k - 1], corners[k]) for k in range(4)])
    arm = [one for one in occ.extrude([(2, occ.addPlaneSurface([outline]))], 0, 14, 0) if one[0] == 3]
    whole, _ = occ.fuse([(3, plate)], [*arm, (3, occ.addCylinder(110, -7, 0, 0, 14, 0, 26))])
    occ.synchronize()
    root = [tag for _, tag in gmsh.model.getEntitiesInBoundingBox(-0.1, -7.1, -45.1, 0.1, 7.1, 45.1, 1)]
    long_edges = [tag for tag in root if occ.getMass(1, tag) > 50]
    whole = occ.fillet([whole[0][1]], long_edges, [8])
    bolts = [(y, z) for y in (-37, 37) for z in (-42, 42)]
    holes = [occ.addCylinder(-20, y, z, 30, 0, 0, 7) for y, z in bolts] + [occ.addCylinder(110, -9, 0, 0, 18, 0, 12)]
    occ.cut(whole, [(3, hole) for hole in holes])
    mesh = Mesh(size=11, per_circle=9)
    x, _, z = mesh.points.T
    eye = np.hypot(x - 110, z) < 12.01
    steps = []
    for direction, force in ((3, -6000), (1, 25000), (2, 1500)):
        steps += ["*STEP", "*STATIC", "*CLOAD,OP=NEW", f"EYE,{direction},{force / eye.sum():.8g}", *BINARY_RESULTS]
    sets = [*node_set("EYE", eye), *node_set("BACK", x < -13.99)]
    solve("bracket", [*mesh.cards(), *sets, *SOLID, "*BOUNDARY", "BACK,1,3", *steps])


def sector() -> None:
    """One of the 24 sectors of a bladed disc, with its lowest mode of three nodal diameters."""
    pitch = 2 * np.pi / 24
    profile = [(40, -14), (62, -14), (72, -4), (135, -4), (143, -12), (155, -12)]
    profile += [(radius, -z) for radius, z in reversed(profile)]
    corners = [occ.addPoint(radius, 0, z) for radius, z in profile]
    outline = occ.addCurveLoop([occ.addLine(corners[k - 1], corners[k]) for k in range(len(corners))])
    face = [(2, occ.addPlaneSurface([outline]))]
    occ.rotate(face, 0, 0, 0, 0, 0, 1, -pitch / 2)
    disc = [one for one in occ.revolve(face, 0, 0, 0, 0, 0, 1, pitch) if one[0] == 3]
    sections = []
    for radius, twist in ((150, 35), (200, 50), (250, 62)):
        section = occ.addRectangle(-12 - (radius - 150) / 12, -2, 0, 24 + (radius - 150) / 6, 4)
        occ.rotate([(2, section)], 0, 0, 0, 0, 1, 0, np.pi / 2)
        occ.rotate([(2, section)], 0, 0, 0, 1, 0, 0, np.radians(twist))
        occ.translate([(2, section)], radius, 0, 0)
        sections.append(section)
    blade = occ.addThruSections([occ.getCurveLoops(section)[0][0] for section in sections])
    occ.remove([(2, section) for section in sections])
    occ.fuse(disc, blade)
    occ.synchronize()
    angles = {one: np.arctan2(*occ.getCenterOfMass(2, one)[1::-1]) for one in surfaces()}
    low, high = min(angles, key=angles.get), max(angles, key=angles.get)
    cos, sin = np.cos(pitch), np.sin(pitch)
    gmsh.model.mesh.setPeriodic(2, [high], [low], [cos, -sin, 0, 0, sin, cos, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])
    mesh = Mesh(size=9, per_circle=0)
    hub = np.hypot(*mesh.points[:, :2].T) < 40.01
    cuts = [*node_set("LOW", mesh.nodes_of([low]) & ~hub), *node_set("HIGH", mesh.nodes_of([high]) & ~hub)]
    tie = [
        *("*SURFACE,NAME=SLOW,TYPE=NODE", "LOW", "*SURFACE,NAME=SHIGH,TYPE=NODE", "HIGH"),
        *("*TIE,CYCLIC SYMMETRY,NAME=CUTS", "SLOW,SHIGH"),
        *("*CYCLIC SYMMETRY MODEL,N=24,TIE=CUTS", "0,0,0,0,0,1"),
    ]
    modes = ["*STEP", "*FREQUENCY", "1", "*SELECT CYCLIC SYMMETRY MODES,NMIN=3,NMAX=3", *BINARY_RESULTS]
    solve("sector", [*mesh.cards(), *cuts, *node_set("HUB", hub), *SOLID, *tie, "*BOUNDARY", "HUB,1,3", *modes])


def tower() -> None:
    """A concrete cooling tower in the wind, about Y. It is solved whole, and saved as its section's harmonics."""
    import pyvista as pv

    import femframes as ff

    levels, round_count, wall = 30, 96, 250.0
    heights = np.linspace(0, 110e3, levels + 1)
    radii = 25e3 * np.hypot(1, (heights - 85e3) / 62e3)
    across, level, place = np.meshgrid([0, wall], range(levels + 1), range(round_count), indexing="ij")
    radius, angle = radii[level] + across, 2 * np.pi * place / round_count
    points = np.stack([radius * np.cos(angle), heights[level], -radius * np.sin(angle)], axis=-1).reshape(-1, 3)
    number = np.arange(len(points)).reshape(level.shape)
    after = np.roll(number, -1, axis=2)
    corners = [[number[side, :-1], after[side, :-1], after[side, 1:], number[side, 1:]] for side in (0, 1)]
    bricks = np.reshape(corners, (8, -1)).T + 1
    # The wind's pressure is a cosine series round the tower: a push in front, and suction on the flanks.
    series = [-0.26, 0.26, 0.60, 0.47, 0.06, -0.10]
    middles = (angle[0, :-1] + np.pi / round_count).ravel()
    pressures = 1.5e-3 * np.cos(np.outer(middles, range(len(series)))) @ series
    cards = [
        "*NODE,NSET=ALL",
        *(f"{row},{x:.10g},{y:.10g},{z:.10g}" for row, (x, y, z) in enumerate(points.round(6), 1)),
        "*ELEMENT,TYPE=C3D8I,ELSET=BODY",
        *(",".join(map(str, [row, *brick])) for row, brick in enumerate(bricks, 1)),
        *node_set("BASE", level.ravel() == 0),
        *("*MATERIAL,NAME=CONCRETE", "*ELASTIC", "30000,0.2", "*SOLID SECTION,ELSET=BODY,MATERIAL=CONCRETE"),
        *("*BOUNDARY", "BASE,1,3", "*STEP", "*STATIC", "*DLOAD"),
        *(f"{row},P2,{pressure:.8g}" for row, pressure in enumerate(pressures, 1)),
        *BINARY_RESULTS,
    ]
    with tempfile.TemporaryDirectory() as folder:
        solve("tower", cards, Path(folder))
        solved = ff.read(Path(folder) / "tower.frd")["DISP"][: len(points)]
    x, y, z = np.moveaxis(solved.reshape(*level.shape, 3), -1, 0)
    radial, hoop = x * np.cos(angle) - z * np.sin(angle), -x * np.sin(angle) - z * np.cos(angle)
    section = pv.StructuredGrid(radius[..., 0], heights[level[..., 0]], 0 * radius[..., 0]).cast_to_unstructured_grid()
    for order in range(len(series)):
        cos, sin = np.cos(order * angle), np.sin(order * angle)
        amplitudes = np.stack([radial * cos, y * cos, -hoop * sin], axis=-1).mean(axis=2) * (2 if order else 1)
        section[f"U_{order}_sym"] = amplitudes.transpose(1, 0, 2).reshape(-1, 3)
    section.save(HERE / "tower.vtu")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (vessel, panel, bracket, sector, tower)}
    for name in sys.argv[1:] or parts:
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        parts[name]()
        gmsh.finalize()
