"""The dataset operations as VTK algorithms."""
