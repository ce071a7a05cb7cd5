"""The extremes over steps or meshes as they are. They come one at a time, so memory does not grow with their number."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core import Field, FrameError
from femframes_core._faults import Fate, Findings, listing
from femframes_core._fields import Law, Names, names_of, says_little

from ..._data import Block, Model
from ..._fields import Output, StoredField, cases_among, name_in_case, nature
from ..._files import other_steps
from .bounds import FieldSearch
from .governing import with_cases
from .inputs import catalogs_of, check_same_mesh, fields_named, statements_in
from .operands import UnlikeUnits, operands_of
from .summation import put_results

_AS_IT_IS = np.ones((1, 1))

_NOT_IN_ALL = Fate.warning("Some steps or inputs lack {names}. The extremes are those of the others.")
_CONSTANT = Fate.note("Kept as they are, since they never change: {names}.")


class StepSearch:
    """Nothing is added, so fields that do not add, such as a plastic strain, have their extremes too."""

    def __init__(self, arrays: Names | None = None, hints: Sequence[Field] = ()) -> None:
        self._named, self._statements = names_of(arrays), statements_in(arrays, hints)
        self._first: Model | None = None
        self._titles: list[str] = []
        self._findings = Findings()
        # By the place of the block among those of the model, and by the field's support and its name without its case.
        self._searches: dict[tuple[int, str, str], FieldSearch] = {}
        self._steps_with: dict[str, set[int]] = {}  # by the name of the field
        self._failed: set[str] = set()
        self._known: dict[str, None] = {}
        self._cases: set[str] = set()  # code_aster's results

    def add(self, data: vtkDataObject, title: str) -> None:
        """``title`` is the name of the case."""
        model = Model(data)
        self._first = self._first or model
        self._titles.append(title)
        check_same_mesh(self._first, model, self._titles[0], title)
        catalogs = catalogs_of(model, self._statements, is_one_of_several=True)
        chosen = fields_named(model, catalogs, self._named)
        cases = model.union(lambda: cases_among(field.name for fields in catalogs.values() for field in fields))
        self._cases.update(cases)

        def search_blocks() -> None:
            for number, block in enumerate(model.blocks):
                stale = other_steps(block.dataset)
                for field in catalogs[block]:
                    # Files that each hold one of code_aster's results have their fields in common.
                    name = name_in_case(field.name) if len(cases) == 1 else field.name
                    self._known |= dict.fromkeys([field.name, name, *field.arrays, *dict(field.members)])
                    is_chosen = field.name in chosen or name in chosen
                    is_result = field.is_float and field.meaning.role == "field" and not chosen
                    if (is_chosen or is_result) and field.name not in stale and name not in self._failed:
                        self._search(number, name, field, is_chosen)

        model.exchange(search_blocks)

    def _search(self, block: int, name: str, field: StoredField, is_chosen: bool) -> None:
        key, step = (block, field.support.title, name), len(self._titles) - 1
        search = self._searches.get(key)
        earlier = [[search.operands.lead]] if search else []
        # The first step of a run is often all zero, which shows nothing of a field's frame.
        if search and search.operands.lead.layout == field.layout and search.is_zero:
            earlier = []
        try:
            operands = operands_of([*earlier, [field]], first_leads=True)
        except FrameError as error:
            if is_chosen or isinstance(error, UnlikeUnits):
                raise FrameError(error.message.prefixed(f"In {self._titles[-1]}: ")) from None
            self._findings.account.enter_failure(name, error)
            self._failed.add(name)
            return
        search = self._searches[key] = search or FieldSearch(field.name, operands)
        search.add(operands, _AS_IT_IS, first_case=step)
        self._steps_with.setdefault(name, set()).add(step)

    def result(self) -> vtkDataObject:
        """The first mesh, with the extremes."""
        assert self._first is not None
        model = Model(self._first.data)
        model.findings.absorb(self._findings)
        known = model.union(lambda: list(self._known))
        if (unknown := [name for name in self._named if name not in known]) and not model.is_empty:
            raise FrameError(f"No step or input has the field {listing(unknown)}. Choose from {listing(known, 30)}.")
        wanted = self._worth_giving(model)
        if not wanted and not model.is_empty:
            model.conclude()
            raise FrameError(
                "The steps or inputs have no result in common that could be compared. Give some with results."
            )
        model.findings.note(f"The other arrays are those of {self._titles[0]}.")

        def of_block(block: Block) -> vtkDataSet:
            output, position = Output.copy_of(block), model.blocks.index(block)
            for (number, _, name), search in self._searches.items():
                if number == position and name in wanted:
                    if len(self._cases) > 1:
                        search.name = name
                    put_results(output, block, search.operands, search.results(model.findings))
            return output.finished()

        return with_cases(model, model.each(of_block), self._titles)

    def _worth_giving(self, model: Model) -> set[str]:
        """The names of the fields that have not failed, less the properties."""
        failed = model.union(lambda: list(self._failed))
        searches = [(key[2], search) for key, search in self._searches.items() if key[2] not in failed]
        changing = model.union(lambda: [name for name, search in searches if not search.is_constant])

        def is_property(name: str, field: StoredField) -> bool:
            own, is_scalar = nature(field), not field.is_directional
            is_like_one = own.law is Law.FIXED or (
                bool(changing) and is_scalar and says_little(name, own) and len(self._steps_with[name]) > 1
            )
            return is_like_one and name not in changing and not self._named

        properties = model.union(lambda: [name for name, one in searches if is_property(name, one.operands.lead)])
        model.findings.account.enter(_CONSTANT, *properties)
        wanted = set(model.union(lambda: [name for name, _ in searches])) - set(properties)
        # A step with no results at all, as the first of a run often is, lacks nothing.
        with_results = set().union(*(steps for name, steps in self._steps_with.items() if name in wanted))
        partial = [name for name, steps in self._steps_with.items() if name in wanted and steps != with_results]
        model.findings.account.enter(_NOT_IN_ALL, *partial)
        return wanted
