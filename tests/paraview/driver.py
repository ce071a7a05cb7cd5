"""Runs inside pvpython or pvbatch: builds the pipelines of a JSON file, and saves what each gives.

Usage: driver.py PIPELINES OUTPUT_FOLDER [PORT]
"""

import json
import sys
from pathlib import Path

from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

from paraview import servermanager, simple


def build(steps, readers):
    """A step is a file name, a list of pipelines for the next step to take, or a filter's name and settings."""
    source = None
    for step in steps:
        if isinstance(step, str):
            source = readers[step] = readers.get(step) or simple.OpenDataFile(step)
        elif isinstance(step, list):
            source = [build(branch, readers) for branch in step]
        else:
            settings = dict(step)
            name = settings.pop("filter")
            if name == "port":
                source = simple.OutputPort(source, settings["index"])
                continue
            nested = {key: settings.pop(key) for key in list(settings) if "." in key}
            source = getattr(simple, name)(**({} if source is None else {"Input": source}), **settings)
            for key, value in nested.items():
                setattr(getattr(source, key.split(".")[0]), key.split(".")[1], value)
    return source


def pieces_of(source):
    ranks = servermanager.ActiveConnection.GetNumberOfDataPartitions()
    for rank in range(ranks):  # asked for all at once, pvbatch 5.11 gives those of the first rank alone
        data = servermanager.Fetch(source, rank if ranks > 1 else None, idx=source.Port)
        if not data.IsA("vtkCompositeDataSet"):
            yield data
            continue
        cursor = data.NewIterator()
        cursor.InitTraversal()
        while not cursor.IsDoneWithTraversal():
            yield cursor.GetCurrentDataObject()
            cursor.GoToNextItem()


def save(source, path):
    pieces = list(pieces_of(source))
    joined, writer = vtkAppendFilter(), vtkXMLUnstructuredGridWriter()
    for piece in pieces:
        joined.AddInputData(piece)
    joined.Update()
    joined.GetOutput().GetFieldData().ShallowCopy(pieces[0].GetFieldData())
    counts = numpy_to_vtk([piece.GetNumberOfCells() for piece in pieces], deep=True)
    counts.SetName("cells of each piece")
    joined.GetOutput().GetFieldData().AddArray(counts)
    writer.SetInputData(joined.GetOutput())
    writer.SetFileName(str(path))
    writer.Write()


def main(pipelines, folder, port=None):
    if port:
        simple.Connect("127.0.0.1", int(port))
    for name, case in json.loads(Path(pipelines).read_text()).items():
        print(f"case {name}", file=sys.stderr, flush=True)
        source = build(case["steps"], {})
        for number, time in enumerate(case.get("times") or [None]):
            source.UpdatePipeline(time)
            save(source, Path(folder, f"{name} {number}.vtu"))


if __name__ == "__main__":
    main(*sys.argv[1:])
