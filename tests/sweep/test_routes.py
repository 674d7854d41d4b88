import importlib
import pkgutil

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from tests.support.world import signed_in
from tests.sweep import ANYONE, COMMISSION, SUPPLIERS, routes

AREAS = {
    module.name: importlib.import_module(f"{routes.__name__}.{module.name}")
    for module in pkgutil.iter_modules(routes.__path__)
}
# The commission writes its own decision and undertaking, and nothing else.
COMMISSION_WRITES = {"commission:decide", "commission:release", "auction:undertaking"}


def walk(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from walk(pattern.url_patterns, prefix + (f"{pattern.namespace}:" if pattern.namespace else ""))
        elif not pattern.lookup_str.startswith("allauth."):  # Those act on the visitor's own account only.
            yield f"{prefix}{pattern.name}", str(pattern.pattern)


def test_the_sweep_knows_every_route():
    assert {name for name, _ in walk(get_resolver().url_patterns)} == {
        name for area in AREAS.values() for name in area.ROUTES
    }


@pytest.mark.parametrize("area", AREAS)
def test_each_role_reaches_its_own_routes_and_no_others(area, make_world, travel):
    world, arguments = AREAS[area].prepare(make_world, travel)
    world.auction.refresh_from_db()
    patterns = dict(walk(get_resolver().url_patterns))
    clients = {persona: signed_in(getattr(world, persona, None)) for persona in sorted(ANYONE)}
    faults = []
    for name, allowed in AREAS[area].ROUTES.items():
        own = {"auction_id": world.auction.id} if "auction_id>" in patterns[name] else {}
        url = reverse(name, kwargs=own | arguments.get(name, {}))
        for persona, client in clients.items():
            for method in ("GET", "POST"):
                fault = try_route(world, client, persona, method, name, url, persona in allowed)
                if fault:
                    faults.append(f"{method} {name} as {persona}: {fault}")
    assert not faults, "\n".join(faults)


def try_route(world, client, persona, method, name, url, allowed):
    with transaction.atomic():
        acts = world.auction.entries.exclude(kind="record-exported")
        before = acts.count()
        response = client.generic(method, url, headers=getattr(world, "headers", {}).get(persona))
        wrote = acts.count() > before
        transaction.set_rollback(True)
    status = response.status_code
    sent_to_sign_in = status == 401 or response.headers.get("Location", "").startswith(reverse("account_login"))
    refused = status == 404 or (persona == "anonymous" and sent_to_sign_in)
    if not allowed and (not refused or wrote):
        return f"should be refused, got {status}"
    if allowed and (refused or sent_to_sign_in or status == 403):
        return f"should be let in, got {status}"
    if wrote and persona in COMMISSION and name not in COMMISSION_WRITES:
        return "changed the auction"
    leaked = [text for text in hidden_from(world, persona) if text.encode() in response.getvalue()]
    return f"shows {leaked}" if leaked else None


def hidden_from(world, persona):
    auction = world.auction
    hidden = []
    if auction.seed and (auction.closed_at is None or persona not in COMMISSION | {"manager"}):
        hidden.append(auction.seed)
    if persona in SUPPLIERS | {"anonymous", "stranger"}:
        hidden += getattr(world, "secrets", [])
        for other in {"bidder", "rival"} - {persona}:
            user = getattr(world, other)
            hidden += [user.email, str(user.company_id)] + ([] if auction.released_at else [user.company.name])
    return hidden
