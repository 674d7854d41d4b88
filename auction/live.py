"""Pages that follow the auction without a reload."""

import re
from dataclasses import dataclass, field
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse

from accounts import sessions
from auction import feeds
from auction.access import PARTICIPANTS, View, Viewer, auction_view
from auction.models import Auction, Seat
from auction.regions import digest_of, regions_in
from auction.selectors import messages
from backbone.queries import select

REFRESH_HEADER = sessions.REFRESH
REGIONS_HEADER = "HTTP_X_DOWNTICK_REGIONS"
NO_DIGESTS_YET = 'data-digests=""'  # In the body's tag, until the page is rendered.


@dataclass
class LivePage:
    """One request for a live page, as `request.live`."""

    viewer: Viewer
    is_refresh: bool
    held: dict[str, str] | None  # The digests of the regions that the open page has, by id.
    versions: dict[str, int] = field(default_factory=dict)  # By audience.
    handovers: int = 0  # See `feeds.handovers`.
    inbox: tuple[int, ...] | None = None  # During the bidding, a bidder's tabs and messages change only with this.
    keyed: dict[str, str] = field(default_factory=dict)  # Digests that come from keys, not from the content.
    partial: set[str] = field(default_factory=set)  # The lists of which only the newest items are rendered.

    @property
    def version(self) -> int:
        return sum(self.versions.values())

    @property
    def heard(self) -> dict[str, int]:
        """The hints that this page already shows. Staff hear of every seat, which would be a long list."""
        return {} if self.viewer.role in feeds.STAFF_ROLES else self.versions

    def read_versions(self) -> None:
        """The viewer's rows are read again, with the versions or after, so a page is never older than it claims."""
        viewer, auction, seat = self.viewer, self.viewer.auction, self.viewer.seat
        if seat is None:
            self.versions = feeds.versions_of(viewer)
            auction.refresh_from_db()
            return
        # One query, since a whole room of bidders asks at once. The rulebook is long, and fixed at the opening.
        counters = [*feeds.audiences_of(viewer), feeds.handovers(seat.id)]
        found = select(
            Seat,
            "WHERE auction_seat.id = %s",
            *(*counters, viewer.user.pk, seat.id),
            related="auction",
            without=() if auction.status == Auction.Status.SETUP else ("rulebook_text",),
            also=[*[feeds.VERSION] * len(counters), *messages.SENT_AND_READ],
        )
        if not found:  # Its registration was taken back a moment ago.
            raise Http404
        (fresh,) = found
        *versions, handovers, sent, read = vars(fresh).pop("also")
        for old, new in ((seat, fresh), (auction, fresh.auction)):
            vars(old).update({name: value for name, value in vars(new).items() if name != "_state"})
        self.versions = {audience: count for audience, count in zip(counters, versions, strict=False) if count}
        self.handovers = handovers or 0
        if auction.status == Auction.Status.LIVE and not seat.view_lost_at:
            self.inbox = sent, read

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
        is_refresh = request.method == "GET" and REFRESH_HEADER in request.META
        page = LivePage(viewer, is_refresh, _held(request) if is_refresh else None)
        page.read_versions()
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
