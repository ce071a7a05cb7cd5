"""What an array holds, and on what grounds. Operations ask this, and decide none of it themselves."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

from .._faults import FrameError, Unsuitable
from .._frames import Frame, Global, traits
from .components import looks_directional
from .layout import Layout
from .names import names_a_motion, names_section_forces
from .quantities import follows_stress
from .strain_fit import Witness


class Grounds(Enum):
    """How something is known, from the surest down."""

    STATED = "stated"  # by the user, in this call
    RECORDED = "recorded"  # by an earlier operation
    NAMED = "named"  # by the names of the array or of its components
    EVIDENCE = "evidence"  # by its values
    ASSUMED = "assumed"  # by its width, or by default


class Doubt(NamedTuple):
    """A warning for whoever turns a field. It is ``about`` its "order", its "shear" or its "frame"."""

    text: str
    about: str = "order"


@dataclass(frozen=True)
class Meaning:
    """A layout with no parts is not directional: ``reason`` says why, and ``doubtful`` that it may yet be.

    ``role`` is ``"axes"`` for stored local axes, ``"copy"`` for SALOME's copies of three columns, and ``"peak"`` for
    the cell arrays that show a field inside cells.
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
    known_by: str = "its name"  # the grounds, in words
    shear_by: str = ""  # the same for its shear; empty if that is assumed
    order_open: bool = False  # the values may yet show which tensor the columns are
    shear_open: bool = False  # or whether the shear is doubled
    settled: bool = False  # they have shown the one order
    by_solver: bool = False  # a solver's or a reader's entry has spoken
    by_width_alone: bool = False
    learned: bool = False  # the array by itself would be read otherwise, so a result must record this
    is_stray: bool = False  # a scalar that is named like a component
    doubt: Doubt | None = None
    remedy: str = ""  # for one that is not understood
    witness: Witness | None = field(default=None, compare=False, repr=False)

    @property
    def is_directional(self) -> bool:
        return bool(self.layout.parts)

    @property
    def may_be_directional(self) -> bool:
        prefixes = [column.prefix for column in self.layout.columns]
        return self.role != "peak" and (self.doubtful or self.is_stray or looks_directional(prefixes))

    @property
    def may_be_global(self) -> bool:
        return self.known_frame == Global()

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
    def may_be_shell_stress(self) -> bool:
        """code_aster writes a shell's stresses in its element frames, under the names it gives global ones."""
        return self.frame is None and any(follows_stress(part.prefix) for part in self.layout.parts)

    @property
    def is_shell_stress(self) -> bool:
        return self.may_be_shell_stress and self.among_resultants

    @property
    def is_unplaced(self) -> bool:
        """Whether it is in some local frame that no record gives."""
        return bool(self.why_unknown) or self.is_shell_stress

    def sure_of(self, about: str) -> Meaning:
        return replace(self, doubt=None) if self.doubt and self.doubt.about == about else self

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
        remedy = self.remedy or f"If it is one, say so, as in Field({name!r}, {_example(name, self.layout.width)})."
        return FrameError(f"{name!r} is not recognised as a vector or a tensor: {self.reason}. {remedy}")


def _example(name: str, width: int) -> str:
    """Arguments of `Field` that suit an array of this width."""
    if width == 1:
        return "components=" + repr({"X": name, "Y": "another array"})
    if width == 2 or (names_a_motion(name) and width != 6):
        kind, labels = "vector", "X Y Z"
    elif names_a_motion(name) or (width == 6 and names_section_forces(name)):
        kind, labels = "dofs", "DX DY DZ DRX DRY DRZ"
    else:
        known = {3: "XX YY XY", 4: "XX YY ZZ XY", 5: "XX YY ZZ XY", 9: "XX XY XZ YX YY YZ ZX ZY ZZ"}
        kind, labels = "tensor", known.get(width, "XX YY ZZ XY YZ XZ")
    components = [*labels.split(), *(f"other{k + 1}" for k in range(len(labels.split()), width))][:width]
    return f"kind={kind!r}, components={' '.join(components)!r}"


def needs_source(name: str, why: str) -> Unsuitable:
    return Unsuitable(f"{name!r} {why}, and no record says which. Give the frame that it is in as `source`.")
