"""Which fields a change of frame takes, from which frames, and which it leaves out."""

from __future__ import annotations

from collections.abc import Iterator

from femframes_core import Field, Frame, FrameError
from femframes_core._faults import (
    SAY_WHAT_THEY_ARE,
    SEE_DESCRIPTION,
    Fate,
    Interface,
    Remedy,
    Unsuitable,
    listing,
    reasons_for,
)
from femframes_core._fields import Aspect, Grounds, Names, as_requests
from femframes_core._frames import is_local

from ..._data import Model
from ..._fields import (
    StoredField,
    array_names,
    described,
    find_fields,
    matching,
    source_of,
    warn_of_doubts,
    warn_of_guesses,
    warn_of_shell_stresses,
)
from ..carrying import is_unaccounted_for

Key = tuple[str, str]

_LOOK_AND_SAY = Remedy(*(f"{SEE_DESCRIPTION.worded_for(one)} {SAY_WHAT_THEY_ARE.worded_for(one)}" for one in Interface))
_NOT_RECOGNISED = Fate.note("Not converted, since they are not recognised: {names}.")


class NothingToConvert(FrameError):
    """The mesh has no field that is, or may be, directional."""


class _Skipped(Unsuitable):
    """A field that the mesh does not say enough about, as opposed to one that the new frame does not suit."""


def is_own(field: StoredField) -> bool:
    """Whether it is the user's own, as opposed to a result that an earlier operation has put beside those."""
    return field.record is None or not field.record.is_result


class Selection:
    """A field that was asked for by name must be converted; any other may be left out, with a warning."""

    def __init__(self, model: Model, arrays: Names | None, source: Frame | None, suffix: str, hints: Names) -> None:
        self._model, self.suffix = model, suffix
        self._source = source
        self._requests = None if arrays is None else as_requests(arrays)
        self._catalogs = find_fields(model, self._requests or [], hints, are_global=not is_local(source))
        self.refusals: dict[Key, Unsuitable] = {}
        self._taken: list[StoredField] = []

    def ends_doubt(self, field: StoredField) -> bool:
        """Whether its frame was in doubt, and the user has now given it."""
        doubt = field.meaning.doubt
        return self._source is not None and doubt is not None and doubt.about is Aspect.FRAME

    def refuse(self, field: StoredField, error: Unsuitable) -> None:
        if self._requests is not None:
            message = error.message
            if repr(field.name) not in message.cause:
                message = message.prefixed(f"{field.name!r} cannot be converted. ")
            if field.block.path:
                message = message.prefixed(f"In block {field.block.name!r}: ")
            raise FrameError(message) from None
        self.refusals.setdefault(field.key, error)

    def fields_and_sources(self) -> Iterator[tuple[StoredField, Frame]]:
        for fields in self._catalogs.values():
            chosen = self._recognised(fields) if self._requests is None else self._named(fields, self._requests)
            self._check_names(chosen, fields)
            sources = {}
            for field in chosen:
                try:
                    sources[field] = source_of(field, self._source, named=self._requests is not None)
                except Unsuitable as error:
                    self.refuse(field, _Skipped(error.message))
            if self._source is None:
                warn_of_shell_stresses(list(sources))
            self._taken += sources
            yield from sources.items()

    def _recognised(self, fields: list[StoredField]) -> list[StoredField]:
        candidates = [field for field in fields if field.meaning.role == "field"]
        for field in candidates:
            is_recorded = field.meaning.grounds is Grounds.RECORDED  # as amplitudes are, which nothing converts
            if field.meaning.doubtful:
                self.refuse(field, _Skipped(field.meaning.not_understood(field.name).message))
            elif field.meaning.is_unknown or (is_unaccounted_for(field) and not is_recorded):
                self._pass_over(field)
        chosen = [field for field in candidates if field.is_directional]
        # An earlier result that is about to be made anew is not converted as well.
        remade = {(field.support.kind, field.name + self.suffix) for field in chosen if self.suffix}
        return [field for field in chosen if is_own(field) or field.key not in remade]

    def _pass_over(self, field: StoredField) -> None:
        account = self._model.findings.account
        if self._is_note_enough:
            account.enter(_NOT_RECOGNISED, field.name)
        else:
            error = Unsuitable(f"{field.name!r} may be directional, but is not understood.", SAY_WHAT_THEY_ARE)
            account.enter_failure(field.name, error)

    @property
    def _is_note_enough(self) -> bool:
        """Beside results with a suffix, a field that was passed over misleads nobody. A script would not see a note."""
        return bool(self.suffix) and self._model.surroundings.shows_notes

    def _named(self, fields: list[StoredField], requests: list[Field]) -> list[StoredField]:
        chosen: dict[StoredField, StoredField] = {}
        for request in requests:
            found = matching(fields, request.name)
            usable = {field: described(field, request) for field in found if field.is_float}
            usable = {field: stated for field, stated in usable.items() if stated.is_directional}
            if found and not found[0].is_float and not usable:
                raise FrameError(f"{found[0].title} holds integers, which are never converted. Cast it to floats.")
            if found and not usable:
                raise found[0].meaning.not_understood(request.name)
            for field, stated in usable.items():
                if field not in chosen or stated is not field:
                    chosen[field] = stated
        return list(chosen.values())

    def _check_names(self, chosen: list[StoredField], fields: list[StoredField]) -> None:
        """A result may replace an earlier result, but no array of the user's own."""
        own = {(field.support.kind, name) for field in fields if is_own(field) for name in field.arrays}
        for field in chosen if self.suffix else ():
            for name in array_names(field.name + self.suffix, field.affixes):
                if (field.support.kind, name) in own:
                    raise FrameError(
                        f"The result for {field.title} would replace the array {name!r}. Use another suffix."
                    )

    def report(self, refusals: list[dict[Key, Unsuitable]], done: set[Key]) -> None:
        """Enter what was left out in the account. It is an error if the new frame suited nothing."""
        refused = {key: error for found in reversed(refusals) for key, error in found.items()}
        nothing_done = not done - set(refused) and self._requests is None and not self._model.is_empty
        if nothing_done and not refused:
            raise NothingToConvert("No vector or tensor field is recognised.", _LOOK_AND_SAY)
        if nothing_done and not all(isinstance(error, _Skipped) for error in refused.values()):
            failures = {name: error.message for (_, name), error in refused.items()}
            raise FrameError(reasons_for("No field could be converted.", failures))
        converted = [field for field in self._taken if field.key not in refused]
        warn_of_doubts(converted, self._source is not None)
        warn_of_guesses(self._model, converted if self._requests is None else [])
        if refused and self._is_note_enough and not nothing_done:
            failures = {name: error.message for (_, name), error in refused.items()}
            told = reasons_for(f"Not converted: {listing(failures)}.", failures)
            self._model.findings.note(told.worded_for(Interface.PANEL))
            return
        for (_, name), error in refused.items():
            self._model.findings.account.enter_failure(name, error)
