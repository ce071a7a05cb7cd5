"""The plugin's proxies. Each is only a description: ParaView runs the class in `femframes.filters`."""

from __future__ import annotations

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from paraview.util.vtkAlgorithm import smhint, smproperty, smproxy

from .. import filters
from .._filters import LEVELS, Algorithm, Filter, MedWriter, label_of
from .panels import add_list_of, add_property, add_report, as_text, child, documented, filter_panel, requires

_HIDDEN_INFORMATION = {"information_only": 1, "panel_visibility": "never"}
_CHART = '<View type="XYChartView" port="0" also_show_in_current_view="1"/><Visibility replace_input="0"/>'
_HINTS = {
    "ThroughWall": _CHART,
    "AroundAxis": _CHART + '<View type="SpreadSheetView" port="1"/>',
    "Linearise": '<View type="SpreadSheetView" port="1" also_show_in_current_view="1"/>',
    "LocalFrames": '<RepresentationType view="RenderView" type="Surface With Edges" port="1"/>',
    "BeamDiagram": '<Visibility replace_input="0"/>',
    "GaussPoints": '<Visibility replace_input="2"/>',
}


def _described(name: str, panel: Element, hints: str) -> type:
    return smhint.xml(hints)(smproperty.xml(as_text(panel))(type(name, (), {})))


def _identity(name: str, algorithm: str) -> dict[str, object]:
    return {"name": name, "label": label_of(name), "class": f"{filters.__name__}.{algorithm}", "support_reload": False}


def _reader_panel(reader: type[Algorithm], choices: Mapping[str, str], about_fields: str) -> Element:
    """The file, its steps and its fields. ``choices`` are properties, each with the getter of its values."""
    panel, declared = documented(reader), {one.name: one for one in reader.properties()}
    add_report(panel)
    file_name = add_property(panel, declared["FileName"], declared)
    file_name.set("panel_visibility", "never")
    child(file_name, "FileListDomain", name="files")
    for name, getter in choices.items():
        add_list_of(panel, add_property(panel, declared[name], declared), getter)

    shown = {"command": "GetSteps", "information_only": 1, "panel_visibility": "default"}
    child(child(panel, "StringVectorProperty", name="Steps", **shown), "SimpleStringInformationHelper")
    times = child(panel, "DoubleVectorProperty", name="TimestepValues", repeatable=1, **_HIDDEN_INFORMATION)
    child(times, "TimeStepsInformationHelper")

    selection = {
        "command": "GetFieldSelection",
        "number_of_elements_per_command": 2,
        "si_class": "vtkSIDataArraySelectionProperty",
    }
    child(panel, "StringVectorProperty", name="FieldsInfo", information_only=1, **selection)
    fields = child(
        panel,
        "StringVectorProperty",
        name="Fields",
        information_property="FieldsInfo",
        element_types="2 0",
        repeat_command=1,
        **selection,
    )
    requires(child(fields, "ArraySelectionDomain", name="array_list"), "FieldsInfo", "ArrayList")
    child(fields, "Documentation").text = f"The fields to read. {about_fields}"

    for name, one in declared.items():
        if name != "FileName" and name not in choices:
            add_property(panel, one, declared)
    return panel


def _med_reader() -> type:
    choices = {"Mesh": "MeshNames", "Case": "CaseNames"}
    panel = _reader_panel(filters.MedReader, choices, "Element Nodes and Gauss Points show those inside cells.")
    lines = {"command": "GetHasOnlyLines", "number_of_elements": 1, "default_values": 0}
    child(panel, "IntVectorProperty", name="HasOnlyLines", **lines, **_HIDDEN_INFORMATION)
    levels = child(panel, "PropertyGroup", label=LEVELS.label)
    for one in LEVELS.properties:
        child(levels, "Property", name=one.name)
    name = "FEMFramesMEDReader"
    extensions = "med rmed mmed MED RMED MMED"
    return smproxy.reader("MED files (FEM Frames)", extensions, **_identity(name, "MedReader"))(
        _described(name, panel, "")
    )


def _frd_reader() -> type:
    panel = _reader_panel(filters.FrdReader, {}, "An imaginary part, such as DISPI, comes with its real part.")
    name = "FEMFramesFRDReader"
    return smproxy.reader("CalculiX results (FEM Frames)", "frd FRD", **_identity(name, "FrdReader"))(
        _described(name, panel, "")
    )


def _writer() -> type:
    panel, declared = documented(MedWriter), {one.name: one for one in MedWriter.properties()}
    source = child(panel, "InputProperty", name="Input", command="SetInputConnection", panel_visibility="never")
    child(child(source, "DataTypeDomain", name="input_type"), "DataType", value="vtkDataSet")
    add_property(panel, declared["FileName"], declared).set("panel_visibility", "never")
    add_property(panel, declared["WriteTimeSteps"], declared)
    name = "FEMFramesMEDWriter"
    identity = _identity(name, "") | {"class": f"{MedWriter.__module__}.MedWriter", "supports_parallel": 1}
    return smproxy.writer("MED files (FEM Frames)", "med rmed", **identity)(_described(name, panel, ""))


def proxies() -> dict[str, type]:
    found = {"FEMFramesFRDReader": _frd_reader(), "FEMFramesMEDReader": _med_reader(), "FEMFramesMEDWriter": _writer()}
    for name in filters.__all__:
        algorithm = getattr(filters, name)
        if issubclass(algorithm, Filter):
            menu = f'<ShowInMenu category="{algorithm.job.value}"/>'
            described = _described(name, filter_panel(algorithm), menu + _HINTS.get(name, ""))
            found[name] = smproxy.filter(**_identity(name, name))(described)
    return found
