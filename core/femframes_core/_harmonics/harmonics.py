"""Fourier series around the axis of an axisymmetric section, whose columns run along r, z and θ."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, blocks, cos_sin
from .._faults import (
    COMPONENTS,
    FrameError,
    Remedy,
    as_choice,
    as_number,
    as_numbers,
    as_whole_number,
    check_size,
    describe_as,
    warn,
)
from .._fields import Field, Layout, plain_meaning
from .._sums import Bound, FieldExtremes, Summand, Summands, as_items, clean_summand, same_shape, sum_type, weighted_sum
from .._turning import FieldImages, spread_nan
from .section import SectionPlane

_ABOUT_Y = SectionPlane()
_STATES_AT_ONCE = 1 << 15  # of one component, which stay in the processor's cache
_MOST_STACKED_BYTES = 1 << 31

_KINDS = dict.fromkeys(("symmetric", "syme", "sym"), "symmetric")
_KINDS |= dict.fromkeys(("antisymmetric", "anti", "anti symmetric"), "antisymmetric")
_KINDS |= dict.fromkeys(("both", "tous"), "both")


@dataclass(frozen=True, eq=False)
class Harmonic(Summand):
    """The amplitudes of the harmonic ``order``, times ``coefficient``.

    ``"symmetric"`` (SYME) varies as cos nθ, and as −sin nθ in the components θ, rθ and zθ;
    ``"antisymmetric"`` (ANTI) as sin nθ and cos nθ; ``"both"`` (TOUS) as the sum of the two.
    See `Term` for ``array``, ``input`` and ``step``.

    >>> recombine([Harmonic([2.0], 1, "antisymmetric")], 90).tolist()
    [2.0]
    """

    array: str | Field | ArrayLike | None
    order: int
    kind: str = "symmetric"
    coefficient: complex | Sequence[float] = 1.0
    input: int | None = None
    step: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "order", as_whole_number(self.order, "order of the harmonic"))
        object.__setattr__(self, "kind", as_choice(self.kind, _KINDS, "kind of harmonic"))
        clean_summand(self)


def as_harmonics(harmonics: Summands[Harmonic]) -> list[Harmonic]:
    return as_items(harmonics, Harmonic, "[Harmonic('U0', 0), Harmonic('U1', 1, 'antisymmetric')]")


def as_angles(angle: ArrayLike) -> list[float]:
    angles = [as_number(value, "angle") for value in np.array(angle, dtype=object).ravel()]
    if not angles:
        raise FrameError("The list of angles is empty. Give at least one angle, in degrees.")
    return angles


class Envelope(NamedTuple):
    """Each component's extremes over θ, and the angles, in degrees from 0 to 360, at which they occur."""

    minimum: Array
    minimum_angle: Array
    maximum: Array
    maximum_angle: Array


