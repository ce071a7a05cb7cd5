"""Runs inside pvpython: loads a state, and prints the point and cell arrays of each of its sources as JSON."""

import json
import runpy
import sys

from vtkmodules.util.numpy_support import vtk_to_numpy

from paraview import servermanager, simple

if __name__ == "__main__":
    (simple.LoadState if sys.argv[1].endswith(".pvsm") else runpy.run_path)(sys.argv[1])
    found = {}
    for (name, _), source in simple.GetSources().items():
        data = servermanager.Fetch(source, idx=int(source.GetXMLName() == "LocalFrames"))
        for holder in (data.GetPointData(), data.GetCellData()):
            for array in filter(None, map(holder.GetArray, range(holder.GetNumberOfArrays()))):
                if array.IsA("vtkDoubleArray") and not array.GetName().startswith("femframes"):
                    found[f"{name}: {array.GetName()}"] = vtk_to_numpy(array).round(12).tolist()
    print(json.dumps(found, sort_keys=True))
