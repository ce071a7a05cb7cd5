"""Formats that pyvista cannot read, and what does read them."""

from __future__ import annotations

import re
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple


class _Format(NamedTuple):
    """``names`` is a pattern for the end of a file's name, in lower case."""

    names: str
    what: str
    advice: str


def _read_with(library: str) -> str:
    return f"Read it with {library}, and save the mesh as a .vtu file."


_FORMATS = (
    _Format(r"\.(rst|rth|rmg|rstp|cdb)", "a file of Ansys", _read_with("PyMAPDL Reader (ansys-mapdl-reader) or PyDPF")),
    _Format(r"\.(op2|f06)", "a result of Nastran", _read_with("pyNastran")),
    _Format(r"\.odb", "a result of Abaqus", "Convert it with ODB2VTK, which needs Abaqus."),
    _Format(r"\.fil", "a result of Abaqus", _read_with("pybaqus")),
    _Format(r"(d3plot\d*|\.ptf)", "a result of LS-DYNA", _read_with("ParaView or VTK's vtkLSDynaReader")),
    _Format(r"a\d{3,4}", "an animation file of OpenRadioss", "Convert it with OpenRadioss's anim_to_vtk."),
    _Format(r"\.h3d", "a result of Altair's solvers", "Export it from HyperView in a format that VTK reads."),
    _Format(r"\.xplt", "a result of FEBio", "Export it from FEBio Studio as VTK."),
    _Format(r"\.(t16|t19)", "a result of Marc", _read_with("Marc's py_post")),
    _Format(r"\.mph", "a model of COMSOL", "Export its results from COMSOL as a .vtu file."),
    _Format(r"\.(unv|uff)", "a universal file", _read_with("pyuff")),
    _Format(r"\.bp", "an ADIOS2 file", _read_with("ParaView")),
    _Format(r"\.(sta|cvg|12d)", "a log of CalculiX", "Its results are in the .frd file."),
    # pyvista takes these three for files of Tecplot, AVS and Fluent.
    _Format(r"\.dat", "a solver's printed output", "CalculiX's results are in the .frd file."),
    _Format(r"\.inp", "an input deck", "Give the solver's results instead, such as CalculiX's .frd file."),
    _Format(r"\.h5", "the data of an XDMF file", "Give the .xdmf file instead."),
)
_OF_MESHIO = r"\.(msh|mdpa|mesh|meshb|bdf|nas|fem|vol|off|su2|ugrid|f3grid|h5m|hmf|avs|post|dato|tec|ele|node|xml)"


def _format_of(path: Path) -> _Format | None:
    return next((one for one in _FORMATS if re.search(f"(?:{one.names})$", path.name.lower())), None)


def is_read_by_meshio(path: Path) -> bool:
    if find_spec("meshio") is None:
        return False
    import meshio

    return path.name.lower().endswith(tuple(meshio.extension_to_filetypes))


def is_input_deck(path: Path) -> bool:
    """VTK's reader of AVS files, which share the extension, gives an empty mesh for one."""
    if path.suffix.lower() != ".inp":
        return False
    with path.open("rb") as file:
        return file.read(256).lstrip().startswith(b"*")


def why_unread(path: Path) -> str:
    """For a file whose format no installed reader knows."""
    if known := _format_of(path):
        return f"{path.name!r} is named like {known.what}, which femframes does not read. {known.advice}"
    if re.fullmatch(_OF_MESHIO, path.suffix.lower()):
        return f"{path.name!r} needs the library meshio, which is not installed. Install it: pip install meshio"
    return (
        f"No reader is known for the name {path.name!r}. Give a MED or .frd file, or one that pyvista reads, "
        "such as .vtu, under its usual extension."
    )


def after_failure(path: Path) -> str:
    """What to do about a file that its reader has failed on."""
    if known := _format_of(path):
        return f"It may be {known.what}, which femframes does not read. {known.advice}"
    return "If its format and its extension agree, it is damaged or truncated: write or copy it again."
