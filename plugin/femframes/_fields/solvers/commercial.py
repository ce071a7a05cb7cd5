"""Abaqus, Ansys, LS-DYNA and Nastran, as their usual exporters and readers give them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from femframes_core._faults import Message, Remedy, statement
from femframes_core._fields import Aspect, Clue, Doubt, names_a_motion, names_section_forces

from ..stored import StoredField
from .entry import (
    ENGINEERING,
    SHELL_AXES,
    TENSORIAL,
    Rule,
    Solver,
    in_shell,
    is_strain,
    is_tensor,
    on_faces_in_space,
    tensors,
)

_DOFS = "DX DY DZ DRX DRY DRZ"
_FLUXES = "HFL|MFL|FLVEL|GRADT|GRADP|EPG|EFLX|ECD"  # Abaqus's vectors at integration points, in the material's axes


def _column(name: str) -> str:
    """Reports and exporters decorate a component's name, as in "LE.LE11 @Loc 1"."""
    return rf"(.*[\W_])?{name}([\W_].*)?"


def _variable(symbols: str) -> str:
    """ODB2VTK adds to a variable's name where in the element it is taken."""
    return f"({symbols})(_(Centroid|IntegrationPoints).*)?"


def _has_orientation(field: StoredField, others: Sequence[StoredField]) -> bool:
    """ODB2VTK writes the first axis of each cell's local system, and zeros where there is none."""
    axes = [other for other in others if other.name == "Material_Orientation" and other.record is None]
    is_of_material = is_tensor(field) or re.fullmatch(_variable(_FLUXES), field.name) is not None
    return is_of_material and any(other.halves()[0].any() for other in axes)


def _is_plane_vector_in_space(field: StoredField, _: Sequence[StoredField]) -> bool:
    return bool(field.layout.plane_parts) and on_faces_in_space(field)


ABAQUS = Solver(
    "abaqus",
    "Abaqus",
    "the Abaqus manual, on conventions, shells' directions and output variables; ODB2VTK, python/odb2vtk.py",
    marks=[
        r"[SE]11 & .*_(Centroid|IntegrationPoints).*",
        _column("(LE|PE|EE|NE|IE|CE|THE|ER)11"),
        f"{_column('S11')} & {_column('U1')}",
    ],
    rules=[
        tensors("XX YY XY", "XX YY ZZ XY", "XX YY ZZ XY XZ YZ"),
        ENGINEERING,
        Rule(_variable(f"U|UT|V|VT|A|AT|RF|RT|CF|TF|{_FLUXES}"), columns=["X Y", "X Y Z"]),
        Rule(_variable("UR|VR|AR|RM|CM|TM|EMB|EMH"), columns=["RX RY RZ"]),
        Rule(_variable(_FLUXES), _is_plane_vector_in_space, local="each shell's own axes"),
        Rule(
            _variable("SF|SM|SE|SK"),
            lambda field, _: not field.layout.needs_source,
            unclear="Abaqus gives a section's forces and strains in each element's own axes, in an order of its own",
        ),
        Rule(_variable("SDV|UVARM|FV|STH"), scalar="a list of scalars"),
        Rule(_variable("(S|E|LE|NE|PE|EE|IE|CE|THE|ER)P"), scalar="principal values"),
        Rule(_variable("CSTRESS|CDISP"), scalar="in the axes of the contact surface"),
        Rule("Material_Orientation", columns=["X Y Z"]),
        Rule(where=_has_orientation, local="each element's material orientation"),
        SHELL_AXES,
    ],
)


def _has_numbered_strains(field: StoredField, _: Sequence[StoredField]) -> bool:
    return is_strain(field) and field.layout.labels == "123" and field.meaning.shear.clue is Clue.NONE


def _may_be_doubled(name: str) -> Doubt:
    cause = f"The shear of {name!r} is taken as tensorial, but Abaqus, which numbers components so, doubles it."
    choices = (statement(name, shear=shear) for shear in ("tensorial", "engineering"))
    return Doubt(Message(cause, Remedy.naming("Confirm it with {}, or correct it with {}.", *choices)), Aspect.SHEAR)


LIKE_ABAQUS = Solver(
    "",
    "numbered strains",
    "as for Abaqus",
    marks=[f"{_column('E11')} & {_column('E12')}"],
    rules=[Rule(where=_has_numbered_strains, doubt=_may_be_doubled)],
)


