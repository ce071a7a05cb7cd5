"""Putting the results of sums of fields on the mesh."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import FrameError
from femframes_core._arrays import Array
from femframes_core._faults import Fate, Findings, Remedy
from femframes_core._fields import Grounds, Law
from femframes_core._frames import KeptAxes

from ..._data import Block, Support, tie
from ..._fields import (
    COMPLEX,
    REAL,
    Output,
    Record,
    activate_for_warping,
    array_names,
    fields_of,
    nature,
    refresh_copies,
    worked_out,
)
from .inputs import Inputs
from .operands import Operands
from .planning import DO_NOT_ADD, Sum


class Result(NamedTuple):
    values: Array
    record: Record
    units: Sequence[str] = ()


Results = Mapping[str, Result]  # by name

_REPLACED = Fate.note("Replaced in the input: {names}.")
_IF_MEANT = Remedy(
    "If that is meant, give each as a Field with its kind.",
    panel="If that is meant, give each its Kind in a row of Descriptions (under the gear).",
    shell="If that is meant, give each its kind with --describe and --kind.",
)
_ADDED_THOUGH_NOT_LINEAR = Fate.warning(
    "{names} are added, but von Mises stress, principal values and the like do not add. Add the tensors, and work "
    "them out from the sum.",
    _IF_MEANT,
)


def check_name(name: object) -> str:
    if not isinstance(name, str) or not name.strip():
        raise FrameError(f"The name of the result is {name!r}. Give some text.")
    return name


def doubt_the_sum(operands: Operands, findings: Findings) -> None:
    """For fields that the user has named, but not described."""
    natures = {field.name: nature(field) for field in operands.fields if field.meaning.grounds is not Grounds.STATED}
    quantities = {one.quantity: name for name, one in natures.items()}
    if len(operands.fields) > 1 and (names := [k for k, one in natures.items() if one.law in (Law.EVEN, Law.OTHER)]):
        findings.account.enter(_ADDED_THOUGH_NOT_LINEAR, *names)
    elif len(unlike := [f"the {quantity} {name!r}" for quantity, name in quantities.items() if quantity]) > 1:
        fate = Fate.warning(
            f"Unlike fields are added to each other: {' and '.join(unlike)}. To combine each by itself, let the terms "
            f"stand for every field, as in '1.35 step 0 + 1.5 step 1'.",
            _IF_MEANT,
        )
        findings.account.enter(fate, *natures)


def with_results(
    inputs: Inputs, compute: Callable[[Sum, Operands], Results], in_place: bool = True
) -> dict[Block, vtkDataSet]:
    """Each block, with what ``compute`` makes of each sum. ``in_place``: the results have the names of the sums."""

    def of_block(block: Block) -> vtkDataSet:
        output, outdated, made = Output.copy_of(block), list(inputs.outdated), []
        progress = block.context.progress
        for number, wanted in enumerate(inputs.sums):
            block.context.progress = _share_of(progress, number, len(inputs.sums))
            block.context.progress(0)
            if wanted.support and wanted.name == wanted.items[0].array:
                outdated.append((wanted.name, wanted.support))
            with inputs.attempt(wanted):
                if (operands := inputs.on(block, wanted)) is not None:
                    results = compute(wanted, operands)
                    made.append(
                        (wanted, operands, {**results, **derived_results(wanted, results, block.context.findings)})
                    )

        own = inputs.own_fields(block)
        removed = [field for field in own if in_place and (field.name, field.support.title) in outdated]
        for field in removed:
            output.remove(field.support, field.arrays)
        kept = {(field.name, field.support.title) for field in own if field not in removed}
        for _, operands, results in made:
            put_results(output, block, operands, results)
            replaced = [name for name in results if (name, operands.lead.support.title) in kept]
            block.context.findings.account.enter(_REPLACED, *replaced)
        if removed:
            new = Block(output.dataset, block.place, block.context)
            refresh_copies([replace(field, block=new) for field in fields_of(block)])
        for wanted, operands, _ in made if in_place else ():
            activate_for_warping(output, wanted.name, operands.lead)
        return output.finished()

    return inputs.model.each(of_block)


def _share_of(progress: Callable[[float], None], done: int, total: int) -> Callable[[float], None]:
    return lambda fraction: progress((done + fraction) / total)


def derived_results(wanted: Sum, results: Results, findings: Findings) -> Results:
    """Of each result that is a whole vector or tensor. Beside S_45 they are named like S_Mises_45."""
    found = {}
    for name, (values, record, _) in results.items():
        if not record.layout.parts:
            continue
        tables, ending = worked_out(wanted.derived, values, record.layout), name.removeprefix(wanted.name)
        for derived in wanted.derived:
            findings.account.enter(derived.fate if derived in tables else DO_NOT_ADD, derived.name)
        for derived, table in tables.items():
            found[derived.name + ending] = Result(table, derived.record(record), derived.units)
    return found


def put_results(output: Output, block: Block, operands: Operands, results: Results) -> None:
    lead, frame = operands.lead, operands.record.frame
    support, kept = lead.support, frame
    if lead.block.dataset is not block.dataset:  # from another input, whose helper arrays may have namesakes here
        rows = lead.samples().quadrature
        support = support if rows is None else Support("quadrature", tie(output.dataset, rows))
        if isinstance(frame, KeptAxes) and (table := frame.table(lead.samples())) is not None:
            kept = output.hold(support, frame, table)
    for name, (values, record, units) in results.items():
        output.remove(support, array_names(name, REAL + COMPLEX))  # so that the name means one field
        record = replace(record, frame=kept) if record.frame is frame else record
        output.put(support, name, [values], record, units=units)
