"""What the filters that work with a frame share."""

from __future__ import annotations

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Frame, FrameCache
from femframes_core._frames import fit_report

from .._operations.inspection import cells_in_no_region, fitted_on
from .base import Filter


class FrameFilter(Filter):
    def __init__(self, **properties: object) -> None:
        super().__init__(**properties)
        self._cache = FrameCache()

    def _fitted(self, mesh: vtkDataObject, frame: Frame) -> Frame:
        """The frame with all that it takes from the model's shape. The Report says what that is."""
        frame = fitted_on(mesh, frame, self._cache)
        if fit := fit_report(frame):
            self._summary.note(f"Fitted: {fit}.")
        if (outside := cells_in_no_region(mesh, frame)) is not None:
            self._summary.note(f"Cells in no region, which stay as they are: {outside}.")
        return frame

    def GetFrameCache(self) -> FrameCache:
        """What keeps element frames from one time step to the next."""
        return self._cache
