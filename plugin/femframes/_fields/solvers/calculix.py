"""CalculiX, as our own reader, pyvista-frd-reader and ccx2paraview give its results."""

from __future__ import annotations

from collections.abc import Sequence

from femframes_core._faults import Message, Remedy, statement
from femframes_core._fields import Doubt

from ..placement import loaded_cells
from ..stored import StoredField
from .entry import TENSORIAL, Rule, Solver, has_no_names, is_tensor

_VTK, _XZ_FIRST = "XX YY ZZ XY YZ XZ", "XX YY ZZ XY XZ YZ"
_TENSORS_OF_FRD = "STRESSI?|(TO|ME|TH)STRAI[NI]|ZZSTRI?|STR(NEG|MID|POS)"


def _may_be_of_dat(field: StoredField, _: Sequence[StoredField]) -> bool:
    return is_tensor(field) and has_no_names(field) and field.width == 6


def _may_be_from_dat(name: str) -> Doubt:
    remedy = Remedy.naming("If it is from a .dat file, say so with {}.", statement(name, components=_XZ_FIRST))
    return Doubt(Message(f"{name!r} is read as in a .frd file.", remedy))


def _is_stress_on_lines(field: StoredField, _: Sequence[StoredField]) -> bool:
    """Beams are solids in the file, unless the deck asks for OUTPUT=2D, which SECTION FORCES implies."""
    return is_tensor(field) and bool(loaded_cells(field, range(field.width), field.block.cells.dimensions == 1).any())


def _may_be_section_forces(name: str) -> Doubt:
    cause = f"{name!r} is read as a stress on beams too, but with SECTION FORCES it holds their forces and moments."
    remedy = Remedy.naming(
        "Confirm that it is a stress with {}, or leave it as it is with {}.",
        statement(name, components=_VTK),
        statement(name, "scalar"),
    )
    return Doubt(Message(cause, remedy))


def _with_further_unknowns(prefix: str, rotations: str) -> list[str]:
    """User elements have three rotations too. Other models have a pressure or a potential after the translations."""
    vector = " ".join(prefix + axis for axis in "XYZ")
    return [f"{vector} OTHER", f"{vector} OTHER NEXT", f"{vector} {rotations}"]


def _is_wider_than_a_vector(field: StoredField, _: Sequence[StoredField]) -> bool:
    return field.width > 3 and (field.components is None or field.components[3][1:] == "4")


CALCULIX = Solver(
    "calculix",
    "CalculiX",
    "src/frd.c, and the .frd and .dat output of CalculiX 2.20; ccx2paraview, common.py",
    marks=[
        "[SE]_Mises & [SE]_Principal",
        f"original_node_ids & DISP|NDTEMP|FORC|CONTACT|SDV|{_TENSORS_OF_FRD}",
        "DISPI|STRESSI|PDISP|PSTRESS|PFORC|MDISP|MSTRESS|MSTRAIN",
    ],
    rules=[
        Rule(_TENSORS_OF_FRD, columns=[_VTK]),
        TENSORIAL,
        Rule("STRESS|S", _is_stress_on_lines, doubt=_may_be_section_forces),
        Rule("DISP|U", _is_wider_than_a_vector, _with_further_unknowns("D", "DRX DRY DRZ"), despite_names=True),
        Rule("FORC|RF", _is_wider_than_a_vector, _with_further_unknowns("F", "MX MY MZ"), despite_names=True),
        Rule(
            "PDISP|PSTRESS|PFORC",
            unclear="magnitudes and phases of the global components, which do not turn like components",
            remedy="Use the complex pair that says the same, such as STRESS with STRESSI.",
        ),
        Rule(
            "MDISP|MSTRESS|MSTRAIN",
            unclear="the worst values over all sectors and phases, which do not turn like components",
            remedy="Expand the mode itself, and take its extremes in the axes that you need.",
        ),
        Rule("CONTACTI?|PCONTAC", scalar="in the axes of the contact surface"),
        Rule("SDV|PNDTEMP|SEN[A-Z]{4}|PRJGRAD|CT3D-MIS", scalar="a list of scalars"),
        Rule(f"(?!({_TENSORS_OF_FRD})$).*", _may_be_of_dat, doubt=_may_be_from_dat),
    ],
)
