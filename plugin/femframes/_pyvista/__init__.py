"""All that needs pyvista: files of every format, pictures, and the accessor."""
