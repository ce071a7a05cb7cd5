"""Meshes machine parts of random proportions, pose and units, each with its true axes. It needs gmsh.

Usage: python make.py FOLDER SEED [FAMILY ...]

The point arrays ``hoop`` and ``through`` are T and R, up to their sign. They are bytes of length 127, which keeps
the files small, and zero where engineers could differ. Parts are drawn about Z, in millimetres.
"""

import sys
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import gmsh
import numpy as np
import pyvista as pv
from scipy.spatial.transform import Rotation

cad = gmsh.model.occ
X, Y, Z = np.eye(3)
ZERO = np.zeros(3)
# gmsh's type, VTK's type and the order of the nodes, by dimension and degree.
CELLS = {
    (2, 1): (2, 5, [0, 1, 2]),
    (2, 2): (9, 22, [0, 1, 2, 3, 4, 5]),
    (3, 1): (4, 10, [0, 1, 2, 3]),
    (3, 2): (11, 24, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]),
}
FAMILIES = {}


def family(draw):
    FAMILIES[draw.__name__] = draw
    return draw


def direction(azimuth, elevation=0):
    azimuth, elevation = np.radians([azimuth, elevation])
    return np.cos(elevation) * (np.cos(azimuth) * X + np.sin(azimuth) * Y) + np.sin(elevation) * Z


def cylinder(start, along, radius):
    return [(3, cad.addCylinder(*start, *along, radius))]


def block(corner, sizes):
    return [(3, cad.addBox(*corner, *sizes))]


def union(first, *others):
    return cad.fuse(first, list(chain(*others)))[0]


def less(body, *others):
    return cad.cut(body, list(chain(*others)))[0]


def turned(shapes, degrees, axis=Z):
    cad.rotate(shapes, *ZERO, *axis, np.radians(degrees))
    return shapes


def polar_pattern(count, draw):
    return [shape for k in range(count) for shape in turned(draw(), 360 * k / count)]


def polyline(corners):
    points = [cad.addPoint(r, 0, z) for r, z in corners]
    return [cad.addLine(first, second) for first, second in zip(points, points[1:])]


def lathed(corners):
    """The solid whose profile has these corners (r, z)."""
    points = [cad.addPoint(r, 0, z) for r, z in corners]
    sides = [cad.addLine(first, second) for first, second in zip(points, [*points[1:], points[0]])]
    profile = cad.addPlaneSurface([cad.addCurveLoop(sides)])
    solids = [shape for shape in cad.revolve([(2, profile)], *ZERO, *Z, 2 * np.pi) if shape[0] == 3]
    cad.remove([(2, profile)])
    return solids


def skin_of(solids, keep):
    """Drops the solids, and those of their faces whose centres ``keep`` turns down."""
    cad.remove(solids)
    cad.remove([face for face in cad.getEntities(2) if not keep(np.array(cad.getCenterOfMass(*face)))], recursive=True)


class Pipe(NamedTuple):
    start: np.ndarray
    along: np.ndarray
    length: float
    bore: float  # radius
    wall: float

    @property
    def radius(self):
        return self.bore + self.wall

    def outside(self):
        return cylinder(self.start, self.length * self.along, self.radius)

    def inside(self):
        return cylinder(self.start, self.length * self.along, self.bore)

    def flange(self, width, thickness):
        return cylinder(self.start + self.length * self.along, -thickness * self.along, self.radius + width)

    def holds(self, mesh, margin=0.1):
        radii, heights, _ = mesh.about(self.start, self.along)
        return (radii < self.radius + margin) & (heights > -margin) & (heights < self.length + margin)


