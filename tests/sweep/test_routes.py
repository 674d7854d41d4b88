import sys

import pytest
from django.core.handlers.wsgi import WSGIRequest
from django.urls import URLResolver, get_resolver

from accounts.models import User
from auction.access import find_viewer
from auction.views import messages as message_views
from tests.support.world import signed_in
from tests.sweep import ANYONE, areas, lesser_rights
from tests.sweep.forms import PostForms
from tests.sweep.posting import check_post, checked, guess_post, url_of
from tests.sweep.visits import fault_in, is_refused, is_sent_to_sign_in, leaks_in, sign_everyone_in, visit

AREAS = areas()
READ_EVERY_BODY = ("django.", "rest_framework.", "backbone.duplicate_forms")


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


@pytest.fixture
def sweeping(monkeypatch):
    """Starts afresh, and marks a request whose view asks for its body."""
    checked.clear()
    original = WSGIRequest.POST

    def read(request):
        if not sys._getframe(1).f_globals["__name__"].startswith(READ_EVERY_BODY):
            request.body_was_read = True
        return original.fget(request)

    monkeypatch.setattr(WSGIRequest, "POST", property(read, original.fset))


@pytest.mark.long
@pytest.mark.parametrize("area", AREAS)
def test_each_role_reaches_its_own_routes_and_no_others(area, make_world, travel, sweeping):
    world, arguments = AREAS[area].prepare(make_world, travel)
    faults = sweep(world, AREAS[area].ROUTES, arguments, getattr(AREAS[area], "READS_ONLY", ()))
    assert not faults, "\n".join(faults)


def sweep(world, routes, arguments, reads_only=()):
    world.auction.refresh_from_db()
    sign_everyone_in(world)
    faults = [fault for found in checked.values() for fault in found]
    for route, allowed in routes.items():
        url, posters = url_of(world, route, arguments.get(route, {})), []
        for persona in sorted(ANYONE):
            replies = {"GET": visit(world, persona, url)}
            if persona in allowed:
                replies["POST"] = visit(world, persona, url, {})
                if takes_post(url, *replies.values()):
                    posters.append(persona)
            faults += faults_in(replies, world, persona, route, persona in allowed)
        if "bidder" in allowed:
            faults += lesser_rights.reading_faults(world, route, url)
        if posters and route not in checked and route not in reads_only:
            faults += guess_post(world, route, url, posters)
        elif route not in checked:
            for persona in sorted(ANYONE - allowed):
                faults += faults_in({"POST": visit(world, persona, url, {})}, world, persona, route, False)
    return faults


def takes_post(url, got, posted):
    if "Allow" in got.headers:
        return "POST" in got.headers["Allow"]
    return (
        posted.wrote - got.wrote or hasattr(posted.wsgi_request, "body_was_read") or PostForms(got).to(url) is not None
    )


def faults_in(replies, world, persona, route, allowed):
    for method, reply in replies.items():
        if allowed and (is_refused(reply, persona) or is_sent_to_sign_in(reply) or reply.status_code == 403):
            yield f"{method} {route} as {persona}: should be let in, got {reply.status_code}"
        elif fault := fault_in(reply, world, persona, route, allowed):
            yield f"{method} {route} as {persona}: {fault}"


def test_a_route_without_a_valid_body_fails_and_says_what_to_add(world, sweeping):
    [fault] = sweep(world, {"auction:publish": {"manager"}}, {})
    assert "The auction is already published." in fault and 'check_post(world, "auction:publish"' in fault


def test_a_commission_that_could_write_behind_a_form_is_caught(world, sweeping, monkeypatch):
    page = message_views._page

    def as_the_manager(request, viewer, *arguments, **options):
        request.user = world.manager
        return page(request, find_viewer(world.manager, world.auction.id), *arguments, **options)

    check_post(world, "auction:messages", "manager")
    assert checked == {"auction:messages": []}
    monkeypatch.setattr(message_views, "_page", as_the_manager)
    url = world.url("auction:messages")
    assert not visit(world, "commission", url, {}).wrote
    check_post(world, "auction:messages", "manager")
    assert any("as commission: changed the auction" in fault for fault in checked["auction:messages"])


def test_a_figure_that_a_page_shows_is_a_leak_and_random_ids_spell_none(db, monkeypatch):
    hidden = ["72.61", "98765"]
    assert list(leaks_in("<td>$72.61</td><td>98765MW</td>", hidden)) == hidden
    monkeypatch.setattr("secrets.token_hex", lambda length: "61a98765".ljust(2 * length, "f"))
    page = signed_in(User.objects.create(id="98765".ljust(30, "0") + "72", email="reader@example.com")).get("/").text
    assert "61a98765" in page and not leaks_in(page, hidden)
