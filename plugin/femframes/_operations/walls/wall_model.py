"""What one line and the whole skin share: the body with its stress, and the hoop direction."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Field, FrameError, Wall
from femframes_core._arrays import Array, cross
from femframes_core._faults import as_choice, conclude
from femframes_core._frames import all_axes
from femframes_core._linearisation import BENDING_RULES, LEAST_LAYERS, LineAxes, cuts_of
from femframes_core._mesh import ArrayMesh, Samples, section_of
from femframes_core._probing import BodyBoundary, Tracer

from ..._data import Model
from ..._fields import fitted_frame
from .gathering import WholeBody
from .stress import choose_stress, global_tensors

TOO_COARSE = (
    f"fewer than {LEAST_LAYERS} linear cells, or cells with one value each. Bending may be off by tens of percent "
    "there; the membrane stress holds. Use quadratic cells with stress at their nodes, or more cells through the wall."
)
_UNMATCHED = (
    "Some parts touch with meshes that do not match. Lines go on through them as through one wall, but end where "
    "the facets leave a gap. Check the thickness, or extract one part to linearise it alone."
)
_CUTS = "Two flat faces carry the same normal stress and no shear, so they are cuts, and no part of the skin."
_AXISYMMETRIC = "The model is taken as an axisymmetric section: R is along the line, and T normal to the section."
_PLANE = "The model is taken as a plane one: R is along the line, and Z normal to the plane."
_NO_AXIS = "R is along the line. The wall has no axis, so T leans to X, or to Y if R is near X."
# A section is flat if it is this thin beside its size.
_FLAT = 1e-5
# On the axis of an axisymmetric model the radial and the hoop stress are equal. They differ by more than this share
# of the stress there only in a plane model.
_UNEQUAL = 0.25


class WallModel:
    """Every process must make it, and ask for its axes."""

    def __init__(self, mesh: vtkDataObject, array: str | Field | None, bending: str, hints: Sequence[Field]) -> None:
        self.bending_rule = as_choice(bending, BENDING_RULES, "bending")
        self.model = Model(mesh)
        self.stress = choose_stress(self.model, array, hints)
        self.whole = WholeBody(self.model, list(self.stress.fields))
        self.body = self.whole.body
        if self.body.dimension == 2:
            self._check_flat()
        self.field = self.whole.values(self.stress.fields, global_tensors)
        self.model.surroundings.progress(0.05)
        self.boundary = BodyBoundary(self.body)
        self.tracer = Tracer(self.boundary)
        if not self.boundary.facets:
            raise FrameError("The cells have no free side, as when each is there twice. Remove the copies.")
        self.cuts = cuts_of(self.tracer, self.field)
        if self.cuts:
            self.boundary.leave_out(lambda facets: self.cuts.hold(self.boundary.middles(facets)[1]))
            self.model.findings.note(_CUTS)
        if self.boundary.has_unmatched_contact:
            self.model.findings.warn(_UNMATCHED)
        elif self.boundary.adjacency.has_twins:
            self.model.findings.note("Points that coincide are joined, so parts that touch count as one wall.")

    def axes(self, starts: Array, directions: Array) -> tuple[LineAxes, str]:
        """For lines from ``starts`` along ``directions``, both of shape (n, 3). With a note on what they are."""
        if self.body.dimension == 3:
            hoops, note = self._hoops(starts)
            return LineAxes(directions.T, hoops), note
        normals = np.broadcast_to(self.body.normal, directions.shape).T
        if self._is_axisymmetric():
            return LineAxes(directions.T, normals), _AXISYMMETRIC
        return LineAxes(directions.T, cross(normals, directions.T)), _PLANE

    def _hoops(self, starts: Array) -> tuple[Array, str]:
        """T of `Wall`. Only the components depend on it, so a wall with no axis is no fault."""
        model, lines = self.model, ArrayMesh(starts, None)
        try:
            with model.context.findings_apart() as doubts:
                frame = fitted_frame(model, Wall())
                hoops = all_axes(frame, Samples(lines, "point"))[:, 1].T
            is_sure = not conclude([doubts.summary(), lines.context.findings.summary()])
        except FrameError:
            return np.full((3, len(starts)), np.nan), _NO_AXIS
        where = "" if is_sure else ", where the wall has one"
        return hoops, f"R is along the line, and T goes round the axis{where}."

    def _check_flat(self) -> None:
        points = self.body.points[self.body.cells.nodes(self.body.ids)[0]]
        if np.ptp(points @ self.body.normal) > _FLAT * self.model.context.size + 4 * self.body.rounding:
            raise FrameError(
                "The mesh is a shell or a surface, which has no thickness to cross. Give the solid model, or the flat "
                "section of an axisymmetric one. A shell's solver gives its membrane and bending stress itself."
            )

    def _is_axisymmetric(self) -> bool:
        """A flat model is, if it lies to one side of a global axis, and its stress does not say otherwise."""
        context, body = self.model.context, self.body
        try:
            plane = section_of(context.bounds, body.rounding / context.size)
        except FrameError:
            return False
        stress = np.nan_to_num(self.field.values[self.field.rows, :6])
        if stress.any() and not stress[:, plane.normal].any():  # plane stress
            return False
        on_axis = stress[np.abs(body.points[body.cells.connectivity, plane.radial]) <= plane.tolerance]
        difference = np.linalg.norm(on_axis[:, plane.radial] - on_axis[:, plane.normal])
        return bool(difference <= _UNEQUAL * np.linalg.norm(on_axis[:, [plane.radial, plane.normal]]))