class Meshed:
    """The drawn part, and what is known of its axes."""

    def __init__(self, size, dimension=3, degree=2, round_circles=9):
        cad.synchronize()
        options = {"MeshSizeMax": size, "MeshSizeMin": size / 5, "MeshSizeFromCurvature": round_circles}
        for name, value in {**options, "ElementOrder": degree}.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(dimension)
        kind, self.cell_type, order = CELLS[dimension, degree]
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        used, nodes = np.unique(gmsh.model.mesh.getElementsByType(kind)[1], return_inverse=True)
        rising = np.argsort(tags)
        self.points = coordinates.reshape(-1, 3)[rising[np.searchsorted(tags[rising], used)]]
        self.cells = nodes.reshape(-1, len(order))[:, order]
        self.hoop, self.through = np.full((2, len(used), 3), np.nan)
        self.radii, self.heights, self.outward = self.about(ZERO, Z)

    def about(self, origin, axis):
        heights = (self.points - origin) @ axis
        offsets = self.points - origin - heights[:, None] * axis
        radii = np.linalg.norm(offsets, axis=1)
        return radii, heights, offsets / np.maximum(radii, 1e-9)[:, None]

    def goes_round(self, chosen, origin=ZERO, axis=Z):
        self.hoop[chosen] = np.cross(axis, self.about(origin, axis)[2])[chosen]
        return self

    def is_tube(self, chosen, origin=ZERO, axis=Z):
        self.through[chosen] = self.about(origin, axis)[2][chosen]
        return self.goes_round(chosen, origin, axis)

    def has_branches(self, branches, is_clear, free_end=10):
        """Marks them where they are clear of the body. Returns a mask of the points that are well away from them."""
        is_away = np.ones(len(self.points), dtype=bool)
        for branch in branches:
            heights = self.about(branch.start, branch.along)[1]
            is_own = branch.holds(self) & is_clear & (heights < branch.length - free_end)
            self.is_tube(is_own, branch.start, branch.along)
            is_away &= ~branch.holds(self, margin=2.5 * branch.wall)
        return is_away

    def is_bend(self, chosen, centre, axis, radius):
        """A piece of a torus about an axis."""
        outward = self.about(centre, axis)[2]
        offsets = self.points - centre - radius * outward
        self.through[chosen] = (offsets / np.linalg.norm(offsets, axis=1, keepdims=True))[chosen]
        self.hoop[chosen] = np.cross(np.cross(axis, outward), self.through)[chosen]
        return self


def piping(outsides, insides, branches):
    outside = union(outsides, *(branch.outside() for branch in branches))
    return less(outside, insides, *(branch.inside() for branch in branches))


@family
def spoked_pulley(random):
    count, width = random.integers(3, 8), random.uniform(40, 70)
    rim = lathed([(170, 0), (185, 0), (185, width), (170, width)])
    spokes = polar_pattern(count, lambda: cylinder(30 * X + width / 2 * Z, 147 * X, 11))
    wheel = union(rim, cylinder(-10 * Z, (width + 20) * Z, 45), spokes)
    less(wheel, cylinder(-20 * Z, 200 * Z, 22), block((0, -6, -20), (27, 12, 200)))
    mesh = Meshed(24, round_circles=8)
    return mesh.goes_round(mesh.radii > 0).is_tube(mesh.radii > 176)


@family
def manifold(random):
    """Its branches are slanted, and have flanges."""
    count = random.integers(3, 6)
    ways = [direction(random.uniform(0, 360), random.uniform(-35, 35)) for _ in range(count)]
    branches = [Pipe(160 * (k + 1) * Z, way, 210, random.uniform(18, 32), 6) for k, way in enumerate(ways)]
    main = Pipe(ZERO, Z, 160 * (count + 1), 70, 10)
    piping(union(main.outside(), *(branch.flange(22, 14) for branch in branches)), main.inside(), branches)
    mesh = Meshed(34)
    is_away = mesh.has_branches(branches, mesh.radii > 95, free_end=22)
    return mesh.is_tube(main.holds(mesh) & is_away & (np.abs(mesh.heights - main.length / 2) < main.length / 2 - 10))


