"""What lets a solver's result be coloured and warped as soon as it is opened."""

from __future__ import annotations

from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core import Global

from ..._data import POINTS, Block, Model
from ..._fields import Output, add_peaks, fields_of, name_in_case, translations


def with_previews(dataset: vtkDataSet, peaks: bool) -> vtkDataSet:
    """With three-column copies of nodal DX DY DZ; and with the cells' ``peaks`` of the fields inside them."""
    model = Model(dataset)

    def of_block(block: Block) -> vtkDataSet:
        output, vectors = Output.copy_of(block), {}
        result = output.dataset
        if peaks:
            add_peaks(block, result, output.records, block.array_names())
        for _, name, array in block.arrays(POINTS):
            record = output.records.get(("point", name))
            if (record is None or record.frame == Global()) and (copy := translations(array)):
                vectors[name] = name if array.GetNumberOfComponents() == 3 else copy.GetName()
                if not result.GetPointData().HasArray(vectors[name]):
                    POINTS.add(result, copy)
        if moves := [vector for name, vector in vectors.items() if name_in_case(name) == "DEPL"]:
            result.GetPointData().SetActiveVectors(moves[0])
        return output.finished()

    return model.output(model.each(of_block))


def without_previews(data: vtkDataObject) -> vtkDataObject:
    """For a file, from which the reader will make them again. Peaks stay once their fields are gone."""
    model = Model(data)

    def of_block(block: Block) -> vtkDataSet:
        fields, output = fields_of(block), Output.copy_of(block)
        roles = ("copy", "peak") if any(field.support.kind == "quadrature" for field in fields) else ("copy",)
        for field in fields:
            if field.meaning.role in roles:
                output.remove(field.support, field.arrays)
        return output.finished()

    return model.output(model.each(of_block))
