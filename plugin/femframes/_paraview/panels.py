"""ParaView's XML for the declared properties of an algorithm."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element, SubElement, tostring

from .._filters import (
    Algorithm,
    ArrayName,
    Arrays,
    Choice,
    Either,
    FilePath,
    Filter,
    Group,
    Lines,
    Not,
    Numbers,
    Picked,
    PlayingFilter,
    Position,
    Property,
    Repeated,
    Rows,
    When,
    candidates_property,
)


def child(parent: Element, tag: str, **attributes: object) -> Element:
    return SubElement(parent, tag, {key: str(value) for key, value in attributes.items()})


def as_text(parent: Element) -> str:
    """The children of an element."""
    return "".join(tostring(element, encoding="unicode") for element in parent)


def requires(domain: Element, name: str, function: str) -> None:
    child(child(domain, "RequiredProperties"), "Property", name=name, function=function)


def filter_panel(algorithm: type[Filter]) -> Element:
    panel = documented(algorithm)
    several = {"clean_command": "RemoveAllInputs", "multiple_input": 1} if algorithm.several_inputs else {}
    command = "AddInputConnection" if several else "SetInputConnection"
    source = child(panel, "InputProperty", name="Input", command=command, **several)
    sources = child(source, "ProxyGroupDomain", name="groups")
    for name in ("sources", "filters"):
        child(sources, "Group", name=name)
    child(child(source, "DataTypeDomain", name="input_type"), "DataType", value="vtkDataSet")
    child(source, "InputArrayDomain", name="any", attribute_type="any", optional=1)
    child(source, "InputArrayDomain", name="vectors", attribute_type="any", number_of_components="2,3", optional=1)
    child(source, "InputArrayDomain", name="numbers", attribute_type="cell", number_of_components=1, optional=1)
    child(source, "Documentation").text = "The mesh, with its results."
    for index, name in enumerate(algorithm.output_names if len(algorithm.output_names) > 1 else ()):
        child(panel, "OutputPort", name=name, index=index)
    add_report(panel)
    declared = {one.name: one for one in algorithm.properties()}
    for one in declared.values():
        add_property(panel, one, declared)
    for group in algorithm.groups:
        _add_group(panel, group, declared)
    _add_text(panel, "RecognisedFields", "How each field of the input was understood, and on what grounds.", "advanced")
    if issubclass(algorithm, PlayingFilter):
        _add_clock(panel)
    # A handle's group must list the input, and the last group that lists it is moved to the top of the panel.
    child(child(panel, "PropertyGroup", label="Input", panel_visibility="never"), "Property", name="Input")
    return panel


def documented(algorithm: type[Algorithm]) -> Element:
    panel, text = Element("Panel"), (algorithm.__doc__ or "").strip()
    child(panel, "Documentation", short_help=text, long_help=text).text = text
    return panel


def add_report(panel: Element) -> None:
    """It comes before the settings, since the foot of a panel is off screen."""
    _add_text(panel, "Report", "What the last Apply did and found.", "default")


def _add_text(panel: Element, name: str, tooltip: str, visibility: str) -> None:
    """Text that the algorithm gives. Its box cannot be scrolled, so it is of the kind that grows to fit."""
    shown = {"command": f"Get{name}", "information_only": 1, "panel_visibility": visibility}
    text = child(panel, "StringVectorProperty", name=name, **shown)
    child(text, "SimpleStringInformationHelper")
    child(text, "Documentation").text = tooltip
    hints = child(text, "Hints")
    child(hints, "Widget", type="one_liner_wrapped")
    child(
        hints, "PropertyWidgetDecorator", type="GenericDecorator", mode="visibility", property=name, value="", inverse=1
    )


def _add_clock(panel: Element) -> None:
    """For a filter with times of its own."""
    informed = {"information_only": 1, "panel_visibility": "never"}
    times = child(panel, "DoubleVectorProperty", name="TimestepValues", repeatable=1, **informed)
    child(times, "TimeStepsInformationHelper")
    of_input = child(panel, "StringVectorProperty", name="InputTimes", command="GetInputTimes", **informed)
    child(of_input, "SimpleStringInformationHelper")


def add_list_of(panel: Element, element: Element, names: str) -> None:
    """The values of a property are picked from those that the algorithm's getter for ``names`` gives."""
    informed = {"command": f"Get{names}", "information_only": 1, "panel_visibility": "never"}
    child(child(panel, "StringVectorProperty", name=names, **informed), "StringArrayHelper")
    requires(child(element, "StringListDomain", name="a_list"), names, "ArrayList")