@family
def elbow_with_branch(random):
    """The bend is about Z, and the branch stands on its side."""
    bend, bore = random.uniform(140, 220), 55
    legs = [Pipe(bend * X, -Y, random.uniform(120, 260), bore, 8), Pipe(bend * Y, -X, 160, bore, 8)]
    branch = Pipe(bend * direction(45), direction(45, random.uniform(0, 90)), 170, random.uniform(16, 26), 6)
    outer, inner = ([(3, cad.addTorus(*ZERO, bend, radius, angle=np.pi / 2))] for radius in (bore + 8, bore))
    piping(union(outer, *(leg.outside() for leg in legs)), union(inner, *(leg.inside() for leg in legs)), [branch])
    mesh = Meshed(27)
    off_line = np.hypot(mesh.radii - bend, mesh.heights)
    is_away = mesh.has_branches([branch], off_line > bore + 22)
    mesh.is_bend(is_away & (mesh.points[:, :2].min(axis=1) > 0), ZERO, Z, bend)
    mesh.has_branches(legs, is_away)
    return mesh


@family
def drum_on_saddles(random):
    """It has ellipsoidal heads, a manway, and a nozzle in one head that is parallel to the axis."""

    def drum(radius):
        heads = [[(3, cad.addSphere(0, 0, height, radius))] for height in (0, 700)]
        for head, height in zip(heads, (0, 700)):
            cad.dilate(head, 0, 0, height, 1, 1, (radius - 100) / radius)
        kept = [less(head, block((-300, -300, 0), (600, 600, 700))) for head in heads]
        return union(cylinder(ZERO, 700 * Z, radius), *kept)

    saddles = [block((-260, -150, height), (170, 300, 24)) for height in (110, 560)]
    nozzles = [
        Pipe(350 * Z, direction(random.uniform(-40, 40)), 330, random.uniform(55, 80), 12),
        Pipe(650 * Z + random.uniform(70, 110) * Y, Z, 260, 26, 8),
    ]
    piping(union(drum(214), *saddles), drum(200), nozzles)
    mesh = Meshed(55)
    is_away = mesh.has_branches(nozzles, (mesh.radii > 240) | (mesh.heights > 835), free_end=12)
    mesh.goes_round(is_away & (mesh.radii < 214.1) & (mesh.radii > 10))
    return mesh.is_tube(is_away & (mesh.radii < 214.1) & (mesh.heights > 0) & (mesh.heights < 700))


@family
def silo_of_shells(random):
    """It has a hopper, a roof, and an inlet that is off centre."""
    drop = random.uniform(500, 900)
    body = lathed([(0, -drop), (120, -drop), (600, 0), (600, 1500), (0, 1700)])
    inlet = Pipe(1100 * Z + random.uniform(0, 380) * Y, X, 950, random.uniform(90, 150), 0)
    skin_of(union(body, inlet.outside()), lambda centre: centre[0] < 949 and centre[2] > 1 - drop)
    mesh = Meshed(120, dimension=2, degree=1, round_circles=14)
    mesh.has_branches([inlet], mesh.radii > 640, free_end=0)
    is_body = ~inlet.holds(mesh, margin=30) & (mesh.radii > 10)
    return mesh.goes_round(is_body).is_tube(is_body & (mesh.heights > 1) & (mesh.heights < 1499))


def branched_run(main, branches, size, clear=18, **meshing):
    """Meshes a pipe along Z with its branches, and marks them."""
    mesh = Meshed(size, **meshing)
    is_away = mesh.has_branches(branches, mesh.radii > main.radius + clear)
    is_inside = (mesh.heights > main.wall) & (mesh.heights < main.length - main.wall)
    return mesh.is_tube(main.holds(mesh) & is_away & is_inside)


@family
def lateral(random):
    """Its branch is nearly as wide as its run."""
    main = Pipe(ZERO, Z, 620, 70, 9)
    branch = Pipe(200 * Z, direction(20, random.uniform(30, 55)), 400, random.uniform(58, 68), 9)
    piping(main.outside(), main.inside(), [branch])
    return branched_run(main, [branch], 32)


@family
def half_cross(random):
    """A half model, in linear cells."""
    main = Pipe(ZERO, Z, 400, 90, 14)
    branches = [Pipe(200 * Z, way, 230, random.uniform(35, 65), 12) for way in (X, -X)]
    less(piping(main.outside(), main.inside(), branches), block((-500, -500, -10), (1000, 500, 500)))
    return branched_run(main, branches, 14, clear=26, degree=1)


