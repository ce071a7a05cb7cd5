"""Fields inside cells, after a filter has sent cells to other processes and left their rows behind."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from .arrays import replacement, to_numpy
from .block import Block, supported_arrays
from .model import Model
from .tags import CELL_TAGS, PIECE, piece_and_origins
from .tree import shallow_copy


def with_all_rows(data: vtkDataObject) -> vtkDataObject:
    """If any process holds another's cells, each gets the rows of all. Every process must ask."""
    model = Model(data)
    found = model.each(lambda block: piece_and_origins(block.dataset, block.cells))
    states = model.exchange(lambda: [(own, np.unique(origins).tolist()) for own, origins in found.values()])
    pieces = [own for state in states for own, _ in state]
    origins = {origin for state in states for own, found_here in state for origin in found_here if origin != own}
    if not origins or not origins <= set(pieces) or len(set(pieces)) < len(pieces):  # as when cells were cut
        return data

    def rows(block: Block) -> dict[str, np.ndarray]:
        return {name: to_numpy(array) for one, name, array in supported_arrays(block.dataset) if one.offsets}

    shares = [one for share in model.exchange(lambda: list(map(rows, found))) for one in share]
    if any(share.keys() != shares[0].keys() for share in shares):
        return data

    def whole(block: Block) -> vtkDataSet:
        dataset, (_, origins), shifted = shallow_copy(block.dataset), found[block], {}
        cells, places = dataset.GetCellData(), np.argsort(pieces)[np.searchsorted(sorted(pieces), origins)]
        for support, name, array in list(supported_arrays(dataset)):
            if support.offsets:
                starts = np.cumsum([0, *(len(share[name]) for share in shares)])
                shifted[support.offsets] = starts[places]
                joined = replacement(array, np.concatenate([share[name] for share in shares]))
                dataset.GetFieldData().AddArray(joined)
        for name, shift in {**shifted, CELL_TAGS: -origins}.items():
            old = cells.GetArray(name)
            new = replacement(old, to_numpy(old) + shift[:, None].astype(to_numpy(old).dtype))
            cells.AddArray(new)
        dataset.GetFieldData().RemoveArray(PIECE)
        return dataset

    return model.tree({block: whole(block) for block in found})
