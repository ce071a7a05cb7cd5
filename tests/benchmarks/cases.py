"""Each case through the public API, beside its peers. ``size`` scales the models: 1 is the stated size."""

import tempfile
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyvista as pv
from scipy.spatial import cKDTree
from vtkmodules.vtkFiltersCore import vtkArrayCalculator
from vtkmodules.vtkFiltersModeling import vtkVolumeOfRevolutionFilter
from vtkmodules.vtkFiltersParallel import vtkAngularPeriodicFilter

import femframes as ff
from benchmarks.load_combinations import CASE_COUNT, as_formulas, load_cases, numpy_loop
from femframes.filters import RecombineHarmonics
from meshes import box, corners_of, plate
from references import as_columns, as_matrices, close, cylindrical_axes, shell_axes, turned
from shapes import in_space, pipe, vessel
from shapes import path as profile
from support import put

RNG = np.random.default_rng(0)


class Peer(NamedTuple):
    """``least`` is the target for the peer's time over ours, or 0. ``check(ours, theirs)`` compares the answers."""

    name: str
    run: Callable
    least: float
    check: Callable


class Case(NamedTuple):
    name: str
    ours: Callable
    peers: list


def cloud(count, **widths):
    mesh = pv.UnstructuredGrid()
    mesh.points = RNG.uniform(-1, 1, (int(count), 3))
    for name, width in widths.items():
        mesh.point_data[name] = RNG.normal(size=(int(count), width))
    return mesh


def stacked_products(points, stress, frame):
    axes = cylindrical_axes(points, frame.origin, frame.axis)
    return (axes @ stress[:, [0, 3, 5, 3, 1, 4, 5, 4, 2]].reshape(-1, 3, 3) @ axes.transpose(0, 2, 1)).reshape(-1, 9)[
        :, [0, 4, 8, 1, 5, 2]
    ]


def calculator_formulas(frame):
    """As short as a person could write them."""
    if frame == ff.Cylindrical():
        r2, r = "(x*x+y*y)", "sqrt(x*x+y*y)"
        normal = [f"(sxx*x*x+2*sxy*x*y+syy*y*y)/{r2}", f"(sxx*y*y-2*sxy*x*y+syy*x*x)/{r2}", "szz"]
        return [*normal, f"((syy-sxx)*x*y+sxy*(x*x-y*y))/{r2}", f"(syz*x-sxz*y)/{r}", f"(sxz*x+syz*y)/{r}"]
    names, axis = np.array([["sxx", "sxy", "sxz"], ["sxy", "syy", "syz"], ["sxz", "syz", "szz"]]), np.array(frame.axis)

    def linear(matrix):
        return [f"(({row[0]})*x+({row[1]})*y+({row[2]})*z-({row @ frame.origin}))" for row in matrix]

    def product(left, right):
        return "+".join(
            f"{left[i]}*(" + "+".join(f"{names[i, j]}*{right[j]}" for j in range(3)) + ")" for i in range(3)
        )

    r, t, z = linear(np.eye(3) - np.outer(axis, axis)), linear(np.cross(np.eye(3), axis)), [f"({a})" for a in axis]
    r2 = "+".join(f"{component}^2" for component in t)
    normal = [f"({product(r, r)})/({r2})", f"({product(t, t)})/({r2})", product(z, z)]
    return [*normal, f"({product(r, t)})/({r2})", f"({product(t, z)})/sqrt({r2})", f"({product(r, z)})/sqrt({r2})"]


def six_calculators(mesh, formulas):
    results = []
    for formula in formulas:
        calculator = vtkArrayCalculator()
        calculator.SetInputData(mesh)
        for column, name in enumerate(("sxx", "syy", "szz", "sxy", "syz", "sxz")):
            if name in formula:
                calculator.AddScalarVariable(name, "S", column)
        for column, name in enumerate("xyz"):
            calculator.AddCoordinateScalarVariable(name, column)
        calculator.SetFunction(formula)
        calculator.Update()
        results.append(pv.wrap(calculator.GetOutput())["resultArray"])
    return results