@family
def filleted_nozzle(random):
    """A quarter model. The nozzle has a thick neck, and stands on a pad."""
    main, nozzle = Pipe(ZERO, Z, 420, 250, 16), Pipe(ZERO, X, 460, random.uniform(50, 90), 10)
    pad = cad.intersect(cylinder(-200 * Z, 400 * Z, 278), cylinder(ZERO, 400 * X, nozzle.radius + 60))[0]
    neck = cad.addCone(*270 * X, *90 * X, nozzle.radius + 22, nozzle.radius)
    whole = piping(
        union(cylinder(-420 * Z, 840 * Z, 266), pad, [(3, neck)]), cylinder(-420 * Z, 840 * Z, 250), [nozzle]
    )
    cad.intersect(whole, block(ZERO, (600, 600, 600)))
    mesh = Meshed(30)
    mesh.has_branches([nozzle], mesh.points[:, 0] > 365)
    return mesh.is_tube(main.holds(mesh) & ~nozzle.holds(mesh, margin=45) & (mesh.heights < 400))


@family
def gear(random):
    count = random.integers(14, 26)
    teeth = polar_pattern(count, lambda: block((70, -5, 0), (24, 10, 30)))
    holes = polar_pattern(5, lambda: cylinder(52 * X - Z, 40 * Z, 13))
    wheel = union(cylinder(ZERO, 30 * Z, 80), cylinder(ZERO, random.uniform(40, 60) * Z, 32), teeth)
    less(wheel, holes, cylinder(-Z, 99 * Z, 18), block((0, -5, -1), (22, 10, 99)))
    mesh = Meshed(16, round_circles=7)
    return mesh.goes_round(mesh.radii > 0)


@family
def shaft(random):
    """It has steps, a keyway and a cross hole."""
    collar = random.uniform(34, 50)
    body = lathed(
        [(0, 0), (20, 0), (20, 90), (26, 90), (26, 200), (collar, 200), (collar, 225), (24, 225), (24, 330), (0, 330)]
    )
    less(body, block((14, -6, 15), (20, 12, 60)), cylinder(280 * Z - 50 * Y, 100 * Y, random.uniform(4, 9)))
    mesh = Meshed(13)
    return mesh.goes_round(mesh.radii > 2).is_tube((mesh.radii > 2) & (mesh.heights > 125) & (mesh.heights < 165))


@family
def tubesheet(random):
    """A plate full of holes, in the middle of a shell."""
    pitch = random.uniform(42, 52)
    places = [pitch * (i * X + j * direction(60)) + 3 * X for i in range(-5, 6) for j in range(-5, 6)]
    holes = [cylinder(place - Z, 50 * Z, 15) for place in places if np.linalg.norm(place) < 125]
    less(lathed([(0, 0), (150, 0), (150, -90), (162, -90), (162, 160), (150, 160), (150, 45), (0, 45)]), *holes)
    mesh = Meshed(36, round_circles=6)
    is_shell = (np.abs(mesh.heights - 110) < 35) | (np.abs(mesh.heights + 55) < 20)
    return mesh.goes_round(mesh.radii > 5).is_tube(is_shell)


@family
def finned_tube(random):
    """Its fins run along it, and have far more skin than it has."""
    fins = polar_pattern(random.integers(3, 12), lambda: block((28, -1.5, 20), (random.uniform(45, 50), 3, 200)))
    less(union(cylinder(ZERO, 240 * Z, 30), fins), cylinder(ZERO, 240 * Z, 25))
    mesh = Meshed(19)
    return mesh.goes_round(mesh.radii > 0).is_tube((mesh.radii < 30.1) & (np.abs(mesh.heights - 120) < 110))


@family
def sphere_with_nozzles(random):
    """Only the nozzles have axes."""
    ways = [Z, direction(0, random.uniform(-30, 30)), direction(random.uniform(120, 240), -45)]
    nozzles = [Pipe(ZERO, way, 300, bore, 8) for way, bore in zip(ways, (60, 35, 25))]
    piping([(3, cad.addSphere(*ZERO, 212))], [(3, cad.addSphere(*ZERO, 200))], nozzles)
    mesh = Meshed(50)
    distances = np.linalg.norm(mesh.points, axis=1)
    is_away = mesh.has_branches(nozzles, distances > 230)
    mesh.through[is_away] = (mesh.points / distances[:, None])[is_away]
    return mesh


