"""A small Exodus file, for the readers that glue its variables."""

import numpy as np
from scipy.io import netcdf_file


def exodus_tetrahedron(path, values):
    """One cell with the element variables ``values``, in their order."""
    sizes = {"time_step": None, "len_name": 33, "num_dim": 3, "num_nodes": 4, "num_elem": 1, "num_el_blk": 1}
    sizes |= {"num_el_in_blk1": 1, "num_nod_per_el1": 4, "num_elem_var": len(values), "len_string": 33, "len_line": 81}
    with netcdf_file(path, "w") as file:
        file.api_version = file.version = np.float32(5.2)
        file.floating_point_word_size, file.file_size, file.title = 8, 1, "test"
        for name, size in sizes.items():
            file.createDimension(name, size)

        def variable(name, kind, dimensions, data):
            made = file.createVariable(name, kind, dimensions.split())
            made[:] = data
            return made

        variable("time_whole", "d", "time_step", [0.0])
        variable("eb_status", "i", "num_el_blk", [1])
        variable("eb_prop1", "i", "num_el_blk", [1]).name = "ID"
        for axis, row in zip("xyz", np.eye(4)[1:]):
            variable(f"coord{axis}", "d", "num_nodes", row)
        variable("connect1", "i", "num_el_in_blk1 num_nod_per_el1", [[1, 2, 3, 4]]).elem_type = "TETRA"
        variable(
            "name_elem_var",
            "c",
            "num_elem_var len_name",
            np.array([list(name.ljust(33, "\0")) for name in values], "S1"),
        )
        for number, value in enumerate(values.values(), 1):
            variable(f"vals_elem_var{number}eb1", "d", "time_step num_el_in_blk1", [[value]])
