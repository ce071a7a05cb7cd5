"""The numbers in a moved block's field data, which belong to none of its points or cells."""

from __future__ import annotations

import re

from femframes_core._arrays import Array
from femframes_core._faults import Fate
from femframes_core._fields import TENSOR_SLOTS, Layout
from femframes_core._frames import is_reflection
from femframes_core._turning import FieldImages

from ..._data import OWN_PREFIX, Block, numeric_arrays, offsets_name, to_numpy, with_values
from ..._fields import loose_fields
from ..carrying import LOOSE_LEFT_OUT

# OpenGeoSys keeps these at its integration points, in the columns that it gives them at the nodes.
_LOOSE_TENSOR = re.compile("(sigma|epsilon).*")
_LOOSE_NOT_TURNED = Fate.warning("Not turned, since nothing says what their columns are: {names}. Do not use them.")
_UNMOVED = Fate.note("Field data does not move with the mesh: {names}.")


def turn_field_data(block: Block, rotation: Array) -> None:
    """``block`` is the operation's own, moved one."""
    data, account, loose = block.dataset.GetFieldData(), block.context.findings.account, loose_fields(block)
    for name, array in list(numeric_arrays(data)):
        values = to_numpy(array)
        if name not in loose:
            is_users = not name.startswith(OWN_PREFIX) and offsets_name(block.dataset, array) is None
            if is_users and values.dtype.kind == "f" and values.shape[1] > 1:
                account.enter(_UNMOVED, name)
        elif is_reflection(rotation):  # the integration points of a mirrored cell come in another order
            data.RemoveArray(name)
            account.enter(LOOSE_LEFT_OUT, name)
        elif _LOOSE_TENSOR.fullmatch(name) and values.shape[1] in (4, 6):
            images = FieldImages(Layout.of("tensor", TENSOR_SLOTS[: values.shape[1]]), [rotation])
            data.AddArray(with_values(array, images.image(0, values)))
        else:
            account.enter(_LOOSE_NOT_TURNED, name)