@family
def cover_with_nozzles(random):
    """A flat, bolted cover. Its nozzles are parallel to its axis."""
    places = [random.uniform(80, 110) * direction(angle) for angle in (0, random.uniform(100, 260))]
    nozzles = [Pipe(place, Z, random.uniform(130, 220), random.uniform(25, 40), 7) for place in places]
    piping(cylinder(ZERO, 30 * Z, 220), polar_pattern(12, lambda: cylinder(195 * X, 30 * Z, 9)), nozzles)
    mesh = Meshed(42, round_circles=8)
    is_away = mesh.has_branches(nozzles, mesh.heights > 48)
    return mesh.goes_round(is_away & (mesh.radii > 5))


@family
def tubular_joint(random):
    """Shells. The braces stand on the chord, which is not pierced."""
    slope, chord = random.uniform(35, 55), Pipe(ZERO, Z, 2400, 250, 0)
    ways = {1000: direction(0, -slope), 1400: direction(0, slope), 1200: direction(random.uniform(90, 180))}
    braces = [Pipe(height * Z, way, 1000, random.uniform(90, 150), 0) for height, way in ways.items()]
    solids = cad.fragment(chord.outside(), less([brace.outside()[0] for brace in braces], chord.outside()))[0]
    ends = [ZERO, 2400 * Z, *(brace.start + 1000 * brace.along for brace in braces)]
    skin_of(solids, lambda centre: np.linalg.norm(ends - centre, axis=1).min() > 1)
    mesh = Meshed(75, dimension=2, round_circles=10)
    mesh.has_branches(braces, mesh.radii > 280, free_end=0)
    is_under_a_brace = np.any([brace.holds(mesh, margin=25) for brace in braces], axis=0)
    return mesh.is_tube((mesh.radii < 250.1) & ~is_under_a_brace)


@family
def return_bend_with_lug(random):
    bend = random.uniform(70, 130)
    legs = [Pipe(side * bend * X, -Y, random.uniform(150, 400), 34, 6) for side in (1, -1)]
    outer, inner = ([(3, cad.addTorus(*ZERO, bend, radius, angle=np.pi))] for radius in (40, 34))
    lug = block((-30, bend + 20, -5), (60, 80, 10))
    piping(union(outer, lug, *(leg.flange(35, 16) for leg in legs)), inner, legs)
    mesh = Meshed(21)
    mesh.has_branches(legs, True, free_end=30)
    is_pipe = np.hypot(mesh.radii - bend, mesh.heights) < 40.1
    return mesh.is_bend(is_pipe & (mesh.points[:, 1] > 0), ZERO, Z, bend)


@family
def cyclone(random):
    """Its inlet touches the inside of its barrel, and its outlet reaches down into that."""
    bore = random.uniform(26, 38)
    inlet = Pipe(190 * Z + (130 - bore) * Y, X, 300, bore, 7)
    stub = less(inlet.outside(), cylinder(ZERO, 260 * Z, 144))
    outline = [
        (40, -400),
        (140, 0),
        (140, 260),
        (52, 260),
        (52, 380),
        (60, 380),
        (60, 268),
        (148, 268),
        (148, 0),
        (48, -400),
    ]
    less(union(lathed(outline), lathed([(52, 100), (60, 100), (60, 262), (52, 262)]), stub), inlet.inside())
    mesh = Meshed(36)
    is_away = mesh.has_branches([inlet], mesh.radii > 168)
    is_barrel = (mesh.radii > 139) & (np.abs(mesh.heights - 125) < 110)
    is_outlet = (mesh.radii < 61) & (np.abs(np.abs(mesh.heights - 250) - 80) < 35)
    return mesh.goes_round(is_away).is_tube(is_away & (is_barrel | is_outlet))


