"""Putting the result of a sum of fields on the mesh."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import FrameError
from femframes_core._arrays import Array
from femframes_core._frames import KeptAxes
from femframes_core._harmonics import Summand

from ..._data import Block, Support, tie
from ..._fields import COMPLEX, REAL, Output, Record, array_names
from .operands import Inputs, Operands

Results = Mapping[str, tuple[Array, Record]]  # by name


def check_name(name: object) -> str:
    if not isinstance(name, str) or not name.strip():
        raise FrameError(f"The name of the result is {name!r}. Give some text.")
    return name


def with_results(
    inputs: Inputs, items: Sequence[Summand], compute: Callable[[Operands], Results]
) -> dict[Block, vtkDataSet]:
    """Each block that has the items' fields, with what ``compute`` makes of them."""

    def of_block(block: Block) -> vtkDataSet | None:
        operands = inputs.on(block, items)
        return None if operands is None else _added(block, operands, compute(operands))

    return inputs.model.each(of_block)


def _added(block: Block, operands: Operands, results: Results) -> vtkDataSet:
    """The block's dataset with some more fields, on the operands' samples."""
    output, lead, frame = Output.copy_of(block), operands.lead, operands.record.frame
    support, kept = lead.support, frame
    if lead.block is not block:  # from another input, whose helper arrays may have namesakes here
        rows = lead.samples().quadrature
        support = support if rows is None else Support("quadrature", tie(output.dataset, rows))
        if isinstance(frame, KeptAxes) and (table := frame.table(lead.samples())) is not None:
            kept = output.hold(support, frame, table)
    for name, (values, record) in results.items():
        output.remove(support, array_names(name, REAL + COMPLEX))  # so that the name means one field
        output.put(support, name, [values], replace(record, frame=kept) if record.frame is frame else record)
    return output.finished()
