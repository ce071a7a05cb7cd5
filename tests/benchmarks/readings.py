"""How often a tensor with no component names is misread in silence.

Each stress and total strain of some real results is written again in the column orders of several solvers, and each
strain with all three kinds of shear. It is left alone with its displacement, under a plain name, and converted to
tilted axes. The result is right, or told (by a warning or a refusal), or wrong in silence. A way that gives
the same columns as the usual one, as where the shear is zero, is not counted: no values can tell the two apart.

Usage: python tests/benchmarks/readings.py [SEEDS OF THE HARD MODELS]
"""

import sys
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import pyvista as pv

sys.path.insert(0, str(Path(__file__).parents[1] / "helpers"))

import hard_models

import femframes as ff
from hooke import SFEPY, TRIANGLE, VOIGT, told, written
from references import VTK_ORDER, turned
from support import SHARED_DATA, solved

TOLERANCE = 0.01  # of the peak
MANDEL = 2**0.5
SHEARS = {"stress": (1, MANDEL), "strain": (1, 2, MANDEL)}
ORDERS = {
    6: (VTK_ORDER, SFEPY, VOIGT, TRIANGLE, "XX XY YY XZ YZ ZZ"),
    4: ("XX YY ZZ XY", "XX YY XY ZZ", "XX XY YX YY", "XX YY XY"),
}
TURNS = {6: ff.Cartesian.from_angles(30, 20, 10), 4: ff.Cartesian.from_angles(30)}
PLANE, BY_ROWS = "XX YY ZZ XY", "XX XY XZ YX YY YZ ZX ZY ZZ"

# The file, its displacement, its stress, its strain, their order unless it is named, and the strain's shear.
SOLVED = [
    ("vessel.vtu", "U", "S", None, None, 1),
    ("elbow.vtu", "U", "S", None, None, 1),
    ("cone-body.vtu", "U", "S", None, None, 1),
    ("twisted-bar.vtu", "U", "S", None, None, 1),
    ("twisted-bar.vtu", "U", "S_nodal", "E_nodal", None, 1),
    ("bracket-whole.vtu", "U_sym", "S_sym", None, VTK_ORDER, 1),
    ("bracket-whole.vtu", "U_anti", "S_anti", None, VTK_ORDER, 1),
    ("cyclic-wheel.vtu", "U_nd2", "S_nd2", None, None, 1),
    ("tilted-wheel.vtu", "U", "S", None, VTK_ORDER, 1),
    ("plies-s8r.vtu", None, "S_ply1", "E_ply1", None, 1),
    ("twins/fedoo-solid.vtk", "Disp", "Stress", "Strain", SFEPY, 2),
    ("twins/kratos-solid.vtk", "DISPLACEMENT", "CAUCHY_STRESS_VECTOR", "GREEN_LAGRANGE_STRAIN_VECTOR", VTK_ORDER, 2),
    ("twins/sfepy-solid.vtk", "u", "cauchy_stress", "cauchy_strain", SFEPY, 2),
    ("twins/sfepy-plane.vtk", "u", "cauchy_stress", "cauchy_strain", "XX YY XY", 2),
    ("twins/easyfea-plane.vtu", "displacement", "Stress", "Strain", "XX YY XY", 1),
    ("twins/ngsolve-plane.vtu", "u", "sigma", "eps", "XX XY YX YY", 1),
    ("twins/nutils-plane.vtk", "u", "stress", "strain", BY_ROWS, 1),
]
SHARED = [
    ("solved/lame-tube.vtu", "U", "S", None, None, 1),
    ("solved/blisk-mode.vtu", "U", "S", None, None, 1),
    ("solved/half-tank.vtu", "U", "S", None, None, 1),
    ("solved/cax-vessel.vtu", "U", "S", None, None, 1),
    ("med/solid-bar.rmed", "RESU____DEPL", "RESU____SIGM_NOEU", "RESU____EPSI_NOEU", None, 1),
    ("med/profiles.med", "redu____DEPL", "redu____SIEF_NOEU", None, None, 1),
    ("vtk/opengeosys-sphere.vtu", "displacement", "sigma", None, VTK_ORDER, 1),
    ("vtk/opengeosys-plane.vtu", "displacement", "sigma", "epsilon", PLANE, 1),
    ("solvers/abaqus-plane.vtu", "U", "S_Centroid", "E_Centroid", None, 2),
    ("solvers/ansys-shell.vtu", "Nodal Solution 0", "Nodal stresses 0", None, VTK_ORDER, 1),
]


