"""What ParaView's client does for the filters, which no hint in XML can ask for: legends, time, lists and charts."""

from __future__ import annotations

from .animation import Animations
from .bookkeeping import Bookkeeping
from .camera import Camera
from .charts import Charts
from .legends import Legends, colour_the_triads
from .lines import grey_edges_under_triads, thicken_beams
from .lists import Lists
from .warp import colour_like_input, warp_by_what_is_shown
from .watching import Watcher
from .worst_places import grey_where_unsound, mark_worst_places

_watchers: list[Watcher] = []


def watch_the_session() -> None:
    """Once, however often the plugin is loaded."""
    if _watchers:
        return
    colour_the_triads()
    animations, camera, charts, watcher = Animations(), Camera(), Charts(), Watcher()
    watcher.on_new("sources", Lists().watch, animations.watch, charts.watch_source, warp_by_what_is_shown)
    watcher.on_new(
        "representations", camera.expect, thicken_beams, grey_edges_under_triads, colour_like_input, mark_worst_places
    )
    watcher.on_new("views", Legends().watch, Bookkeeping().watch, camera.watch, charts.watch_view, grey_where_unsound)
    watcher.on_removal(animations.forget_deleted)
    _watchers.append(watcher)
