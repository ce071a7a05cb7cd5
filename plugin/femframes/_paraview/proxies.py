"""The plugin's proxies. Each is only a description: ParaView runs the class in `femframes.filters`."""

from __future__ import annotations

import json
from xml.etree.ElementTree import Element

from paraview.util.vtkAlgorithm import smhint, smproperty, smproxy

from .. import filters
from .._filters import LEVELS, Filter, MedWriter, label_of
from .._operations.inspection import AXIS_ARRAY, COLOURS, FLAGGED_COLOUR
from .panels import add_list_of, add_property, as_text, child, documented, filter_panel, requires
from .thick_lines import thicken_beams

_HINTS = {
    "LocalFrames": '<RepresentationType view="RenderView" type="Wireframe" port="1"/>',
    "GaussPoints": '<Visibility replace_input="2"/>',
}


def _described(name: str, panel: Element, hints: str) -> type:
    return smhint.xml(hints)(smproperty.xml(as_text(panel))(type(name, (), {})))


def _identity(name: str, algorithm: str) -> dict[str, object]:
    return {"name": name, "label": label_of(name), "class": f"{filters.__name__}.{algorithm}", "support_reload": False}


def _reader() -> type:
    panel = documented(filters.MedReader)
    declared = {one.name: one for one in filters.MedReader.properties()}
    file_name, mesh, case = (add_property(panel, declared[name], declared) for name in ("FileName", "Mesh", "Case"))
    file_name.set("panel_visibility", "never")
    child(file_name, "FileListDomain", name="files")
    informed = {"information_only": 1, "panel_visibility": "never"}
    for choice, names in ((mesh, "MeshNames"), (case, "CaseNames")):
        add_list_of(panel, choice, names)
    shown = {"command": "GetSteps", "information_only": 1, "panel_visibility": "default"}
    child(child(panel, "StringVectorProperty", name="Steps", **shown), "SimpleStringInformationHelper")
    lines = {"command": "GetHasOnlyLines", "number_of_elements": 1, "default_values": 0}
    child(panel, "IntVectorProperty", name="HasOnlyLines", **lines, **informed)
    child(
        child(panel, "DoubleVectorProperty", name="TimestepValues", repeatable=1, **informed),
        "TimeStepsInformationHelper",
    )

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
    child(fields, "Documentation").text = "The fields to read. Element Nodes and Gauss Points show those inside cells."
    for one in list(declared.values())[3:]:
        add_property(panel, one, declared)
    levels = child(panel, "PropertyGroup", label=LEVELS.label)
    for one in LEVELS.properties:
        child(levels, "Property", name=one.name)
    name = "FEMFramesMEDReader"
    thicken_beams(name)
    extensions = "med rmed mmed MED RMED MMED"
    return smproxy.reader("MED files (FEM Frames)", extensions, **_identity(name, "MedReader"))(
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
    found = {"FEMFramesMEDReader": _reader(), "FEMFramesMEDWriter": _writer()}
    for name in filters.__all__:
        algorithm = getattr(filters, name)
        if issubclass(algorithm, Filter):
            menu = f'<ShowInMenu category="{algorithm.job.value}"/>'
            described = _described(name, filter_panel(algorithm), menu + _HINTS.get(name, ""))
            found[name] = smproxy.filter(**_identity(name, name))(described)
    return found


def colour_the_triads() -> None:
    """Give the triads' array its colours and legend, for this session and below the user's own settings."""
    from paraview.modules.vtkRemotingServerManager import vtkSMSettings

    table = {
        "IndexedLookup": 1,
        "AnnotationsInitialized": 1,
        "Annotations": [text for axis, letter in enumerate("xyz") for text in (str(axis), letter)],
        "IndexedColors": (COLOURS.ravel() / 255).tolist(),
        "NanColor": (FLAGGED_COLOUR / 255).tolist(),  # which any value beyond the legend's gets
    }
    vtkSMSettings.GetInstance().AddCollectionFromString(
        json.dumps({"array_lookup_tables": {AXIS_ARRAY: {"PVLookupTable": table}}}), 1.0
    )