def as_matrices(mesh, name, order, shear):
    """The tensors, and the kind of data that they are."""
    data = mesh.point_data if name in mesh.point_data else mesh.cell_data
    array, values = data.VTKObject.GetArray(name), np.array(data[name], dtype=float)
    components = order.split() if order else [array.GetComponentName(k)[-2:] for k in range(values.shape[1])]
    matrices = np.zeros((len(values), 3, 3))
    for component, column in zip(components, values.T):
        i, j = ("XYZ123".index(letter) % 3 for letter in component)
        matrices[:, i, j] = matrices[:, j, i] = column if i == j else column / shear
    return matrices, "point_data" if name in mesh.point_data else "cell_data"


def are_alike(values, others):
    return values.shape == others.shape and np.nanmax(np.abs(values - others)) <= TOLERANCE * np.nanmax(np.abs(others))


def outcomes(mesh, displacement, name, matrices, support):
    """For each way to write the tensors: that way, and "right", "right, with a warning", "told" or "silently wrong"."""
    bare = pv.UnstructuredGrid(mesh.cells, mesh.celltypes, mesh.points)
    if displacement is not None:
        bare.point_data["displacement"] = np.array(mesh[displacement])[:, :3]
    width = 4 if np.ptp(mesh.points[:, 2]) == 0 else 6
    frame = TURNS[width]
    truth = turned(frame.axes(np.zeros((1, 3)))[0], matrices)
    usual = ORDERS[width][0]
    for order in ORDERS[width]:
        for shear in (1,) if "YX" in order else SHEARS[name]:
            getattr(bare, support)[name] = written(matrices, order, shear)
            expected = written(truth, order, shear)
            if (order, shear) != (usual, 1) and are_alike(bare[name], written(matrices, usual)):
                continue
            try:
                result, said = told(lambda: ff.change_frame(bare, frame, name)[f"{name}_user"])
            except ff.FrameError:
                yield (order, shear), "told"
                continue
            if are_alike(result, expected):
                yield (order, shear), "right, with a warning" if said else "right"
            else:
                yield (order, shear), "told" if said else "silently wrong"


def readings(label, mesh, displacement, stress, strain, order, shear):
    """Each is its result and array, the way that it was written, and the outcome."""
    for name, array, factor in (("stress", stress, 1), ("strain", strain, shear)):
        if array is not None:
            for way, outcome in outcomes(mesh, displacement, name, *as_matrices(mesh, array, order, factor)):
                yield f"{label}: {array}", way, outcome


def of_files(results, path_of):
    for file, *arrays in results:
        mesh, _ = told(partial(ff.read, path_of(file)))
        yield from readings(file, mesh.cast_to_unstructured_grid(), *arrays)


def of_hard_models(seed):
    for model in hard_models.MODELS:
        yield from readings(model, hard_models.solve(model, seed), "DISP", "STRESS", "TOSTRAIN", None, 1)


def report(title, found):
    """Mandel's factor is counted apart, since few solvers write it and only a close fit can show it."""
    print(f"\n{title}")
    for shears, is_mandels in (("tensorial or engineering", False), ("Mandel's", True)):
        chosen = [
            (field, order, shear, outcome)
            for field, (order, shear), outcome in found
            if (shear == MANDEL) == is_mandels
        ]
        counts = Counter(outcome for *_, outcome in chosen)
        print(
            f"  {len(chosen)} with {shears} shear:", "; ".join(f"{n} {outcome}" for outcome, n in counts.most_common())
        )
        silent = Counter(field for field, *_, outcome in chosen if outcome == "silently wrong")
        for field, count in silent.items():
            print(f"    {count} silently wrong of {field}")
    usual = [outcome for _, way, outcome in found if way in ((VTK_ORDER, 1), (PLANE, 1))]
    print(f"  {len(usual) - usual.count('right')} of the {len(usual)} in the default order raise a needless warning")


def main(seeds):
    files = list(of_files(SOLVED, solved))
    if SHARED_DATA.exists():
        files += of_files(SHARED, SHARED_DATA.joinpath)
    report("Result files", files)
    report("Hard models", [reading for seed in seeds for reading in of_hard_models(seed)])


if __name__ == "__main__":
    main([int(seed) for seed in sys.argv[1:]] or [0])
