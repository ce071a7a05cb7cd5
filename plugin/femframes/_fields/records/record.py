"""What one array remembers about itself. docs/files.md describes its JSON."""

from __future__ import annotations

from dataclasses import astuple, dataclass, field, replace

from vtkmodules.vtkCommonCore import vtkDataArray

from femframes_core import Frame
from femframes_core._faults import Json, Message, Remedy
from femframes_core._fields import (
    Aspect,
    Cause,
    Clue,
    Configuration,
    Doubt,
    Grounds,
    Known,
    Layout,
    Loss,
    Meaning,
    Scalars,
    Suspicion,
)
from femframes_core._frames import KeptAxes, frame_from_json, frame_to_json, is_local

from ..._data import component_names
from .version_2 import upgraded

VERSION = 3
_OF_VERSION_1 = ("pins", "extent", "cell_sizes")
_AFTER_A_FRAME = (Cause.MESH_MOVED, Cause.AXES_GONE, Cause.TWO_FRAMES)
_BY_COMPONENT = Scalars("not a directional field", Suspicion.COMPONENT)
_BY_RECORD = Known(Grounds.RECORDED, Clue.RECORD)


@dataclass(frozen=True)
class Record:
    """``frame`` is None where it was never stated; ``lost`` then says why global axes cannot be assumed."""

    layout: Layout
    components: tuple[str, ...] | None
    frame: Frame | None = None
    lost: Loss | None = None
    configuration: Configuration = Configuration.CURRENT
    # An array that is only for display is a "peak" of a field inside cells, or the "component" that a filter shows.
    display: str = ""
    # For an array that is part of a split field: that field, and the array and the column where each of its columns is.
    part_of: str = ""
    members: tuple[tuple[str, int], ...] = ()

    # How the order and the shear were known, and what spoke against them.
    order: Known = field(default=_BY_RECORD, compare=False)
    shear: Known = field(default=_BY_RECORD, compare=False)
    doubt: Doubt | None = field(default=None, compare=False)
    unread: Scalars | None = field(default=None, compare=False)  # as `Meaning.unread`

    is_own: bool = field(default=False, compare=False)  # it is the user's own array, though it has a frame
    bare: bool = field(default=False, compare=False)  # the array was written to a format that drops component names
    stamped: bool = field(default=False, compare=False)  # it was read from the array itself
    former: Json = field(default_factory=dict, compare=False)  # what version 1 kept in place of a table of axes

    @property
    def meaning(self) -> Meaning:
        """All but the frame, which holds only if the mesh still bears it out."""
        order, shear = (replace(one, grounds=Grounds.RECORDED, is_open=False) for one in (self.order, self.shear))
        meaning = Meaning(self.layout, order, shear, configuration=self.configuration, doubt=self.doubt)
        return meaning if self.unread is None else replace(meaning, scalars=self.unread)

    @property
    def componentwise(self) -> Record:
        """For values such as amplitudes or extremes, whose columns no longer turn as a vector or tensor."""
        has_axes = self.layout.parts and (self.lost or is_local(self.frame))
        lost = Loss(Cause.BY_COMPONENT, str(self.frame or "an unstated frame")) if has_axes else None
        layout = Layout.of_scalars(self.layout.width, self.components)
        return Record(layout, self.components, lost=lost, unread=_BY_COMPONENT if self.layout.parts else self.unread)

    @property
    def axes_of_columns(self) -> str:
        """The local frame in which such values were taken; empty for all others."""
        return self.lost.subject if self.lost and self.lost.cause is Cause.BY_COMPONENT else ""

    @property
    def is_result(self) -> bool:
        """Whether an operation made the array, so that the same operation may make it anew."""
        had_frame = self.frame is not None or (self.lost is not None and self.lost.cause in _AFTER_A_FRAME)
        return had_frame and not self.is_own

    @property
    def lacks_table(self) -> bool:
        """Whether its frame is local, and does not yet travel with the samples."""
        return not self.frame.mark if isinstance(self.frame, KeptAxes) else is_local(self.frame)

    def fits(self, array: vtkDataArray) -> bool:
        """False once another array has taken the name."""
        width = array.GetNumberOfComponents()
        if self.members:
            return bool(width <= 3)
        # Many tools drop the names of components, but none that keeps the values gives them other names.
        return self.layout.width == width and component_names(array) in (None, self.components)

    def to_json(self) -> Json:
        optional = {
            "frame": None if self.frame is None else frame_to_json(self.frame),
            "lost": self.lost and {"cause": self.lost.cause.name, "subject": self.lost.subject},
            "configuration": self.configuration is not Configuration.CURRENT and self.configuration.value,
            "display": self.display,
            "part_of": self.part_of,
            "members": self.members,
            "order": _known_to_json(self.order),
            "shear": _known_to_json(self.shear),
            "doubt": self.doubt and _doubt_to_json(self.doubt),
            "unread": self.unread and _unread_to_json(self.unread),
            "own": self.is_own,
            "bare": self.bare,
        }
        present = {key: value for key, value in optional.items() if value}
        return {"layout": self.layout.to_json(), "components": self.components, **self.former, **present}

    @classmethod
    def from_json(cls, entry: Json) -> Record:
        """Of any version."""
        entry = upgraded(entry)
        lost = entry.get("lost")
        return cls(
            layout=Layout.from_json(entry["layout"]),
            components=entry["components"] and tuple(entry["components"]),
            frame=frame_from_json(entry["frame"]) if "frame" in entry else None,
            lost=Loss(Cause[lost["cause"]], str(lost["subject"])) if lost else None,
            configuration=Configuration(entry.get("configuration", Configuration.CURRENT)),
            display=str(entry.get("display", "")),
            part_of=str(entry.get("part_of", "")),
            members=tuple((str(name), int(column)) for name, column in entry.get("members", ())),
            order=_known_from_json(entry.get("order")),
            shear=_known_from_json(entry.get("shear")),
            doubt=_doubt_from_json(entry["doubt"]) if "doubt" in entry else None,
            unread=_unread_from_json(entry["unread"]) if "unread" in entry else None,
            is_own=bool(entry.get("own")),
            bare=bool(entry.get("bare")),
            former={key: entry[key] for key in _OF_VERSION_1 if key in entry},
        )


