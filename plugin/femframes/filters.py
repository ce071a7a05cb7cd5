"""The operations as VTK algorithms, for plain VTK pipelines. ParaView uses these same classes.

>>> from vtkmodules.vtkFiltersSources import vtkSphereSource
>>> sphere, change = vtkSphereSource(), ChangeFrame(Frame="Spherical", OnAxis="NaN", Arrays=["Normals"])
>>> change.SetInputConnection(sphere.GetOutputPort())
"""

from ._filters import (
    AnimateMode,
    AroundAxis,
    BeamDiagram,
    ChangeFrame,
    CombineFields,
    ElementNodes,
    Equivalents,
    ExpandCyclic,
    ExpandMirror,
    Extremes,
    FrdReader,
    GaussPoints,
    HoopStress,
    Linearise,
    LocalFrames,
    MedReader,
    RecombineHarmonics,
    RevolveHarmonics,
    ThroughWall,
    TransformMesh,
)

__all__ = [
    "AnimateMode",
    "AroundAxis",
    "BeamDiagram",
    "ChangeFrame",
    "CombineFields",
    "ElementNodes",
    "Equivalents",
    "ExpandCyclic",
    "ExpandMirror",
    "Extremes",
    "FrdReader",
    "GaussPoints",
    "HoopStress",
    "Linearise",
    "LocalFrames",
    "MedReader",
    "RecombineHarmonics",
    "RevolveHarmonics",
    "ThroughWall",
    "TransformMesh",
]
