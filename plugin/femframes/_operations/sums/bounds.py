"""The search for the extremes of one field on one block, and the arrays that it gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from femframes_core._arrays import Array
from femframes_core._faults import Findings
from femframes_core._fields import Layout, Measure
from femframes_core._sums import Bound, FieldExtremes, sum_type

from ..._fields import DerivedField, Record, infix_of, tensors_in
from .equivalent_values import tell_of_tensors
from .governing import CASE
from .operands import Operands, unit_of
from .summation import Result, Results


class FieldSearch:
    """``operands`` give the field's form. Those of the ``derived`` fields that say nothing new are passed over."""

    def __init__(self, name: str, operands: Operands, derived: Sequence[DerivedField] = ()) -> None:
        self.name, self.operands = name, operands
        layout = operands.record.layout
        # Those of a section's forces would mix directions that are checked apart.
        is_section = layout.beam or layout.in_shell
        self._tensors = [] if is_section else tensors_in(operands.lead, operands.arrays)
        self._peaks = {} if is_section else self._peak_endings(layout)
        self._derived = [one for one in derived if not self._repeats_a_peak(one)]
        derivations = {one.name: one.derivation for one in self._derived}
        self._extremes = FieldExtremes(len(operands.arrays[0]), layout, list(self._peaks), derivations)
        self._dtype = sum_type(operands.arrays)

    def _peak_endings(self, layout: Layout) -> dict[tuple[int, Measure], str]:
        names = {}
        for tensor in self._tensors:
            names[tensor.part, tensor.mises] = f"{tensor.infix}_mises"
            names[tensor.part, Measure.TRESCA] = f"{tensor.infix}_tresca"
        vectors = [number for number, part in enumerate(layout.parts) if len(part.slots[0]) == 1]
        for number in vectors:
            is_main = number == 0 and len(vectors) == len(layout.parts)  # as translations are, beside rotations
            infix = "" if is_main else infix_of(layout.parts[number].prefix, number)
            names[number, Measure.SIZE] = f"{infix}_size"
        return names

    def _repeats_a_peak(self, derived: DerivedField) -> bool:
        source, columns, _ = derived.derivation
        return len(columns) == 1 and (source.part, columns[0]) in self._peaks

    def add(
        self, operands: Operands, factors: Array, first_case: int = 0, progress: Callable[[float], None] | None = None
    ) -> None:
        """Each row of ``factors`` combines the last of the operands' arrays, as many as it has columns."""
        cases = operands.arrays[-factors.shape[1] :]
        self.operands = operands._replace(fields=[operands.lead], arrays=[])
        self._dtype = np.result_type(self._dtype, sum_type(cases, factors.dtype.kind == "c"))
        symmetric = {tensor.part for tensor in tensors_in(operands.lead, cases)} if self._tensors else set()
        for tensor in [tensor for tensor in self._tensors if tensor.part not in symmetric]:
            self._tensors.remove(tensor)
            self._peaks = {peak: name for peak, name in self._peaks.items() if peak[0] != tensor.part}
        self._extremes.add(cases, factors, operands.record.layout, first_case, progress)

    @property
    def is_constant(self) -> bool:
        return bool(np.array_equal(self._extremes.least.values, self._extremes.most.values, equal_nan=True))

    @property
    def is_zero(self) -> bool:
        return not (self._extremes.least.values.any() or self._extremes.most.values.any())

    def results(self, findings: Findings) -> Results:
        """No result is a vector or a tensor: each of its columns may come from another case."""
        extremes, lead, record = self._extremes, self.operands.lead, self.operands.record
        tell_of_tensors(findings, self.name, lead, self._tensors, self._dtype.kind == "c")
        scalar, found = Record(Layout.of_scalars(1), None), dict[str, Result]()
        for (part, measure), ending in self._peaks.items():
            units = (unit_of(lead, part),)
            found |= self._of_bound(f"{self.name}{ending}_max", extremes.peaks[part, measure], scalar, units)

        if lead.is_directional and not record.components:
            labels = record.frame.labels if record.frame else record.layout.labels
            record = replace(record, components=record.layout.names(labels, along_beam=True))
        for ending, bound in (("max", extremes.most), ("min", extremes.least)):
            found |= self._of_bound(f"{self.name}_{ending}", bound, record.componentwise, self.operands.units)
            for component, values in zip(record.components or (), () if bound.companions is None else bound.companions):
                together = Result(self._narrowed(values), record.componentwise, self.operands.units)
                found[f"{self.name}_at_{ending}_{component}"] = together

        for derived in self._derived:
            own = derived.record(record).componentwise
            for ending, bound in zip(("min", "max"), extremes.derived[derived.name]):
                if f"{derived.name}_{ending}" not in found:
                    found |= self._of_bound(f"{derived.name}_{ending}", bound, own, derived.units)
        return found

    def _of_bound(self, name: str, bound: Bound, record: Record, units: Sequence[str]) -> dict[str, Result]:
        numbers = Record(record.layout, record.components)
        return {name: Result(self._narrowed(bound.values), record, units), name + CASE: Result(bound.cases, numbers)}

    def _narrowed(self, values: Array) -> Array:
        """To the precision of the input."""
        return values.astype(np.finfo(self._dtype).dtype, copy=False)
