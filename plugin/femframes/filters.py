"""The operations as VTK algorithms, for plain VTK pipelines. ParaView uses these same classes.

>>> from vtkmodules.vtkFiltersSources import vtkSphereSource
>>> sphere, change = vtkSphereSource(), ChangeFrame(Frame="Spherical", OnAxis="NaN", Arrays=["Normals"])
>>> change.SetInputConnection(sphere.GetOutputPort())
"""

from ._filters.combine import CombineFields
from ._filters.element_values import ElementNodes, GaussPoints
from ._filters.frames import ChangeFrame, LocalFrames
from ._filters.harmonics import RecombineHarmonics, RevolveHarmonics
from ._filters.med_reader import MedReader
from ._filters.transform import TransformMesh

__all__ = [
    "ChangeFrame",
    "CombineFields",
    "ElementNodes",
    "GaussPoints",
    "LocalFrames",
    "MedReader",
    "RecombineHarmonics",
    "RevolveHarmonics",
    "TransformMesh",
]
