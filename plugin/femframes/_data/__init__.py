"""How meshes, fields and frame records are held in VTK data objects."""
