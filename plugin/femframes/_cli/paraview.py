"""Start ParaView with the plugin loaded, or export the plugin as a folder."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .._paraview import export, find_program, launch


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--program", default="paraview", help="paraview, pvpython, pvbatch or pvserver; or its path")
    parser.add_argument("--path", help="the folder of the ParaView to use, if it is not found by itself")
    parser.add_argument("--export", type=Path, metavar="DIR", help="write a folder for Tools > Manage Plugins instead")
    parser.add_argument("arguments", nargs="*", metavar="-- ARGS", help="passed on to ParaView")


def run(options: Namespace) -> int:
    if options.export is None:
        return launch(find_program(options.program, options.path), options.arguments)
    plugin = export(options.export.expanduser().resolve())
    print(f"Load {plugin} in Tools > Manage Plugins, or put its folder on PV_PLUGIN_PATH.")
    print(f"Debian 12's ParaView 5.11 loads Python plugins only with PYTHONPATH={plugin.parent / 'debian12'}")
    return 0
