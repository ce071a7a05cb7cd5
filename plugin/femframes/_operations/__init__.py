"""Dataset operations: plain functions from a VTK data object to a new one. They raise FrameError."""
