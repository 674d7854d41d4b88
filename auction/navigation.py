"""An auction's tabs, and what needs doing now. Each app lists its own, and `downtick/wiring.py` adds them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from auction.access import Viewer
from auction.models import Auction, Role
from auction.program_access import Sight
from auction.stages import Stage, progress_of
from backbone import clock


@dataclass(frozen=True)
class Tab:
    label: str
    route: str
    roles: tuple[Role, ...]
    order: int  # The first tab is where the auction opens for that person.
    when: Callable[[Viewer], bool] = lambda viewer: True
    badge: Callable[[Viewer], int] = lambda viewer: 0
    stage: Stage = Stage.RUN  # The group that it is in, for the manager.


@dataclass(frozen=True)
class ProgramTab:
    label: str
    route: str
    roles: tuple[Role, ...]
    order: int


@dataclass(frozen=True)
class Todo:
    text: str
    url: str
    due: datetime | None = None

    @property
    def is_overdue(self) -> bool:
        return self.due is not None and self.due < clock.now()


TodoSource = Callable[[Viewer], Iterable[Todo]]

_tabs: list[Tab] = []
_program_tabs: list[ProgramTab] = []
_todo_sources: list[TodoSource] = []


def add_tabs(*tabs: Tab) -> None:
    _tabs.extend(tabs)
    _tabs.sort(key=lambda tab: tab.order)


def add_program_tabs(*tabs: ProgramTab) -> None:
    _program_tabs.extend(tabs)
    _program_tabs.sort(key=lambda tab: tab.order)


def todo_source(source: TodoSource) -> TodoSource:
    _todo_sources.append(source)
    return source


def tabs_for(viewer: Viewer) -> list[Tab]:
    return [tab for tab in _tabs if viewer.role in tab.roles and tab.when(viewer)]


def program_tabs_for(sight: Sight) -> list[ProgramTab]:
    return [tab for tab in _program_tabs if sight.role in tab.roles]


def todos_for(viewer: Viewer) -> list[Todo]:
    return [todo for source in _todo_sources for todo in source(viewer)]


def context(request: HttpRequest) -> dict[str, Any]:
    viewer: Viewer | None = getattr(request, "viewer", None)
    if sight := getattr(request, "sight", None):
        tabs = _program_links(sight, request.path)
        return {"demo": settings.DEMO, "sight": sight, "program": sight.program, "tabs": tabs}
    if viewer is None:
        return {"demo": settings.DEMO}
    return {
        "demo": settings.DEMO,
        "viewer": viewer,
        "auction": viewer.auction,
        "version": getattr(request, "version", None),
        "tabs": lambda: _links(viewer, request.path),
        "managers_way": lambda: _managers_way(viewer, request.path),
    }


def _links(viewer: Viewer, path: str) -> list[dict[str, Any]]:
    if viewer.must_sign:
        return []
    tabs = [(tab, reverse(tab.route, args=[viewer.auction.id])) for tab in tabs_for(viewer)]
    current = max((url for _, url in tabs if path.startswith(url)), key=len, default=None)
    return [
        {"label": tab.label, "url": url, "badge": tab.badge(viewer), "current": url == current, "stage": tab.stage}
        for tab, url in tabs
    ]


def _managers_way(viewer: Viewer, path: str) -> dict[str, Any] | None:
    """The tabs by stage, where the auction stands, and what comes next."""
    if viewer.must_sign:
        return None
    links, progress = _links(viewer, path), progress_of(viewer.auction)
    is_cancelled = viewer.auction.status == Auction.Status.CANCELLED

    def state_of(stage: Stage) -> str:
        if progress.stage is None:
            return "" if is_cancelled else "past"
        return "now" if stage == progress.stage else "past" if stage < progress.stage else ""

    groups = [
        {
            "label": stage.name.title(),
            "state": state_of(stage),
            "tabs": [each for each in links if each["stage"] == stage],
        }
        for stage in Stage
    ]
    # Unread messages have a badge, and are no step of the auction.
    inbox = reverse("auction:messages", args=[viewer.auction.id])
    todo = next((each for source in _todo_sources for each in source(viewer) if each.url != inbox), None)
    return {"groups": groups, "progress": progress, "todo": todo}


def _program_links(sight: Sight, path: str) -> list[dict[str, Any]]:
    tabs = [(tab, reverse(tab.route, args=[sight.program.id])) for tab in program_tabs_for(sight)]
    current = max((url for _, url in tabs if path.startswith(url)), key=len, default=None)
    return [{"label": tab.label, "url": url, "current": url == current} for tab, url in tabs]
