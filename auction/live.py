"""Pages that follow the auction without a reload."""

import re
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse

from accounts import sessions
from auction import feeds
from auction.access import PARTICIPANTS, View, Viewer, auction_view, read_again
from auction.regions import digest_of, regions_in
from auction.selectors import messages

REFRESH_HEADER = "HTTP_X_DOWNTICK_REFRESH"
REGIONS_HEADER = "HTTP_X_DOWNTICK_REGIONS"
NO_DIGESTS_YET = 'data-digests=""'  # In the body's tag, until the page is rendered.


@dataclass
class LivePage:
    """One request for a live page, as `request.live`."""

    viewer: Viewer
    versions: dict[str, int]  # By audience.
    is_refresh: bool
    held: dict[str, str] | None  # The digests of the regions that the open page has, by id.
    handovers: int = 0  # See `feeds.handovers`.
    keyed: dict[str, str] = field(default_factory=dict)  # Digests that come from keys, not from the content.
    partial: set[str] = field(default_factory=set)  # The lists of which only the newest items are rendered.

    @property
    def version(self) -> int:
        return sum(self.versions.values())

    @property
    def heard(self) -> dict[str, int]:
        """The hints that this page already shows. Staff hear of every seat, which would be a long list."""
        return {} if self.viewer.role in feeds.STAFF_ROLES else self.versions

    @cached_property
    def inbox(self) -> tuple[int, int] | None:
        """During the bidding, a bidder's tabs and messages change only with this. None for anyone else."""
        auction, seat = self.viewer.auction, self.viewer.seat
        if seat is None or seat.view_lost_at or auction.status != auction.Status.LIVE:
            return None
        return messages.sent_and_read(seat, self.viewer.user)

    def needs(self, region_id: str, digest: str) -> bool:
        return self.held is None or self.held.get(region_id, digest) != digest

    def newest(self, region_id: str, count: int, *, earlier: object, last: object) -> int:
        """How many items to render of a list that runs newest first. They take the place of the page's first item.

        `earlier` changes when any item but the newest does, and `last` when the newest does.
        """
        stem = digest_of(repr(earlier))
        digest = self.keyed[region_id] = f"{count}:{stem}:{digest_of(repr(last))}"
        if not self.needs(region_id, digest):
            return 0
        held = re.fullmatch(rf"([1-9][0-9]{{0,5}}):{stem}:.*", (self.held or {}).get(region_id, ""))
        if not held or int(held[1]) > count:
            return count
        self.partial.add(region_id)
        return count - int(held[1]) + 1


def live(view: View) -> View:
    """Goes under `auction_view`. A script's refresh is answered with those `data-live` regions that have changed."""

    @wraps(view)
    def versioned(request: HttpRequest, viewer: Viewer, **arguments: Any) -> HttpResponse:
        # The version is read before the state, so a page is never older than it claims.
        counters = [feeds.handovers(viewer.seat.id)] if viewer.seat else []
        versions = feeds.versions_of(viewer, *counters)
        handovers = sum(versions.pop(each, 0) for each in counters)
        read_again(viewer)
        is_refresh = request.method == "GET" and REFRESH_HEADER in request.META
        page = LivePage(viewer, versions, is_refresh, _held(request) if is_refresh else None, handovers)
        request.live, request.version = page, page.version  # type: ignore[attr-defined]
        response = view(request, viewer, **arguments)
        if response.streaming or not response.get("Content-Type", "").startswith("text/html"):
            return response
        return _changes(page, response) if is_refresh and response.status_code == 200 else _with_digests(page, response)

    return versioned


def page_of(request: HttpRequest) -> LivePage:
    return request.live  # type: ignore[attr-defined]


@auction_view(*PARTICIPANTS)
def pulse(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """Polled when a page's socket is down. It also extends the session of an open page in a live auction."""
    if viewer.auction.status == viewer.auction.Status.LIVE:
        sessions.prolong(request)
    return JsonResponse(feeds.pulse(viewer))


def _held(request: HttpRequest) -> dict[str, str] | None:
    if REGIONS_HEADER not in request.META:
        return None
    return {name: digest for name, _, digest in (pair.partition("=") for pair in request.META[REGIONS_HEADER].split())}


def _changes(page: LivePage, response: HttpResponse) -> HttpResponse:
    changed = {}
    for region in regions_in(response.content.decode()):
        digest = page.keyed.get(region.id) or region.digest
        if page.needs(region.id, digest):
            changed[region.id] = {"digest": digest, "html": region.html, "partial": region.id in page.partial}
    return JsonResponse({"version": page.version, "heard": page.heard, "regions": changed})


def _with_digests(page: LivePage, response: HttpResponse) -> HttpResponse:
    text = response.content.decode()
    digests = " ".join(f"{region.id}={page.keyed.get(region.id) or region.digest}" for region in regions_in(text))
    response.content = text.replace(NO_DIGESTS_YET, f'data-digests="{digests}"', 1)
    return response
