"""Solves the small CalculiX models of this folder, and keeps their .frd files. Needs `ccx` on the path."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

# Every solid is given the displacement GRADIENT @ x, so that its strain is known.
GRADIENT = np.array([[1.0, 2, 3], [-4, 5, 6], [7, 8, -9]]) * 1e-4
YOUNG, POISSON = 200e3, 0.25

SQUARE, TRIANGLE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], [(0, 0, 0), (1, 0, 0), (0, 1, 0)]


def ring(nodes):
    return list(zip(nodes, [*nodes[1:], nodes[0]]))


def prism(base):
    bottom, top = list(range(len(base))), list(range(len(base), 2 * len(base)))
    return [*base, *((x, y, 1) for x, y, _ in base)], [*ring(bottom), *ring(top), *zip(bottom, top)]


def with_middles(corners, edges):
    return [*corners, *(np.add(corners[a], corners[b]) / 2 for a, b in edges)]


TETRA = [*TRIANGLE, (0, 0, 1)]
SOLIDS = {
    "C3D8": prism(SQUARE)[0],
    "C3D6": prism(TRIANGLE)[0],
    "C3D4": TETRA,
    "C3D20": with_middles(*prism(SQUARE)),
    "C3D15": with_middles(*prism(TRIANGLE)),
    "C3D10": with_middles(TETRA, [*ring([0, 1, 2]), (0, 3), (1, 3), (2, 3)]),
}
SHELLS = {
    "S3": TRIANGLE,
    "S6": with_middles(TRIANGLE, ring([0, 1, 2])),
    "S4": SQUARE,
    "S8R": with_middles(SQUARE, ring([0, 1, 2, 3])),
}
BEAMS = {"B31": [(0, 0, 0), (1, 0, 0)], "B32": [(0, 0, 0), (0.5, 0, 0), (1, 0, 0)]}
MATERIALS = "".join(
    f"*MATERIAL, NAME={name}\n*ELASTIC\n{YOUNG}, {POISSON}\n*DENSITY\n8e-9\n" for name in ("STEEL", "BRASS")
)


def elements(shapes):
    """One element of each type, side by side. The k-th has the number 10 k, and its nodes count from 100 k + 1."""
    text, points = "", {}
    for k, (kind, nodes) in enumerate(shapes.items(), 1):
        own = {100 * k + n: np.add(node, (2 * k, 0, 0)) for n, node in enumerate(nodes, 1)}
        text += f"*NODE, NSET={kind}\n" + "".join(f"{n}, {x}, {y}, {z}\n" for n, (x, y, z) in own.items())
        numbers = [str(n) for n in (10 * k, *own)]
        lines = [", ".join(numbers[start : start + 12]) for start in range(0, len(numbers), 12)]
        text += f"*ELEMENT, TYPE={kind}, ELSET={kind}\n" + ",\n".join(lines) + "\n"
        points |= own
    return text + MATERIALS, points


def requests(nodal, elemental, binary=False, parameters=""):
    cards = ("*NODE OUTPUT", "*ELEMENT OUTPUT") if binary else ("*NODE FILE", "*EL FILE")
    return f"{cards[0]}{parameters}\n{nodal}\n{cards[1]}{parameters}\n{elemental}\n*END STEP\n"


def every_type(binary):
    """The second step has results on the quadratic tetrahedron alone."""
    text, points = elements(SOLIDS | SHELLS | BEAMS)
    text += "".join(f"*SOLID SECTION, ELSET={kind}, MATERIAL=STEEL\n" for kind in SOLIDS)
    text += "".join(f"*SHELL SECTION, ELSET={kind}, MATERIAL=BRASS\n0.1\n" for kind in SHELLS)
    text += "".join(f"*BEAM SECTION, ELSET={kind}, MATERIAL=BRASS, SECTION=RECT\n0.1, 0.1\n0, 0, 1\n" for kind in BEAMS)
    text += "*STEP\n*STATIC\n*BOUNDARY\n"
    for node, point in points.items():
        is_solid = node // 100 <= len(SOLIDS)
        moved = "".join(f"{node}, {k}, {k}, {value:.6e}\n" for k, value in enumerate(GRADIENT @ point, 1))
        text += moved if is_solid else f"{node}, 1, 6\n"
    text += requests("U", "S, E, NOE", binary, ", OUTPUT=2D")
    return text + "*STEP\n*STATIC\n" + requests("U", "S, NOE", binary, ", OUTPUT=2D, NSET=C3D10")


def layers():
    """A shell of three layers, which the file has as three hexahedra and counts as one."""
    text, _ = elements({"S8R": SHELLS["S8R"]})
    text += "*SHELL SECTION, ELSET=S8R, COMPOSITE\n0.1,,STEEL\n0.2,,BRASS\n0.1,,STEEL\n"
    text += "*STEP\n*STATIC\n*BOUNDARY\n101, 1, 6\n104, 1, 6\n108, 1, 6\n*CLOAD\n106, 1, 1\n"
    return text + requests("U", "S, NOE", binary=True)


def vibrating_cube():
    """Two modes, a damped response at two frequencies with magnitudes and phases, and two buckling modes."""
    text, _ = elements({"C3D8": SOLIDS["C3D8"]})
    text += "*SOLID SECTION, ELSET=C3D8, MATERIAL=STEEL\n*BOUNDARY\n101, 1, 3\n102, 1, 3\n103, 1, 3\n"
    text += "*STEP\n*FREQUENCY, STORAGE=YES\n2\n" + requests("U", "S, NOE")
    text += "*STEP\n*STEADY STATE DYNAMICS\n1e5, 2e5, 2\n*MODAL DAMPING\n1, 2, 0.4\n*CLOAD\n107, 1, 100\n"
    text += requests("U, PU", "S, E, PHS, NOE")
    return text + "*STEP\n*BUCKLE\n2\n*CLOAD, OP=NEW\n107, 3, -100\n" + requests("U", "S, NOE")


def section_forces():
    """A beam that is pulled by 10, whose STRESS holds its section forces."""
    text, _ = elements({"B32": BEAMS["B32"]})
    text += "*BEAM SECTION, ELSET=B32, MATERIAL=STEEL, SECTION=RECT\n0.1, 0.1\n0, 0, 1\n"
    text += "*STEP\n*STATIC\n*BOUNDARY\n101, 1, 6\n*CLOAD\n103, 1, 10\n"
    return text + "*NODE FILE, OUTPUT=2D\nU\n*EL FILE, SECTION FORCES\nS, NOE\n*END STEP\n"


def load_cases():
    """A cantilever of four bricks under its weight, a side load and a pressure; then 1.35, -1.5 and 0.9 times those."""
    points = [(x, y, z) for x in range(5) for y, z in ((0, 0), (1, 0), (1, 1), (0, 1))]
    text = "*NODE\n" + "".join(f"{n}, {x}, {y}, {z}\n" for n, (x, y, z) in enumerate(points, 1))
    text += "*ELEMENT, TYPE=C3D8I, ELSET=BAR\n"
    text += "".join(", ".join(map(str, [k + 1, *range(4 * k + 1, 4 * k + 9)])) + "\n" for k in range(4))
    text += MATERIALS + "*SOLID SECTION, ELSET=BAR, MATERIAL=STEEL\n*BOUNDARY\n"
    text += "".join(f"{node}, 1, 3\n" for node in range(1, 5))
    for weight, side, pressure in ((1, 0, 0), (0, 1, 0), (0, 0, 1), (1.35, -1.5, 0.9)):
        text += f"*STEP\n*STATIC\n*CLOAD, OP=NEW\n19, 2, {2 * side}\n"
        text += f"*DLOAD, OP=NEW\n4, P2, {30 * pressure}\n"
        text += f"BAR, GRAV, {1e8 * weight}, 0, 0, -1\n" if weight else ""
        text += requests("U", "S, E, NOE")
    return text


if __name__ == "__main__":
    decks = {
        "every-type": every_type(binary=False),
        "every-type-binary": every_type(binary=True),
        "layers-binary": layers(),
        "load-cases": load_cases(),
        "section-forces": section_forces(),
        "vibrating-cube": vibrating_cube(),
    }
    for name, deck in decks.items():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "job.inp").write_text(deck)
            run = subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, text=True)
            assert run.returncode == 0, run.stdout
            shutil.copyfile(Path(folder, "job.frd"), Path(__file__).with_name(f"{name}.frd"))
