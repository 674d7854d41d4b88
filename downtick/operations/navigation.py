from collections.abc import Iterator

from django.conf import settings
from django.urls import reverse

from auction.access import Viewer
from auction.models import Auction, Role
from auction.navigation import Tab, Todo
from backbone.formatting import counted
from downtick.operations import undelivered


def _is_ahead(viewer: Viewer) -> bool:
    auction = viewer.auction
    return auction.status in (Auction.Status.SETUP, Auction.Status.LIVE) and (settings.DEMO or not auction.is_trial)


def _mail_todos(viewer: Viewer) -> Iterator[Todo]:
    if viewer.role == Role.MANAGER and (count := undelivered.report(viewer).given_up_here):
        url = reverse("operations:undelivered-mail", args=[viewer.auction.id])
        yield Todo(f"Look at {counted(count, 'undelivered mail')}", url)


TODOS = [_mail_todos]
TABS = [Tab("Pre-flight", "operations:preflight", (Role.MANAGER,), 79, when=_is_ahead)]
