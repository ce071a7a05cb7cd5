"""A panel opens with few controls, and its lists start with the common choices."""

import pytest

from femframes import filters
from femframes._filters import Either, Filter, Not
from femframes._paraview.panels import filter_panel

FILTERS = [name for name in filters.__all__ if issubclass(getattr(filters, name), Filter)]


def holds(when, defaults):
    if isinstance(when, Either):
        return any(holds(way, defaults) for way in when)
    return all((defaults[name] in values) != isinstance(values, Not) for name, values in when.items())


@pytest.mark.parametrize("name", FILTERS)
def test_a_panel_opens_with_eight_controls_at_most(name):
    declared = getattr(filters, name).properties()
    defaults = {one.name: one.default for one in declared}
    in_view = [one.name for one in declared if not one.advanced and holds(one.when, defaults)]
    assert len(in_view) <= 8, in_view


@pytest.mark.parametrize("name", FILTERS)
def test_the_report_comes_before_the_settings(name):
    panel = filter_panel(getattr(filters, name))
    in_view = [one.get("name") for one in panel if one.get("panel_visibility") == "default"]
    assert in_view[0] == "Report"


def test_the_common_frames_come_first_and_keep_their_released_values():
    entries = filter_panel(filters.ChangeFrame).findall("*[@name='Frame']/EnumerationDomain/Entry")
    listed = [(entry.get("text"), int(entry.get("value"))) for entry in entries]
    assert listed[:4] == [("Cylindrical", 1), ("Wall", 17), ("Shell", 5), ("Beam", 9)]


@pytest.mark.parametrize(
    ("settings", "is_shown"), [({}, False), ({"Frame": "Shell"}, True), ({"SourceFrame": "Beam"}, True)]
)
def test_average_frames_is_in_view_for_element_frames(settings, is_shown):
    declared = {one.name: one for one in filters.ChangeFrame.properties()}
    values = {name: one.default for name, one in declared.items()} | settings
    assert holds(declared["AverageFrames"].when, values) == is_shown