class Series:
    """Harmonics with their amplitudes: arrays of shape (n, columns) that share one layout."""

    def __init__(
        self, harmonics: Sequence[Harmonic], arrays: Sequence[Array], layout: Layout, name: str, section: SectionPlane
    ) -> None:
        is_plain = all((harmonic.order, harmonic.kind) == (0, "both") for harmonic in harmonics)
        if layout.beam or layout.in_shell or (not is_plain and any(part.kind == "axial" for part in layout.parts)):
            raise FrameError(
                f"{name!r} holds {layout.title}, for which harmonics have no agreed signs.",
                Remedy.naming("Recombine scalars, vectors and tensors; {} can pick them out.", COMPONENTS),
            )
        layout = _in_order_of(section, layout, name)
        self.arrays, self.layout, self.name = arrays, layout, name
        self._harmonics, self._section = harmonics, section
        self._stack: Array | None = None
        self.highest_order = max(harmonic.order for harmonic in harmonics)
        self._orders = np.array([harmonic.order for harmonic in harmonics])
        self._symmetric = np.array([harmonic.kind != "antisymmetric" for harmonic in harmonics])
        self._antisymmetric = np.array([harmonic.kind != "symmetric" for harmonic in harmonics])
        self._coefficients = np.array([harmonic.coefficient for harmonic in harmonics])
        self.dtype = sum_type(arrays, self._coefficients.dtype.kind == "c")
        self._hoop = np.array([column.slot.count(section.normal) == 1 for column in layout.columns])

    def about_y(self) -> Series:
        """The same, with r, z and θ in the places of X, Y and Z."""
        if self._section.labels == _ABOUT_Y.labels:
            return self
        layout, own = replace(self.layout, labels=self._section.labels).relabelled("RZT"), self.layout.columns
        columns = own if set(own) == set(layout.columns) and not self.layout.is_curvilinear else layout.columns
        order = [layout.columns.index(column) if column.kind else k for k, column in enumerate(columns)]
        arrays = [array[:, order] for array in self.arrays]
        return Series(self._harmonics, arrays, replace(layout, columns=columns), self.name, _ABOUT_Y)

    def check_torsion(self, doubt: Callable[[str], None]) -> None:
        """A symmetric order 0 has no components along θ. They may be given apart, as an antisymmetric one."""
        zeroth = self._orders == 0
        if not self._hoop.any() or self._antisymmetric[zeroth].any():
            return
        for number in np.flatnonzero(zeroth & (self._coefficients != 0)).tolist():
            peaks = np.fmax.reduce(np.abs(self.arrays[number]).T.copy(), axis=1, initial=0)
            if peaks[self._hoop].max() > 1e-6 * peaks.max():
                doubt(
                    f"{self.name!r} loses its torsion: the symmetric harmonic 0 drops the hoop components, and they "
                    "are not zero. To keep them, give it the kind 'both'."
                )

    def _weights(self, angles: ArrayLike) -> Array:
        """Of shape (angles, 2, harmonics): for the ordinary components, then for θ, rθ and zθ."""
        cos, sin = cos_sin(np.multiply.outer(angles, self._orders))
        pairs = self._symmetric * np.array([cos, -sin]) + self._antisymmetric * np.array([sin, cos])
        return np.moveaxis(pairs * self._coefficients, 0, 1)

    def stack(self) -> None:
        """Copy the amplitudes side by side, so that each angle from now on costs one pass over them."""
        count, width = self.arrays[0].shape
        if self._stack is None and len(self.arrays) * count * width * self.dtype.itemsize < _MOST_STACKED_BYTES:
            self._stack = np.empty((width, len(self.arrays), count), dtype=self.dtype)
            for number, array in enumerate(self.arrays):
                self._stack[:, number] = array.T

    def at(self, angle: float) -> Array:
        weights = self._weights([angle])[0]
        if self._stack is None:
            values = weighted_sum(self.arrays, weights, np.flatnonzero(self._hoop).tolist())
        else:
            values, weights = np.empty(self.arrays[0].shape, dtype=self.dtype), weights.astype(self.dtype)
            with np.errstate(invalid="ignore"):
                for block in blocks(len(values), 1 << 14):
                    for column, is_hoop in enumerate(self._hoop.tolist()):
                        values[block, column] = weights[int(is_hoop)] @ self._stack[column, :, block]
        spread_nan(self.layout, values)
        return values

    def sections(self, angles: Sequence[float]) -> list[Array]:
        if len(angles) > 1:
            check_size(len(angles) * self.arrays[0].size * self.dtype.itemsize, "The sections", "Ask for fewer angles")
        return [self.at(angle) for angle in angles]

    def search_round(self, extremes: FieldExtremes, step: float) -> None:
        """Give ``extremes`` the states at every ``step`` degrees, as its cases."""
        if self.dtype.kind == "c":
            raise FrameError(f"{self.name!r} is complex, so it has no extremes. Take its value at a phase first.")
        angles = np.arange(np.ceil(360 / step - 1e-9)) * step
        weights = self._weights(angles)[:, self._hoop.astype(int)].transpose(1, 2, 0)  # columns, harmonics, angles
        with np.errstate(invalid="ignore"):
            for rows in blocks(len(self.arrays[0]), max(_STATES_AT_ONCE // len(angles), 1)):
                amplitudes = np.array([array[rows] for array in self.arrays], dtype=float)
                if np.isnan(amplitudes.sum()):
                    spread_nan(self.layout, amplitudes.reshape(-1, self.layout.width))
                states = np.ascontiguousarray(amplitudes.T) @ weights
                extremes.update(rows, states.transpose(1, 2, 0), self.layout)

    def extreme_and_angle(self, bound: Bound, step: float) -> tuple[Array, Array]:
        """From `search_round`."""
        angles = np.where(np.isnan(bound.values), np.nan, bound.cases * step)
        return bound.values.astype(self.dtype, copy=False), angles.astype(self.dtype, copy=False)

    def revolved(self, samples: Array, angles: Array, out: Array) -> None:
        """Global components of some samples at each angle, into ``out[angle, sample]``."""
        layout, whole = self.layout, self.layout.widened()
        amplitudes = np.concatenate([array[samples] for array in self.arrays], axis=1)
        amplitudes = amplitudes.astype(np.promote_types(self.dtype, float), copy=False)
        spoilt = ~np.isfinite(amplitudes)
        amplitudes[spoilt] = 0
        units = np.eye(layout.width)
        images = FieldImages(layout, self._section.turns(angles), widens=True)
        for number, (layer, weights) in enumerate(zip(out, self._weights(angles))):
            # Turning is linear, so the images of the unit values fold it into the sum of the harmonics.
            matrix = weights[self._hoop.astype(int)].T[:, :, None] * images.image(number, units)
            np.matmul(amplitudes, matrix.reshape(-1, whole.width), out=layer, casting="same_kind")
        if spoilt.any():
            marks = np.where(spoilt.reshape(len(samples), -1, layout.width).any(axis=1), np.nan, 0.0)
            out += images.image(0, marks) * (1 + 1j if out.dtype.kind == "c" else 1)

    def on_axis(self, samples: Array) -> tuple[Array, Array]:
        """The mean over θ of samples on the axis, in global axes, and how far each strays from its mean."""
        count = min(2 * self.highest_order + 5, 721)
        while count <= self.highest_order + 2:
            count = 2 * count + 1
        around = np.empty((count, len(samples), self.layout.widened().width), np.promote_types(self.dtype, float))
        self.revolved(samples, np.arange(count) * 360 / count, around)
        means = around.mean(axis=0)
        return means, np.abs(around - means).max(axis=(0, 2))

    def peak(self) -> float:
        """The size of the largest contribution of one harmonic."""
        largest = [np.fmax.reduce(np.abs(array), axis=None, initial=0) for array in self.arrays]
        return float(np.max(np.abs(self._coefficients) * largest))


def check_step(step: float, highest_order: int, doubt: Callable[[str], None] = warn) -> float:
    """The angular step of an envelope. ``doubt`` hears if it is too coarse for the harmonics."""
    step = as_number(step, "angular step")
    if not 0.001 <= step <= 180:
        raise FrameError(f"The angular step is {step:g}°. Give one from 0.001 to 180.")
    miss = 1 - np.cos(np.radians(min(highest_order * step / 2, 90)))
    if miss > 0.01:
        doubt(
            f"With a step of {step:g}°, the peaks of harmonic {highest_order} may be missed by {miss:.0%}. "
            f"Use a step of {16 / max(highest_order, 1):.2g}° or less."
        )
    return step


def plain_series(
    harmonics: Summands[Harmonic],
    kind: str | None,
    components: str | Sequence[str] | None,
    shear: str | None = None,
    section: SectionPlane = _ABOUT_Y,
) -> tuple[Series, tuple[int, ...]]:
    """The series of harmonics that hold their values, and the shape of those."""
    items = as_harmonics(harmonics)
    arrays = [as_numbers(item.array) for item in items]
    shape = same_shape(arrays)
    tables = [array.reshape(-1, shape[-1] if len(shape) > 1 else 1) for array in arrays]
    is_scalar = tables[0].shape[1] == 1 and kind is None and components is None
    layout = plain_meaning(tables[0], Field("values", "scalar" if is_scalar else kind, components, shear)).layout
    series = Series(items, tables, layout, "values", section)
    series.check_torsion(warn)
    return series, shape


def _in_order_of(section: SectionPlane, layout: Layout, name: str) -> Layout:
    """Components that are named R, Z and T go by those names."""
    if layout.is_curvilinear and not layout.letters <= set("RZT"):
        raise FrameError(f"{name!r} has spherical components. Give harmonics in the section's axes (r, z, theta).")
    if not layout.is_curvilinear and any(part.normal != section.normal for part in layout.plane_parts):
        raise FrameError(
            f"{name!r} has the components of another plane than the section's.",
            describe_as("Say what its columns are, such as 'RR ZZ TT RZ' for a tensor, as in", name, components="R Z"),
        )
    return layout.relabelled(section.labels) if layout.is_curvilinear else layout


def recombine(
    harmonics: Summands[Harmonic],
    angle: ArrayLike,
    *,
    kind: str | None = None,
    components: str | Sequence[str] | None = None,
) -> Array:
    """The section at ``angle``. Amplitudes have the shape (n,) or (n, columns); a list of angles adds a first axis.

    >>> recombine([Harmonic([[1.0, 0.0, 1.0]], 1)], 90).tolist()
    [[0.0, 0.0, -1.0]]
    """
    series, shape = plain_series(harmonics, kind, components)
    sections = [section.reshape(shape) for section in series.sections(as_angles(angle))]
    return np.array(sections) if np.ndim(angle) else sections[0]


def envelope(
    harmonics: Summands[Harmonic],
    angle_step: float = 1.0,
    *,
    kind: str | None = None,
    components: str | Sequence[str] | None = None,
) -> Envelope:
    """Each component's minimum and maximum over θ, searched every ``angle_step`` degrees.

    >>> envelope([Harmonic([2.0], 1, "antisymmetric")]).maximum_angle.tolist()
    [90.0]
    """
    series, shape = plain_series(harmonics, kind, components)
    step = check_step(angle_step, series.highest_order)
    extremes = FieldExtremes(len(series.arrays[0]), series.layout)
    series.search_round(extremes, step)
    found = [*series.extreme_and_angle(extremes.least, step), *series.extreme_and_angle(extremes.most, step)]
    return Envelope(*(values.reshape(shape) for values in found))
