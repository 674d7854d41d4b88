"""Keeping what a person typed through a reload, a step back or an expired session, and out of every URL."""

from collections.abc import Mapping
from functools import wraps
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from auction.access import View, Viewer
from backbone import clock
from bidding.confirming import read_review
from bidding.models import Round
from bidding.portal.models import Draft
from bidding.portal.selectors import Turn
from bidding.services.bids import REVIEW_KIND, Review

FIELD_PREFIXES = ("tranches-", "withdraw-", "exit-", "priority-", "price-")
MOST_FIELDS = 250
LONGEST = 64
SESSION_KEY = "bid-draft"


def typed_in(data: Mapping[str, Any]) -> dict[str, str]:
    """The bid's own fields, cut to what is worth storing."""
    names = [name for name in data if name.startswith(FIELD_PREFIXES)][:MOST_FIELDS]
    return {_storable(name): _storable(data[name]) for name in names}


def own(viewer: Viewer) -> QuerySet[Draft]:
    return Draft.objects.filter(seat=viewer.own_seat, user=viewer.user)


def keep(viewer: Viewer, round_: Round, typed: dict[str, str]) -> None:
    now = clock.now()
    if not own(viewer).filter(review__isnull=True).update(round=round_, typed=typed, saved_at=now):
        Draft.objects.create(seat=viewer.own_seat, user=viewer.user, round=round_, typed=typed, saved_at=now)


def keep_review(viewer: Viewer, typed: dict[str, str], review: Review) -> Draft:
    reviewed = read_review(viewer.own_seat, REVIEW_KIND, review.token)
    return Draft.objects.create(
        id=reviewed["id"],
        seat=viewer.own_seat,
        user=viewer.user,
        round=review.round,
        saved_at=clock.now(),
        typed=typed,
        review={
            "token": review.token,
            "content": review.content,
            "sentences": review.sentences,
            "cautions": review.cautions,
            "eligibility_given_up": review.eligibility_given_up,
            "replaces": reviewed["replaces"],
        },
    )


def unconfirmed(viewer: Viewer, turn: Turn) -> dict[str, str] | None:
    """What this person last typed in the round, unless they went on to confirm it."""
    drafts = own(viewer).filter(round=turn.round).order_by("-saved_at")
    latest = drafts.first()
    if latest is None:
        return None
    # A keystroke's save can arrive after the review that followed it, so compare with the confirmation's time.
    mine = [bid.confirmed_at for bid in turn.bids if bid.by_id == viewer.user.id and bid.via == "web"]
    return None if mine and mine[-1] >= latest.saved_at else latest.typed


def kept_through_sign_in(view: View) -> View:
    """Goes above `auction_view`. A bid posted after the session ended waits in the new one, which sign-in keeps."""

    @wraps(view)
    def keeping(request: HttpRequest, auction_id: UUID) -> HttpResponse:
        if not request.user.is_authenticated and (typed := typed_in(request.POST)):
            place = {name: _storable(request.POST.get(name, "")) for name in ("seat", "round")}
            request.session[SESSION_KEY] = {**place, "typed": typed}
        return view(request, auction_id)

    return keeping


def take_from_session(request: HttpRequest, viewer: Viewer) -> tuple[str, dict[str, str]] | None:
    """The round and the fields that waited for this sign-in. Another company's person at that browser gets none."""
    if request.session.get(SESSION_KEY, {}).get("seat") != str(viewer.own_seat.id):
        return None
    waiting = request.session.pop(SESSION_KEY)
    return waiting["round"], waiting["typed"]


def _storable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text[:LONGEST])
