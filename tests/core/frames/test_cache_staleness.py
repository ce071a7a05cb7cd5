"""A cache never gives the axes of another mesh or region."""

import femframes as ff
from meshes import plate
from references import close


def test_the_cache_notices_points_that_were_moved_in_place():
    mesh, cache = plate(), ff.FrameCache()
    ff.local_frames(mesh, ff.Shell(), cache=cache)
    mesh.points[:] = mesh.points[:, [0, 2, 1]]
    close(ff.local_frames(mesh, ff.Shell(), cache=cache)["frame_z"], [0, -1, 0])


def test_the_cache_tells_regions_apart():
    mesh, cache = plate(), ff.FrameCache()
    for ids in ([0, 1], [2, 3]):
        out = ff.local_frames(mesh, ff.ByRegion([(ff.Region(ids=ids), ff.Shell((0, 1, 0)))]), cache=cache)
        close(out["frame_x"][ids], [0, 1, 0])
