"""A model of beams and pipes is drawn with lines thick enough to show their colours. No hint in XML can ask for it."""

from __future__ import annotations

_WIDTH = 5.0


def thicken_beams(reader_name: str) -> None:
    """Watch for new displays of the reader. A width that a state or the user's settings give is left alone."""
    from paraview.modules.vtkRemotingServerManager import vtkSMProxyIterator, vtkSMProxyManager

    seen: set[tuple[object, int]] = set()

    def on_registration(manager: vtkSMProxyManager, _: str) -> None:
        session, cursor = manager.GetActiveSessionProxyManager(), vtkSMProxyIterator()
        if session is None:
            return
        cursor.SetSessionProxyManager(session)
        cursor.Begin("representations")
        cursor.SetModeToOneGroup()
        while not cursor.IsAtEnd():
            display, key = cursor.GetProxy(), (session.GetAddressAsString(""), cursor.GetProxy().GetGlobalID())
            cursor.Next()
            source, width = display.GetProperty("Input"), display.GetProperty("LineWidth")
            is_new = key not in seen and not session.GetInLoadXMLState()
            seen.add(key)
            reader = source.GetProxy(0) if is_new and width and source and source.GetNumberOfProxies() else None
            if reader and reader.GetXMLName() == reader_name and width.GetElement(0) == 1:
                reader.UpdatePropertyInformation(has_only_lines := reader.GetProperty("HasOnlyLines"))
                if has_only_lines.GetElement(0):
                    width.SetElement(0, _WIDTH)
                    display.UpdateVTKObjects()

    vtkSMProxyManager.GetProxyManager().AddObserver("RegisterEvent", on_registration)
