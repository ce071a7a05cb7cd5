"""Open-source solvers. code_aster has a file of its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from femframes_core._faults import Message, Remedy, statement
from femframes_core._fields import Doubt, Layout

from ..._data import Block, numeric_arrays
from ..stored import StoredField
from .entry import ENGINEERING, SHELL_AXES, TENSORIAL, Rule, Solver, has_no_names, is_tensor, repeated, tensors

_PLANE, _VTK, _BY_ROWS = "XX YY XY", "XX YY ZZ XY YZ XZ", "XX XY XZ YX YY YZ ZX ZY ZZ"
_XZ_FIRST, _TWO_BY_TWO = "XX YY ZZ XY XZ YZ", "XX XY YX YY"
_SPREAD = "XX YY ZZ copy1 XY YZ copy2 copy5 XZ"  # what VTK's older XDMF reader makes of meshio's six columns

AKANTU = Solver(
    "akantu",
    "Akantu",
    "the output of Akantu 5.0.7",
    marks=["grad_u & blocked_dofs"],
    rules=[
        Rule("stress|grad_u", columns=[_TWO_BY_TWO, _BY_ROWS]),
        Rule(
            "(Green )?strain",
            unclear="Akantu 5.0 spreads each cell's strain over the rows of several cells",
            remedy="Use 'grad_u', which is sound.",
        ),
    ],
)


def _may_be_from_dat(name: str) -> Doubt:
    remedy = Remedy.naming("If it is from a .dat file, say so with {}.", statement(name, components=_XZ_FIRST))
    return Doubt(Message(f"{name!r} is read as in a .frd file.", remedy))


CALCULIX = Solver(
    "calculix",
    "CalculiX",
    "the .frd and .dat output of CalculiX 2.20; ccx2paraview, common.py",
    marks=["[SE]_Mises & [SE]_Principal"],
    rules=[
        TENSORIAL,
        Rule(
            where=lambda field, _: is_tensor(field) and has_no_names(field) and field.width == 6,
            doubt=_may_be_from_dat,
        ),
    ],
)

EASYFEA = Solver(
    "easyfea",
    "EasyFEA",
    "EasyFEA/IO/Paraview.py, and the output of EasyFEA 7.1",
    marks=["Svm & Stress|Strain"],
    rules=[tensors(_PLANE), TENSORIAL],
)

ELMER = Solver(
    "elmer",
    "Elmer",
    "fem/src/modules/StressSolve.F90 and fem/src/Stress.F90",
    marks=["GeometryIds & strain_xy"],
    rules=[TENSORIAL],
)

FEDOO = Solver("fedoo", "Fedoo", "the output of Fedoo 1.1", rules=[tensors(_XZ_FIRST), ENGINEERING])

FELUPE = Solver(
    "felupe",
    "FElupe",
    "felupe/plugins/_xdmf_writer.py, tovoigt in felupe/math/_tensor.py, and the output of FElupe 11.3",
    marks=["Principal Values of Logarithmic Strain", "Logarithmic Strain & Deformation Gradient"],
    rules=[Rule("Logarithmic Strain", columns=[_PLANE, _VTK, _SPREAD], shear="engineering")],
)

FENICS = Solver(
    "fenics",
    "FEniCS",
    "DOLFINx, cpp/dolfinx/io/VTKFile.cpp and xdmf_function.cpp",
    rules=[tensors(_TWO_BY_TWO)],  # nine columns are padded in two ways, which their values tell apart
)

FREECAD = Solver(
    "freecad",
    "FreeCAD",
    "src/Mod/Fem/App/FemVTKTools.cpp",
    marks=["Str(ess|ain) xy component"],
)

GETFEM = Solver("getfem", "GetFEM", "the output of GetFEM 5.4", rules=[tensors(_BY_ROWS)])

_OF_SHELLS = "SHELL_(FORCE|MOMENT|STRAIN|CURVATURE)"
KRATOS = Solver(
    "kratos",
    "Kratos",
    "StrainVectorToTensor in kratos/utilities/math_utils.h, its shell elements, and the output of Kratos 10.4",
    marks=["[A-Z0-9_]+_(STRESS|STRAIN)_VECTOR", f"{_OF_SHELLS}(_GLOBAL)?"],
    rules=[
        tensors(_PLANE, "XX YY ZZ XY", _VTK),
        Rule("(?!PRINCIPAL)([A-Z0-9_]+_)?(STRESS|STRAIN)_VECTOR", columns=[_PLANE, "XX YY ZZ XY", _VTK]),
        Rule("PRINCIPAL_.*(STRESS|STRAIN)_VECTOR", scalar="principal values"),
        replace(ENGINEERING, names="(?!.*_TENSOR).*"),
        Rule(f"{_OF_SHELLS}(_GLOBAL)?", columns=[_BY_ROWS]),
        Rule(_OF_SHELLS, local="each shell's own axes"),
        SHELL_AXES,
    ],
)

MOOSE = Solver("moose", "MOOSE", "ComputeSmallStrain.C, and the output of BlackBear", rules=[TENSORIAL])

NGSOLVE = Solver("ngsolve", "NGSolve", "the output of NGSolve 6.2", rules=[tensors(_TWO_BY_TWO, _BY_ROWS)])

NIMBLESM = Solver(
    "nimblesm",
    "NimbleSM",
    "src/nimble_data_utils.cc, and its output",
    rules=[tensors(_PLANE, _VTK, "XX YY ZZ XY YZ ZX YX ZY XZ")],
)

OPENFOAM = Solver(
    "openfoam",
    "OpenFOAM",
    "remapTuple in OpenFOAM's VTK tools; VTK, IO/Geometry/vtkOpenFOAMReader.cxx",
    rules=[tensors(_VTK, _BY_ROWS)],
    readers=["vtkOpenFOAMReader"],
)

OPENGEOSYS = Solver(
    "opengeosys",
    "OpenGeoSys",
    "kelvinVectorToSymmetricTensor in MathLib/KelvinVector.cpp, and its output",
    marks=["OGS_VERSION"],
    rules=[Rule("(sigma|epsilon).*", is_tensor, columns=["XX YY ZZ XY", _VTK]), TENSORIAL],
)


def _is_plane_frame(field: StoredField, others: Sequence[StoredField]) -> bool:
    """The third column of a flat frame is a rotation, unless the model is a 3D one that moves out of its plane."""
    is_flat_frame = field.block.context.is_flat and field.block.cells.dimensions.max(initial=0) == 1
    moves = (one.halves()[0][:, 2] for one in others if (one.name, one.width) == ("Displacement", 3))
    return is_flat_frame and not any(lift.any() for lift in moves) and not any("3d" in one.name for one in others)


def _at_points(components: str, count: int) -> Layout:
    return repeated(components, *(f"P{k + 1}_" for k in range(count)))


_AT_BOTH_ENDS = [repeated(components, "I_", "J_") for components in ("DX DY DRZ", "FX FY FZ MX MY MZ")]
_NODAL = r"IncrDisplacement|Velocity|Acceleration|Reaction|UnbalancedLoad|EigenVector\d+"
OPENSEES = Solver(
    "opensees",
    "OpenSees",
    "SRC/recorder/PVDRecorder.cpp, and the output of OpenSeesPy 3.7",
    marks=["NodeTag & ElementTag"],
    rules=[
        Rule(_NODAL, columns=["X Y Z", "DX DY DZ DRX DRY DRZ"]),
        Rule(_NODAL, _is_plane_frame, columns=["DX DY DRZ"]),
        Rule("NodeMass", scalar="a mass for each degree of freedom"),
        Rule(".*Beam.*(global|local)Forces?", columns=_AT_BOTH_ENDS),
        Rule(".*localForces?", local="each element's own axes"),
        Rule("SSP.*str(ess|ain)", columns=[_PLANE, _VTK]),
        Rule("FourNodeQuadstr(esses|ains)", columns=[_at_points(_PLANE, 4)]),
        Rule("Brickstr(esses|ains)", columns=[_at_points(_VTK, 8)]),
        ENGINEERING,
        SHELL_AXES,
    ],
)

SFEPY = Solver(
    "sfepy",
    "SfePy",
    "sfepy/terms/terms_elastic.py and sfepy/discrete/fem/meshio.py, and the output of SfePy 2021.4",
    marks=["node_groups & mat_id"],
    rules=[tensors(_PLANE, _XZ_FIRST), ENGINEERING],
)


def loose_fields(block: Block) -> list[str]:
    """OpenGeoSys keeps tensors at integration points in the field data, with nothing that ties them to cells."""
    arrays = numeric_arrays(block.dataset.GetFieldData())
    return [name for name, array in arrays if name.endswith("_ip") and array.GetNumberOfComponents() > 1]
