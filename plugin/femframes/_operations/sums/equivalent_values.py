"""Von Mises, Tresca and principal values of the tensors of a mesh."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Field, FrameError
from femframes_core._equivalents import Derivation, Source, derived_tables
from femframes_core._faults import SAY_WHAT_THEY_ARE, SEE_DESCRIPTION, Fate, Findings, listing
from femframes_core._fields import PRINCIPAL_VALUES, Aspect, Layout, Measure, Names, names_a_tensor, names_of

from ..._data import Block, Data, Model
from ..._fields import Output, Record, StoredField, Tensor, all_fields, find_fields, tensors_in, warn_of_guesses
from .inputs import fields_named, statements_in
from .operands import unit_of

_PRINCIPAL_NAMES = ("Largest", "Middle", "Smallest")

_NOT_SYMMETRIC = Fate.note("Passed over, since they are not symmetric tensors: {names}.")
_NOT_UNDERSTOOD = Fate.warning("Passed over, since their columns are not understood: {names}.", SAY_WHAT_THEY_ARE)
_PLANE_STRESS = Fate.note(
    "The component across the plane of {names} is not stored. It is taken as zero, as the stress is in plane stress "
    "and the strain in plane strain. In the other case, add the column first."
)
_AS_STRAIN = Fate.note("The von Mises value of {names} is that of a strain, sqrt(2/3 e:e) of its deviator e.")
_OVER_A_CYCLE = Fate.note("For the complex {names}, each value is the largest over a cycle.")
_REPLACED = Fate.note("Replaced in the input: {names}.")


def equivalents(mesh: Data, arrays: Names | None = None, *, hints: Sequence[Field] = ()) -> Data:
    """The mesh with ``S_mises``, ``S_tresca`` and ``S_principal`` for each symmetric tensor ``S``.

    ``S_principal`` has three columns, the largest first. Tresca's value is the largest less the smallest. That of von
    Mises is √(3/2 s′:s′) of the deviator s′, and for a strain √(2/3 e′:e′). For a complex field, each is the largest
    value over a cycle. A component that is not stored is taken as zero.

    ``arrays`` names the tensors; by default, all. ``hints`` describe fields, as in `change_frame`.

    >>> out = equivalents(plate)
    >>> out["S_mises"][0].tolist(), out["S_principal"][0].tolist()
    (100.0, [100.0, 0.0, 0.0])
    """
    model = Model(mesh)
    catalogs = find_fields(model, arrays, statements_in(arrays, hints))
    chosen = fields_named(model, catalogs, names_of(arrays))
    done: list[StoredField] = []

    def of_block(block: Block) -> vtkDataSet:
        output = Output.copy_of(block)
        fields = [one for one in catalogs[block] if one.meaning.role == "field" and (one.name in chosen or not chosen)]
        for number, field in enumerate(fields):
            block.context.progress(number / len(fields))
            if _put_equivalents(output, field, is_chosen=bool(chosen)):
                done.append(field)
        return output.finished()

    results = model.each(of_block)
    if not model.union(lambda: [field.name for field in done]) and not model.is_empty:
        names = model.union(
            lambda: [field.name for field in all_fields(catalogs) if field.width > 1 and field.meaning.role == "field"]
        )
        others = f" Those with several columns are {listing(names)}." if names else ""
        raise FrameError(f"No array is a symmetric tensor.{others}", SAY_WHAT_THEY_ARE if names else SEE_DESCRIPTION)
    warn_of_guesses(model, () if chosen else done)
    return model.output(results)


def _put_equivalents(output: Output, field: StoredField, is_chosen: bool) -> bool:
    """False if it has no symmetric tensor."""
    findings = field.block.context.findings
    has_tensor = any(len(part.slots[0]) == 2 for part in field.layout.parts)
    if has_tensor:
        field.samples()  # which refuses an array that does not fit its support
    values = field.values() if has_tensor else np.empty(0)
    tensors = tensors_in(field, [values]) if has_tensor else []
    if not tensors:
        _pass_over(field, has_tensor, is_chosen)
        return False
    tell_of_tensors(findings, field.name, field, tensors, values.dtype.kind == "c")
    for tensor in tensors:
        stem, source = field.name + tensor.infix, Source(field.name, tensor.part)
        derivations = [Derivation(source, own) for own in ((tensor.mises,), (Measure.TRESCA,), PRINCIPAL_VALUES)]
        for ending, columns in zip(("mises", "tresca", "principal"), derived_tables(derivations, values, field.layout)):
            name, width = f"{stem}_{ending}", columns.shape[1]
            components = _PRINCIPAL_NAMES if width > 1 else None
            if field.support.holder(field.block.dataset).HasArray(name):
                findings.account.enter(_REPLACED, name)
            record = Record(Layout.of_scalars(width, components), components)
            output.put(field.support, name, [columns], record, units=[unit_of(field, tensor.part)] * width)
    return True


def _pass_over(field: StoredField, has_tensor: bool, is_chosen: bool) -> None:
    if is_chosen and field.meaning.doubtful:
        raise field.meaning.not_understood(field.name)
    if is_chosen:
        what = "is no symmetric stress or strain" if has_tensor else f"is a {field.layout.title}, not a tensor"
        raise FrameError(f"{field.title} {what}, so it has no equivalent values.", SAY_WHAT_THEY_ARE)
    if has_tensor:
        field.block.context.findings.account.enter(_NOT_SYMMETRIC, field.name)
    elif field.meaning.doubtful and names_a_tensor(field.name):
        field.block.context.findings.account.enter(_NOT_UNDERSTOOD, field.name)


def tell_of_tensors(
    findings: Findings, name: str, field: StoredField, tensors: Sequence[Tensor], is_complex: bool
) -> None:
    """What the equivalent values of the result ``name`` rest on. They are the same in any frame."""
    doubt = field.meaning.doubt
    if tensors and doubt and doubt.about is not Aspect.FRAME:
        findings.account.enter(Fate.warning(doubt.message), name)
    for tensor in tensors:
        if field.layout.parts[tensor.part].lacks_diagonal:
            findings.account.enter(_PLANE_STRESS, name)
        if tensor.mises is Measure.STRAIN_MISES:
            findings.account.enter(_AS_STRAIN, name)
        if is_complex:
            findings.account.enter(_OVER_A_CYCLE, name)
