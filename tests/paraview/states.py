"""Runs inside pvpython. Usage: states.py save FOLDER MED_FILE, or states.py load STATE.

"save" gives every property a value other than its default, and saves states and a trace.
Both print every property of every one of our proxies, as JSON.
"""

import json
import runpy
import sys
from pathlib import Path

from femframes import filters
from femframes._filters import properties
from paraview import simple, smstate, smtrace

TEXT = "a <b> & 'c' \"é\" \\ d"


def unusual(declared, number):
    if isinstance(declared, properties.Choice):
        return next(choice for choice in reversed(declared.choices) if choice != declared.default)
    if isinstance(declared, properties.Rows):
        return [TEXT, *[""] * (len(declared.columns) - 1), *(f"{number} {column}" for column in declared.columns)]
    if isinstance(declared, properties.Numbers):
        return [1.5, number]
    if isinstance(declared, (properties.Arrays, properties.ArrayName)):
        return "RESU____DEPL" if isinstance(declared, properties.ArrayName) else ["RESU____DEPL", "RESU____SIEF_ELGA"]
    if isinstance(declared.default, tuple):
        return [number + k + 0.123456789012345 for k in range(len(declared.default))]
    kinds = {bool: int(not declared.default), int: number + 5, float: number + 0.123456789012345, str: TEXT}
    return kinds[type(declared.default)]


def save(folder, med_file):
    smtrace.start_trace()
    reader = simple.OpenDataFile(med_file)
    proxies = [getattr(simple, name)(Input=reader) for name in filters.__all__ if not name.endswith("Reader")]
    for proxy in [reader, *proxies]:
        item = smtrace.PropertiesModified(proxy.SMProxy)  # as the Apply button makes one
        if proxy is reader:
            reader.Fields = ["RESU____DEPL", "RESU____SIEF_ELGA"]
        for number, declared in enumerate([] if proxy is reader else getattr(filters, proxy.GetXMLName()).properties()):
            setattr(proxy, declared.name, unusual(declared, number))
        item.finalize()
    Path(folder, "trace.py").write_text(smtrace.stop_trace(), encoding="utf-8")
    simple.SaveState(str(Path(folder, "state.pvsm")))
    Path(folder, "state.py").write_text(smstate.get_state(), encoding="utf-8")


def load(path):
    if path.endswith(".pvsm"):
        simple.LoadState(path)
    else:
        runpy.run_path(path)


def report():
    found = {}
    for proxy in simple.GetSources().values():
        name = proxy.GetXMLName()
        names = (
            [one.name for one in getattr(filters, name).properties()]
            if name in filters.__all__
            else ["FileName", "Mesh", "Fields"]
        )
        found[name] = {key: str(proxy.GetProperty(key).GetData()) for key in names}
    print(json.dumps(found))


if __name__ == "__main__":
    {"save": save, "load": load}[sys.argv[1]](*sys.argv[2:])
    report()
