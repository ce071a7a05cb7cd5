"""Redraws every picture in this folder: python screenshots/draw.py [NAME ...]

The ParaView pictures are taken of the real window, driven as a user would. They need ParaView 5.11 and the Debian
packages xvfb, openbox, xdotool, imagemagick and libqt5svg5.
"""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from window import Window

import femframes as ff
from femframes._cli import demo

HERE = Path(__file__).parent
SOLVED = HERE.parent / "tests" / "data" / "solved"


@contextmanager
def picture(name: str, *titles: str, height: int = 520) -> Iterator[Any]:
    plotter = pv.Plotter(shape=(1, len(titles)), off_screen=True, window_size=(1200, height), border=False)
    for column, title in enumerate(titles):
        plotter.subplot(0, column)
        plotter.add_text(title, font_size=9, position=(12, height - 28))
    plotter.subplot(0, 0)
    yield plotter
    plotter.show(screenshot=HERE / f"{name}.png")


def look(plotter: Any, direction: tuple[float, float, float], zoom: float = 1.05, up: Any = (0, 0, 1)) -> None:
    plotter.view_vector(direction, up)
    plotter.camera.zoom(zoom)


def roof(around: int, along: int) -> Any:
    """A barrel vault about the Y axis, with its normals outward."""
    angle, y = np.meshgrid(np.linspace(-1, 1, around + 1), np.linspace(0, 2, along + 1), indexing="ij")
    return pv.StructuredGrid(np.sin(angle), y, np.cos(angle)).cast_to_unstructured_grid()


def tube() -> None:
    demo.draw(demo.coloured_tube(), HERE / "tube.png")


def _hoop_stress(name: str, title: str, make: Callable[[Any], ff.Frame], view: Callable[[Any], Any]) -> None:
    """Of a model solved in CalculiX, seen from ``view(mesh)``: a direction, and the one that is up."""
    mesh = ff.read(SOLVED / f"{name}.vtu")
    frame = make(mesh)
    skin = ff.change_frame(mesh, frame, "S", suffix="_new").extract_surface(algorithm=None, nonlinear_subdivision=2)
    hoop, (direction, up) = skin["S_new"][:, 1], view(mesh)
    with picture(name, "Hoop stress", f"{title}: R red, T green, Z blue") as plotter:
        plotter.add_mesh(
            skin, scalars=hoop, clim=np.percentile(hoop, (1, 99)), ambient=0.3, scalar_bar_args=_bar("MPa")
        )
        look(plotter, direction, 1.15, up)
        plotter.subplot(0, 1)
        ff.plot_frames(mesh, frame, plotter=plotter, max_triads=90, legend=False, opacity=0.15)
        look(plotter, direction, 1.15, up)


def elbow() -> None:
    def view(mesh: Any) -> Any:
        first, middle, last = mesh["centreline"][[0, 30, -1]]
        normal, up = np.cross(first - middle, last - middle), 2 * middle - first - last
        return normal / np.linalg.norm(normal) - 0.5 * up / np.linalg.norm(up), up

    _hoop_stress("elbow", "fit_centreline(mesh)", ff.fit_centreline, view)


def vessel() -> None:
    def view(mesh: Any) -> Any:
        [axis], [nozzle] = mesh["axis"], mesh["nozzle_axis"]
        return 0.7 * nozzle + np.cross(nozzle, axis) + 0.2 * axis, axis

    def walls(mesh: Any) -> ff.Frame:
        nozzle = ff.Region(array="part", values=[1])
        return ff.ByRegion([(ff.Region(), ff.Wall()), (nozzle, ff.fit_cylinder(mesh, nozzle))])

    _hoop_stress("vessel", "Wall(), and the nozzle's own axis", walls, view)


def beams() -> None:
    corners = np.array([(0, 0, 0), (0, 0, 2), (1.5, 0, 2.8), (3, 0, 2), (3, 0, 0)])
    portal = np.vstack([*(np.linspace(a, b, 3, endpoint=False) for a, b in zip(corners, corners[1:])), corners[-1:]])
    turn = np.linspace(0, np.pi / 2, 6)
    bend = np.vstack([[(-1, 0, 0), (-0.5, 0, 0)], np.column_stack([np.sin(turn), 0 * turn, 1 - np.cos(turn)])])
    pipe = np.vstack([bend, [(1, 0, 1.4), (1, 0, 1.8)]])
    with picture("beams", "Beam()", "Pipe(generator=(0, 0, 1)), carried through a bend") as plotter:
        for column, (points, frame) in enumerate(((portal, ff.Beam()), (pipe, ff.Pipe((0, 0, 1))))):
            plotter.subplot(0, column)
            ff.plot_frames(pv.lines_from_points(points), frame, plotter=plotter, scale=1.4, legend=column == 1)
            look(plotter, (0.7, -1, 0.45), 1.1)