def cylindrical(size):
    mesh = cloud(2e6 * size, S=6)
    points, stress = np.array(mesh.points), np.array(mesh["S"])
    for title, frame in (("default", ff.Cylindrical()), ("tilted", ff.Cylindrical((0.1, 0.2, 0.3), (1, 2, 3)))):
        formulas = calculator_formulas(frame)
        yield Case(
            f"cylindrical stress, {title} axis",
            lambda frame=frame: ff.change_frame(mesh, frame, ["S"])["S_cyl"],
            [
                Peer(
                    "stacked R @ T @ R.T",
                    lambda frame=frame: stacked_products(points, stress, frame),
                    7,
                    lambda a, b: close(a, b, 1e-9),
                ),
                Peer(
                    "a copy of the tensors",
                    stress.copy,
                    1 / 3,
                    lambda a, b: close(a[:, :3].sum(axis=1), b[:, :3].sum(axis=1)),
                ),
                Peer(
                    "six vtkArrayCalculator passes",
                    lambda f=formulas: six_calculators(mesh, f),
                    6,
                    lambda a, b: close(a, np.transpose(b), 1e-9),
                ),
            ],
        )


def constant(size):
    mesh, frame = cloud(2e6 * size, S=6), ff.Cartesian.from_angles(10, 20, 30)
    stress = np.array(mesh["S"])

    def check(ours, copy):
        close(ours, as_columns(turned(frame.axes(), as_matrices(copy))))

    yield Case(
        "constant frame",
        lambda: ff.change_frame(mesh, frame, ["S"])["S_user"],
        [Peer("a copy of the array", stress.copy, 1 / 3, check)],
    )


def curved_plate(cells):
    side = int(np.sqrt(cells))
    mesh = plate(side, side)
    mesh.points[:, 2] = 0.2 * np.sin(3 * mesh.points[:, 0]) * np.cos(2 * mesh.points[:, 1])
    return mesh


def shells(size):
    base = curved_plate(1e6 * size / 1.5)
    corners = corners_of(base)
    triangles, quads = np.vstack([corners[::2, :3], corners[::2, [0, 2, 3]]]), corners[1::2]
    mesh, points = pv.UnstructuredGrid({5: triangles, 9: quads}, base.points), np.array(base.points)
    values, directions = RNG.normal(size=(mesh.n_cells, 8)), np.array([(1.0, 0, 0), (1.0, 2, 0)])
    put(mesh.cell_data, "N", values, "NXX NYY NXY MXX MYY MXY QX QY")

    def recipe():
        t, q = points[triangles], points[quads]
        normals = np.vstack(
            [np.cross(t[:, 1] - t[:, 0], t[:, 2] - t[:, 0]), np.cross(q[:, 2] - q[:, 0], q[:, 3] - q[:, 1])]
        )
        old, new = (shell_axes(normals, direction)[:, :2] for direction in directions)
        turn = np.einsum("nik,njk->nij", new, old)
        plane = [values[:, [k, k + 2, k + 2, k + 1]].reshape(-1, 2, 2) for k in (0, 3)]
        plane = [
            np.einsum("nia,nab,njb->nij", turn, tensor, turn, optimize=True).reshape(-1, 4)[:, [0, 3, 1]]
            for tensor in plane
        ]
        return np.hstack([*plane, np.einsum("nij,nj->ni", turn, values[:, 6:])])

    source, target = map(ff.Shell, directions)
    ours = lambda: ff.change_frame(mesh, target, ["N"], source=source)["N_local"]  # noqa: E731
    yield Case("shell frames and resultants", ours, [Peer("np.cross and einsum", recipe, 3, close)])


def move(size):
    mesh, motion = cloud(2e6 * size, U=3), ff.Transform().rotate(33, direction=(1, 2, 3)).translate((1, 2, 3))

    def check(ours, theirs):
        close(ours.points, theirs.points)
        close(ours["U"], theirs["U"], 1e-6)

    peer = Peer(
        "pyvista's transform",
        lambda: mesh.transform(motion.matrix, transform_all_input_vectors=True, inplace=False),
        2,
        check,
    )
    yield Case("mesh move with one vector", lambda: ff.transform(mesh, motion), [peer])


