"""VTK's readers, which glue scalars into arrays and drop their names."""

from __future__ import annotations

import mmap
import re
from collections.abc import Iterator, Sequence
from html import unescape

from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm

from femframes_core._faults import COMPONENTS, SOURCE, Message, Remedy, statement
from femframes_core._fields import Aspect, Doubt
from femframes_core._mesh import DEGREES

from ..._data import Block
from ..stored import StoredField
from .entry import Rule, Solver, is_plane_tensor_in_space, is_tensor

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


def _glued_by_ioss(reader: vtkAlgorithm) -> Orders:
    """Several of its types have one width, so the names are looked up in the file."""
    from vtkmodules.vtkIOExodus import vtkExodusIIReader

    path = reader.GetFileName(0) if hasattr(reader, "GetFileName") else None
    lister, found = vtkExodusIIReader(), dict[str, list[str]]()
    if not path or not re.search(r"(?i)\.(e|ex2|exo?|exii|exoii|g|gen|par)\b", path) or not lister.CanReadFile(path):
        return {}
    lister.SetFileName(path)
    lister.UpdateInformation()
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
