"""Sectors and halves expanded, on plain arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._faults import Fate, FrameError, as_numbers, as_word
from .._fields import Field, Law, Layout, Nature, plain_meaning
from .._frames import Whole
from .._mesh import ArrayMesh, Cells, Mesh, has_upright_cells, moved_cells
from .copies import Copies
from .cyclic import CyclicExpansion, NodalDiameter
from .expansion import Expansion, Factors
from .mirror import MirrorExpansion
from .planes import Antisymmetric, as_planes
from .solved import FieldKind, SolvedModel, refusal_instead_of
from .wheel import GivenWheel


class Expanded(NamedTuple):
    """A whole model, and its field in global axes."""

    points: Array
    cells: Cells
    values: Array


class _SolvedArrays(SolvedModel):
    """One mesh with one field, in global axes."""

    def __init__(self, points: ArrayLike, cells: Cells, values: ArrayLike, support: str, field: Field) -> None:
        self._mesh, array = ArrayMesh(points, cells), as_numbers(values)
        self.whole, self._is_flat = Whole.of(self._mesh), array.ndim == 1
        support = as_word(support, ("point", "cell"), "support")
        if array.ndim not in (1, 2) or len(array) != (self._mesh.point_count if support == "point" else len(cells)):
            raise FrameError(f"The values have the shape {array.shape}. Give one row per {support}.")
        self._values = array.reshape(len(array), -1).astype(np.result_type(array, np.float32), copy=False)
        is_scalar = self._values.shape[1] == 1 and field.kind is None and field.components is None
        layout = Layout.of_scalars(1) if is_scalar else plain_meaning(self._values, field).layout
        if layout.needs_source:
            raise FrameError(f"The field {layout.why_not_global}. Change it to global axes first.")
        # With no name to go by, a vector is taken for a displacement.
        is_vector = bool(layout.parts) and all(part.kind in ("vector", "axial") for part in layout.parts)
        nature = Nature(Law.LINEAR, is_continuous=is_vector)
        self.kinds = self.wanted = [FieldKind(field.name, support, layout, nature, array.dtype.kind == "c")]

    def values(self, mesh: Mesh, kind: FieldKind) -> Array:
        return self._values

    def axes(self, mesh: Mesh, kind: FieldKind) -> None:
        return None

    def leave_out(self, kind: FieldKind, fate: Fate) -> None:
        raise refusal_instead_of(fate, kind)

    def bytes_per_copy(self) -> int:
        return self._values.nbytes + 8 * (4 * self._mesh.point_count + len(self._mesh.cells.connectivity))

    def expanded(self, expansion: Expansion, factors: Mapping[FieldKind, Factors]) -> Expanded:
        [kind], cells = self.kinds, self._mesh.cells
        copies = Copies(self._mesh, expansion.pattern)
        rows = copies.point_rows if kind.support == "point" else copies.cell_rows
        parts = [expansion.expanded(kind, self._values, copies, rows, own) for own in factors[kind]]
        values = parts[0] if len(parts) == 1 else parts[0] + 1j * parts[1]
        mirrored = moved_cells(cells, True).cells if any(copies.mirrored) else None
        cells = moved_cells(cells, False).cells if has_upright_cells(cells) else cells
        self.findings.report()
        return Expanded(copies.points(), copies.cells(cells, mirrored), values[:, 0] if self._is_flat else values)


def expand_cyclic(
    points: ArrayLike,
    cells: Cells,
    values: ArrayLike,
    sectors: int | None = None,
    origin: ArrayLike | None = None,
    axis: ArrayLike | None = None,
    *,
    nodal_diameter: NodalDiameter = "auto",
    phase: float = 0,
    merge: bool = True,
    support: str = "point",
    kind: str | None = None,
    components: str | Sequence[str] | None = None,
    shear: str | None = None,
) -> Expanded:
    """The wheel of a sector. Sector k has Re[values · exp(i (2π k n / sectors + phase))], turned by 2π k / sectors.

    Real values with the nodal diameter 0 are static, and have no phase. What is None is found from the cut faces.

    >>> spoke = Cells.of_type(core.CellType.LINE, [(0, 1)])
    >>> expand_cyclic([(1, 0), (0, 1)], spoke, [1 + 0j, 1j], 4, (0, 0), (0, 0, 1), nodal_diameter=1).values.tolist()
    [1.0, 0.0, -1.0, 0.0]
    """
    model = _SolvedArrays(points, cells, values, support, Field("values", kind, components, shear))
    expansion = CyclicExpansion(model, GivenWheel.checked(sectors, origin, axis), nodal_diameter, bool(merge))
    return model.expanded(expansion, expansion.factors(phase))


def expand_mirror(
    points: ArrayLike,
    cells: Cells,
    values: ArrayLike,
    point: ArrayLike,
    normal: ArrayLike,
    *,
    antisymmetric: Antisymmetric = None,
    merge: bool = True,
    support: str = "point",
    kind: str | None = None,
    components: str | Sequence[str] | None = None,
    shear: str | None = None,
) -> Expanded:
    """A half model with its mirror image, whose values change sign if the load is ``antisymmetric``.

    With None, the values on the plane say whether it is. For a quarter or an eighth, give a list of normals. Two
    planes that meet at 180°/n make a ring of 2n copies.

    >>> bar = Cells.of_type(core.CellType.LINE, [(0, 1)])
    >>> expand_mirror([(0, 0), (1, 0)], bar, [(0.0, 0), (2, 0)], (0, 0), (1, 0)).values[:, 0].tolist()
    [0.0, 2.0, -2.0]
    """
    model = _SolvedArrays(points, cells, values, support, Field("values", kind, components, shear))
    expansion = MirrorExpansion(model, as_planes(point, normal, antisymmetric), bool(merge))
    return model.expanded(expansion, expansion.factors())
