"""What a user says about an array."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ._errors import FrameError
from ._layout import Layout
from ._recognition import Reading, parse_kind, parse_shear, split_components, stated_layout


@dataclass(frozen=True)
class Field:
    """An array's name, with what the array itself does not say.

    ``kind``: ``"vector"``, ``"axial"``, ``"dofs"`` (a vector, then an axial vector), ``"tensor"``,
    ``"full tensor"``, ``"shell"``, ``"shell strains"``, ``"beam"`` or ``"scalar"``.
    ``components``: one name per column, like ``"XX YY ZZ XY XZ YZ"``.
    ``shear``: ``"engineering"`` if the shear columns hold twice the tensor's components, or ``"tensorial"``.
    """

    name: str
    kind: str | None = None
    components: str | Sequence[str] | None = None
    shear: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise FrameError(f"The name of a field is {self.name!r}. Give the name of an array, as text.")
        if self.kind is not None:
            parse_kind(self.kind)
        if self.shear is not None:
            parse_shear(self.shear)
        if self.components is not None:
            object.__setattr__(self, "components", split_components(self.components))

    def _applied(self, reading: Reading, width: int, own: Sequence[str] | None) -> Layout | None:
        """The layout of an array with the component names ``own``, that was understood as ``reading``."""
        layout = reading.layout
        if self.kind is not None or self.components is not None:
            stated = stated_layout(self.name, width, self.kind, self.components, own, layout)
            layout = replace(stated, engineering=bool(layout and layout.engineering and stated.has_shear))
        if layout is None or self.shear is None:
            return layout
        if parse_shear(self.shear) and not layout.has_shear:
            raise FrameError(
                f"{self.name!r} is a {layout.title}, but engineering shear is for symmetric tensors. Leave out `shear`."
            )
        return replace(layout, engineering=parse_shear(self.shear))


def not_understood(name: str, reading: Reading) -> FrameError:
    return FrameError(
        f"{name!r} is not recognised as a vector or a tensor: {reading.reason}. "
        f"If it is one, say so, as in Field({name!r}, kind='tensor', components='XX YY ZZ XY XZ YZ')."
    )
