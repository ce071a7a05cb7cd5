"""Which input, and which step of it, each term of a sum stands for.

Python, the command line and the filters differ only in how they fetch a mesh. Each says that with a `Sources`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Union

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import FrameError
from femframes_core._faults import Remedy
from femframes_core._sums import Summand

from ..._data import Data
from ..._files import FileName
from ..._text import Succession

_CHOOSE_THE_INPUT = Remedy(
    "Give each term its `input` too.",
    panel="Give each row of the table its Input too.",
    shell="Choose their step with --step.",
)
_CHOOSE_THE_STEP = Remedy("Give each its `step`, and none an `input`.")


class Origin(NamedTuple):
    """Where the values of a term come from. A ``step`` of None is the one that the input is at."""

    input: int
    step: int | None = None


@dataclass(frozen=True)
class Sources:
    """Inputs with the same geometry. ``step_counts`` has 0 for one that is no series, such as a mesh in memory.

    ``names`` are those by which terms may call the inputs. A file that is merely named has no step that the user
    chose or sees, so it is not ``at_a_step``: it is read at its last.
    """

    step_counts: tuple[int, ...]
    read: Callable[[Origin], vtkDataObject]
    names: tuple[str, ...] = ()
    at_a_step: bool = True
    steps_in_files: tuple[tuple[int, ...], ...] = ()  # if only some were chosen, which those are

    @property
    def succession(self) -> Succession:
        """What bare factors go through in order: the steps of a single input, or else the inputs."""
        if len(self.step_counts) == 1 and self.step_counts[0]:
            return Succession("step", self.step_counts[0])
        return Succession("input", len(self.step_counts))

    def every_origin(self) -> list[Origin]:
        """Each step of each input."""
        steps = [range(count) if count > 1 else [None] for count in self.step_counts]
        return [Origin(number, step) for number, own in enumerate(steps) for step in own]

    def title_of(self, origin: Origin) -> str:
        """Such as "step 2", "input 1" or "wind step 0"."""
        words, step = [], origin.step
        if step is not None:
            words.append(f"step {self.steps_in_files[origin.input][step] if self.steps_in_files else step}")
        if len(self.step_counts) > 1 or not words:
            words.insert(0, self.names[origin.input] if self.names else f"input {origin.input}")
        return " ".join(words)

    def origins_of(self, items: Sequence[Summand]) -> list[Origin]:
        """The meshes that the terms or harmonics need, each once. Results go on the first."""
        self._check_steps_are_plain(items)
        origins = [self.origin_of(item) or Origin(0) for item in items]
        if all(origin.step is None for origin in origins):
            return [Origin(number) for number in range(len(self.step_counts))]
        current = [Origin(0)] if any(origin.step is None for origin in origins) else []
        return list(dict.fromkeys(current + origins))

    def origin_of(self, item: Summand) -> Origin | None:
        """None if the item says neither its input nor its step."""
        number, step, count = item.input, item.step, len(self.step_counts)
        if number is None and count > 1 and not any(self.step_counts):
            number, step = step, None  # a list of meshes stands for a series
        if number is None and step is None:
            return None
        if number is not None and not -count <= number < count:
            raise FrameError(f"A term asks for input {number}, but there are {count}. Count them from 0.")
        number = (number or 0) % count
        return Origin(number, None if step is None else self._step_index(number, step))

    def _step_index(self, number: int, step: int) -> int:
        count = self.step_counts[number]
        which = f" in input {number}" if len(self.step_counts) > 1 else ""
        if not count:
            remedy = Remedy("Give a file name, or a list of its steps.", panel="Select a source with time steps.")
            raise FrameError(f"A term asks for step {step}, but input {number} has 0: it is no series.", remedy)
        if not -count <= step < count:
            raise FrameError(
                f"There is no step {step}. There are {count} steps{which}: count from 0, or from -1 for the last."
            )
        return step % count

    def _check_steps_are_plain(self, items: Sequence[Summand]) -> None:
        stepless = [item for item in items if item.step is None]
        names_inputs = any(item.input is not None for item in items)
        if len(self.step_counts) > 1:
            if any(self.step_counts) and len(stepless) < len(items) and not names_inputs:
                raise FrameError("With several inputs, the terms name inputs, not steps.", _CHOOSE_THE_INPUT)
        elif not self.at_a_step and self.step_counts[0] > 1 and stepless:
            is_one_field = len(stepless) > 1 and len({item.array for item in stepless}) == 1
            if is_one_field or names_inputs:
                raise FrameError("The terms come from a file with several steps.", _CHOOSE_THE_STEP)


# One mesh or file, a list of them with the same geometry, or a dict of them by the names of their load cases.
Meshes = Union[Data, FileName, Sequence[Union[Data, FileName]], Mapping[str, Union[Data, FileName]], Sources]


def as_sources(mesh: Meshes[Data]) -> Sources:
    """Of meshes in memory. Files have been opened before, by `_from_files`."""
    if isinstance(mesh, Sources):
        return mesh
    names = tuple(map(str, mesh)) if isinstance(mesh, dict) else ()
    meshes = list(mesh.values()) if isinstance(mesh, dict) else mesh if isinstance(mesh, (list, tuple)) else [mesh]
    if not meshes:
        raise FrameError("The list of meshes is empty. Give at least one.")
    return Sources((0,) * len(meshes), lambda origin: meshes[origin.input], names)
