"""A body that a supplier's administrator gets accepted, sent again by that person with each lesser role and token."""

from datetime import timedelta

from django.utils import timezone

from accounts.models import User
from auction.models import Auction
from bidding.api.models import Token
from tests.sweep import SUPPLIERS
from tests.sweep.visits import undone, visit

ADMINISTRATORS_ONLY = {
    "authority:limits",
    *(f"accounts:{name}" for name in ("invite", "withdraw", "remove", "rename", "access")),
}
# A person's own account, and what any visitor may do.
OPEN_TO_VIEWERS = {
    *(f"accounts:{name}" for name in ("account", "end-sessions", "leave", "invitation")),
    *("api:tokens", "api:revoke", "authority:dismiss", "public:questions", "public:subscribe"),
}


def faults(world, route, persona, url, body):
    if persona not in SUPPLIERS:
        return []
    person = getattr(world, persona)
    people, tokens = User.objects.filter(pk=person.pk), Token.objects.filter(user=person)
    cases = [("a trader", people, {"access": "trader"}, route not in ADMINISTRATORS_ONLY)]
    if route not in OPEN_TO_VIEWERS:
        cases.append(("a viewer", people, {"access": "viewer"}, False))
    if url.startswith("/api/") and persona in getattr(world, "headers", {}):
        cases += [
            ("a token that reads", tokens, {"may_bid": False}, False),
            ("an expired token", tokens, {"expires_at": timezone.now() - timedelta(seconds=1)}, False),
            ("a token of this auction", tokens, {"auction": world.auction}, True),
            ("a token of another auction", tokens, {"auction": None}, False),
        ]
    found = []
    for who, rows, change, may_act in cases:
        response = _visit_after(rows, change, world, persona, url, body)
        if bool(response.wrote) != may_act:
            found.append(f"POST of a valid body to {route} as {who}: wrote {sorted(response.wrote)}")
    return found


def reading_faults(world, route, url):
    """What the bidder's token may GET, by each lesser token."""
    tokens = Token.objects.filter(user=world.bidder)
    if not url.startswith(f"/api/v1/auctions/{world.auction.id}/") or "bidder" not in getattr(world, "headers", {}):
        return
    usual = visit(world, "bidder", url).status_code
    for who, rows, change, status in [
        ("a viewer's token", User.objects.filter(pk=world.bidder.pk), {"access": "viewer"}, usual),
        ("a token that reads this auction", tokens, {"may_bid": False, "auction": world.auction}, usual),
        ("an expired token", tokens, {"expires_at": timezone.now() - timedelta(seconds=1)}, 401),
        ("a token of another auction", tokens, {"auction": None}, 404),
    ]:
        if (got := _visit_after(rows, change, world, "bidder", url).status_code) != status:
            yield f"GET {route} as {who}: got {got}, not {status}"


def _visit_after(rows, change, world, persona, url, body=None):
    with undone():
        if change == {"auction": None}:
            change = {"auction": Auction.objects.create(name="Another", created_at=timezone.now())}
        rows.update(**change)
        return visit(world, persona, url, body)
