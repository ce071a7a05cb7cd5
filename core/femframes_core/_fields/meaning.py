"""What an array holds, and on what grounds. Operations ask this, and decide none of it themselves."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Literal, NamedTuple

from .._faults import GIVE_SOURCE, FrameError, Remedy, Unsuitable, statement
from .._frames import Frame, Global, traits
from .components import looks_directional
from .grounds import ASSUMED_SHEAR, BY_NAME, Aspect, Doubt, Grounds, Known
from .layout import Layout
from .names import names_a_motion, names_section_forces
from .placement import Loss, Placement
from .quantities import follows_stress
from .sample import RowSample

# Besides plain fields, a block may hold stored local axes, SALOME's copies of three columns of another array, and the
# peaks by which a cell array shows a field inside cells.
Role = Literal["field", "axes", "copy", "peak"]


class Configuration(Enum):
    """The shape of the body in whose axes a tensor is measured. They differ once the material has turned."""

    CURRENT = "current"  # the deformed shape, as for Cauchy stress
    REFERENCE = "reference"  # the undeformed one, as for Green strain and the second Piola-Kirchhoff stress
    TWO_POINT = "two-point"  # rows in the current one and columns in the reference one, as for the deformation gradient


class Suspicion(Enum):
    """Whether columns that are not turned might have a direction after all."""

    NONE = "none"
    UNKNOWN = "unknown"  # nothing speaks for a direction, and nothing against one
    COMPONENT = "component"  # a scalar that is named like one component of a vector or a tensor
    UNCLEAR = "unclear"  # probably a vector or a tensor, which cannot be read until the user describes it


class Scalars(NamedTuple):
    """Why an array's columns are taken one by one, and not as a vector or a tensor."""

    reason: str = "not a directional field"
    suspicion: Suspicion = Suspicion.NONE
    remedy: Remedy | None = None  # for an unclear one, where the usual advice to describe it would not help


