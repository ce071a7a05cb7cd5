"""What VTK loses of the blocks of a .vtkhdf file."""

from __future__ import annotations

from pathlib import Path

from vtkmodules.vtkCommonCore import vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import FrameError

from .._data import OWN_PREFIX, hidden, leaves


def check_block_names(data: vtkDataObject) -> None:
    """The file links to each block by its name, and VTK drops one whose name is taken."""
    seen: dict[tuple[str, ...], tuple[int, ...]] = {}
    for _, place in leaves(data):
        for depth, name in enumerate(place.path, 1):
            if "/" in name or seen.setdefault(place.path[:depth], place.block[:depth]) != place.block[:depth]:
                raise FrameError(
                    f"The block name {name!r} is repeated or has a '/', which .vtkhdf does not allow. "
                    "Rename the block, or write .vtm."
                )


def restore_block_notes(path: Path, data: vtkDataObject) -> None:
    """VTK writes the field data of blocks, and with it their records, but does not read it."""
    import h5py

    with h5py.File(path, "r") as file:
        for dataset, place in leaves(data):
            for name, table in file.get("/".join(("VTKHDF/Assembly", *place.path, "FieldData")), {}).items():
                is_note = name.startswith(OWN_PREFIX) and table.shape == (1,) and table.dtype.kind in "OS"
                if is_note and not dataset.GetFieldData().HasArray(name):
                    array = vtkStringArray()
                    array.SetName(name)
                    array.InsertNextValue(table[0].decode(errors="replace"))
                    dataset.GetFieldData().AddArray(hidden(array))
