"""Open-source solvers. CalculiX and code_aster have files of their own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from femframes_core._arrays import sampled_ids
from femframes_core._fields import Column, Configuration, Layout

from ..._data import Block, numeric_arrays
from ..stored import StoredField
from .entry import (
    ENGINEERING,
    SHELL_AXES,
    TENSORIAL,
    Rule,
    Solver,
    in_shell,
    is_tensor,
    on_faces_in_space,
    repeated,
    tensors,
)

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


def _is_of_symmetric_space(field: StoredField, _: Sequence[StoredField]) -> bool:
    """Its three or six values come first, and then zeros. A full tensor has XY twice, and so has one of 2×2."""
    if field.width != 9 or not is_tensor(field):
        return False
    values = np.nan_to_num(field.values()[sampled_ids(len(field.halves()[0]), _ENOUGH_ROWS)])
    if values[:, 6:].any() or not values[:, [2, 5]].any():
        return False
    is_two_by_two = not values[:, 4:].any() and (values[:, 3].any() or np.allclose(values[:, 1], values[:, 2], 1e-6, 0))
    return not is_two_by_two


_ENOUGH_ROWS = 4096
FENICS = Solver(
    "fenics",
    "FEniCS",
    "DOLFINx: cpp/dolfinx/fem/interpolate.h, and VTKFile.cpp, ADIOS2Writers.h and xdmf_function.cpp in cpp/dolfinx/io",
    rules=[
        tensors(_TWO_BY_TWO),  # in nine columns, the values show whether it is padded row by row or at its end
        Rule("(?i)(?!.*grad).*", _is_of_symmetric_space, columns=["XX XY YY XZ YZ ZZ unused6 unused7 unused8"]),
    ],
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


_SOLID_OF_RADIOSS = "XX XY YZ YX YY XZ ZY ZX ZZ"  # its converter takes the solver's YZ ZX for XZ YZ
OPENRADIOSS = Solver(
    "openradioss",
    "OpenRadioss",
    "tensor6.F and tensorc.F in engine/source/output/anim/generate; anim_to_vtk.cpp of January 2026",
    marks=["([123]D|SPH)ELEM_.*"],
    rules=[
        Rule("(3D|SPH)ELEM_.*", columns=[_SOLID_OF_RADIOSS]),
        Rule("2DELEM_.*", columns=[_BY_ROWS]),
        Rule("[12]DELEM_.*", local="each element's own axes"),
        Rule("1DELEM_.*M", scalar="a beam's torque, and its bending moments at each end"),
        TENSORIAL,
    ],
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


def _on_plates(field: StoredField, _: Sequence[StoredField]) -> bool:
    return bool(field.block.cells.dimensions.max(initial=0) == 2)


_PADDED_SHEAR = Layout((Column("unused0"), *in_shell("QX QY").columns))
# A small letter is for an element's own axes, and a capital for the global ones. The load combination follows.
PYNITE = Solver(
    "pynite",
    "Pynite",
    "Pynite/VTKWriter.py, and the output of Pynite 3.2",
    marks=["Moments m - .* & Forces f - .*", "Membrane Stresses sigma - .*", "Loads M - .* & Loads F - .*"],
    rules=[
        Rule("(Displacement( [Dd])?|Forces [Ff]|Loads F|Force Reactions F) - .*", columns=["X Y Z"]),
        Rule("(Moments [Mm]|Loads M|Moment Reactions M|[Ss]igma/r) - .*", columns=["MX MY MZ"]),
        Rule("Membrane Stresses sigma - .*", columns=[_PLANE]),
        Rule("Moments m - .*", _on_plates, columns=[in_shell("MXX MYY MXY")]),
        Rule("Forces f - .*", _on_plates, columns=[_PADDED_SHEAR]),
        Rule(
            "(Displacement d|Forces f|Moments m|sigma/r|Membrane Stresses sigma) - .*",
            local="each element's own axes",
        ),
        Rule(
            "(Moments M|Forces F|Membrane Stresses Sigma) - .*",
            _on_plates,
            unclear="Pynite makes it by turning a plate's three local values as if they were a vector",
            remedy="Use the array with a small letter, such as 'Moments m', which is sound.",
        ),
    ],
)

SFEPY = Solver(
    "sfepy",
    "SfePy",
    "sfepy/terms/terms_elastic.py and sfepy/discrete/fem/meshio.py, and the output of SfePy 2021.4",
    marks=["node_groups & mat_id"],
    rules=[tensors(_PLANE, _XZ_FIRST), ENGINEERING],
)


def _is_on_thin_wall(field: StoredField, others: Sequence[StoredField]) -> bool:
    """The coupled momentum method writes no other measure of its wall's stress. A solid's skin would have some."""
    of_solids = {"Strain", "Cauchy_stress", "VonMises_stress", "Def_grad", "Jacobian"}
    return on_faces_in_space(field) and not any(other.name in of_solids for other in others)


def _is_of_shell(field: StoredField, _: Sequence[StoredField]) -> bool:
    """Its shells give the three components in their own surface, and zeros."""
    values = field.halves()[0]
    return field.width == 6 and on_faces_in_space(field) and bool(values.any()) and not values[:, [2, 4, 5]].any()


SIMVASCULAR = Solver(
    "simvascular",
    "SimVascular",
    "svMultiPhysics: post.cpp, cmm.cpp and set_output_props.h in Code/Source/solver",
    marks=[
        "E_VonMises|E_Jacobian|Def_grad|CG_Strain|VonMises_stress|(Domain|Proc|Mesh)_ID & Stress|Cauchy_stress|Strain"
    ],
    rules=[
        Rule("Stress|Cauchy_stress|Strain|CG_Strain", columns=[_PLANE, _VTK]),
        Rule("Def_grad", columns=[_TWO_BY_TWO, _BY_ROWS], configuration=Configuration.TWO_POINT),
        Rule("Stress|Strain|CG_Strain", configuration=Configuration.REFERENCE),
        Rule("Stress", _is_on_thin_wall, columns=[_XZ_FIRST]),
        Rule("Stress", _is_of_shell, unclear="in each shell's curvilinear basis, which is not orthonormal"),
        Rule("Strain_invariants", scalar="invariants"),
    ],
)


def loose_fields(block: Block) -> list[str]:
    """OpenGeoSys keeps tensors at integration points in the field data, with nothing that ties them to cells."""
    arrays = numeric_arrays(block.dataset.GetFieldData())
    return [name for name, array in arrays if name.endswith("_ip") and array.GetNumberOfComponents() > 1]
