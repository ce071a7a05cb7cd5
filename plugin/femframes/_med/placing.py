"""Where in the mesh the values of each piece of a field lie."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from femframes_core._arrays import Array
from femframes_core._mesh import GaussRule

from . import hdf
from .gauss import centre_rule, read_rule, stray_points
from .hdf import Node
from .index import Piece
from .read_cells import Section
from .read_mesh import MedMesh
from .structure import support_points

_OLD_ELEMENT_NODES = "MED_GAUSS_ELNO"


class Placed(NamedTuple):
    """``support`` is "point", "cell", "nodes" or "gauss". ``items`` are the points or cells of its profile, if any.

    On a structure element, ``places`` has a row for each sub-point, and ``rule`` has each Gauss point only once.
    """

    piece: Piece
    support: str
    section: Section | None
    items: Array | None
    rule: GaussRule | None = None
    places: Array | None = None

    @property
    def depth(self) -> int:
        return 1 if self.places is None else len(self.places)

    def stored_cells(self) -> Array:
        """Counted within their type, in the file."""
        assert self.section is not None
        return np.arange(self.section.stored_count) if self.items is None else self.items

    def within(self, chosen: Array | None) -> tuple[Array | None, Array | None]:
        """Which of its items are among the ``chosen`` points or cells, and where they are there; None for all."""
        if chosen is None or self.items is None:
            return chosen, self.items
        wanted = np.flatnonzero(np.isin(self.items, chosen))
        return wanted, np.searchsorted(chosen, self.items[wanted])

    def cells(self) -> Array:
        """Counted within their type, in the grid."""
        assert self.section is not None
        items = self.within(self.section.chosen)[1]
        return np.arange(self.section.count) if items is None else items


class Placer:
    def __init__(self, file: Node, mesh: MedMesh) -> None:
        self._file, self._mesh = file, mesh
        self._rules: dict[tuple[str, str], GaussRule | None] = {}

    def place(self, piece: Piece) -> Placed | None:
        """None if VTK has no form for it."""
        if piece.entity == "NOE":
            items = self._profile(piece.profile, self._mesh.stored_points)
            return Placed(piece, "point", None, items) if piece.per_item == 1 else None
        structure = self._mesh.structures.get(piece.entity[4:])
        section = structure.section if structure else self._mesh.sections.get(piece.entity.replace("NOE.", "MAI."))
        if section is None:
            return None
        placed = Placed(piece, "cell", section, self._profile(piece.profile, section.stored_count))
        if piece.entity.startswith("NOE.") or piece.rule == _OLD_ELEMENT_NODES:
            fits = section.kind.size and piece.per_item in (1, section.kind.size)
            return placed._replace(support="nodes") if fits else None
        if not piece.rule:
            return placed if piece.per_item == 1 else None
        rule = self._rule(piece.rule, section, structure.reference if structure else None)
        if rule is None or stray_points(rule, section) is None:
            return None
        places = support_points(self._file, self.cross_section_of(piece)) if structure else None
        placed = placed._replace(support="gauss", rule=rule, places=places)
        if (count := len(rule.weights) * placed.depth) != piece.per_item:
            raise hdf.Damaged(f"the rule {piece.rule!r} has {count} points, and a field {piece.per_item}")
        return placed

    def at_centres(self, placed: Placed) -> Placed:
        """Cell values as those of a lone Gauss point."""
        assert placed.section is not None
        return placed._replace(support="gauss", rule=centre_rule(placed.section.kind))

    def cross_section_of(self, piece: Piece) -> str:
        return hdf.attribute(hdf.member(self._file.get("GAUSS"), piece.rule), "NOM")

    def _rule(self, name: str, section: Section, reference: Array | None) -> GaussRule | None:
        if (name, section.kind.name) not in self._rules:
            stored = hdf.member(self._file.get("GAUSS"), name)
            self._rules[name, section.kind.name] = read_rule(name, stored, section.kind, section.order, reference)
        return self._rules[name, section.kind.name]

    def _profile(self, name: str, count: int) -> Array | None:
        if not name:
            return None
        stored = hdf.member(self._file.get("PROFILS"), name)
        if stored is None:
            raise hdf.Damaged(f"the profile {name!r} is missing")
        return hdf.read_numbers(stored["PFL"], count) - 1
