"""FEM Frames for ParaView: load this file in Tools > Manage Plugins, or put its folder on PV_PLUGIN_PATH.

Keep it alone in its folder, since ParaView tries to load every Python file there.
"""

import importlib
import importlib.util
import sys
from pathlib import Path


def _load(package: str) -> None:
    """Import a package by its location: its folder on sys.path might bring another VTK and numpy along."""
    here = Path(__file__).resolve().parent
    for folder in ("lib", "../..", "../../../core"):  # exported; installed; in a clone
        start = (here / folder / package / "__init__.py").resolve()
        spec = importlib.util.spec_from_file_location(package, start) if start.is_file() else None
        if spec is not None and spec.loader is not None:
            if package not in sys.modules:
                sys.modules[package] = importlib.util.module_from_spec(spec)
                spec.loader.exec_module(sys.modules[package])
            return
    raise ImportError(f"{package} is not beside {__file__}. Make the folder with `femframes paraview --export DIR`.")


_load("femframes_core")
_load("femframes")
try:
    importlib.import_module("femframes._paraview.display").watch_the_session()
except (ImportError, AttributeError) as error:  # it uses ParaView's client, whose classes change between releases
    print(f"FEM Frames cannot keep the legends and the clock current in this ParaView: {error}", file=sys.stderr)
globals().update(importlib.import_module("femframes._paraview.proxies").proxies())

paraview_plugin_name = "FEMFrames"
paraview_plugin_version = sys.modules["femframes"].__version__
