"""The frames. Each gives orthonormal axes at the samples of a mesh."""
