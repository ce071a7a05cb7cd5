"""Runs inside ParaView's window: works through everyday steps, and saves what is on screen after each as JSON.

The environment names the folders: FEMFRAMES_WORK, with the inputs, and FEMFRAMES_EXAMPLES.
"""

import json
import os
import sys
import traceback
from pathlib import Path

from paraview import simple

WORK, EXAMPLES = Path(os.environ["FEMFRAMES_WORK"]), Path(os.environ["FEMFRAMES_EXAMPLES"])


def opened(path):
    reader = simple.OpenDataFile(str(path))
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    reader.UpdatePipeline()
    return reader


def shown(source):
    """As the first Apply does."""
    source.UpdatePipeline()
    display = simple.Show(source)
    simple.Render()
    if display.ColorArrayName[1]:
        display.SetScalarBarVisibility(simple.GetActiveView(), True)
    return display


def on_screen(display):
    simple.Render()
    bars = [one for one in simple.GetActiveView().Representations if "ScalarBar" in one.GetXMLName()]
    points = list(display.LookupTable.RGBPoints)
    return {
        "array": display.ColorArrayName[1],
        "legends": [bar.Title for bar in bars if bar.Visibility],
        "range": [points[0], points[-4]],
    }


def listed(source, name):
    domain = source.GetProperty(name).SMProperty.FindDomain("vtkSMStringListDomain")
    return list(map(domain.GetString, range(domain.GetNumberOfStrings())))


def report(source):
    source.UpdatePipeline()
    source.UpdatePropertyInformation()
    return source.GetPropertyValue("Report")


def changes():
    change = simple.ChangeFrame(Input=opened(WORK / "first.vtu"), Frame="Cartesian")
    display = shown(change)
    seen = {"first": on_screen(display)}
    change.Angles = [90, 0, 0]
    seen["angle"] = on_screen(display)
    change.Frame = "Shell"
    seen["frame"] = on_screen(display)
    change.Arrays = ["U"]
    seen["arrays"] = on_screen(display)
    change.Arrays, change.Input = [], opened(WORK / "second.vtu")
    seen["input"], seen["list"] = on_screen(display), listed(change, "Arrays")
    return seen


def own_colours():
    change = simple.ChangeFrame(Input=opened(WORK / "first.vtu"), Frame="Cartesian")
    display = shown(change)
    simple.ColorBy(display, ("POINTS", "U"))
    change.Frame = "Shell"
    return on_screen(display)["array"]


def warp():
    change = simple.ChangeFrame(Input=opened(WORK / "modes.vtu"), Frame="Cartesian")
    simple.ColorBy(shown(change), ("POINTS", "U_2"))
    warped = simple.WarpByVector(Input=change)
    return [warped.Vectors[1], shown(warped).ColorArrayName[1]]


def governing_case():
    worst = simple.CombineFields(Input=opened(WORK / "modes.vtu"), ColourBy="Governing case")
    legends = []
    for formula in ("up = U_1 + U_2; down = U_1 - 2 U_2", "a = U_1; b = U_2; c = 2 U_1"):
        worst.Formula = formula
        legends.append(list(shown(worst).LookupTable.Annotations))
    return legends


def whole_model():
    half = opened(WORK / "first.vtu")
    shown(half)
    simple.ResetCamera()
    shown(simple.ExpandMirror(Input=half, Plane="X min"))
    return list(simple.GetActiveView().CameraFocalPoint)


def charts_and_tables():
    change = simple.ChangeFrame(Input=opened(EXAMPLES / "panel.frd"), Origin=[-500, 0, 0], Axis=[0, 1, 0])
    line = simple.PlotOverLine(Input=change)
    chart, table = simple.CreateView("XYChartView"), simple.CreateView("SpreadSheetView")
    series = list(simple.Show(line, chart).SeriesVisibility)
    simple.Show(change, table)
    simple.Render(table)
    simple.ExportView(str(WORK / "table.csv"), view=table)
    if set(series[1::2]) <= {"0", "1"}:
        series = [name for name, is_on in zip(series[::2], series[1::2]) if is_on == "1"]
    return series


def playing():
    reader, scene = opened(EXAMPLES / "bracket.frd"), simple.GetAnimationScene()
    scene.AnimationTime = 2
    shown(reader)
    mode = simple.AnimateMode(Input=reader)
    shown(mode)
    seen = {
        "step": mode.GetProperty("ModeStep").GetData(),
        "times": list(scene.TimeKeeper.TimestepValues),
        "loops": scene.Loop,
    }
    simple.Delete(mode)
    return {**seen, "after": [list(scene.TimeKeeper.TimestepValues), scene.AnimationTime, scene.Loop]}


def ordinary_work():
    reports = {}
    for path in json.loads((WORK / "files.json").read_text()):
        reader = opened(path)
        if path.endswith(".e"):
            reader = simple.ChangeFrame(Input=reader, Frame="Cartesian", Angles=[30, 0, 0])
        reports[Path(path).name] = report(reader)
        if "shell" in path:
            report(simple.ChangeFrame(Input=reader, Frame="Shell", ShellTwist=45, SourceFrame="Shell"))
    panel = opened(EXAMPLES / "panel.frd")
    shown(simple.LocalFrames(Input=simple.ChangeFrame(Input=panel, Frame="Shell", ShellTwist=30, AverageFrames=1)))
    simple.SaveState(str(WORK / "state.pvsm"))
    return reports


def clear():
    for _, source in sorted(simple.GetSources().items(), key=lambda entry: -int(entry[0][1])):
        simple.Delete(source)


try:
    found, view = {}, simple.GetActiveViewOrCreate("RenderView")
    for work in (changes, own_colours, warp, governing_case, whole_model, playing, charts_and_tables, ordinary_work):
        print(f"work {work.__name__}", file=sys.__stderr__, flush=True)
        simple.SetActiveView(view)
        found[work.__name__] = work()
        clear()
    (WORK / "seen.json").write_text(json.dumps(found))
except Exception:
    traceback.print_exc(file=sys.__stderr__)
finally:
    os._exit(0)  # the window would wait for its user
