"""Convert a tube solved in CalculiX to cylindrical axes, check it against the solver, and save it with a picture."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject

import femframes as ff
from femframes_core._arrays import Array, nodal_means
from femframes_core._frames import fit_report

from .._data import component_names, to_vtk

_DATA = Path(__file__).resolve().parents[1] / "_demo"
_FIELDS = {"nodes": {"U": "displacement"}, "gauss": {"S": "stress", "E": "strain"}}
_TOLERANCE = 1e-5  # CalculiX prints seven digits
_VIEW = (0.2, 1.0, 0.35)  # from the tube towards the eye


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--output", type=Path, default=Path("femframes-demo"), metavar="DIR", help="default: %(default)s"
    )


def run(options: Namespace) -> int:
    folder = options.output.expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ff.FrameError(f"{str(folder)!r} cannot be made: {error.strerror}. Give another --output.") from error
    print("A tilted tube under pressure, torsion and weight, from global to cylindrical axes.")
    frame = ff.fit_cylinder(ff.read(_DATA / "calculix-tube-nodes.vtu"))
    print(f"The axis is found from the mesh. {fit_report(frame)}.")
    print(f"Largest difference from what CalculiX printed, over the peak (limit {_TOLERANCE:g}):")
    results, passed = {}, True
    for part, fields in _FIELDS.items():
        mesh = ff.read(_DATA / f"calculix-tube-{part}.vtu")
        results[part] = ff.change_frame(mesh, frame, list(fields))
        for name, title in fields.items():
            expected = mesh[f"expected_{name}"]
            gap = np.abs(results[part][f"{name}_cyl"] - expected).max() / np.abs(expected).max()
            passed &= gap <= _TOLERANCE
            print(f"  {title:<13}{gap:.1e}  {'ok' if gap <= _TOLERANCE else 'FAILED'}")
    tube = coloured_tube()
    for name, result in (("tube", tube), *((f"tube-{part}", result) for part, result in results.items())):
        ff.write(folder / f"{name}.vtu", result)
        print(f"Wrote {folder / f'{name}.vtu'}")
    try:
        draw(tube, folder / "tube.png")
        print(f"Wrote {folder / 'tube.png'}")
    except ff.FrameError as error:
        print(error)
    return int(not passed)


def coloured_tube() -> vtkDataObject:
    """The mesh in global axes, with the mean stress of each cell's Gauss points: something to try filters on."""
    tube, gauss = (ff.read(_DATA / f"calculix-tube-{part}.vtu") for part in _FIELDS)
    owners = tube.find_closest_cell(gauss.points)
    means = nodal_means(owners, gauss["S"], tube.n_cells)
    tube.GetCellData().AddArray(to_vtk(means, "S", component_names(gauss.GetPointData().GetArray("S"))))
    del tube.point_data["expected_U"]
    return tube


def _round_the_near_end(tube: vtkDataObject, frame: ff.Cylindrical) -> Array:
    """Eight places for triads, which are easier to read than one in each cell."""
    axis = np.sign(np.dot(frame.axis, _VIEW)) * np.array(frame.axis)
    offsets = tube.points - frame.origin
    end, radius = (offsets @ axis).max(), np.linalg.norm(np.cross(offsets, axis), axis=1).max()
    radial, hoop, _ = frame.axes(tube.points[0])
    angles = np.radians(range(0, 360, 45))[:, None]
    return frame.origin + end * axis + radius * (np.cos(angles) * radial + np.sin(angles) * hoop)


def draw(tube: vtkDataObject, path: Path) -> None:
    import pyvista as pv

    from .._pyvista import require_opengl

    require_opengl()
    frame = ff.fit_cylinder(tube)
    result = ff.change_frame(tube, frame)
    plotter = pv.Plotter(shape=(1, 3), off_screen=True, window_size=(1344, 440), border=False)
    for column, stress, title in ((0, result["S"][:, 0], "Stress XX"), (2, result["S_cyl"][:, 1], "Hoop stress")):
        plotter.subplot(0, column)
        bar = {"title": f"{title} (MPa)", "position_x": 0.2, "width": 0.6, "fmt": "%.0f", "n_labels": 2}
        plotter.add_mesh(tube.copy(), scalars=stress.copy(), show_edges=True, ambient=0.35, scalar_bar_args=bar)
    plotter.subplot(0, 1)
    plotter.add_mesh(tube.copy(), color="darkgray", ambient=0.35)
    ff.plot_frames(
        pv.PolyData(_round_the_near_end(tube, frame)), frame, plotter=plotter, scale=4, opacity=0, legend=False
    )
    plotter.add_text("Cylindrical axes: r red, hoop green, z blue", position="lower_edge", font_size=8)
    plotter.link_views()
    plotter.view_vector(_VIEW)
    plotter.camera.zoom(1.55)
    plotter.show(screenshot=path)