def shell() -> None:
    frames = {
        "Shell.along(Cylindrical(axis=(0, 1, 0)), 1)": ff.Shell.along(ff.Cylindrical(axis=(0, 1, 0)), 1),
        "Shell(direction=(1, 1, 0))": ff.Shell((1, 1, 0)),
    }
    with picture("shell", *frames) as plotter:
        for column, frame in enumerate(frames.values()):
            plotter.subplot(0, column)
            ff.plot_frames(roof(8, 6), frame, plotter=plotter, legend=column == 1)
            look(plotter, (0.6, -1, 0.9))


def solid() -> None:
    radius, angle, z = np.meshgrid([1.0, 1.5, 2], np.linspace(0, np.pi, 9), [0, 0.6, 1.2], indexing="ij")
    ring = pv.StructuredGrid(radius * np.cos(angle), radius * np.sin(angle), z).cast_to_unstructured_grid()
    with picture("solid", "Cylindrical(convention='material') inside a solid") as plotter:
        ff.plot_frames(ring, ff.Cylindrical(convention="material"), plotter=plotter, opacity=0.2)
        look(plotter, (0.25, -1, 0.8), 1.45)


def flipped_roof(around: int, along: int, bad: int) -> Any:
    mesh = roof(around, along)
    corners = np.array(mesh.cell_connectivity).reshape(-1, 4)
    corners[bad] = corners[bad, ::-1]
    return pv.UnstructuredGrid({pv.CellType.QUAD: corners}, mesh.points)


def flipped() -> None:
    bad = 36_170
    mesh = flipped_roof(400, 250, bad)
    centre, frame = mesh.get_cell(bad).center, ff.Shell((0, 1, 0))
    near = mesh.extract_cells(np.abs(mesh.cell_centers().points - centre)[:, :2].max(axis=1) < 0.02)
    with picture("flipped", "One flipped cell among 100,000", "Around it") as plotter:
        ff.plot_frames(mesh, frame, plotter=plotter, check=True, max_triads=150, legend=False)
        look(plotter, (0.6, -1, 0.9))
        plotter.subplot(0, 1)
        ff.plot_frames(near, frame, plotter=plotter, check=True, scale=1.3)
        look(plotter, (0.6, -1, 0.6), 1.1)


def revolved() -> None:
    across, y = np.meshgrid(np.linspace(0, 1, 4), np.linspace(0, 3, 31), indexing="ij")
    radius = 0.7 + 0.5 * np.sin(y * np.pi / 3.6) ** 2 + 0.18 * across
    section = pv.StructuredGrid(radius, y, 0 * y).cast_to_unstructured_grid()
    reach = (section.points[:, [1]] / 3) ** 2
    section["U1"], section["U4"] = reach * (0.25, 0, 0.25), reach * (0.16, 0, 0.04)
    harmonics = [ff.Harmonic("U1", 1), ff.Harmonic("U4", 4)]
    with picture("revolved", "The section, at 0 degrees", "Harmonics 1 and 4, revolved through 270 degrees") as plotter:
        style = {"scalars": "U", "clim": (0, 0.42), "ambient": 0.25}
        plotter.add_mesh(ff.recombine(section, harmonics, 0, "U"), show_edges=True, show_scalar_bar=False, **style)
        plotter.add_lines(np.array([(0, -0.1, 0), (0, 3.1, 0)]), color="gray", width=1)
        look(plotter, (0, 0, 1), 1.0, (0, 1, 0))
        plotter.subplot(0, 1)
        body = ff.revolve(section, harmonics, "U", angle=270).warp_by_vector("U")
        plotter.add_mesh(
            body, scalar_bar_args={"title": "U", "vertical": True, "position_y": 0.2, "fmt": "%.1f"}, **style
        )
        look(plotter, (0.8, 0.75, -1), 1.25, (0, 1, 0))


