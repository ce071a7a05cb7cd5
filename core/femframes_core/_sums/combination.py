"""Linear combinations of real and complex fields."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, blocks, cos_sin
from .._faults import FrameError, as_choice, as_number, as_numbers, as_whole_number
from .._fields import Field

_PARTS = {"real": "real", "re": "real", "reel": "real", "imag": "imag", "im": "imag", "imaginary": "imag"}
_STACK_BYTES = 1 << 21  # any larger, and BLAS starts threads that cost more than they save


class Summand:
    """What terms and harmonics have in common."""

    array: str | Field | ArrayLike | None
    coefficient: complex | Sequence[float]
    input: int | None
    step: int | None


S = TypeVar("S", bound=Summand)
# A list of terms or harmonics. Each may also be a tuple of its arguments, or just its array.
Summands = Iterable[Union[S, Sequence[object], Field, Array]]


def polar(modulus: float, phase: float) -> complex:
    """The complex coefficient with this modulus and this phase in degrees.

    >>> polar(2, 90)
    2j
    """
    cos, sin = cos_sin(as_number(phase, "phase"))
    return as_number(modulus, "modulus") * complex(cos, sin)


def as_coefficient(given: object) -> float | complex:
    """A float, or a complex if it has an imaginary part. A pair is (real, imaginary)."""
    if isinstance(given, (tuple, list)) and len(given) == 2:
        parts = given
    else:
        parts = (given.real, given.imag) if isinstance(given, (complex, np.complexfloating)) else (given, 0)
    real, imaginary = (as_number(part, "coefficient") for part in parts)
    return complex(real, imaginary) if imaginary else real


def clean_summand(item: Summand) -> None:
    """Clean the ``coefficient``, ``input`` and ``step`` of a term or harmonic."""
    vars(item)["coefficient"] = as_coefficient(item.coefficient)
    if item.input is not None:
        vars(item)["input"] = as_whole_number(item.input, "input number")
    if item.step is not None:
        vars(item)["step"] = as_whole_number(item.step, "step index", least=-(1 << 31))


@dataclass(frozen=True, eq=False)
class Term(Summand):
    """``coefficient`` times a field, or times its ``part``, ``"real"`` or ``"imag"``.

    ``array`` is a name or a `Field`, or the values themselves in the numpy core. None means every field, and the
    name of a load case every field of that case: ``"G"`` for G_______DEPL or for U_G. The coefficient is a
    number, a pair (real, imaginary) or ``polar(modulus, phase)``. ``input`` picks one of several meshes,
    ``step`` one step of a file; both count from 0.

    >>> combine([Term([1 + 2j], 10, part="imag")]).tolist()
    [20.0]
    """

    array: str | Field | ArrayLike | None
    coefficient: complex | Sequence[float] = 1.0
    part: str | None = None
    input: int | None = None
    step: int | None = None

    def __post_init__(self) -> None:
        clean_summand(self)
        if self.part is not None:
            object.__setattr__(self, "part", as_choice(self.part, _PARTS, "part"))


def as_items(given: object, item_type: type[S], example: str) -> list[S]:
    """Terms or harmonics, from such objects or from tuples of their arguments. A faulty one is named."""
    noun = item_type.__name__.lower()
    if isinstance(given, item_type):
        given = [given]
    if isinstance(given, (str, dict)) or not isinstance(given, Iterable) or not (given := list(given)):
        raise FrameError(f"No list of {noun}s is given. Give one like {example}.")
    items = []
    for number, item in enumerate(given, 1):
        try:
            arguments = item if isinstance(item, (tuple, list)) else (item,)
            items.append(item if isinstance(item, item_type) else item_type(*arguments))
        except FrameError as error:
            raise FrameError(error.message.prefixed(f"In {noun} {number}: ")) from None
        except TypeError:
            raise FrameError(f"In {noun} {number}: {item!r} is no {noun}. Give a list like {example}.") from None
    return items


def as_terms(terms: Summands[Term]) -> list[Term]:
    return as_items(terms, Term, "[('U1', 1.0), ('U2', 2j)]")


def same_shape(arrays: Sequence[Array]) -> tuple[int, ...]:
    for number, array in enumerate(arrays, 1):
        if array.shape != arrays[0].shape:
            raise FrameError(
                f"Array {number} has the shape {array.shape}, and the first {arrays[0].shape}. "
                "Give arrays of the same samples and components."
            )
    return arrays[0].shape


def sum_type(arrays: Sequence[Array], is_complex: bool = False) -> np.dtype:
    """Single precision only if all the arrays have it."""
    single = all(array.dtype in (np.float32, np.complex64) for array in arrays)
    is_complex = is_complex or any(array.dtype.kind == "c" for array in arrays)
    return np.result_type(np.float32 if single else float, np.complex64 if is_complex else np.float32)


def weighted_sum(arrays: Sequence[Array], weights: Array, second: Sequence[int] = ()) -> Array:
    """Σ weights[0, i] · arrays[i], for arrays of shape (n, columns). The columns ``second`` use weights[1]."""
    count, width = same_shape(arrays)
    result = np.empty((count, width), dtype=sum_type(arrays, weights.dtype.kind == "c"))
    work_type = np.promote_types(result.dtype, float)
    size = max(_STACK_BYTES // (len(arrays) * width * work_type.itemsize), 512)
    stack = np.empty(len(arrays) * min(size, count) * width, dtype=work_type)
    weights = weights[: 2 if second else 1].astype(work_type)
    with np.errstate(invalid="ignore"):
        for block in blocks(count, size):
            part = stack[: len(arrays) * (block.stop - block.start) * width].reshape(-1, width)
            np.concatenate([array[block] for array in arrays], out=part)
            sums = [(row @ part.reshape(len(arrays), -1)).reshape(-1, width) for row in weights]
            for column in second:
                sums[0][:, column] = sums[1][:, column]
            result[block] = sums[0]
    return result


def summed(terms: Sequence[Term], tables: Sequence[Array]) -> Array:
    """The combination of the terms, whose values are ``tables`` of shape (n, columns)."""
    parts = [getattr(table, term.part) if term.part else table for term, table in zip(terms, tables)]  # .real or .imag
    return weighted_sum(parts, np.array([[term.coefficient for term in terms]]))


def combine(terms: Summands[Term]) -> Array:
    """Σ cᵢ Fᵢ, for `Term` objects or pairs (values, coefficient). Complex if any term is.

    >>> combine([([1.0, 2.0], 1), ([3.0, 4.0], 2j)]).tolist()
    [(1+6j), (2+8j)]
    """
    items = as_terms(terms)
    arrays = [as_numbers(term.array) for term in items]
    shape = same_shape(arrays)
    return summed(items, [array.reshape(-1, 1) for array in arrays]).reshape(shape)


def amplitude(values: ArrayLike) -> Array:
    """The modulus of each component.

    >>> amplitude([3 + 4j]).tolist()
    [5.0]
    """
    return np.abs(as_numbers(values))


def phase(values: ArrayLike) -> Array:
    """The phase of each component, in degrees from −180 to 180.

    >>> phase([2j]).tolist()
    [90.0]
    """
    return np.degrees(np.angle(as_numbers(values)))


def at_phase(values: ArrayLike, phase: float) -> Array:
    """Re(F exp(iφ)), with φ in degrees.

    >>> at_phase([3 + 4j], 90).tolist()
    [-4.0]
    """
    array, factor = as_numbers(values), polar(1, phase)
    return array.real * factor.real - array.imag * factor.imag
