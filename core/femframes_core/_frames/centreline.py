"""Radial, hoop and axial directions about a curve."""

from __future__ import annotations

from collections.abc import Sequence
from functools import singledispatch

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import IDENTITY, Array, Index, as_ids, complete, dot, length
from .._faults import FrameError, Message, as_points, as_table
from .._mesh import Curve, Fit, Samples
from .base import Frame, Traits, changed, show
from .cell_arrays import turned
from .forms import Setting
from .on_axis import GIVE_RADIAL, OnAxisRule, as_on_axis
from .transform import Transform
from .turn import Axes, Turn


@singledispatch
def line_points(line: object) -> Array:
    """The points of a line, in order. Packages that know other kinds of line register them."""
    return as_points(as_table(line, "points of the centreline"))


class Centreline(Frame):
    """e_z along a curve, e_r from the curve's nearest point to the sample, and e_θ = e_z × e_r.

    The curve runs smoothly through ``points``, which may also be a dataset of line cells. It is exact on straight
    runs and arcs of three points or more, runs straight on beyond its ends, and is closed if its last point is its
    first. ``on_axis`` is as for `Cylindrical`.

    >>> Centreline([(2, 0, 0), (0, 2, 0), (-2, 0, 0)]).axes((0, 2, 1)).round(9).astype(int).tolist()
    [[0, 0, 1], [0, 1, 0], [-1, 0, 0]]
    """

    suffix = "_cyl"
    labels = "RTZ"
    fit: Fit | None = None  # how well it fits, if it was fitted

    def __init__(self, points: ArrayLike | object, on_axis: str | ArrayLike = "fallback") -> None:
        given = line_points(points).astype(float)
        if given.ndim != 2 or not np.isfinite(given).all():
            raise FrameError("The centreline is not a list of finite points. Give one row of coordinates for each.")
        steps = np.linalg.norm(np.diff(given, axis=0), axis=1)
        self._points = given[np.append(True, steps > 1e-7 * steps.sum())[: len(given)]]
        chords = np.diff(self._points, axis=0)
        chords /= np.linalg.norm(chords, axis=1, keepdims=True)
        back = np.flatnonzero((chords[1:] * chords[:-1]).sum(axis=1) < -0.75)
        if len(self._points) < 2 or len(back):
            fault = f"doubles back at {show(self._points[back[0] + 1].tolist())}" if len(back) else "has no length"
            raise FrameError(f"The centreline {fault}. Give two points or more, in their order along it.")
        self._on_axis = as_on_axis(on_axis)

    @property
    def points(self) -> Array:
        return self._points.copy()

    @property
    def _traits(self) -> Traits:
        return Traits(plane_normal=1, portable=True)

    @property
    def _curve(self) -> Curve:
        return Curve(self._points)

    def _bind(self, samples: Samples) -> Axes:
        curve, chords = self._curve, np.diff(self._points, axis=0)
        # What stands for x round the curve: the direction for samples on it, else one that is nowhere along it.
        seeds = np.vstack([np.eye(3), np.linalg.eigh(chords.T @ chords)[1].T, [(0.6, 0.64, 0.48), (0.8, -0.36, -0.48)]])
        leans = np.abs(chords @ seeds.T / np.linalg.norm(chords, axis=1, keepdims=True)).max(axis=0)
        seed = seeds[np.argmin(np.maximum(leans, 0.9))] if isinstance(self._on_axis, str) else self._on_axis

        def local(positions: Array) -> tuple[Array, Array]:
            feet = curve.feet(positions)
            bases = np.empty((3, 3, len(positions)))
            bases[2] = feet.tangents.T
            complete(bases, 2, seed)
            return np.einsum("ijn,nj->ni", bases, feet.offsets), bases

        policy = self._on_axis if isinstance(self._on_axis, str) else IDENTITY[0]
        rule = OnAxisRule(samples, lambda positions: local(positions)[0], np.zeros(3), policy, None)

        def axes(index: Index) -> Turn:
            positions = samples.positions(index)
            feet = curve.feet(positions)
            offsets = np.array(feet.offsets.T, order="C")
            on_curve = np.flatnonzero(dot(offsets, offsets) <= rule.tolerance**2)
            if len(on_curve):
                substitutes = rule.offsets(as_ids(index)[on_curve], np.zeros(len(on_curve)), False)
                offsets[:, on_curve] = np.einsum("ni,ijn->jn", substitutes, local(positions[on_curve])[1])
                text = Message("The radial direction that is given is along the centreline at {which}.", GIVE_RADIAL)
                if not isinstance(policy, str):
                    samples.report(text, as_ids(index)[on_curve[np.isnan(offsets[0, on_curve])]], fatal=True)
            matrices = np.empty((3, 3, length(index)))
            matrices[2] = feet.tangents.T
            complete(matrices, 2, offsets, 0)
            return Turn(middle=matrices)

        return axes

    def _moved(self, move: Transform, rotation: Array) -> Centreline:
        return changed(self, _points=move.apply(self._points), _on_axis=turned(self._on_axis, rotation), fit=None)

    def __repr__(self) -> str:
        first, last = (show(point.tolist()) for point in self._points[[0, -1]])
        return f"Centreline({len(self._points)} points from {first} to {last})"


def centreline_through(points: Sequence[float], on_axis: str | ArrayLike = "fallback") -> Centreline:
    if len(points) % 3 or not len(points):
        raise FrameError(f"The centreline has {len(points)} numbers. Give x, y and z of each point in turn.")
    return Centreline(np.reshape(points, (-1, 3)), on_axis)


POINTS = Setting("points", "CentrelinePoints", (), "x, y and z of each point of the centreline in turn.")
