"""An auction's tabs, and what needs doing now. Each app lists its own, and `downtick/wiring.py` adds them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from auction.access import Viewer
from auction.models import Role
from auction.program_access import Sight


@dataclass(frozen=True)
class Tab:
    label: str
    route: str
    roles: tuple[Role, ...]
    order: int  # The first tab is where the auction opens for that person.
    when: Callable[[Viewer], bool] = lambda viewer: True
    badge: Callable[[Viewer], int] = lambda viewer: 0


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
    }


def _links(viewer: Viewer, path: str) -> list[dict[str, Any]]:
    if viewer.must_sign:
        return []
    tabs = [(tab, reverse(tab.route, args=[viewer.auction.id])) for tab in tabs_for(viewer)]
    current = max((url for _, url in tabs if path.startswith(url)), key=len, default=None)
    return [
        {"label": tab.label, "url": url, "badge": tab.badge(viewer), "current": url == current} for tab, url in tabs
    ]


def _program_links(sight: Sight, path: str) -> list[dict[str, Any]]:
    tabs = [(tab, reverse(tab.route, args=[sight.program.id])) for tab in program_tabs_for(sight)]
    current = max((url for _, url in tabs if path.startswith(url)), key=len, default=None)
    return [{"label": tab.label, "url": url, "current": url == current} for tab, url in tabs]
