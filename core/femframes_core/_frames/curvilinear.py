"""Cylindrical and spherical frames."""

from __future__ import annotations

from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import IDENTITY, PARALLEL, Array, Index, as_ids, basis_around, block_size, moduli
from .._faults import FrameError, Json, as_direction, as_point, as_word
from .._mesh import Fit, Samples
from .base import Frame, Traits, changed
from .bases import moved_basis, nautical
from .cell_arrays import turned
from .forms import Setting, by_angles, declare_form
from .on_axis import GIVE_RADIAL, OnAxisRule, Pins, as_on_axis
from .transform import Transform
from .turn import Axes, Turn

A = TypeVar("A", bound="AxisFrame")

# The letters of each convention, and its axes in terms of e_r, e_θ, e_z.
CONVENTIONS = {
    "standard": ("RTZ", IDENTITY),
    "aster": ("RZT", np.array([[1.0, 0, 0], [0, 0, 1], [0, 1, 0]])),
    "fourier": ("RZT", np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])),
    "material": ("ZTR", np.array([[0.0, 0, 1], [0, -1, 0], [1, 0, 0]])),
}


ORIGIN = Setting(
    "origin", "Origin", (0.0, 0.0, 0.0), "A point of the axis, or the sphere's centre, in the mesh's units."
)
AXIS = Setting("axis", "Axis", (0.0, 0.0, 1.0), "The direction of the axis, in global components, of any length.")
_AXIS_ANGLES = Setting("angles", "", (0.0, 0.0), "For a cylinder, the axis is x of these.")
CONVENTION = Setting(
    "convention",
    "Convention",
    "standard",
    "The order of the axes. standard: r, theta, z. aster: r, z, theta, as MODI_REPERE gives. "
    "material: z, -theta, r, as ANGL_AXE gives. fourier: r, z, -theta, the axes of harmonics.",
    ("standard", "aster", "material", "fourier"),
    rare=True,
)
_ON_AXIS = Setting(
    "on_axis",
    "OnAxis",
    "Fallback",
    "A point on the axis takes its radial direction from its cells. If they give none either: "
    "take a fixed perpendicular and warn (fallback), give NaN, or stop with an error.",
    ("Fallback", "NaN", "Error"),
    rare=True,
)
_RADIAL = "A direction, in global components, to take as the radial one at every sample on the axis."
ON_AXIS = (_ON_AXIS, Setting("on_axis", "RadialOnAxis", (0.0, 0.0, 0.0), _RADIAL, optional=True, rare=True))


class AxisFrame(Frame):
    """A frame built around an axis through an origin."""

    fit: Fit | None = None  # how well it fits, if it was fitted

    def __init__(self, origin: ArrayLike, axis: ArrayLike, on_axis: str | ArrayLike) -> None:
        self._origin = as_point(origin, "origin")
        self._basis = basis_around(as_direction(axis, "axis"))
        self._on_axis = as_on_axis(on_axis)
        if not isinstance(self._on_axis, str) and np.hypot(*self._basis[:2] @ self._on_axis) < PARALLEL:
            raise FrameError(f"The radial direction {on_axis!r} is along the axis.", GIVE_RADIAL)
        self._pins: Pins | None = None

    @property
    def origin(self) -> tuple[float, ...]:
        return tuple(self._origin.tolist())

    @property
    def axis(self) -> tuple[float, ...]:
        """The unit direction of the axis."""
        return tuple(self._basis[2].tolist())

    @property
    def on_axis(self) -> str | tuple[float, ...]:
        return self._on_axis if isinstance(self._on_axis, str) else tuple(self._on_axis.tolist())

    def _local(self, positions: Array) -> Array:
        return (positions - self._origin) @ self._basis.T

    def _rule(self, samples: Samples) -> OnAxisRule:
        policy = self._on_axis if isinstance(self._on_axis, str) else self._basis @ self._on_axis
        return OnAxisRule(samples, self._local, self._basis[2], policy, self._pins)

    def _radii(self, positions: Array) -> Array:
        """The distances from the axis, to a few digits."""
        across = (positions @ self._basis[:2].T.copy()).view(complex)[:, 0]
        across -= complex(*self._basis[:2] @ self._origin)
        return moduli(across)

    def _state(self) -> Json:
        state = {"origin": None, "axis": list(self.axis), **super()._state()}
        state.pop("pins", None)
        return state

    def _moved(self: A, move: Transform, rotation: Array) -> A:
        basis, on_axis = moved_basis(self._basis, rotation), turned(self._on_axis, rotation)
        return changed(self, _origin=move.apply(self._origin), _basis=basis, _on_axis=on_axis, fit=None)


