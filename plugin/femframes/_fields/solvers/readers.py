"""VTK's readers, which glue scalars into arrays and drop their names."""

from __future__ import annotations

import mmap
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from html import unescape

from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm

from femframes_core._faults import COMPONENTS, SOURCE, Message, Remedy, statement
from femframes_core._fields import Aspect, Doubt
from femframes_core._mesh import DEGREES

from ..._data import Block, as_text
from ..stored import StoredField
from .entry import Rule, Solver, Test, is_plane_tensor_in_space, is_tensor

Orders = dict[str, Sequence[str]]

_GLUED = "XX YY ZZ XY XZ YZ"


def _variables(reader: vtkAlgorithm) -> Iterator[tuple[str, int]]:
    """The names and widths of the arrays of VTK's Exodus reader, in the order of the file."""
    for kind in (reader.NODAL, reader.ELEM_BLOCK):
        for k in range(reader.GetNumberOfObjectArrays(kind)):
            yield reader.GetObjectArrayName(kind, k), reader.GetNumberOfObjectArrayComponents(kind, k)


def _glued_by_exodus(reader: vtkAlgorithm) -> Orders:
    return {
        name: _GLUED.split()
        for name, width in _variables(reader)
        if width == 6 and not re.search("_(HEX|QUAD|TET|TRI|WEDGE)", name)
    }


def _is_from_ioss(field: StoredField) -> bool:
    return bool(field.block.dataset.GetCellData().HasArray("object_id"))


def _may_be_glued(field: StoredField, others: Sequence[StoredField]) -> bool:
    is_guess = field.width == 6 and field.meaning.order.is_open and not field.meaning.is_by_solver
    return is_guess and any(other.name == "ObjectId" for other in others)


def _may_be_from_exodus(name: str) -> Doubt:
    remedy = Remedy.naming("If VTK's Exodus reader made it, say so with {}.", statement(name, components=_GLUED))
    return Doubt(Message(f"{name!r} is read in VTK's order.", remedy))


EXODUS = Solver(
    "",
    "VTK's Exodus reader",
    "VTK, IO/Exodus/vtkExodusIIReader.cxx",
    marks=[".*_", "ObjectId"],  # it keeps the underscore of stress_xx
    rules=[
        Rule(".*_", lambda field, _: is_tensor(field) and not _is_from_ioss(field), columns=[_GLUED]),
        Rule(".*[^_]", _may_be_glued, doubt=_may_be_from_exodus),
    ],
    readers=["vtkExodusIIReader"],
    columns_of=_glued_by_exodus,
    is_sure=True,
)


def _own_look_at_file(ioss: vtkAlgorithm) -> vtkAlgorithm | None:
    """VTK's older Exodus reader on the same file, which tells what the IOSS reader does not."""
    from vtkmodules.vtkIOExodus import vtkExodusIIReader

    path, lister = ioss.GetFileName(0) if hasattr(ioss, "GetFileName") else None, vtkExodusIIReader()
    if not path or not re.search(r"(?i)\.(e|ex2|exo?|exii|exoii|g|gen|par)\b", path) or not lister.CanReadFile(path):
        return None
    lister.SetFileName(path)
    lister.UpdateInformation()
    return lister


def _glued_by_ioss(reader: vtkAlgorithm) -> Orders:
    """Several of its types have one width, so the names are looked up in the file."""
    lister, found = _own_look_at_file(reader), dict[str, list[str]]()
    if lister is None:
        return {}
    for name, width in _variables(lister):
        for whole in [name] if width == 1 else [name + letter for letter in "xyz"[:width]]:
            if match := re.fullmatch("(?i)(.+?)([xyz]{2})", whole):
                found.setdefault(match[1], []).append(match[2].upper())
    # By its version and settings, it drops the underscore and the capitals.
    return {
        name: order for stem, order in found.items() for one in (stem, stem.lower()) for name in (one, one.rstrip("_"))
    }


def _may_be_from_ioss(name: str) -> Doubt:
    cause = (
        f"{name!r} is read in VTK's order, but ParaView's Exodus reader may have glued it as XX YY XY YX or as "
        "XX YY ZZ XY YZ ZX YX ZY XZ."
    )
    return Doubt(Message(cause, Remedy.naming("Give its components with {}.", COMPONENTS)))


IOSS = Solver(
    "",
    "ParaView's IOSS reader",
    "SEACAS, Ioss_ConcreteVariableType.C, and the output of ParaView 5.11",
    marks=["object_id & ids"],
    rules=[
        Rule(
            "(?!Gradients?$).*",
            lambda field, _: field.width in (4, 9) and field.meaning.order.is_open and is_tensor(field),
            doubt=_may_be_from_ioss,
        ),
    ],
    readers=["vtkIOSSReader"],
    columns_of=_glued_by_ioss,
    is_sure=True,
)


_SIGNATURE = "Created by vtkExodusIIWriter"  # how it starts the title of a file


def _is_signed(reader: vtkAlgorithm) -> bool:
    lister = reader if reader.IsA("vtkExodusIIReader") else _own_look_at_file(reader)
    return lister is not None and as_text(lister.GetTitle()).startswith(_SIGNATURE)


