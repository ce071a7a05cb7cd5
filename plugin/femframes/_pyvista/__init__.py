"""All that needs pyvista: files of every format, pictures, and the accessor."""

from .diagrams import save_diagram
from .display import require_opengl
from .plotting import plot_frames
from .reading import list_steps, open_series, read
from .writing import write
