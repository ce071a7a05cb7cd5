"""Lets ParaView 5.11 load Python plugins under Python 3.11, as on Debian 12, while this folder is on PYTHONPATH.

Its loader imports inspect.getargspec, which that Python no longer has.
"""

import importlib.machinery
import importlib.util
import inspect
import os
import sys

vars(inspect).setdefault("getargspec", inspect.getfullargspec)

# This file hides any other of its name, so run that one too.
_elsewhere = [entry for entry in sys.path if os.path.basename(os.path.abspath(entry)) != "debian12"]
_spec = importlib.machinery.PathFinder.find_spec("sitecustomize", _elsewhere)
if _spec is not None and _spec.loader is not None:
    _spec.loader.exec_module(importlib.util.module_from_spec(_spec))
