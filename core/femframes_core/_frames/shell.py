"""Frames on faces, whose x is a projected direction."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import IDENTITY, PARALLEL, Array, Index, angles_off, as_ids, blocks, complete, length
from .._faults import BY_REGION, FrameError, Message, Name, Remedy, as_choice, as_word
from .._mesh import Samples, curved_normals, faces_of
from .base import Frame, Traits, changed, check_frame, show
from .bases import is_reflection, nautical
from .cartesian import carried
from .cell_arrays import (
    Angle,
    Direction,
    as_angle,
    as_direction_or_name,
    cosines_and_sines,
    directions,
    names_an_array,
    turned,
    twisting,
)
from .curvilinear import AXIS, ORIGIN, Cylindrical
from .element import CellAxes
from .forms import Setting, by_angles, declare_form, or_array
from .intrinsic import ON_FACES, TWIST, FaceFrame, Intrinsic
from .shell_solvers import SHELL_RULES, ShellRule
from .transform import Transform

_ALONG_NORMAL = Message(
    "The shell direction is zero or along the normal of {which}, so it gives no x axis there.",
    Remedy.naming(
        "Choose another direction, give a {} direction, or use {}.",
        Name("`fallback`", "Fallback", "--fallback"),
        BY_REGION,
    ),
)


class Shell(FaceFrame):
    """z is the face's normal, x is ``direction`` projected on the face and turned by ``twist`` about z, and y = z × x.

    Where the direction is along the normal, ``fallback`` is projected instead; without one, that is an error. Each
    direction or angle may be the name of a cell array.

    >>> ff.local_frames(plate, Shell((0, 1, 5)))["frame_x"][0].round().tolist()
    [0.0, 1.0, 0.0]
    """

    def __init__(
        self, direction: ArrayLike | str = (1, 0, 0), fallback: ArrayLike | str | None = None, twist: float | str = 0
    ) -> None:
        if np.size(direction) == 1 and np.asarray(direction).dtype.kind in "fiu":
            angle = show(float(np.ravel(direction)[0]))
            as_text = f"shell twist={angle}"
            as_twist = Name(
                f"twist={angle} (as text: {as_text})", f"Shell Twist {angle}, or in a table {as_text}", f"'{as_text}'"
            )
            raise FrameError(
                f"The shell direction is the one number {angle}.",
                Remedy.naming(
                    "For a ply at that angle about the normal, give {}; for a direction, two or three finite numbers.",
                    as_twist,
                ),
            )
        self._direction: Direction | None = as_direction_or_name(direction, "shell direction")
        # In place of a direction: another frame's axis, or angles of which some are arrays.
        self._frame: Frame | None = None
        self._axis: int | None = None
        self._angles: list[Angle] | None = None
        self._solver: str | None = None
        self._fallback = None if fallback is None else as_direction_or_name(fallback, "fallback direction")
        self._twist = as_angle(twist, "twist angle") or None

    @classmethod
    def from_angles(
        cls, alpha: float | str, beta: float | str = 0, fallback: ArrayLike | str | None = None, twist: float | str = 0
    ) -> Shell:
        """With the direction (cos α cos β, sin α cos β, −sin β). For a ply's angle, use ``twist`` instead."""
        if not names_an_array(alpha, beta):
            return cls(nautical(alpha, beta)[0], fallback, twist)
        angles = [as_angle(alpha, "angle alpha"), as_angle(beta, "angle beta")]
        return changed(cls(fallback=fallback, twist=twist), _direction=None, _angles=angles)

    @classmethod
    def along(cls, frame: Frame, axis: int, fallback: ArrayLike | str | None = None, twist: float | str = 0) -> Shell:
        """With the direction of axis 0, 1 or 2 of another frame at each face.

        ``Shell.along(Cylindrical(), 1)`` puts x along the hoop.
        """
        if isinstance(axis, bool) or axis not in (0, 1, 2):
            raise FrameError(f"The axis to follow is {axis!r}. Give 0, 1 or 2.")
        return changed(cls(fallback=fallback, twist=twist), _direction=None, _frame=check_frame(frame), _axis=int(axis))

    @classmethod
    def of_solver(cls, solver: str, twist: float | str = 0) -> Frame:
        """The axes in which a solver gives shell results by default, turned by ``twist`` about the normal.

        >>> Shell.of_solver("nastran")
        Intrinsic(rule='bisector')
        """
        solver = as_word("code aster" if solver == "aster" else solver, tuple(SHELL_RULES), "solver of the shell")
        rule = SHELL_RULES[solver]
        if rule.intrinsic:
            return Intrinsic(rule.intrinsic, twist)
        return changed(cls(rule.direction, rule.fallback, twist), _solver=None if rule.fallback is None else solver)

    @property
    def _rule(self) -> ShellRule:
        return SHELL_RULES.get(self._solver or "", ShellRule())

    @property
    def _reads_arrays(self) -> bool:
        return bool(self._angles or self._rule.directions) or names_an_array(
            self._direction, self._fallback, self._twist
        )

    @property
    def _traits(self) -> Traits:
        plain = not (self._frame or self._solver or self._reads_arrays)
        return ON_FACES._replace(portable=plain, can_mirror=plain)

    @property
    def _cacheable(self) -> bool:
        return not self._reads_arrays and (self._frame is None or self._frame._traits.portable)

    def _directions(self, cells: Samples) -> Callable[[Index], Array]:
        """The direction at some faces, before it is projected: of shape (3,) or (3, n)."""
        if self._rule.directions:
            of_solver = self._rule.directions(cells)
            return lambda index: of_solver(index, faces_of(cells.mesh, index).normals)
        if self._direction is not None:
            return directions(self._direction, cells)
        if self._frame is not None:
            guide = self._frame._bind(cells)
            return lambda index: guide(index).matrices(length(index))[self._axis]
        alpha, beta = (cosines_and_sines(angle, cells) for angle in self._angles or ())

        def of_angles(index: Index) -> Array:
            (ca, sa), (cb, sb) = alpha(index), beta(index)
            return np.array(np.broadcast_arrays(ca * cb, sa * cb, -sb))

        return of_angles

    def _least_sine(self, cells: Samples) -> float:
        """Closer to the normal than this, a direction is along it. Normals from float32 points are rough."""
        return max(PARALLEL if cells.mesh.precision < 1e-10 else 1e-4, np.sin(np.radians(self._rule.limit)))

    def _on_cells(self, cells: Samples) -> CellAxes:
        given, least, rule = self._directions(cells), self._least_sine(cells), self._rule
        fallback = None if self._fallback is None else directions(self._fallback, cells)
        twisted = twisting(self._twist, cells, 2)

        def axes(index: Index) -> Array:
            matrices = np.empty((3, 3, length(index)))
            matrices[2] = faces_of(cells.mesh, index).normals
            if rule.normal_at:
                curved_normals(cells.mesh, as_ids(index), rule.normal_at, matrices[2])
            parallel = complete(matrices, 2, given(index), least)
            if len(parallel) and fallback is not None:
                again = matrices[:, :, parallel]
                still = complete(again, 2, fallback(as_ids(index)[parallel]), least)
                matrices[:, :, parallel] = again
                parallel = parallel[still]
            if len(parallel):
                cells.report(_ALONG_NORMAL, as_ids(index)[parallel], fatal=True)
            return twisted(matrices, index)

        return axes

    def _leeway(self, cells: Samples, ids: Array) -> Array:
        angles, given = np.empty(len(ids)), self._directions(cells)
        for block in blocks(len(ids)):
            normals = faces_of(cells.mesh, ids[block]).normals
            angles[block] = angles_off(given(ids[block]), normals)
            if self._fallback is not None:
                replaced = angles[block] <= np.degrees(self._least_sine(cells))
                fallback = directions(self._fallback, cells)(ids[block][replaced])
                angles[block][replaced] = angles_off(fallback, normals[:, replaced])
        return angles

    def _moved(self, move: Transform, rotation: Array) -> Shell:
        if (self._angles or self._rule.directions) and not np.allclose(rotation, IDENTITY):
            raise FrameError(f"{self!r} is tied to the global axes. Use frame_of on the moved result.")
        return changed(
            self,
            _direction=turned(self._direction, rotation),
            _fallback=turned(self._fallback, rotation),
            _frame=self._frame and carried(self._frame, move, rotation),
            _twist=-self._twist if is_reflection(rotation) and isinstance(self._twist, float) else self._twist,
        )

    def __repr__(self) -> str:
        rule = self._rule
        if self._solver:
            now, at_first = np.array([self._direction, self._fallback]), np.array([rule.direction, rule.fallback])
            moved = not np.allclose(now, at_first)
            twist = f", twist={show(self._twist)}" if self._twist else ""
            return f"Shell.of_solver({self._solver!r}{twist})" + ".moved(...)" * moved
        text = super().__repr__().replace("Shell(frame=", "Shell.along(frame=", 1)
        return text.replace("Shell(angles=", "Shell.from_angles(*", 1)