def _has_signed_title(field: StoredField, _: Sequence[StoredField]) -> bool:
    title = field.block.dataset.GetFieldData().GetAbstractArray("Title")
    is_text = title is not None and title.IsA("vtkStringArray") and title.GetNumberOfValues() > 0
    return is_text and as_text(title.GetValue(0)).startswith(_SIGNATURE) and _is_labelled_blindly(field)


def _is_labelled_blindly(field: StoredField, _: Sequence[StoredField] = ()) -> bool:
    """The writer ends the names of any four to six columns with XX XY XZ YY YZ ZZ, in capitals."""
    return 4 <= field.width <= 6 and any(name.endswith("YY") for name, _ in field.members)


def _may_be_in_any_order(name: str) -> Doubt:
    cause = (
        f"{name!r} was saved by VTK's Exodus writer, which calls any six columns XX XY XZ YY YZ ZZ. It is read as if "
        "they were in VTK's order, XX YY ZZ XY YZ XZ, whatever they are called."
    )
    choices = (statement(name, components=order) for order in (_SAVED_IN_VTK_ORDER, "XX YY ZZ XY YZ XZ"))
    return Doubt(Message(cause, Remedy.naming("Confirm that with {}; if the names are true, say {}.", *choices)))


def _rules_of_writer(where: Test) -> list[Rule]:
    def of_width(*widths: int) -> Test:
        return lambda field, others: field.width in widths and where(field, others)

    return [
        Rule(where=of_width(6), columns=[_SAVED_IN_VTK_ORDER], despite_names=True, doubt=_may_be_in_any_order),
        Rule(where=of_width(4, 5), unclear="VTK's Exodus writer has named its columns without knowing them"),
    ]


# What the arrays XX, YY, ZZ, XY, YZ and XZ hold if the writer's input was in VTK's order.
_SAVED_IN_VTK_ORDER = "XX XY XZ YY YZ ZZ"
EXODUS_WRITER = Solver(
    "",
    "VTK's Exodus writer",
    "VTK, IO/Exodus/vtkExodusIIWriter.cxx, and the output of VTK 9.7 and ParaView 5.11",
    rules=_rules_of_writer(_is_labelled_blindly),
    readers=["vtkExodusIIReader", "vtkIOSSReader"],
    has_written=_is_signed,
)
# For a mesh whose reader is no longer at hand.
TITLED_BY_EXODUS_WRITER = replace(EXODUS_WRITER, marks=["Title"], rules=_rules_of_writer(_has_signed_title), readers=())


def _tensor6(reader: vtkAlgorithm) -> Orders:
    path = re.findall(r"(?m)^\s*FileName: (.*)$", str(reader))  # it has no method that tells
    try:
        with open(path[0], "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
            tags = set(re.findall(rb"""(?i)<Attribute\s[^>]*["']Tensor6["'][^>]*>""", text))
    except (IndexError, OSError, ValueError):
        return {}
    names = [re.search(r"""\bName\s*=\s*(["'])(.*?)\1""", tag.decode(errors="replace")) for tag in tags]
    return {unescape(name[2]): ["XX", "XY", "XZ", "YY", "YZ", "ZZ"] for name in names if name}


XDMF = Solver(
    "",
    "XDMF",
    "VTK, IO/Xdmf3/vtkXdmf3DataSet.cxx and IO/Xdmf2/vtkXdmfHeavyData.cxx",
    readers=["vtkXdmf3Reader"],
    columns_of=_tensor6,  # meshio calls any six columns Tensor6, so the values may overrule this
)


ENSIGHT = Solver(
    "",
    "VTK's EnSight reader",
    "VTK, IO/EnSight/vtkEnSightReader.cxx",
    rules=[Rule(where=lambda field, _: field.width == 2, scalar="the real and imaginary parts of a scalar")],
    readers=["vtkGenericEnSightReader"],
)


def _is_pair_in_space(field: StoredField, _: Sequence[StoredField]) -> bool:
    is_guess = field.width == 2 and field.meaning.order.is_guess and not field.block.context.is_flat
    return is_guess and field.block.cells.dimensions.max(initial=0) > 1


def _may_be_in_shell_axes(name: str) -> Doubt:
    cause = f"{name!r} has only in-plane components, on faces that are not in the XY plane, and is taken as global."
    remedy = Remedy.naming("If it is in the shells' own axes, give them as {}.", SOURCE)
    return Doubt(Message(cause, remedy), Aspect.FRAME)


ANY_READER = Solver(
    "",
    "VTK",
    "VTK, Common/DataModel/vtkDataSetAttributes.h",
    marks=[".*"],
    rules=[
        Rule(DEGREES, scalar="the degrees of the cells"),
        Rule(where=_is_pair_in_space, unclear="two unnamed columns, on a mesh that is not in the XY plane"),
        Rule(
            where=lambda field, _: (
                field.meaning.may_be_global and is_plane_tensor_in_space(field) and bool(field.members)
            ),
            doubt=_may_be_in_shell_axes,
        ),
    ],
)


def has_glued_rows(block: Block) -> bool:
    """Whether it comes from an Exodus reader, for which a vector called a_x is always a_xx, a_xy and a_xz."""
    return any(map(block.dataset.GetCellData().HasArray, ("ObjectId", "object_id")))