@family
def mitre_bend(random):
    turn = random.uniform(20, 50)
    legs = [Pipe(ZERO, -Z, 300, 60, 8), Pipe(ZERO, direction(0, 90 - turn), 240, 60, 8)]
    halves = []
    for leg, side in zip(legs, (0, -999)):
        tube = less(*(cylinder(-80 * leg.along, (leg.length + 80) * leg.along, radius) for radius in (68, 60)))
        halves.append(less(tube, turned(block((-500, -500, side), (1000, 1000, 999)), turn / 2, Y)))
    union(*halves)
    mesh = Meshed(28)
    mesh.has_branches(legs, np.abs(mesh.points @ direction(0, 90 - turn / 2)) > 20)
    return mesh


@family
def rounded_tee(random):
    """Fillets join its branches to its run."""
    main = Pipe(ZERO, Z, 520, 90, 12)
    branches = [Pipe(height * Z, way, 230, random.uniform(28, 50), 9) for height, way in ((160, X), (360, Y))]
    outside = union(main.outside(), *(branch.outside() for branch in branches))
    joints = [tag for _, tag in cad.getEntities(1) if 85 < np.hypot(*cad.getCenterOfMass(1, tag)[:2]) < 101.9]
    less(cad.fillet([outside[0][1]], joints, [14]), main.inside(), *(branch.inside() for branch in branches))
    return branched_run(main, branches, 30, clear=30)


@family
def impeller(random):
    """A disc with slanted vanes."""
    disc = lathed([(15, 0), (150, 0), (150, 8), (45, 8), (30, 45), (15, 45)])

    def vane():
        plate = turned(block((0, -2, 4), (105, 4, 34)), 40)
        cad.translate(plate, 50, 0, 0)
        return plate

    union(disc, polar_pattern(random.integers(5, 13), vane))
    mesh = Meshed(20)
    return mesh.goes_round(mesh.radii > 0)


@family
def branch_on_a_branch(random):
    main, first = Pipe(ZERO, Z, 500, 110, 10), Pipe(250 * Z, X, 480, random.uniform(45, 65), 8)
    second = Pipe(250 * Z + 330 * X, direction(90, random.uniform(0, 90)), 170, 18, 6)
    piping(main.outside(), main.inside(), [first, second])
    mesh = Meshed(36)
    is_away = mesh.has_branches([second], ~first.holds(mesh, margin=14))
    is_away &= mesh.has_branches([first], is_away & (mesh.radii > 138))
    return mesh.is_tube(main.holds(mesh) & is_away & (np.abs(mesh.heights - 250) < 240))


@family
def column_on_a_skirt(random):
    """It has a cone with a nozzle, rings and gussets, in linear cells."""
    shell = lathed([(0, 200), (150, 200), (150, 500), (90, 700), (90, 850), (102, 850), (102, 702), (162, 502),
                    (162, 420), (200, 420), (200, 408), (162, 408), (162, 14), (220, 14), (220, 0), (150, 0),
                    (150, 180), (0, 180)])  # fmt: skip
    gussets = polar_pattern(random.integers(4, 9), lambda: block((156, -5, 7), (55, 10, 80)))
    nozzle = Pipe(600 * Z, direction(10, random.uniform(0, 25)), 270, random.uniform(24, 36), 9)
    stub = less(nozzle.outside(), lathed([(0, 500), (156, 500), (96, 700), (0, 700)]))
    less(union(shell, gussets, stub), nozzle.inside())
    mesh = Meshed(17, degree=1, round_circles=12)
    is_away = mesh.has_branches([nozzle], mesh.radii > 175)
    is_plain = (np.abs(mesh.heights - 300) < 70) | (np.abs(mesh.heights - 780) < 55) | (np.abs(mesh.heights - 125) < 25)
    return mesh.goes_round(is_away & (mesh.radii > 5)).is_tube(is_plain & is_away)