def harmonics(size):
    mesh = cloud(2e5 * size, **{f"U{order}": 3 for order in range(20)})
    mesh.points = np.abs(mesh.points) * (1, 1, 0)
    mesh["U0"][:, 2] = 0  # a symmetric order 0 has no torsion
    arrays, terms = [np.asarray(mesh[f"U{n}"]) for n in range(20)], [ff.Harmonic(f"U{n}", n) for n in range(20)]

    animation, frames = RecombineHarmonics(Harmonics=terms), count(38)
    animation.SetInputDataObject(mesh)

    def next_angle():
        animation.SetAngle(next(frames))
        animation.Update()
        return pv.wrap(animation.GetOutputDataObject(0))["recombined"]

    def check(ours, _, angle=37):
        angles = np.radians(angle) * np.arange(20)
        close(ours, sum(array * (np.cos(a), np.cos(a), -np.sin(a)) for array, a in zip(arrays, angles)))

    peer = Peer("one read of the arrays", lambda: [array.sum() for array in arrays], 1 / 2, check)
    yield Case(
        "20 harmonics at a first angle", lambda: ff.recombine(mesh, terms, 37)["recombined"], [peer._replace(least=0)]
    )
    next_angle()
    animated = peer._replace(check=lambda ours, _: check(ours, _, animation.GetAngle()))
    yield Case("20 harmonics at each further angle", next_angle, [animated])


def cyclic(size):
    side = round(50 * size ** (1 / 3))
    ticks = np.linspace(1, 2, side + 1), np.radians(np.linspace(0, 10, 2 * side // 5 + 1)), np.linspace(0, 1, side + 1)
    radius, angle, z = np.meshgrid(*ticks, indexing="ij")
    sector = pv.StructuredGrid(radius * np.cos(angle), radius * np.sin(angle), z).cast_to_unstructured_grid()
    sector.point_data["U"] = sector.points * sector.points[:, 2:]
    put(sector.point_data, "S", RNG.normal(size=(sector.n_points, 6)), "XX YY ZZ XY YZ XZ")

    def periodic():
        wheel = vtkAngularPeriodicFilter()
        wheel.SetInputData(pv.MultiBlock([sector]))
        wheel.AddIndex(1)
        wheel.SetRotationAxisToZ()
        wheel.SetRotationAngle(10)
        wheel.SetIterationModeToMax()
        wheel.SetComputeRotationsOnTheFly(False)
        wheel.Update()
        return wheel.GetOutput()

    def check(ours, theirs):
        """It gets tensors of six columns wrong, so only the points and the vectors are compared."""
        last = pv.wrap(theirs.GetBlock(0).GetPartition(35))
        gaps, places = cKDTree(ours.points, balanced_tree=False).query(last.points)
        assert ours.n_cells == theirs.GetNumberOfCells()
        close(gaps, 0, 1e-6)
        close(ours["U"][places], last["U"], 1e-6)

    yield Case(
        "expand_cyclic",
        lambda: ff.expand_cyclic(sector, 36, (0, 0, 0), (0, 0, 1)),
        [Peer("vtkAngularPeriodicFilter", periodic, 1, check)],
    )


def revolve(size):
    side = int(100 * np.sqrt(size))
    section = plate(side, 2 * side).translate((1, 0, 0))
    section["U"] = RNG.normal(size=(section.n_points, 3))

    def swept():
        sweep = vtkVolumeOfRevolutionFilter()
        sweep.SetInputData(section)
        sweep.SetAxisDirection(0, -1, 0)
        sweep.SetResolution(72)
        sweep.Update()
        return pv.wrap(sweep.GetOutput())

    def check(ours, theirs):
        assert (ours.n_points, ours.n_cells) == (theirs.n_points, theirs.n_cells)
        close(np.sort(ours.points, axis=0), np.sort(theirs.points, axis=0), 1e-6)

    yield Case(
        "revolve",
        lambda: ff.revolve(section, [ff.Harmonic("U", 1)]),
        [Peer("vtkVolumeOfRevolutionFilter", swept, 1, check)],
    )


def med(size):
    import medcoupling
    import meshio

    mesh = box([int(100 * size ** (1 / 3))] * 3)
    put(mesh.point_data, "U", RNG.normal(size=(mesh.n_points, 3)), "DX DY DZ")
    put(mesh.cell_data, "S", RNG.normal(size=(mesh.n_cells, 6)), "SIXX SIYY SIZZ SIXY SIXZ SIYZ")
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "one step.med"))  # meshio cannot choose a step, so the file has only this one
        ff.write(path, mesh)

        def with_medcoupling():
            return medcoupling.MEDFileUMesh(path), [medcoupling.MEDFileField1TS(path, name) for name in "US"]

        def check(ours, theirs):
            close(ours.points, theirs[0].getCoords().toNumPyArray(), 0)
            close(ours["S"], theirs[1][1].getUndergroundDataArray().toNumPyArray(), 0)

        peers = [
            Peer("medcoupling", with_medcoupling, 1, check),
            Peer(
                "meshio, and a VTK grid of that",
                lambda: pv.from_meshio(meshio.read(path)),
                1,
                lambda ours, theirs: close(ours["S"], theirs.cell_data["S"], 0),
            ),
            Peer(
                "meshio",
                lambda: meshio.read(path),
                0,
                lambda ours, theirs: close(ours["S"], theirs.cell_data["S"][0], 0),
            ),
        ]
        yield Case("one step of a MED file", lambda: ff.read(path), peers)


