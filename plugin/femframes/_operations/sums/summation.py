"""Putting the result of a sum of fields on the mesh."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import count, filterfalse

from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import FrameError
from femframes_core._arrays import Array
from femframes_core._frames import KeptAxes
from femframes_core._harmonics import Summand

from ..._data import ELEMENT_NODES, GAUSS_POINTS, Block, Support, add_offsets
from ..._fields import COMPLEX, REAL, Output, Record, StoredField, array_names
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
        support = _adopted_support(lead, output.dataset)
        if isinstance(frame, KeptAxes):
            kept = output.keep_axes(support, frame, frame.matrices(lead.samples()), next(iter(results)))
    for name, (values, record) in results.items():
        output.remove(support, array_names(name, REAL + COMPLEX))  # so that the name means one field
        output.put(support, name, [values], replace(record, frame=kept) if record.frame is frame else record)
    return output.finished()


def _adopted_support(field: StoredField, dataset: vtkDataSet) -> Support:
    """Give ``dataset`` the offsets of a field of another mesh, under a name that is free."""
    rows = field.samples().quadrature
    if rows is None:
        return field.support
    stem = ELEMENT_NODES if rows.rules is None else GAUSS_POINTS
    name = next(filterfalse(dataset.GetCellData().HasArray, (f"{stem}{number}" for number in count())))
    add_offsets(dataset, name, rows)
    return Support("quadrature", name)