@family
def tube_bundle(random):
    """Many tubes stand on a drum."""
    main = Pipe(ZERO, Z, 640, 100, 16)
    ways = [direction(angle) for angle in np.linspace(-45, 45, random.integers(2, 5))]
    tubes = [Pipe(height * Z, way, 200, 13, 5) for height in range(70, 600, 62) for way in ways]
    piping(main.outside(), main.inside(), tubes)
    return branched_run(main, tubes, 36, clear=14, round_circles=7)


@family
def bellows(random):
    """Shells."""
    depth = random.uniform(15, 40)
    waves = [(100 + depth * (k % 4 > 1), 100 + 14 * k) for k in range(1, 22)]
    cad.revolve([(1, line) for line in polyline([(100, 0), *waves, (100, 500)])], *ZERO, *Z, 2 * np.pi)
    cad.removeAllDuplicates()
    mesh = Meshed(16, dimension=2, degree=1)
    return mesh.goes_round(mesh.radii > 0).is_tube((mesh.heights < 110) | (mesh.heights > 400))


@family
def bearing_housing(random):
    """A ring on a foot."""
    ring = cylinder(ZERO, 60 * Z, 70)
    foot = union(block((-random.uniform(110, 150), -95, 0), (260, 25, 60)), block((-55, -80, 10), (110, 60, 40)))
    less(union(ring, foot), cylinder(-Z, 99 * Z, 48), *(cylinder((x, -99, 30), 40 * Y, 9) for x in (-92, 92)))
    mesh = Meshed(18)
    return mesh.goes_round(mesh.radii < 70.1).is_tube(mesh.radii < 58)


@family
def nozzle_with_elbow(random):
    """The branch itself is bent."""
    main, bend = Pipe(ZERO, Z, 500, 130, 12), random.uniform(70, 110)
    centre = 240 * X + bend * Y + 250 * Z
    legs = [Pipe(250 * Z, X, 240, 32, 7), Pipe(centre + bend * X, Y, random.uniform(80, 200), 32, 7)]
    outer, inner = (turned([(3, cad.addTorus(*ZERO, bend, radius, angle=np.pi / 2))], -90) for radius in (39, 32))
    cad.translate(outer + inner, *centre)
    piping(union(main.outside(), outer), main.inside() + inner, legs)
    mesh = Meshed(34, round_circles=10)
    is_away = mesh.has_branches(legs, mesh.radii > 158)
    mesh.is_bend((mesh.points[:, 0] > 240) & (mesh.points[:, 1] < bend), centre, Z, bend)
    return mesh.is_tube(main.holds(mesh) & is_away & (np.abs(mesh.heights - 250) < 235))


@family
def swept_outlet(random):
    """A wide branch with a wide fillet, on a half model."""
    main, branch = Pipe(ZERO, Z, 500, 90, 10), Pipe(250 * Z, X, 260, random.uniform(45, 62), 10)
    outside = union(main.outside(), branch.outside())
    joints = [tag for _, tag in cad.getEntities(1) if 50 < cad.getCenterOfMass(1, tag)[0] < 99.9]
    rounded = cad.fillet([outside[0][1]], joints, [random.uniform(20, 36)])
    less(rounded, main.inside(), branch.inside(), block((-500, -500, -10), (1000, 500, 600)))
    mesh = Meshed(28)
    mesh.has_branches([branch], mesh.radii > 145)
    return mesh.is_tube(main.holds(mesh) & ~branch.holds(mesh, margin=45) & (np.abs(mesh.heights - 250) < 238))


@family
def wye(random):
    """Three equal legs meet in a ball."""
    spread = random.uniform(25, 60)
    legs = [Pipe(ZERO, way, 330, 50, 8) for way in (-Z, direction(0, 90 - spread), direction(180, 90 - spread))]
    piping([(3, cad.addSphere(*ZERO, 60))], [(3, cad.addSphere(*ZERO, 52))], legs)
    mesh = Meshed(26)
    mesh.has_branches(legs, sum(leg.holds(mesh, margin=18).astype(int) for leg in legs) == 1)
    return mesh


