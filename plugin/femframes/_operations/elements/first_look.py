"""What lets a solver's result be coloured and warped as soon as it is opened."""

from __future__ import annotations

from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Global

from ..._data import CELLS, POINTS, Block, Model, cell_peaks, shallow_copy, translations
from ..._fields import read_records
from ..._files import split_case


def with_previews(dataset: vtkDataSet, peaks: bool) -> vtkDataSet:
    """With three-column copies of nodal DX DY DZ; and with the cells' ``peaks`` of the fields inside them."""
    model = Model(dataset)

    def of_block(block: Block) -> vtkDataSet:
        result, records, vectors = shallow_copy(block.dataset), read_records(block.dataset), {}
        for support, name, array in block.arrays():
            rows, record = block.samples(support, array).quadrature, records.get((support.kind, name))
            if rows is not None and peaks:
                CELLS.add(result, cell_peaks(array, rows))
            if support == POINTS and (record is None or record.frame == Global()) and (copy := translations(array)):
                vectors[name] = name if array.GetNumberOfComponents() == 3 else copy.GetName()
                if not result.GetPointData().HasArray(vectors[name]):
                    POINTS.add(result, copy)
        if moves := [vector for name, vector in vectors.items() if (split_case(name) or ("", name))[1] == "DEPL"]:
            result.GetPointData().SetActiveVectors(moves[0])
        return result

    return model.output(model.each(of_block))
