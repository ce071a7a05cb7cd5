"""The worst of several combinations, steps or meshes at each sample, and which one governs."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Union

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Field, FrameError, Term
from femframes_core._arrays import Array
from femframes_core._fields import Names
from femframes_core._sums import Summands, as_terms

from ..._data import Data
from ..._files import FileName, as_path
from ..._text import Combination, Combinations, Succession, parse_combinations, parse_formula, read_factor_table
from .bounds import FieldSearch
from .contents import cases_of
from .governing import with_cases
from .inputs import Inputs
from .lookup import name_of
from .operands import Operands
from .planning import DO_NOT_ADD, ResultName, Sum
from .sources import Meshes, Sources, as_sources
from .step_search import StepSearch
from .summation import Results, check_name, doubt_the_sum, with_results

Formula = Union[str, Summands[Term]]
GivenCombinations = Union[Mapping[str, Formula], Sequence[Formula], str, FileName]

_NAMES_A_TABLE = re.compile(r"(?i).*\.(csv|tsv|txt|xls[xm]?|ods)")


def extremes(
    mesh: Meshes[Data],
    combinations: GivenCombinations | None = None,
    *,
    arrays: Names | None = None,
    hints: Sequence[Field] = (),
) -> Data:
    """The mesh with the extremes of each field over some combinations, and the case that gives each.

    A field ``S`` gives ``S_max`` and ``S_min``, component by component, with ``S_max_case`` and ``S_min_case``. A
    tensor also gives ``S_mises_max`` and ``S_tresca_max``, and a vector ``U_size_max``, each with its ``_case``. Cases
    count from 0, and the field data ``case_names`` names them. Beam and shell forces ``F`` give ``F_at_max_N`` and so
    on: all the components in the case that governs one. No result is a vector or a tensor, so change the frame first.

    ``combinations`` is a dict of names and formulas, text with one formula a line or parted by ``;``, or the path of a
    table with a row for each combination and a column for each case. None takes the steps or meshes themselves, or the
    load cases of a single mesh. See `combine` for ``mesh``, the formulas, ``arrays`` and ``hints``.

    >>> plate["S_G"], plate["S_W"] = plate["S"], -2 * plate["S"]
    >>> out = extremes(plate, "ULS = 1.35 G; wind = G + 1.5 W")
    >>> out["S_mises_max"][0].tolist(), str(out["case_names"][out["S_mises_max_case"][0]])
    (200.0, 'wind')
    """
    sources = as_sources(mesh)
    if combinations is not None:
        return extremes_of(sources, as_combinations(combinations, sources.succession), arrays, hints)
    origins = sources.every_origin()
    if len(origins) == 1:
        return _of_own_cases(sources.read(origins[0]), arrays, hints)
    search = StepSearch(arrays, hints)
    for origin in origins:
        search.add(sources.read(origin), sources.title_of(origin))
    return search.result()


def _of_own_cases(mesh: vtkDataObject, arrays: Names | None, hints: Sequence[Field]) -> vtkDataObject:
    if cases := cases_of(mesh):
        return extremes_of(as_sources(mesh), as_combinations({case: [Term(case)] for case in cases}), arrays, hints)
    raise FrameError(
        "There is one mesh at one step, and no load cases show in the names of its arrays, so there is nothing to "
        "compare. Give several steps or meshes, or some combinations."
    )


def as_combinations(given: GivenCombinations, succession: Succession | None = None) -> Combinations:
    succession = succession or Succession("input", 1)
    if isinstance(given, os.PathLike) or (isinstance(given, str) and _is_a_path(given)):
        return read_factor_table(as_path(given), succession)
    if isinstance(given, str):
        return parse_combinations(given, succession)
    if not isinstance(given, (Mapping, Sequence)) or not given:
        raise FrameError("No combinations are given. Give some like {'ULS': '1.35 G + 1.5 Q', 'SLS': 'G + Q'}.")
    labelled = given.items() if isinstance(given, Mapping) else [("", formula) for formula in given]
    found = Combinations()
    for number, (label, formula) in enumerate(labelled):
        try:
            if isinstance(formula, str):
                found.extend(parse_formula(formula, succession, str(label)))
            else:
                found.members.append(Combination.of(as_terms(formula), str(label)))
        except FrameError as error:
            raise FrameError(error.message.prefixed(f"In the combination {label or number!r}: ")) from None
    return found


def _is_a_path(text: str) -> bool:
    try:
        return bool(_NAMES_A_TABLE.fullmatch(text)) or (os.sep in text and Path(text).expanduser().is_file())
    except (OSError, ValueError, RuntimeError):  # a formula too long for the name of a file
        return False


def extremes_of(
    sources: Sources,
    combinations: Combinations,
    arrays: Names | None,
    hints: Sequence[Field],
    name: ResultName | None = None,
) -> vtkDataObject:
    inputs = Inputs(sources, combinations.terms, arrays, hints)
    located = inputs.locate([member.terms for member in combinations.members], combinations)
    if not located.sums:
        return inputs.model.output({})
    cases, factors = _as_matrix(located.sums)
    own_name = "" if name is None or name.is_default else check_name(name.text)
    inputs.plan(cases, located.name_arrays, own_name or (_common_name(cases) if located.name_arrays else ""))
    findings = inputs.model.findings

    def results(wanted: Sum, operands: Operands) -> Results:
        if not wanted.support and (np.count_nonzero(factors, axis=1) > 1).any():
            doubt_the_sum(operands, findings)
        parts = [getattr(one, case.part) if case.part else one for case, one in zip(cases, operands.arrays)]
        operands = operands._replace(arrays=parts)
        is_complex = any(one.dtype.kind == "c" for one in (factors, *parts))
        derived = [one for one in wanted.derived if one.derivation.suits_complex or not is_complex]
        findings.account.enter(DO_NOT_ADD, *(one.name for one in wanted.derived if one not in derived))
        search = FieldSearch(wanted.name, operands, derived if wanted.support else ())
        search.add(operands, factors, progress=inputs.model.context.progress)
        return search.results(findings)

    names = [member.name for member in combinations.members]
    made = with_results(inputs, results, in_place=False)
    if cases[0].array is None and len(cases) > 1:
        findings.note(f"The other arrays are those of {sources.title_of(sources.origins_of(combinations.terms)[0])}.")
    return with_cases(inputs.model, made, names)


def _as_matrix(sums: Sequence[Sequence[Any]]) -> tuple[list[Term], Array]:
    """Each case that counts in some sum, and the factors: a row for each sum, and a column for each of those."""
    terms = [
        (row, (term.array, term.part, term.input), term.coefficient) for row, own in enumerate(sums) for term in own
    ]
    counting = [(row, case, factor) for row, case, factor in terms if factor] or terms
    columns = {case: number for number, case in enumerate(dict.fromkeys(case for _, case, _ in counting))}
    factors = np.zeros((len(sums), len(columns)), dtype=np.array([factor for *_, factor in counting]).dtype)
    for row, case, factor in counting:
        factors[row, columns[case]] += factor
    return [Term(array, part=part, input=number) for array, part, number in columns], factors


def _common_name(cases: Sequence[Term]) -> str:
    """For the sums of single arrays: S for S_G and S_W."""
    names = {str(name_of(case)) for case in cases}
    stems = {name.rpartition("_")[0].rstrip("_") for name in names} if len(names) > 1 else names
    return (stems.pop() if len(stems) == 1 else "") or "combination"
