"""Small CalculiX models whose tensors are hard to read: thin meshes, anisotropic materials, yielding and heat.

The seed draws the proportions, the loads and the fibres, so another seed gives models that nothing was tuned on.
Needs `ccx` on the path.
"""

import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyvista as pv

import femframes as ff

STEEL = "*ELASTIC\n200e3, 0.3\n"
MATERIALS = {
    "steel": STEEL,
    "yielding steel": STEEL + "*PLASTIC\n150, 0\n2150, 0.1\n",
    "hot steel": STEEL + "*EXPANSION\n1.2e-5\n",
    "carbon": "*ELASTIC, TYPE=ENGINEERING CONSTANTS\n140e3, 9e3, 9e3, 0.3, 0.3, 0.45, 5e3, 5e3\n3.1e3, 0\n",
    "hoop carbon": "*ELASTIC, TYPE=ENGINEERING CONSTANTS\n9e3, 140e3, 9e3, 0.02, 0.45, 0.3, 5e3, 3.1e3\n5e3, 0\n",
    "wood": "*ELASTIC, TYPE=ENGINEERING CONSTANTS\n11e3, 900, 500, 0.4, 0.45, 0.5, 700, 650\n60, 0\n",
}
LOAD_FACTORS = {"wood": 0.02, "yielding steel": 5}


class Model(NamedTuple):
    """A bar along X, or a ``curved`` panel, clamped at one end and pushed at the other."""

    element: str
    layers: int  # of cells through the thickness
    material: str = "steel"
    fibres: str = ""  # along the "axes", "turned" about Z, "skew" in space, in "plies", or "wound" round the panel
    curved: bool = False

    def __str__(self):
        shape = "panel" if self.curved else "bar"
        return f"{shape} of {self.layers} × {self.element}, {self.material} {self.fibres}".strip()


MODELS = [
    *(Model("C3D8", layers) for layers in (1, 2, 3)),
    Model("C3D8I", 1),
    Model("C3D8R", 3),
    Model("C3D20R", 1),
    Model("C3D4", 2),
    Model("C3D8", 2, curved=True),
    Model("C3D20", 1, curved=True),
    Model("C3D8", 4, "yielding steel"),
    Model("C3D20R", 2, "hot steel"),
    Model("C3D20R", 2, "wood", "axes"),
    Model("C3D8", 4, "carbon", "axes"),
    Model("C3D8", 4, "carbon", "turned"),
    Model("C3D20R", 2, "wood", "skew"),
    Model("C3D20R", 3, "carbon", "plies"),
    Model("C3D20R", 2, "hoop carbon", "wound", curved=True),
]
_EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]


def _grid(model):
    """The nodes in the unit cube, and those of each element."""
    counts = np.array([10, 8 if model.curved else max(model.layers, 2), model.layers])
    grid = pv.ImageData(dimensions=counts + 1, spacing=1 / counts).cast_to_structured_grid().cast_to_unstructured_grid()
    grid = grid.triangulate() if model.element == "C3D4" else grid
    corners = np.array(grid.points, dtype=float)[grid.cell_connectivity.reshape(grid.n_cells, -1)]
    if model.element.startswith("C3D20"):
        corners = np.concatenate([corners, corners[:, _EDGES].mean(axis=2)], axis=1)
    nodes, elements = np.unique(corners.reshape(-1, 3).round(6), axis=0, return_inverse=True)
    return nodes, elements.reshape(grid.n_cells, -1)


def _placed(model, nodes, rng):
    length, width, thickness = rng.uniform((60, 12, 6), (120, 24, 12))
    if not model.curved:
        return nodes * (length, width, thickness)
    radii, angles = 40 + thickness * nodes[:, 2], 1.5 * nodes[:, 1]
    return np.column_stack([length * nodes[:, 0], radii * np.sin(angles), radii * np.cos(angles)])


def _orientation(model, rng):
    if model.fibres == "wound":
        return ", SYSTEM=CYLINDRICAL\n0, 0, 0, 1, 0, 0\n"
    if model.fibres == "skew":
        return "\n" + _numbers(rng.normal(size=6))
    angle = rng.uniform(15, 165) if model.fibres in ("turned", "plies") else 0
    return f"\n1, 0, 0, 0, 1, 0\n3, {angle:.1f}\n"


def _numbers(values):
    return ", ".join(f"{value:.7g}" for value in values) + "\n"


def _deck(model, rng, in_material_axes):
    nodes, elements = _grid(model)
    text = "*NODE, NSET=ALL\n" + "".join(_numbers([k, *at]) for k, at in enumerate(_placed(model, nodes, rng), 1))
    plies = (nodes[elements, 2].mean(axis=1) * model.layers).astype(int) * (model.fibres == "plies")
    text += f"*MATERIAL, NAME=M\n{MATERIALS[model.material]}"
    for ply in np.unique(plies):
        text += f"*ELEMENT, TYPE={model.element}, ELSET=PLY{ply}\n"
        for k in np.flatnonzero(plies == ply):
            numbers = [k + 1, *elements[k] + 1]
            text += ",\n".join(_numbers(numbers[start : start + 12]).strip() for start in range(0, len(numbers), 12))
            text += "\n"
        text += f"*ORIENTATION, NAME=AXES{ply}{_orientation(model, rng)}"
        text += f"*SOLID SECTION, ELSET=PLY{ply}, MATERIAL=M, ORIENTATION=AXES{ply}\n"

    text += "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 0\n*STEP\n*STATIC\n*BOUNDARY\n"
    text += "".join(f"{k + 1}, 1, 3\n" for k in np.flatnonzero(nodes[:, 0] == 0))
    tip = np.flatnonzero(nodes[:, 0] == 1)
    push, twist = rng.normal(size=3) * (3000, 600, 300), rng.normal() * 6000
    forces = (push + twist * np.cross((1, 0, 0), nodes[tip] - 0.5)) * LOAD_FACTORS.get(model.material, 1) / len(tip)
    text += "*CLOAD\n" + "".join(_numbers([k + 1, i + 1, one[i]]) for k, one in zip(tip, forces) for i in range(3))
    if model.material == "hot steel":
        text += "*TEMPERATURE\n" + "".join(_numbers([k, 200 * at[2] ** 2]) for k, at in enumerate(nodes, 1))
    return text + f"*NODE FILE\nU\n*EL FILE, GLOBAL={'NO' if in_material_axes else 'YES'}\nS, E\n*END STEP\n"


def solve(model, seed=0, in_material_axes=False):
    """The result, with DISP, STRESS and TOSTRAIN at the nodes."""
    rng = np.random.default_rng([seed, MODELS.index(model)])
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text(_deck(model, rng, in_material_axes))
        subprocess.run(["ccx", "job"], cwd=folder, check=True, capture_output=True)
        return ff.read(Path(folder, "job.frd"), step=-1)
