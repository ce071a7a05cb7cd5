"""All the entries, and which of them bear on a block."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import product

from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm

from femframes_core import FrameError
from femframes_core._faults import listing

from ..stored import StoredField
from .calculix import CALCULIX
from .code_aster import ASTER_ELEMENTS, CODE_ASTER
from .commercial import ABAQUS, ANSYS, LIKE_ABAQUS, LS_DYNA, NASTRAN
from .entry import Rule, Solver
from .open_source import (
    AKANTU,
    EASYFEA,
    ELMER,
    FEDOO,
    FELUPE,
    FENICS,
    FREECAD,
    GETFEM,
    KRATOS,
    MOOSE,
    NGSOLVE,
    NIMBLESM,
    OPENFOAM,
    OPENGEOSYS,
    OPENRADIOSS,
    OPENSEES,
    PYNITE,
    SFEPY,
    SIMVASCULAR,
)
from .readers import ANY_READER, ENSIGHT, EXODUS, EXODUS_WRITER, IOSS, TITLED_BY_EXODUS_WRITER, XDMF

# ParaView states store a solver's position, so new ones go at the end.
SOLVERS = (
    *(ABAQUS, AKANTU, ANSYS, CALCULIX, CODE_ASTER, EASYFEA, ELMER, FEDOO, FELUPE, FENICS, FREECAD, GETFEM, KRATOS),
    *(LS_DYNA, MOOSE, NASTRAN, NGSOLVE, NIMBLESM, OPENFOAM, OPENGEOSYS, OPENSEES, SFEPY),
    *(OPENRADIOSS, SIMVASCULAR, PYNITE),
)
_READERS = (ENSIGHT, EXODUS, IOSS, XDMF, EXODUS_WRITER, TITLED_BY_EXODUS_WRITER)
_ALIASES = {
    "aster": CODE_ASTER,
    "dolfinx": FENICS,
    "fenicsx": FENICS,
    "ogs": OPENGEOSYS,
    "ccx": CALCULIX,
    "dyna": LS_DYNA,
    "radioss": OPENRADIOSS,
    "svfsi": SIMVASCULAR,
    "svmultiphysics": SIMVASCULAR,
}


def solver_named(word: str) -> Solver:
    def plain(text: str) -> str:
        return "".join(filter(str.isalnum, text.lower()))

    known = {**_ALIASES, **{plain(solver.key): solver for solver in SOLVERS}}
    if not isinstance(word, str) or plain(word) not in known:
        raise FrameError(f"The solver {word!r} is not known. Use one of {listing([one.key for one in SOLVERS], 40)}.")
    return known[plain(word)]


def entries_of_readers(readers: Iterable[vtkAlgorithm]) -> list[Solver]:
    """The entries that these readers stand for. For one that glues arrays, it has a rule for each array of its file."""
    found = []
    for reader, entry in product(readers, (*SOLVERS, *_READERS)):
        if isinstance(reader, vtkAlgorithm) and entry.is_behind(reader):
            orders = entry.columns_of(reader) if entry.columns_of else {}
            rules = [Rule(re.escape(name), columns=[" ".join(order)]) for name, order in orders.items()]
            found.append(replace(entry, rules=rules) if entry.columns_of else entry)
    return found


@lru_cache(maxsize=64)
def _marked(names: frozenset[str]) -> list[Solver]:
    entries = (*SOLVERS, *_READERS, LIKE_ABAQUS, ASTER_ELEMENTS, ANY_READER)
    return [entry for entry in entries if entry.has_marked(names)]


def with_conventions(fields: list[StoredField], stated: Solver | None, readers: Sequence[Solver]) -> list[StoredField]:
    """The fields of a block, as the solver that is stated, or else those that have left their marks, give them."""
    if not fields:
        return fields
    data = fields[0].block.dataset.GetFieldData()
    names = {name for field in fields for name in (*field.arrays, *(field.components or ()))}
    names |= {str(data.GetArrayName(k)) for k in range(data.GetNumberOfArrays())}
    marked = [entry for entry in _marked(frozenset(names)) if not (stated and entry.key)]
    entries = ([(stated, True)] if stated else []) + [(entry, False) for entry in marked]
    for entry, is_sure in [*((entry, entry.is_sure) for entry in readers), *entries]:
        fields = [entry.applied(one, fields, is_sure) if one.is_float and one.width > 1 else one for one in fields]
    return fields