def plot(size):
    mesh = curved_plate(1e6 * size)

    def picture(draw):
        plotter = pv.Plotter(off_screen=True)
        draw(plotter)
        return plotter.show(screenshot=True, return_img=True)

    def check(ours, theirs):
        covered, alone = ((image.min(axis=2) < 252) for image in (ours, theirs))
        assert (covered & alone).sum() > 0.7 * max(covered.sum(), alone.sum())

    peer = Peer("plotting the mesh alone", lambda: picture(lambda plotter: plotter.add_mesh(mesh)), 1 / 2, check)
    yield Case(
        "plot_frames", lambda: picture(lambda plotter: ff.plot_frames(mesh, ff.Shell(), plotter=plotter)), [peer]
    )


def fits(size):
    """On a million hexahedra. The peer does another job, so the fit is checked against the true shape."""
    fine = size ** (1 / 3)
    around, layers = int(400 * fine), max(round(10 * fine), 1)

    def case(fit, mesh, check):
        mesh.clear_data()
        surface = partial(mesh.extract_surface, algorithm=None)
        peer = Peer("extracting the surface", surface, 1 / 2, lambda ours, _: check(ours))
        return Case(fit.__name__, partial(fit, mesh), [peer])

    tank = vessel(profile(250, (100, 90), start=(100, 0), step=1.6 / fine), 10, around, layers=layers)
    yield case(ff.fit_cylinder, tank, lambda frame: close(frame.axis, (0, 0, 1), 1e-6))
    ball = vessel(profile((100, 180), heading=0, step=1.25 / fine), 10, around, layers=layers)
    yield case(ff.fit_sphere, ball, lambda frame: close(frame.origin, (0, 0, 100), 1e-4))
    line, tangents = in_space(100, (60, 90), 100, step=0.6 / fine)
    elbow, above = pipe(line, tangents, np.linspace(16, 20, layers + 1), around // 2), np.add(line, (0, 0, 18))
    yield case(ff.fit_centreline, elbow, lambda frame: close(np.abs(frame.axes(above)[:, 2]), np.abs(tangents), 0.03))


def wall(size):
    """On a million hexahedra, with a stress at their points. The result is checked against the true axes."""
    fine = size ** (1 / 3)
    around, layers = int(400 * fine), max(round(10 * fine), 1)
    tank = vessel(profile(250, (100, 90), start=(100, 0), step=1.6 / fine), 10, around, layers=layers)
    x, y, z = tank.cell_centers().points.T
    nozzle = vessel(profile(70, start=(30, 0), step=1.6 / fine), 5, around // 3, layers=max(layers // 2, 1))
    pierced = tank.extract_cells((np.hypot(y, z - 120) > 30) | (x < 0))
    models = {
        "a vessel": (tank, 1 / 1.5),
        "a vessel with a nozzle": (
            pierced.merge(nozzle.rotate_y(90).translate((100, 0, 120)), merge_points=False),
            None,
        ),
        "an elbow": (
            pipe(*in_space(100, (60, 90), 100, step=0.6 / fine), np.linspace(16, 20, layers + 1), around // 2),
            None,
        ),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, (mesh, least) in models.items():
            is_plain, normals, path = mesh.points[:, 0] < 80, np.array(mesh["axes"][:, :3]), Path(folder, "wall.vtu")
            mesh.clear_data()
            mesh["S"] = RNG.normal(size=(mesh.n_points, 6))
            mesh.save(path)

            def check(ours, read, is_plain=is_plain, normals=normals):
                radial = np.einsum("ni,nij,nj->n", normals, as_matrices(read["S"]), normals)
                assert np.percentile(np.abs(ours[:, 0] - radial)[is_plain], 90) < 0.05

            yield Case(
                f"Wall on {name}",
                lambda mesh=mesh: ff.change_frame(mesh, ff.Wall(), "S")["S_local"],
                [Peer("pyvista.read", partial(pv.read, path), least, check)],
            )


def following(size):
    """A twisted cube. The peer does another job, so the result is checked against the twist on the cube's axis."""
    count = 2 * round(50 * size ** (1 / 3))
    mesh = box([count] * 3, (-count / 2, -count / 2, 0))
    x, y, z = np.array(mesh.points).T
    cos, sin = np.cos(z / count), np.sin(z / count)
    mesh["U"] = np.column_stack([x * cos - y * sin - x, x * sin + y * cos - y, 0 * z])
    on_axis = np.hypot(x, y) < 1e-9
    frame = ff.Following(ff.Global(), "U")

    def check(ours, read):
        if "S" in read.point_data:
            cos, sin, zero = np.cos(z[on_axis] / count), np.sin(z[on_axis] / count), 0 * z[on_axis]
            axes = np.moveaxis([[cos, sin, zero], [-sin, cos, zero], [zero, zero, zero + 1]], 2, 0)
            close(ours[on_axis], as_columns(turned(axes, as_matrices(read["S"][on_axis]))), 1e-6)
        close(ours[:, :3].sum(axis=1), read["S"][:, :3].sum(axis=1), 1e-9)

    with tempfile.TemporaryDirectory() as folder:
        for support, rows in (("cell", mesh.n_cells), ("point", mesh.n_points)):
            own, path = mesh.copy(deep=False), Path(folder, f"{support}.vtu")
            getattr(own, f"{support}_data")["S"] = RNG.normal(size=(rows, 6))
            own.save(path)
            yield Case(
                f"corotated stress at the {support}s of hexahedra",
                lambda own=own: ff.change_frame(own, frame, "S")["S_local"],
                [Peer("pyvista.read", partial(pv.read, path), 1 / 1.5, check)],
            )


def combinations(size):
    mesh, factors = load_cases(2e5 * size), RNG.uniform(-1.5, 1.5, (100, CASE_COUNT)).round(2)
    stresses = np.array([mesh[f"S_C{number}"] for number in range(CASE_COUNT)])

    def check(ours, theirs):
        for name, values in theirs.items():
            close(ours[name], values, 1e-9)

    peer = Peer("a numpy loop", partial(numpy_loop, stresses, factors), 1, check)
    yield Case("100 combinations of 10 cases", partial(ff.extremes, mesh, as_formulas(factors)), [peer])


CASES = {
    one.__name__: one
    for one in (
        fits,
        wall,
        cylindrical,
        constant,
        shells,
        move,
        combinations,
        harmonics,
        revolve,
        cyclic,
        following,
        med,
        plot,
    )
}