class Cylindrical(AxisFrame):
    """e_z along ``axis``, e_r from the axis to the sample, e_θ = e_z × e_r.

    ``convention`` orders them: ``"standard"`` is (e_r, e_θ, e_z), ``"aster"`` is (e_r, e_z, e_θ), which
    is left-handed, ``"material"`` is (e_z, −e_θ, e_r), and ``"fourier"`` is (e_r, e_z, −e_θ), the axes of
    harmonics. A point on the axis takes e_r from the mean of its cells' centres. If that fails too,
    ``on_axis`` decides: ``"fallback"``, ``"nan"`` or ``"error"``. If it is a direction instead, that is e_r at
    every sample on the axis, whatever its cells.

    >>> Cylindrical().axes((0, 2, 5)).tolist()
    [[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]
    """

    suffix = "_cyl"

    def __init__(
        self,
        origin: ArrayLike = (0, 0, 0),
        axis: ArrayLike = (0, 0, 1),
        convention: str = "standard",
        on_axis: str | ArrayLike = "fallback",
    ) -> None:
        super().__init__(origin, axis, on_axis)
        self._convention = as_word(convention, tuple(CONVENTIONS), "convention")

    @classmethod
    def from_angles(
        cls,
        alpha: float,
        beta: float = 0,
        origin: ArrayLike = (0, 0, 0),
        convention: str = "standard",
        on_axis: str | ArrayLike = "fallback",
    ) -> Cylindrical:
        """With the axis along the x of the nautical angles ``alpha`` and ``beta``."""
        return cls(origin, nautical(alpha, beta)[0], convention, on_axis)

    @property
    def convention(self) -> str:
        return self._convention

    @property
    def labels(self) -> str:
        return CONVENTIONS[self._convention][0]

    @property
    def _traits(self) -> Traits:
        along_z = np.abs(self._basis[2, :2]).max() < 1e-12
        return Traits(self.labels.index("Z" if along_z else "T"), portable=True)

    def _bind(self, samples: Samples) -> Axes:
        rule = self._rule(samples)
        order = CONVENTIONS[self._convention][1]
        across = self._basis[:2].T.copy()
        origins = np.tile(self._origin, (block_size(len(samples)), 1))  # broadcasting rows of 3 is slow

        def axes(index: Index) -> Turn:
            positions = samples.positions(index)
            offsets = positions - (origins if len(positions) == len(origins) else self._origin)
            angle = (offsets @ across).view(complex)[:, 0]
            radii = samples.mesh.shared(("radii", samples.support), index, lambda: moduli(angle), self)
            on_axis = np.flatnonzero(radii <= rule.tolerance)
            if len(on_axis):
                radii = radii.copy()
                x, y, _ = rule.offsets(as_ids(index)[on_axis], offsets[on_axis] @ self._basis[2], False).T
                angle[on_axis], radii[on_axis] = x + 1j * y, 1
            angle *= 1 / radii
            return Turn(self._basis, angle, order)

        return axes


class Spherical(AxisFrame):
    """e_r from ``origin`` to the sample, e_θ away from the pole ``axis``, e_φ = e_r × e_θ.

    The components are named R, T, P. The poles and the centre follow the rule of `Cylindrical`.

    >>> Spherical().axes((0, 3, 4))[0].tolist()
    [0.0, 0.6, 0.8]
    """

    suffix = "_sph"
    labels = "RTP"
    _traits = Traits(portable=True)

    def __init__(
        self, origin: ArrayLike = (0, 0, 0), axis: ArrayLike = (0, 0, 1), on_axis: str | ArrayLike = "fallback"
    ) -> None:
        super().__init__(origin, axis, on_axis)

    def _bind(self, samples: Samples) -> Axes:
        rule = self._rule(samples)

        def axes(index: Index) -> Turn:
            x, y, z = np.ascontiguousarray(self._local(samples.positions(index)).T)
            across = np.sqrt(x * x + y * y)
            spread = across.copy()
            on_axis = np.flatnonzero(across <= rule.tolerance)
            if len(on_axis):
                dx, dy, dz = rule.offsets(as_ids(index)[on_axis], z[on_axis], True).T
                at_centre, level = np.abs(z[on_axis]) <= rule.tolerance, np.hypot(dx, dy)
                x[on_axis], y[on_axis] = np.where(level == 0, 1, dx), dy
                spread[on_axis] = np.where(level == 0, 1, level)
                across[on_axis], z[on_axis] = at_centre * level, np.where(at_centre, dz, z[on_axis])
            radii = np.sqrt(across * across + z * z)
            cp, sp, ct, st = x / spread, y / spread, z / radii, across / radii
            return Turn(self._basis, np.array([[st * cp, st * sp, ct], [ct * cp, ct * sp, -st], [-sp, cp, 0 * cp]]))

        return axes


declare_form("cylindrical", Cylindrical, ORIGIN, AXIS, CONVENTION, *ON_AXIS, title="Cylindrical", place=1)
declare_form("cylindrical", by_angles(Cylindrical.from_angles, 2), _AXIS_ANGLES, ORIGIN, CONVENTION, *ON_AXIS)
declare_form("spherical", Spherical, ORIGIN, AXIS, *ON_AXIS, title="Spherical", place=2)
