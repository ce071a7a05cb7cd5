"""Writes the samples of the present version of the frame record. Run it once, when a new version is released."""

import warnings
from pathlib import Path

import numpy as np
import pyvista as pv

import femframes as ff
from femframes._fields.records.record import VERSION

HERE = Path(__file__).parent
STRESS = [1.0, 2, 3, 4, 5, 6]
AT_POINTS = {
    "S_cyl": ff.Cylindrical((9, 8, 0), (1, 2, 3), "aster"),
    "S_axis": ff.Cylindrical(),
    "S_sph": ff.Spherical((5, 5, 5)),
}
AT_CELLS = {
    "S_user": ff.Cartesian.from_angles(10, 20, 30),
    "S_shell": ff.Shell((1, 1, 0), fallback=(0, 0, 1), twist=30),
    "S_beam": ff.Beam(twist=20),
    "S_regions": ff.ByRegion([(ff.Region(dimension=2), ff.Intrinsic())]),
    "S_glob": ff.Global(),
}


def frames():
    """One stress state in every kind of frame, on the solids, faces and lines of the earlier samples."""
    old = ff.read(HERE / "record-2.vtu")
    mesh = pv.UnstructuredGrid(old.cells, old.celltypes, old.points)
    mesh.point_data.update({name: np.tile(STRESS, (mesh.n_points, 1)) for name in AT_POINTS})
    mesh.cell_data.update({name: np.tile(STRESS, (mesh.n_cells, 1)) for name in AT_CELLS})
    for name, frame in (AT_POINTS | AT_CELLS).items():
        mesh = ff.change_frame(mesh, frame, name, source=ff.Global(), suffix="")
    return mesh


def meanings():
    """An array for each thing that a record can say besides a frame."""
    ticks = np.arange(3.0)
    mesh = pv.StructuredGrid(*np.meshgrid(ticks + 1, ticks + 2, ticks, indexing="ij")).cast_to_unstructured_grid()
    points = np.array(mesh.points)
    strain = 1e-4 * np.array([[3, 1, 4], [1, -2, -2], [4, -2, 1]])
    mesh["U"] = points @ strain
    at_points = {"voigt strain": 1e-4 * np.array([3, -2, 1, -4, 8, 2]), "stated": STRESS, "scalars": STRESS[:3]}
    at_points |= {f"eps_{a}{b}": strain["xyz".index(a), "xyz".index(b)] for a, b in ("xx", "yy", "zz")}
    at_points |= {"eps_xy": 2e-4, "eps_yz": -4e-4, "eps_xz": 8e-4, "Green strain": STRESS}
    for name, row in at_points.items():
        mesh.point_data[name] = np.array([row] * mesh.n_points)
    mesh.cell_data["own"], mesh.cell_data["left"] = np.tile(STRESS[:3], (2, mesh.n_cells, 1))

    mesh = ff.change_frame(mesh, ff.Cylindrical(axis=(1, 0, 0)), "left")
    del mesh.cell_data["left"]
    mesh = ff.transform(mesh, ff.Transform().rotate(90), fields=False)  # which loses the frame of left_cyl
    mesh.points = points
    mesh = ff.change_frame(mesh, ff.Cylindrical(), ff.Field("own", "vector"), suffix="")
    hints = [ff.Field("stated", components="XX YY ZZ XY XZ YZ", shear="mandel"), ff.Field("scalars", "scalar")]
    mesh = ff.transform(mesh, ff.Transform().rotate(30), hints=hints)
    mesh.cell_data["cauchy_strain"] = np.tile(STRESS, (mesh.n_cells, 1))
    mesh = ff.from_solver(mesh, "sfepy")

    mesh.cell_data["deformation gradient"] = np.tile(np.eye(3).ravel(), (mesh.n_cells, 1))
    return ff.change_frame(mesh, ff.Following(ff.Global(), "U"), "deformation gradient")


if __name__ == "__main__":
    warnings.simplefilter("ignore", ff.FrameWarning)  # the doubts are meant
    for stem, mesh in (("record", frames()), ("meanings", meanings())):
        for suffix in ("vtu", "med"):
            ff.write(HERE / f"{stem}-{VERSION}.{suffix}", mesh)
