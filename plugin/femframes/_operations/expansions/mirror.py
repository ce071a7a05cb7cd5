"""The whole model, from a half, a quarter, an eighth or a wedge."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Field
from femframes_core._expansions import Antisymmetric, MirrorExpansion, Plane, as_planes
from femframes_core._fields import Names, as_requests, names_of

from ..carrying import lost_in_mirror
from .assembly import Assembly
from .solved import SolvedMesh


def expand_mirror(
    mesh: vtkDataObject,
    point: ArrayLike | None = None,
    normal: ArrayLike | None = None,
    *,
    antisymmetric: Antisymmetric = None,
    merge: bool = True,
    keep_sign: Names = (),
    hints: Sequence[Field] = (),
) -> vtkDataObject:
    """The model with its mirror images. With no plane given, the planes are found from the displacements, and checked.

    - ``point``, ``normal``: a point of the plane, and its normal. For a quarter or an eighth, give a list of normals,
      and one point for all or one for each. Two planes that meet at 180°/n make the whole ring of 2n copies.
    - ``antisymmetric``: whether the image has the opposite load, for all planes or for each. Its results then change
      sign, except von Mises stress and the like, and properties such as a thickness. With None, each load case finds
      its own kind at each plane.
    - ``merge``: points on a plane are merged, and get the mean of both sides.
    - ``keep_sign``: other fields that stay the same under the opposite load.
    - ``hints``: descriptions of fields, as in `change_frame`.

    >>> whole = expand_mirror(plate, (0, 0, 0), (1, 0, 0), antisymmetric=True)
    >>> whole.n_points, whole["U"][-1].tolist(), whole["S"][-1, 0].item()
    (15, [1.0, 0.0, 0.0], -100.0)
    """
    planes = None if point is None and normal is None else as_planes(point, normal, antisymmetric)
    return mirrored_in(mesh, planes, merge, keep_sign, hints)


def mirrored_in(
    mesh: vtkDataObject, planes: Sequence[Plane] | None, merge: bool, keep_sign: Names, hints: Sequence[Field]
) -> vtkDataObject:
    """With None, the planes are found."""
    solved = SolvedMesh(mesh, None, [*as_requests(hints), *as_requests(keep_sign)], lost_in_mirror)
    expansion = MirrorExpansion(solved, planes, bool(merge), solved.named(names_of(keep_sign)))
    field_data = {
        "mirror_points": np.array([plane.point for plane in expansion.planes]),
        "mirror_normals": np.array([plane.normal for plane in expansion.planes]),
    }
    return Assembly(solved, expansion).made(expansion.factors(), field_data=field_data)
