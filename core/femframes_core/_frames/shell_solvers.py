"""The axes in which each solver gives shell results when no orientation is set."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._arrays import Array, Index, as_ids, cross, dot, normalise, rows
from .._faults import Message, Name, Remedy
from .._mesh import Samples, first_sides

_KRATOS_IN_DOUBT = Message(
    "At {which}, Kratos's results are in LOCAL_MATERIAL_AXIS_1 if an orientation angle of 0 was set, and that is "
    "assumed; with none set they are not.",
    Remedy.naming(
        "If it was set, {}; if not, remove that array.",
        Name("give FromArrays()", "choose the frame From arrays", "give the frame as arrays"),
    ),
)


def _kratos(cells: Samples) -> Callable[[Index, Array], Array]:
    """Z × n, or the material axis where an orientation angle is set.

    With none set, that axis is still written, as side 1-2. Resultants that are given in global axes too tell which.
    """

    def table(name: str, width: int) -> Array | None:
        found = cells.mesh.array(name)
        return found[0] if found and found[1].support == "cell" and found[0].shape[1] == width else None

    stored = table("LOCAL_MATERIAL_AXIS_1", 3)
    pairs = [(table(name, 9), table(f"{name}_GLOBAL", 9)) for name in ("SHELL_FORCE", "SHELL_MOMENT")]
    known_pairs = [(own, turned) for own, turned in pairs if own is not None and turned is not None]

    def directions(index: Index, normals: Array) -> Array:
        level = cross(np.array([0.0, 0, 1]), normals)
        if stored is None:
            return level
        material, side = np.array(rows(stored, index).T, dtype=float), first_sides(cells.mesh, index)
        normalise(side, 0)
        doubted = np.flatnonzero(dot(material, side) > 1 - 1e-6)
        if not known_pairs:
            cells.report(_KRATOS_IN_DOUBT, as_ids(index)[doubted])
        for own, turned in known_pairs:
            ids, x = as_ids(index)[doubted], material[:, doubted]
            products = np.einsum("nij,jn->in", turned[ids].reshape(-1, 3, 3), x)
            found = np.array([dot(x, products), dot(cross(normals[:, doubted], x), products)])
            is_off = np.abs(found - own[ids, :2].T).max(axis=0) > 1e-3 * np.abs(own[ids]).max(axis=1)
            material[:, doubted[is_off]] = level[:, doubted[is_off]]
        return material

    return directions


class ShellRule(NamedTuple):
    """Either the name of a rule of `Intrinsic`, or a global direction that is projected."""

    intrinsic: str = ""
    direction: tuple[int, int, int] = (1, 0, 0)
    fallback: tuple[int, int, int] | None = (0, 0, 1)
    limit: float = 0  # the fallback serves where the direction is within so many degrees of the normal
    # In place of the direction: for a block's cells, a function of some of them and their normals.
    directions: Callable[[Samples], Callable[[Index, Array], Array]] | None = None
    # The weights of a quadratic triangle's nodes at which the curved surface's normal is taken; that of a quadratic
    # quadrangle is then taken at its middle.
    normal_at: tuple[float, ...] = ()


SHELL_RULES = {
    "abaqus": ShellRule(limit=0.1, normal_at=(1 / 3, 1 / 3, 1 / 3, 0, 0, 0)),
    "ansys": ShellRule("aster"),
    "calculix": ShellRule(limit=0.00175, normal_at=(1, 0, 0, 0, 0, 0)),
    "code aster": ShellRule(fallback=None),
    "kratos": ShellRule(fallback=(1, 0, 0), directions=_kratos),
    "nastran": ShellRule("bisector"),
}