@family
def valve_body(random):
    """A wide bonnet stands on a flanged pipe."""
    ends = [Pipe(ZERO, way, 220, 45, 10) for way in (Z, -Z)]
    bonnet = Pipe(ZERO, X, 230, random.uniform(50, 68), 11)
    flanges = [pipe.flange(40, 20) for pipe in (*ends, bonnet)]
    bolts = polar_pattern(6, lambda: cylinder(78 * direction(30) + 190 * Z, 40 * Z, 7))
    piping(union([(3, cad.addSphere(*ZERO, 100))], *flanges), [(3, cad.addSphere(*ZERO, 88)), *bolts], [*ends, bonnet])
    mesh = Meshed(32, round_circles=7)
    mesh.has_branches([*ends, bonnet], np.linalg.norm(mesh.points, axis=1) > 120, free_end=35)
    return mesh


@family
def brake_disc(random):
    """Ribs join its two plates."""
    hat = lathed([(30, 50), (80, 50), (80, 26), (150, 26), (150, 18), (72, 18), (72, 43), (30, 43)])
    ribs = polar_pattern(random.integers(12, 25), lambda: block((95, -3, 4), (52, 6, 18)))
    studs = polar_pattern(5, lambda: cylinder(52 * X + 40 * Z, 20 * Z, 6))
    less(union(hat, lathed([(90, 0), (150, 0), (150, 8), (90, 8)]), ribs), studs)
    mesh = Meshed(22, round_circles=6)
    return mesh.goes_round(mesh.radii > 0)


@family
def twin_drums(random):
    """Pipes join two drums that lie side by side."""
    drums = [Pipe(ZERO, Z, 600, 120, 12), Pipe(480 * X, Z, 600, random.uniform(60, 120), 12)]
    ties = [Pipe(height * Z, X, 480, 28, 7) for height in (150, 450)]
    piping(drums[0].outside(), drums[0].inside(), [drums[1], *ties])
    mesh = Meshed(42)
    is_away = mesh.has_branches(ties, ~drums[0].holds(mesh, margin=16) & ~drums[1].holds(mesh, margin=16))
    mesh.has_branches(drums, is_away & (mesh.heights > 12), free_end=12)
    return mesh


@family
def pipe_on_a_trunnion(random):
    """A closed stub carries it on a square plate."""
    main, stub = Pipe(ZERO, Z, 500, 80, 9), Pipe(250 * Z, X, 260, random.uniform(35, 55), 7)
    hollow = less(stub.inside(), main.outside())
    less(union(main.outside(), stub.outside(), block((260, -110, 140), (14, 220, 220))), main.inside(), hollow)
    mesh = Meshed(30)
    mesh.has_branches([stub], mesh.radii > 105, free_end=15)
    return mesh.is_tube(main.holds(mesh) & ~stub.holds(mesh, margin=18) & (np.abs(mesh.heights - 250) < 238))


@family
def slotted_sleeve(random):
    """Windows take up most of its middle."""
    count = random.integers(3, 8)
    windows = polar_pattern(count, lambda: block((20, -90 / count, 30), (60, 180 / count, 160)))
    less(lathed([(42, 0), (50, 0), (50, 220), (42, 220)]), windows)
    mesh = Meshed(15)
    return mesh.goes_round(mesh.radii > 0).is_tube(np.abs(mesh.heights - 110) < 100)


def make(name, seed):
    random = np.random.default_rng(seed)
    gmsh.initialize()
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        part = FAMILIES[name](random)
    finally:
        gmsh.finalize()
    turn, scale = Rotation.random(random_state=random).as_matrix(), random.choice([1, 1e-3, 1 / 25.4])
    points = scale * (part.points @ turn.T + random.uniform(-1000, 1000, 3))
    mesh = pv.UnstructuredGrid({part.cell_type: part.cells}, points.astype(np.float32))
    for array, vectors in (("hoop", part.hoop), ("through", part.through)):
        if np.isfinite(vectors).any():
            mesh.point_data[array] = np.round(127 * np.nan_to_num(vectors) @ turn.T).astype(np.int8)
    return mesh


if __name__ == "__main__":
    folder, seed, *names = sys.argv[1:]
    for name in names or FAMILIES:
        make(name, int(seed)).save(Path(folder, f"{name}-{seed}.vtu"), compression="lzma")
