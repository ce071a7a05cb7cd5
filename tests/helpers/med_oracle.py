"""medcoupling and medconforme, as independent judges of MED files."""

import importlib.util
import shutil
import subprocess

import numpy as np
import pytest
from scipy.spatial import cKDTree

import femframes as ff
from meshes import centres
from references import close
from support import require


def medcoupling():
    if np.lib.NumpyVersion(np.__version__) < "1.22.0":
        pytest.skip("medcoupling needs a newer numpy")
    require(importlib.util.find_spec("medcoupling"), "medcoupling is not installed")
    return importlib.import_module("medcoupling")


def assert_conforms(path):
    require(shutil.which("medconforme"), "medconforme is absent: install libmed-tools")
    report = subprocess.run(["medconforme", path], capture_output=True, text=True, errors="replace")
    text = report.stdout + report.stderr
    assert report.returncode == 0, text
    assert text.count("] conforme") == 2, text  # the HDF5 format, and the MED version
    # medconforme looks only at versions; mdump has the MED library read everything.
    dump = subprocess.run(["mdump", path, "NODALE", "FULL_INTERLACE", "0"], capture_output=True, errors="replace")
    assert (dump.returncode, dump.stderr) == (0, "")


def table(array):
    return np.reshape(array.getValues(), (array.getNumberOfTuples(), -1))


def in_3d(points):
    return np.pad(points, ((0, 0), (0, 3 - points.shape[1])))


def node_lists(mesh):
    return [mesh.getNodeIdsOfCell(k) for k in range(mesh.getNumberOfCells())]


def cell_numbers(ours):
    """Our number for each set of nodes."""
    offsets, nodes = np.array(ours.cell_offsets), np.array(ours.cell_connectivity)
    return {frozenset(nodes[start:end].tolist()): k for k, (start, end) in enumerate(zip(offsets, offsets[1:]))}


def assert_same_mesh(ours, theirs):
    close(ours.points, in_3d(table(theirs.getCoords())), 0)
    numbers, seen, sizes = cell_numbers(ours), 0, ff.groups(ours)
    for level in theirs.getNonEmptyLevels():
        cells = node_lists(theirs[level])
        ids = np.array([numbers[frozenset(nodes)] for nodes in cells])
        seen += len(ids)
        if theirs[level].getMeshDimension() < 3:  # the order is what gives normals and directions
            assert [ours.get_cell(k).point_ids for k in ids] == [list(nodes) for nodes in cells]
        for group in theirs.getGroupsOnSpecifiedLev(level):
            frame = ff.ByRegion([(ff.Region(group=group), ff.Cartesian.from_angles(90))])
            inside = ff.local_frames(ours, frame)["frame_x"][:, 1] == 1
            assert np.flatnonzero(inside[ids]).tolist() == sorted(theirs.getGroupArr(level, group).getValues())
    assert seen == ours.n_cells
    for group in theirs.getGroupsOnSpecifiedLev(1):
        assert sizes[group.strip()]["points"] == len(theirs.getGroupArr(1, group))


def assert_same_values(ours, theirs, step, name):
    """Each of medcoupling's values is ours at the same node, cell or point, and we have no others."""
    mc, numbers = medcoupling(), cell_numbers(ours)
    for support in step.getTypesOfFieldAvailable():
        if support == mc.ON_NODES:
            values, ids = step.getFieldWithProfile(support, 0, theirs)
            expected = np.full((ours.n_points, values.getNumberOfComponents()), np.nan)
            expected[ids.getValues()] = table(values)
            close(np.reshape(ours.point_data[name], expected.shape), expected, 0)
            continue
        places, expected = [], []
        top = theirs.getMeshDimension()
        dimensions = {
            mc.MEDCouplingMesh.GetDimensionOfGeometricType(kind)
            for kind, parts in step.getFieldSplitedByType()
            if any(part[0] == support for part in parts)
        }
        for dimension in dimensions:
            field = step.getFieldOnMeshAtLevel(support, dimension - top, theirs)
            found = _places(field, support, ours, theirs, numbers)
            places.append(found)
            expected.append(table(field.getArray()))
        mine, values = _our_samples(ours, name, support)
        present = ~np.isnan(values).all(axis=1)
        mine, values, places = mine[present], values[present], np.concatenate(places)
        assert len(mine) == len(places)
        gaps, partners = cKDTree(mine).query(places)
        assert gaps.max() < 1e-7 * ours.length
        close(values[partners], np.concatenate(expected), 0)


def _places(field, support, ours, theirs, numbers):
    """The position of each value, and the number of its cell."""
    mc, mesh = medcoupling(), field.getMesh()
    coordinates, cells = in_3d(table(mesh.getCoords())), node_lists(mesh)
    # A field on part of the mesh may come with its own numbering of the nodes.
    original = (
        np.arange(ours.n_points) if len(coordinates) == ours.n_points else cKDTree(ours.points).query(coordinates)[1]
    )
    ids = np.array([numbers[frozenset(original[list(nodes)].tolist())] for nodes in cells])
    if support == mc.ON_CELLS:
        return np.column_stack([centres(ours)[ids], ids])
    if support == mc.ON_GAUSS_NE:
        return np.column_stack([coordinates[np.concatenate(cells)], np.repeat(ids, [len(nodes) for nodes in cells])])
    counts = [
        field.getGaussLocalization(field.getGaussLocalizationIdOfOneCell(k)).getNumberOfGaussPt()
        for k in range(len(ids))
    ]
    return np.column_stack([in_3d(table(field.getLocalizationOfDiscr())), np.repeat(ids, counts)])


def _our_samples(ours, name, support):
    mc = medcoupling()
    if support == mc.ON_CELLS:
        return np.column_stack([centres(ours), np.arange(ours.n_cells)]), np.reshape(
            ours.cell_data[name], (ours.n_cells, -1)
        )
    cloud = (ff.element_nodes if support == mc.ON_GAUSS_NE else ff.gauss_points)(ours, [name])
    owners = np.repeat(cloud["vtkOriginalCellIds"], np.diff(cloud.cell_offsets))
    return np.column_stack([cloud.points, owners]), np.reshape(cloud[name], (cloud.n_points, -1))


def assert_equals_medcoupling(path, skip=()):
    mc = medcoupling()
    theirs = mc.MEDFileMesh.New(str(path))
    steps, grids = ff.list_steps(path), ff.read(path, "all")
    assert_same_mesh(grids[0], theirs)
    compared = 0
    for name in mc.GetAllFieldNames(str(path)):
        for step in [] if name in skip else mc.MEDFileAnyTypeFieldMultiTS.New(str(path), name):
            ours = next((grid for one, grid in zip(steps, grids) if list(one[1:]) == list(step.getDtIt())), grids[0])
            own_name = name.rstrip("_")
            assert_same_values(ours, theirs, step, own_name)
            compared += 1
    return compared