def _is_strain_of_shells(field: StoredField, others: Sequence[StoredField]) -> bool:
    """PyMAPDL Reader turns a shell's stress to global axes, and leaves its strain."""
    has_rotations = any(other.name.startswith("Nodal Solution") and other.width >= 6 for other in others)
    return has_rotations and on_faces_in_space(field)


def _is_plane_solution(field: StoredField, _: Sequence[StoredField]) -> bool:
    """After UX UY, a plane model may have ROTZ, TEMP or VOLT. The array does not say which."""
    return field.block.context.is_flat and 3 <= field.width <= 5 and bool(field.halves()[0][:, 2:].any())


def _has_solids(field: StoredField, _: Sequence[StoredField]) -> bool:
    return bool(field.block.cells.dimensions.max(initial=0) == 3)


_SOLUTION = (
    r"Nodal Solution \d+"  # the model's degrees of freedom, in the order UX UY UZ ROTX ROTY ROTZ, then the others
)
_ANSYS_ORDER = "XX YY ZZ XY YZ XZ"
ANSYS = Solver(
    "ansys",
    "Ansys",
    "PyMAPDL Reader: save_as_vtk in rst.py, _rst_keys.py, and the rotations in cython/_binary_reader.pyx",
    marks=["ansys_(node|elem)_num", _SOLUTION, "EP(EL|PL|TO|CR)_?XY"],
    rules=[
        Rule(_SOLUTION, columns=["X Y Z", _DOFS, f"{_DOFS} OTHER", f"{_DOFS} OTHER NEXT"]),
        Rule(_SOLUTION, lambda field, _: field.block.context.is_flat, columns=["X Y"]),
        Rule(_SOLUTION, _has_solids, columns=["DX DY DZ OTHER", "DX DY DZ OTHER NEXT"]),
        Rule(_SOLUTION, _is_plane_solution, unclear="in a plane model, UZ, ROTZ or a scalar may follow UX and UY"),
        tensors(_ANSYS_ORDER, f"{_ANSYS_ORDER} EQV", f"{_ANSYS_ORDER} EQV ESWELL"),
        ENGINEERING,
        Rule(r"\w+ strains \d+", _is_strain_of_shells, local="each shell's own axes"),
        Rule(
            r"(Misc\. .*|Volume and energies|Nodal nonlinear data|Element temperatures|Etable items|Contact data|"
            r"State variables) \d+",
            scalar="a list of scalars",
        ),
    ],
)


LS_DYNA = Solver(
    "ls-dyna",
    "LS-DYNA",
    "VTK, IO/LSDyna/vtkLSDynaReader.cxx; LSTC's FAQ, shellstrain; the D3PLOT manual, on thin shells and on strain",
    marks=[r"(Normal|Bending|Shear|Torsion)Resultant|ElementMisc|IntPtData.*|EffPlastStrn.*|Deflected Coordinates"],
    rules=[
        tensors("XX YY ZZ XY YZ XZ"),
        TENSORIAL,
        # A d3plot has a shell's moments, then its shear, then its normal forces. VTK names them the other way round.
        Rule("NormalResultant", columns=[in_shell("MXX MYY MXY")]),
        Rule("BendingResultant", columns=[in_shell("NXX NYY NXY")]),
        Rule("ShearResultant", columns=[in_shell("QX QY")]),
        Rule(
            "ShearResultant|BendingResultant|ShearStress",
            lambda field, _: (
                field.width == 2
                and (field.name != "ShearResultant" or field.block.cells.dimensions.max(initial=0) == 1)
            ),
            scalar="along a beam's own s and t axes",
        ),
        Rule("ElementMisc|IntPtData.*", scalar="a list of scalars"),
    ],
    readers=["vtkLSDynaReader"],
)

NASTRAN = Solver(
    "nastran",
    "Nastran",
    "pyNastran: op2/data_in_material_coord.py, and the headers in op2/tables; the D3PLOT manual, on strain",
    marks=["oxx & txy"],
    rules=[
        tensors("XX YY XY", "XX YY ZZ XY YZ XZ"),
        ENGINEERING,
        SHELL_AXES,
        Rule(where=lambda field, _: names_section_forces(field.name), columns=["NXX NYY NXY MXX MYY MXY QX QY"]),
        Rule(where=lambda field, _: field.support.kind == "point" and names_a_motion(field.name), columns=[_DOFS]),
    ],
)
