import inspect
import subprocess
import sys

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from meshes import box, plate, turned_over
from support import need_opengl, shared


def pixels(plotter, colour):
    image = plotter.screenshot(return_img=True).astype(int)
    return int((np.abs(image - colour).max(axis=2) < 70).sum())


def test_pyvista_finds_the_accessor_and_med_by_itself(tmp_path):
    script = f"""
import pyvista as pv
mesh = pv.read({str(shared("med/solid-bar.rmed"))!r})
assert "RESU____DEPL" in mesh.frames.describe()
import femframes as ff
mesh.frames.change_frame(ff.Cartesian.from_angles(9)).frames.gauss_points().save("cloud.med")
assert pv.MultiBlock([pv.read("cloud.med")]).frames.local_frames(ff.Global())[0].n_cells == 1000
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=tmp_path)


def test_every_function_of_a_mesh_is_on_the_accessor():
    functions = [name for name in ff.__all__ if inspect.isfunction(getattr(ff, name))]
    of_a_mesh = {
        name for name in functions if {"mesh", "checked"} & set(inspect.signature(getattr(ff, name)).parameters)
    }
    assert of_a_mesh - {"read", "list_steps"} == {name for name in vars(type(box().frames)) if name[0] != "_"}


def test_triads_inside_a_solid_show_in_their_colours_on_the_users_plotter():
    need_opengl()
    plotter, mesh = pv.Plotter(off_screen=True, window_size=(300, 300)), box()
    assert ff.plot_frames(mesh, ff.Global(), plotter=plotter, axes="xz", legend=False) is plotter
    assert min(pixels(plotter, (240, 50, 50)), pixels(plotter, (50, 50, 240))) > 100
    assert pixels(plotter, (50, 180, 50)) == 0
    assert mesh.array_names == []


def test_one_flipped_cell_among_100_000_can_be_seen():
    need_opengl()
    plotter = pv.Plotter(off_screen=True, window_size=(400, 400))
    ff.plot_frames(turned_over(plate(400, 250), [61_234]), ff.Shell(), plotter=plotter, check=True, legend=False)
    assert pixels(plotter, (220, 30, 220)) > 100


def test_plotting_refuses_what_local_frames_refuses():
    with pytest.raises(ff.FrameError, match="along the normal"):
        ff.plot_frames(plate(), ff.Shell((0, 0, 1)), off_screen=True)