def _known_to_json(known: Known) -> Json | None:
    if known.clue is Clue.RECORD:
        return None
    return {"clue": known.clue.name, "solver": known.solver} if known.solver else {"clue": known.clue.name}


def _known_from_json(stored: Json | None) -> Known:
    if stored is None:
        return _BY_RECORD
    # A clue only explains, so one that a later release has added need not keep the file from opening.
    clue = Clue.__members__.get(stored["clue"], Clue.RECORD)
    return Known(Grounds.RECORDED, clue, solver=str(stored.get("solver", "")))


def _doubt_to_json(doubt: Doubt) -> Json:
    return {"about": doubt.about.value, "cause": doubt.message.cause, "remedy": _remedy_to_json(doubt.message.remedy)}


def _doubt_from_json(stored: Json) -> Doubt:
    return Doubt(Message(str(stored["cause"]), _remedy_from_json(stored["remedy"])), Aspect(stored["about"]))


def _unread_to_json(unread: Scalars) -> Json:
    return {"suspicion": unread.suspicion.value, "reason": unread.reason, "remedy": _remedy_to_json(unread.remedy)}


def _unread_from_json(stored: Json) -> Scalars:
    return Scalars(str(stored["reason"]), Suspicion(stored["suspicion"]), _remedy_from_json(stored["remedy"]))


def _remedy_to_json(remedy: Remedy | None) -> list[str | None] | None:
    return None if remedy is None else list(astuple(remedy))


def _remedy_from_json(stored: list[str | None] | None) -> Remedy | None:
    wordings = [None if one is None else str(one) for one in stored or ()]
    return Remedy(str(wordings[0]), *wordings[1:]) if wordings else None
