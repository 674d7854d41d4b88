"""Posting a body that is shown to be valid, as everyone."""

import re

from django.urls import NoReverseMatch, reverse
from django.utils.html import strip_tags

from tests.sweep import ANYONE, COMMISSION, areas, lesser_rights
from tests.sweep.forms import PostForms
from tests.sweep.visits import fault_in, sign_everyone_in, visit

MOST_STEPS = 3
REFUSALS = {"bid-refused", "offer-refused", "sealed-bid-refused", "request-refused"}
COMPLAINT = re.compile(r'(?:id="id_([^"]+)_error"|class="notice bad")[^>]*>(.*?)</(?:p|div|li)>', re.DOTALL)
HOW = """{route} takes a POST, and the sweep has no body that changes anything. {tried}
    In `prepare`, at a point where the act is possible, add:
        check_post(world, "{route}", "<persona>", {{<values that the sweep cannot guess>}}, <URL arguments>)
    If the route only calculates, list it in the area's READS_ONLY."""

checked = {}  # What `check_post` found, by route. The sweep takes it after `prepare`.


def url_of(world, route, arguments):
    try:
        return reverse(route, kwargs={"auction_id": world.auction.id, **arguments})
    except NoReverseMatch:
        return reverse(route, kwargs=arguments)


def check_post(world, route, persona, values=None, /, **arguments):
    """Show that `persona` can act with the page's form and these values, then post that very body as the others."""
    sign_everyone_in(world)
    world.auction.refresh_from_db()
    url = url_of(world, route, arguments)
    body, complaint = valid_body(world, persona, url, values or {})
    faults = (
        post_as_others(world, route, persona, url, body)
        if complaint is None
        else [HOW.format(route=route, tried=complaint)]
    )
    checked.setdefault(route, []).extend(faults)


def guess_post(world, route, url, personas):
    """As `check_post`, with the page's form alone, for the first persona whose post is accepted."""
    tried = []
    for persona in personas:
        body, complaint = valid_body(world, persona, url, {})
        if complaint is None:
            return post_as_others(world, route, persona, url, body)
        tried.append(complaint)
    return [HOW.format(route=route, tried=" ".join(tried[:3]))]


def valid_body(world, persona, url, values):
    """The body that acts, after any steps that preview or review it. Failing that, what the page said."""
    page = visit(world, persona, url)
    body = values if isinstance(values, str) else (PostForms(page).to(url) or {}) | values
    for _ in range(MOST_STEPS):
        response = visit(world, persona, url, body)
        is_refused = response.status_code >= 400 or response.kinds & REFUSALS or complaints(response) - complaints(page)
        if response.wrote and not is_refused:
            return body, None
        step = PostForms(response).to(url)
        if step is None or (is_refused and "confirmed" not in step):  # That box overrules a doubt.
            break
        body = step | {key: each for key, each in body.items() if type(each) is tuple}
    said = complaints(response) - complaints(page) or complaints(response)
    return body, f"As {persona} it got {response.status_code} {sorted(said)}."


def complaints(response):
    found = COMPLAINT.findall(response.getvalue().decode(errors="replace"))
    return {" ".join(strip_tags(" ".join(each)).split()) for each in found}


def post_as_others(world, route, rightful, url, body):
    [allowed] = [area.ROUTES[route] for area in areas().values() if route in area.ROUTES]
    return lesser_rights.faults(world, route, rightful, url, body) + [
        f"POST of a valid body to {route} as {persona}: {fault}"
        for persona in sorted(ANYONE)
        if persona != rightful or persona in COMMISSION
        if (fault := fault_in(visit(world, persona, url, body), world, persona, route, persona in allowed))
    ]