def add_property(panel: Element, one: Property, declared: Mapping[str, Property]) -> Element:
    element = (_add_list if isinstance(one, Repeated) else _add_value)(panel, one)
    element.set("panel_visibility", "advanced" if one.advanced else "default")
    child(element, "Documentation").text = one.help
    hints = child(element, "Hints")
    hints.extend(_conditions(one.when, declared))
    if isinstance(one, (Arrays, Picked, ArrayName)):
        child(hints, "NoDefault")
    if isinstance(one, (Arrays, Picked)):
        add_list_of(panel, element, candidates_property(one))
    if isinstance(one, Arrays):  # this domain makes it a tick list, whose rows come from the first domain by name
        requires(child(element, "ArrayListDomain", name="array_list", input_domain_name="any"), "Input", "Input")
    if isinstance(one, ArrayName):
        domain = child(element, "ArrayListDomain", name="array_list", none_string="None", input_domain_name=one.holds)
        if one.holds != "numbers":  # which may be whole
            domain.set("data_type", "VTK_FLOAT VTK_DOUBLE")
        # With no key of its own, the list would leave out the arrays that are hidden from the list of colours.
        domain.attrib.update(key_locations="femframes", key_names="NONE", key_strategies="reject_key")
        requires(domain, "Input", "Input")
    if isinstance(one, Lines):
        child(hints, "Widget", type="multi_line")
    if isinstance(one, FilePath):
        child(element, "FileListDomain", name="files")
        child(hints, "FileChooser", extensions=" ".join(one.extensions), file_description=one.kinds)
    if isinstance(one, Rows):
        element.attrib.update(default_values=";".join([one.blank] * len(one.columns)), default_values_delimiter=";")
        element.set("number_of_elements", str(len(one.columns)))
        labels = child(hints, "ShowComponentLabels")
        for position, label in enumerate(one.columns):
            child(labels, "ComponentLabel", component=position, label=label)
    return element


def _add_list(panel: Element, one: Property) -> Element:
    return child(
        panel,
        "DoubleVectorProperty" if isinstance(one, Numbers) else "StringVectorProperty",
        name=one.name,
        command=f"Add{one.name}",
        clean_command=f"Clear{one.name}",
        repeat_command=1,
        number_of_elements=0,
        number_of_elements_per_command=len(one.columns) if isinstance(one, Rows) else 1,
    )


def _add_value(panel: Element, one: Property) -> Element:
    values = one.default if isinstance(one.default, tuple) else (_stored(one, one.default),)
    kind = {int: "Int", float: "Double", str: "String"}[type(values[0])]
    element = child(panel, f"{kind}VectorProperty", name=one.name, command=f"Set{one.name}")
    element.set("number_of_elements", str(len(values)))
    element.set("default_values", "None" if isinstance(one, ArrayName) else " ".join(map(str, values)))
    element.set("animateable", str(int(kind == "Double")))
    if isinstance(one, Choice):
        domain = child(element, "EnumerationDomain", name="enum")
        for text in dict.fromkeys([*one.common, *one.choices]):
            child(domain, "Entry", value=one.choices.index(text), text=text)
    elif isinstance(one.default, bool):
        child(element, "BooleanDomain", name="bool")
    elif one.slider:
        child(element, "DoubleRangeDomain", name="range", min=one.slider[0], max=one.slider[1])
    elif isinstance(one, Position):
        requires(child(element, "BoundsDomain", name="bounds", default_mode=one.starts_at), "Input", "Input")
    elif one.name.endswith("HandleRadius"):
        requires(
            child(element, "BoundsDomain", name="bounds", mode="scaled_extent", scale_factor=0.05), "Input", "Input"
        )
    return element


def _stored(one: Property, value: object) -> object:
    return one.choices.index(value) if isinstance(one, Choice) else int(value) if isinstance(value, bool) else value


def _conditions(when: When, declared: Mapping[str, Property]) -> Iterator[Element]:
    if isinstance(when, Either):
        decorator = Element("PropertyWidgetDecorator", type="CompositeDecorator")
        either = child(decorator, "Expression", type="or")
        for way in when:
            child(either, "Expression", type="and").extend(_conditions(way, declared))
        yield decorator
        return
    for name, values in when.items():
        shown = " ".join(str(_stored(declared[name], value)) for value in values)
        test = {"property": name, "values": shown, **({"inverse": "1"} if isinstance(values, Not) else {})}
        yield Element("PropertyWidgetDecorator", test, type="GenericDecorator", mode="visibility")


def _add_group(panel: Element, group: Group, declared: Mapping[str, Property]) -> None:
    plain = list(group.properties)
    if group.handle:
        _add_handle(panel, group, declared)
        # A property is shown with the last group that lists it, so one under the gear takes the handle there.
        plain = [one for one in plain if not one.advanced]
        if len(plain) == len(group.properties):
            return
    element = child(panel, "PropertyGroup", label=group.label)
    for one in plain:
        if isinstance(one, Rows):  # a table shows no name of its own
            heading = f"{one.heading or one.name}: {' | '.join(one.columns)}"
            child(child(panel, "PropertyGroup", label=heading), "Property", name=one.name)
        else:
            child(element, "Property", name=one.name)


def _add_handle(panel: Element, group: Group, declared: Mapping[str, Property]) -> None:
    assert group.handle is not None
    widget, roles = group.handle
    is_advanced = any(one.advanced for one in group.properties)
    element = child(panel, "PropertyGroup", label=f"{group.label} Handle", panel_widget=widget)
    element.set("panel_visibility", "advanced" if is_advanced else "default")
    for one, role in zip(group.properties, roles):
        child(element, "Property", name=one.name, function=role)
    child(element, "Property", name="Input", function="Input")
    child(element, "Hints").extend(_conditions(group.when, declared))
