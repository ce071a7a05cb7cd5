"""The axes in which each solver gives shell results when no orientation is set."""

from __future__ import annotations

from typing import NamedTuple


class ShellRule(NamedTuple):
    """Either the name of a rule of `Intrinsic`, or a global direction that is projected."""

    intrinsic: str = ""
    direction: tuple[int, int, int] = (1, 0, 0)
    fallback: tuple[int, int, int] | None = (0, 0, 1)
    limit: float = 0  # the fallback serves where the direction is within so many degrees of the normal
    across: bool = False  # x is direction × normal instead
    # The weights of a quadratic triangle's nodes at which the curved surface's normal is taken; that of a quadratic
    # quadrangle is then taken at its middle.
    normal_at: tuple[float, ...] = ()


SHELL_RULES = {
    "abaqus": ShellRule(limit=0.1, normal_at=(1 / 3, 1 / 3, 1 / 3, 0, 0, 0)),
    "ansys": ShellRule("side"),
    "calculix": ShellRule(limit=0.00175, normal_at=(1, 0, 0, 0, 0, 0)),
    "code aster": ShellRule(fallback=None),
    "kratos": ShellRule(direction=(0, 0, 1), fallback=(1, 0, 0), across=True),
    "nastran": ShellRule("bisector"),
}