def along_axis(along: str, guide: Frame, **others: Any) -> Shell:
    axes = {"radial": 0, "r": 0, "hoop": 1, "t": 1, "theta": 1, "axial": 2, "z": 2}
    return Shell.along(guide, as_choice(along, axes, "axis to follow"), **others)


def _along_cylinder(along: str, origin: ArrayLike = (0, 0, 0), axis: ArrayLike = (0, 0, 1), **others: Any) -> Shell:
    return along_axis(along, Cylindrical(origin, axis), **others)


_DIRECTION = Setting(
    "direction",
    "Direction",
    (1.0, 0.0, 0.0),
    "In global components, of any length. It is projected on each face to give x; z is the normal.",
)
_ANGLES = Setting(
    "angles",
    "ShellAngles",
    (0.0, 0.0),
    "Alpha and beta in degrees (ANGL_REP). The direction (cos a cos b, sin a cos b, -sin b) is projected "
    "on each face to give x. Alpha turns about global Z: for a ply's angle, use Shell Twist.",
)
ALONG = Setting(
    "along",
    "Along",
    "Hoop",
    "The cylinder's direction that is projected on each face to give x: radial, hoop or axial.",
    ("Radial", "Hoop", "Axial"),
)
_FALLBACK = Setting(
    "fallback",
    "Fallback",
    (0.0, 0.0, 0.0),
    "In global components: projected instead where the direction is along a face's normal. "
    "Without one, such faces are an error.",
    optional=True,
    rare=True,
)
_SOLVER = Setting(
    "of",
    "ShellSolver",
    "nastran",
    "The solver whose default axes the shell has: abaqus, ansys, calculix, code_aster, kratos or nastran.",
    tuple(name.replace(" ", "_") for name in SHELL_RULES),
)
SHELL_OPTIONS = (*or_array(_FALLBACK, rare=True), *TWIST)
declare_form("shell", Shell, *or_array(_DIRECTION), *SHELL_OPTIONS, title="Shell", place=5)
declare_form(
    "shell",
    by_angles(Shell.from_angles, 2),
    *or_array(_ANGLES, "numbers", rare=True),
    *SHELL_OPTIONS,
    title="Shell from angles",
    place=6,
)
declare_form("shell", _along_cylinder, ALONG, ORIGIN, AXIS, *SHELL_OPTIONS, title="Shell along cylinder", place=7)
declare_form(
    "shell", lambda of, twist=0: Shell.of_solver(of, twist), _SOLVER, *TWIST, title="Shell of solver", place=14
)
