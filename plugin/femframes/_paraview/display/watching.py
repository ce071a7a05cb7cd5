"""Hearing of new proxies, and reading what they are connected to."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from paraview.modules.vtkRemotingCore import vtkPVDataInformation
from paraview.modules.vtkRemotingServerManager import (
    vtkSMPropertyHelper,
    vtkSMProxy,
    vtkSMProxyIterator,
    vtkSMProxyManager,
    vtkSMSessionProxyManager,
)

from ... import filters

# It stands for a proxy without keeping that alive.
Key = tuple[str, int]


class Watcher:
    def __init__(self) -> None:
        self._listeners: dict[str, tuple[Callable[[vtkSMProxy], None], ...]] = {}
        self._seen: set[Key] = set()
        vtkSMProxyManager.GetProxyManager().AddObserver("RegisterEvent", self._registered)

    def on_new(self, group: str, *listeners: Callable[[vtkSMProxy], None]) -> None:
        """Each is called once with each proxy of the group: "sources", "representations" or "views"."""
        self._listeners[group] = listeners

    def on_removal(self, listener: Callable[[], None]) -> None:
        vtkSMProxyManager.GetProxyManager().AddObserver("UnRegisterEvent", lambda *_: listener())

    def _registered(self, *_: object) -> None:
        """Python is not told which proxy it is, so all are looked at."""
        present = {key_of(proxy): (group, proxy) for group in self._listeners for proxy in proxies_in(group)}
        new = [entry for key, entry in present.items() if key not in self._seen]
        self._seen |= present.keys()
        for group, proxy in new:
            for listener in self._listeners[group]:
                listener(proxy)


def session() -> vtkSMSessionProxyManager | None:
    return vtkSMProxyManager.GetProxyManager().GetActiveSessionProxyManager()


def is_loading_state() -> bool:
    manager = session()
    return manager is not None and bool(manager.GetInLoadXMLState())


def proxies_in(group: str) -> list[vtkSMProxy]:
    if session() is None:
        return []
    cursor, found = vtkSMProxyIterator(), []
    cursor.SetSessionProxyManager(session())
    cursor.Begin(group)
    cursor.SetModeToOneGroup()
    while not cursor.IsAtEnd():
        found.append(cursor.GetProxy())
        cursor.Next()
    return found


def key_of(proxy: vtkSMProxy) -> Key:
    return proxy.GetAddressAsString(""), proxy.GetGlobalID()


def value(proxy: vtkSMProxy, name: str) -> vtkSMPropertyHelper:
    """What gets and sets the value of a property."""
    return vtkSMPropertyHelper(proxy, name)


def linked(proxy: vtkSMProxy, name: str) -> list[vtkSMProxy]:
    """The proxies that a property holds; none if there is no such property."""
    held = proxy.GetProperty(name)
    found = [] if held is None else map(held.GetProxy, range(held.GetNumberOfProxies()))
    return [one for one in found if one is not None]


def upstream_of(proxy: vtkSMProxy) -> Iterator[vtkSMProxy]:
    """The sources and filters that feed a filter or a display."""
    for source in linked(proxy, "Input"):
        yield source
        yield from upstream_of(source)


def is_our_filter(proxy: vtkSMProxy) -> bool:
    return proxy.GetXMLName() in filters.__all__


def input_information(proxy: vtkSMProxy) -> vtkPVDataInformation:
    """ParaView's summary of the data that a filter or a display is given."""
    return linked(proxy, "Input")[0].GetDataInformation(value(proxy, "Input").GetOutputPort())


class Colours(NamedTuple):
    """An array to colour by."""

    association: int
    name: str


def colours_of(display: vtkSMProxy) -> Colours | None:
    """None for a solid colour."""
    chosen = value(display, "ColorArrayName")
    name = chosen.GetInputArrayNameToProcess()
    return Colours(chosen.GetInputArrayAssociation(), name) if name else None


def colours_on_screen(source: vtkSMProxy) -> Colours | None:
    """Those of the first visible display of a source."""
    for display in proxies_in("representations"):
        if has_colours(display) and linked(display, "Input") == [source] and value(display, "Visibility").GetAsInt():
            return colours_of(display)
    return None


def has_colours(display: vtkSMProxy) -> bool:
    """False for a chart, a spreadsheet, a legend or a handle."""
    return bool(display.IsA("vtkSMPVRepresentationProxy") and linked(display, "Input"))


def array_names(data: vtkPVDataInformation) -> list[str]:
    holders = [data.GetPointDataInformation(), data.GetCellDataInformation(), data.GetFieldDataInformation()]
    return [holder.GetArrayInformation(k).GetName() for holder in holders for k in range(holder.GetNumberOfArrays())]
