"""The algorithms that feed a filter."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from typing import NamedTuple

from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm

# A VTK object that Python meets before its module is loaded never gets its own methods.
for _module in ("vtkFiltersGeneral", "vtkIOExodus", "vtkIOIOSS", "vtkIOLSDyna"):
    with suppress(ImportError):
        import_module(f"vtkmodules.{_module}")


class Stage(NamedTuple):
    """One algorithm of a pipeline, as seen from a filter further down."""

    algorithm: vtkAlgorithm
    below: tuple[vtkAlgorithm, ...] = ()  # the algorithms that its output passes through on the way
    gives_mesh: bool = True  # False on a side branch, such as the data that a probe samples

    @property
    def worker(self) -> vtkAlgorithm:
        """The algorithm that holds the settings. ParaView wraps most readers in one for series of files."""
        return self.algorithm.GetReader() if hasattr(self.algorithm, "GetReader") else self.algorithm

    @property
    def is_source(self) -> bool:
        return next(_feeders(self.algorithm), None) is None


def stages_above(algorithm: vtkAlgorithm, connection: int = 0) -> list[Stage]:
    """All that feeds one input of a filter: its producer first, then depth first, and first inputs before others."""
    stages = []
    waiting = [Stage(algorithm.GetInputAlgorithm(0, connection))]
    while waiting:
        stage = waiting.pop()
        stages.append(stage)
        below = (*stage.below, stage.algorithm)
        feeders = [Stage(feeder, below, stage.gives_mesh and port == 0) for port, feeder in _feeders(stage.algorithm)]
        waiting += reversed(feeders)
    return stages


def _feeders(algorithm: vtkAlgorithm) -> Iterator[tuple[int, vtkAlgorithm]]:
    """Each algorithm that is connected to this one, with the port that it feeds."""
    for port in range(algorithm.GetNumberOfInputPorts()):
        for connection in range(algorithm.GetNumberOfInputConnections(port)):
            yield port, algorithm.GetInputAlgorithm(port, connection)