@dataclass(frozen=True)
class Meaning:
    """What the columns are (``layout``), how that is known (``order``, ``shear``), and their frame (``placement``)."""

    layout: Layout
    order: Known = BY_NAME
    shear: Known = ASSUMED_SHEAR
    placement: Placement = field(default_factory=Placement)
    configuration: Configuration = Configuration.CURRENT
    scalars: Scalars = field(default_factory=Scalars)  # which counts only if the layout has no parts
    role: Role = "field"
    axis: int | None = None  # which of the stored axes it is
    doubt: Doubt | None = None
    needs_record: bool = False  # the array by itself would be read otherwise, so a result must record this
    sample: RowSample | None = field(default=None, compare=False, repr=False)  # to weigh a user's statement against

    # What the columns are

    @property
    def grounds(self) -> Grounds:
        return self.order.grounds

    @property
    def is_directional(self) -> bool:
        return bool(self.layout.parts)

    @property
    def reason(self) -> str:
        """Why it is not directional."""
        return self.scalars.reason

    @property
    def doubtful(self) -> bool:
        """Whether it is probably a vector or a tensor, but cannot be read as one."""
        return not self.is_directional and self.scalars.suspicion is Suspicion.UNCLEAR

    @property
    def may_be_directional(self) -> bool:
        """For one that is not read as directional: whether its name or those of its components suggest that it is."""
        if self.role == "peak":
            return False
        prefixes = [column.prefix for column in self.layout.columns]
        return self.scalars.suspicion in (Suspicion.COMPONENT, Suspicion.UNCLEAR) or looks_directional(prefixes)

    @property
    def is_unknown(self) -> bool:
        """Whether it is not recognised at all, as opposed to being known to need no turning."""
        return not self.is_directional and self.scalars.suspicion is Suspicion.UNKNOWN

    @property
    def unread(self) -> Scalars | None:
        """Why its columns are not turned, if they might need to be. A result that is made of them remembers this."""
        return None if self.is_directional or self.scalars.suspicion is Suspicion.NONE else self.scalars

    @property
    def is_by_solver(self) -> bool:
        """Whether a solver's or a reader's entry has given the order, or has given the shear for certain."""
        return self.order.is_by_solver or (self.shear.is_by_solver and not self.shear.is_open)

    def as_scalars(self, scalars: Scalars) -> Meaning:
        return replace(self, layout=Layout.of_scalars(self.layout.width), scalars=scalars)

    def sure_of(self, aspect: Aspect) -> Meaning:
        """Without any doubt about that."""
        return replace(self, doubt=None) if self.doubt and self.doubt.about is aspect else self

    def not_understood(self, name: str) -> FrameError:
        remedy = self.scalars.remedy or _advice_to_describe(name, self.layout.width)
        return FrameError(f"{name!r} is not recognised as a vector or a tensor: {self.scalars.reason}.", remedy)

    # Which frame they are in

    @property
    def frame(self) -> Frame | None:
        """The recorded one."""
        return self.placement.frame

    @property
    def lost(self) -> Loss | None:
        return self.placement.lost

    @property
    def why_unknown(self) -> str:
        """Why its frame is neither recorded nor to be taken as global; empty if it is one of these."""
        if self.lost:
            return str(self.lost)
        return self.layout.why_not_global if self.frame is None and self.layout.needs_source else ""

    @property
    def known_frame(self) -> Frame | None:
        """The recorded frame, or else the global one; None where that would be a guess."""
        return None if self.why_unknown else self.frame or Global()

    @property
    def may_be_global(self) -> bool:
        return self.known_frame == Global()

    @property
    def may_be_shell_stress(self) -> bool:
        """code_aster writes a shell's stresses in its element frames, under the names it gives global ones."""
        return self.frame is None and any(follows_stress(part.prefix) for part in self.layout.parts)

    @property
    def is_shell_stress(self) -> bool:
        return self.may_be_shell_stress and self.placement.among_resultants

    @property
    def is_unplaced(self) -> bool:
        """Whether it is in some local frame that no record gives."""
        return bool(self.why_unknown) or self.is_shell_stress

    def with_loss(self, loss: Loss) -> Meaning:
        """In a frame that is not known, for a cause that the array does not show by itself."""
        return replace(self, placement=self.placement._replace(lost=loss), needs_record=True)

    def layout_in(self, source: Frame, name: str) -> Layout:
        """What the columns mean, given the frame that they are in. A record has decided that already."""
        layout, normal = self.layout, traits(source).plane_normal
        if self.frame is not None:
            return layout
        if not layout.is_curvilinear:
            # code_aster's 2D cylindrical results keep the names X Y for what are R and T.
            plain = normal == 2 or any(part.normal != 2 for part in layout.plane_parts)
            return layout if plain else layout.with_normal(normal)
        if not layout.letters <= set(source.labels):
            components = " ".join(layout.names(layout.labels))
            cause = f"{name!r} has the components {components}, which are not those of {source!r}."
            raise Unsuitable(cause, GIVE_SOURCE)
        return layout.relabelled(source.labels)


def _advice_to_describe(name: str, width: int) -> Remedy:
    """With an example that suits an array of this name and width."""
    advice = "If it is one, say so with {}."
    if width == 1:
        return Remedy.naming(advice, statement(name, components=f"X={name}, Y=another array"))
    if width == 2 or (names_a_motion(name) and width != 6):
        kind, labels = "vector", "X Y Z"
    elif names_a_motion(name) or (width == 6 and names_section_forces(name)):
        kind, labels = "dofs", "DX DY DZ DRX DRY DRZ"
    else:
        usual = {3: "XX YY XY", 4: "XX YY ZZ XY", 5: "XX YY ZZ XY", 9: "XX XY XZ YX YY YZ ZX ZY ZZ"}
        kind, labels = "tensor", usual.get(width, "XX YY ZZ XY YZ XZ")
    components = labels.split()[:width]
    components += [f"other{column + 1}" for column in range(len(components), width)]
    return Remedy.naming(advice, statement(name, kind, " ".join(components)))


def needs_source(name: str, why: str) -> Unsuitable:
    return Unsuitable(f"{name!r} {why}, and no record says which.", GIVE_SOURCE)
