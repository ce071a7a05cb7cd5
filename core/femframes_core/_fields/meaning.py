"""What an array holds, and on what grounds. Operations ask this, and decide none of it themselves."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum

from .._faults import FrameError, Unsuitable
from .._frames import Frame, Global, traits
from .components import looks_directional
from .layout import Layout


class Grounds(Enum):
    """How something is known, from the surest down."""

    STATED = "stated"  # by the user, in this call
    RECORDED = "recorded"  # by an earlier operation
    NAMED = "named"  # by the names of the array or of its components
    EVIDENCE = "evidence"  # by its values
    ASSUMED = "assumed"  # by its width, or by default


@dataclass(frozen=True)
class Meaning:
    """A layout with no parts is not directional: ``reason`` says why, and ``doubtful`` that it may yet be.

    ``role`` is ``"axes"`` for stored local axes and ``"copy"`` for SALOME's copies of three columns.
    ``frame`` is None where nothing says which it is. ``lost`` says why that frame, or else the global one, no
    longer holds. ``among_resultants``: the block has shell resultants too.
    """

    layout: Layout
    grounds: Grounds
    reason: str = "not a directional field"
    doubtful: bool = False
    role: str = "field"
    axis: int | None = None  # which of the stored axes it is
    frame: Frame | None = None
    lost: str = ""
    among_resultants: bool = False

    @property
    def is_directional(self) -> bool:
        return bool(self.layout.parts)

    @property
    def may_be_directional(self) -> bool:
        return self.doubtful or looks_directional([column.prefix for column in self.layout.columns])

    @property
    def why_unknown(self) -> str:
        """Why its frame is neither recorded nor to be taken as global; empty if it is one of these."""
        if self.frame is not None or self.lost or not self.layout.needs_source:
            return self.lost
        return self.layout.why_not_global

    @property
    def known_frame(self) -> Frame | None:
        """The recorded frame, or else the global one; None where that would be a guess."""
        return None if self.why_unknown else self.frame or Global()

    @property
    def frame_grounds(self) -> Grounds:
        if self.frame is not None:
            return Grounds.RECORDED
        return Grounds.NAMED if self.why_unknown or self.is_shell_stress else Grounds.ASSUMED

    @property
    def may_be_shell_stress(self) -> bool:
        """code_aster writes a shell's stresses in its element frames, under the names it gives global ones."""
        return self.frame is None and any(part.prefix.upper() in ("SI", "EP") for part in self.layout.parts)

    @property
    def is_shell_stress(self) -> bool:
        return self.may_be_shell_stress and self.among_resultants

    def as_scalars(self, reason: str, doubtful: bool = False) -> Meaning:
        return replace(self, layout=Layout.of_scalars(self.layout.width), reason=reason, doubtful=doubtful)

    def layout_in(self, source: Frame, name: str) -> Layout:
        """What the columns mean, given the frame that they are in. A record has settled that already."""
        layout, normal = self.layout, traits(source).plane_normal
        if self.frame is not None:
            return layout
        if not layout.is_curvilinear:
            # code_aster's 2D cylindrical results keep the names X Y for what are R and T.
            plain = normal == 2 or any(part.normal != 2 for part in layout.plane_parts)
            return layout if plain else layout.with_normal(normal)
        if not layout.letters <= set(source.labels):
            raise Unsuitable(
                f"{name!r} has the components {' '.join(layout.names(layout.labels))}, which are not those of "
                f"{source!r}. Give the frame that it is in as `source`."
            )
        return layout.relabelled(source.labels)

    def not_understood(self, name: str) -> FrameError:
        return FrameError(
            f"{name!r} is not recognised as a vector or a tensor: {self.reason}. "
            f"If it is one, say so, as in Field({name!r}, kind='tensor', components='XX YY ZZ XY XZ YZ')."
        )


def needs_source(name: str, why: str) -> Unsuitable:
    return Unsuitable(f"{name!r} {why}, and no record says which. Give the frame that it is in as `source`.")