def wheel() -> None:
    sector, style = (
        pv.read(HERE.parent / "tests/data/solved/cyclic-sector.vtu"),
        {"clim": (-620, 620), "cmap": "coolwarm"},
    )
    style |= {"scalars": "U_nd2", "component": 2, "show_edges": True, "ambient": 0.25}
    whole = ff.expand_cyclic(sector, nodal_diameter=2, arrays="U_nd2")
    with picture("wheel", "The sector that CalculiX solved", "Its mode of 2 nodal diameters, on the wheel") as plotter:
        plotter.add_mesh(ff.at_phase(sector, "U_nd2", 0, "U_nd2"), show_scalar_bar=False, **style)
        look(plotter, (0.3, -1, 0.9), 0.9)
        plotter.subplot(0, 1)
        bar = {"title": "U z\n", "vertical": True, "position_y": 0.2, "position_x": 0.88, "fmt": "%.0f"}
        plotter.add_mesh(whole.warp_by_vector("U_nd2", factor=0.02), scalar_bar_args=bar, **style)
        look(plotter, (0.3, -1, 0.9), 1.15)


def plies() -> None:
    mesh = ff.read(SOLVED / "plies-s8r.vtu")
    frame = ff.Shell.of_solver("calculix", twist="angle_ply1")
    out = ff.change_frame(mesh, frame, "S_ply1")
    with picture(
        "plies", "Stress along the fibres", "Shell.of_solver('calculix', twist='angle_ply1'): x is red"
    ) as plotter:
        plotter.add_mesh(out, scalars="S_ply1_local", component=0, ambient=0.3, scalar_bar_args=_bar("MPa"))
        look(plotter, (0.6, -1, 0.9))
        plotter.subplot(0, 1)
        ff.plot_frames(mesh, frame, plotter=plotter, legend=False)
        look(plotter, (0.6, -1, 0.9))


def combination() -> None:
    bracket = ff.read(SOLVED / "bracket-whole.vtu")
    bracket["U"] = ff.combine(bracket, "1.35 sym + 1.5 anti")["U"]
    peak = np.linalg.norm(bracket["U"], axis=1).max()
    with picture("combination", "sym", "anti", "1.35 sym + 1.5 anti", height=400) as plotter:
        for column, name in enumerate(("U_sym", "U_anti", "U")):
            plotter.subplot(0, column)
            style = {"clim": (0, peak), "show_edges": True, "ambient": 0.3, "show_scalar_bar": False}
            plotter.add_mesh(bracket.warp_by_vector(name, factor=0.1 * bracket.length / peak), scalars=name, **style)
            look(plotter, (0.6, -1, 0.6))


def _bar(title: str) -> dict[str, Any]:
    return {"title": title, "vertical": True, "position_x": 0.03, "height": 0.3, "fmt": "%.0f", "n_labels": 3}


def paraview() -> None:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        ff.write(folder / "tube.vtu", demo.coloured_tube())
        ff.write(folder / "flipped.vtu", flipped_roof(16, 12, 115))
        vault = roof(16, 12)
        x, y, _ = vault.cell_centers().points.T
        vault["part"], vault["N"] = (y > 1).astype(int), np.outer(np.cos(2 * x), (-100, -20, 40, 0, 0, 0, 0, 0))
        for column, name in enumerate(["NXX", "NYY", "NXY", "MXX", "MYY", "MXY", "QX", "QY"]):
            vault.GetCellData().GetArray("N").SetComponentName(column, name)
        ff.write(folder / "roof.med", vault)

        window = Window(stack, folder / "tube.vtu")
        window.add_filter("Change Frame", picture=HERE / "paraview-menu.png")
        window.click(16, 550)  # Fit To Model
        window.apply()
        window.scroll(4)
        window.save(HERE / "paraview-hoop-stress.png")

        window.start_again(folder / "roof.med", filters=1)
        window.add_filter("Change Frame")
        window.choose(509, "Shell")
        window.enter(618, 45)  # Shell Twist
        window.choose(780, "Shell")  # Source Frame
        window.apply()
        window.choose(727, "array=part values=1")
        window.enter(753, -45)
        window.apply()
        window.save(HERE / "paraview-plies.png")

        window.start_again(folder / "flipped.vtu", filters=1)
        window.add_filter("Local Frames")
        window.click(16, 660)  # Check Orientation
        window.apply()
        window.save(HERE / "paraview-local-frames.png")


if __name__ == "__main__":
    drawings = {
        one.__name__: one
        for one in (tube, elbow, vessel, plies, combination, beams, shell, solid, flipped, revolved, wheel, paraview)
    }
    for name in sys.argv[1:] or drawings:
        drawings[name]()
