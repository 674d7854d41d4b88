"""A long auction: pages make no more queries, and a web process takes no more memory, late than early."""

import json
import re
from typing import Any

import psutil
from django import test
from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks.live.clients import HOST, Connection, Request, route
from benchmarks.live.field import Field
from benchmarks.live.installation import Site
from benchmarks.live.room import Room
from benchmarks.measure import result
from bidding.models import Round

MEGABYTE = 1024 * 1024
OPEN_PAGES = 3


def run(site: Site) -> list[dict[str, Any]]:
    few, many, rounds = site.size.few, site.size.many, site.size.rounds
    small = Field(site, few)
    small.reach_round(few)
    small.bid_for_the_rest()
    early = _queries(small)

    large, memory = Field(site, many), {}
    web, port = site.stack.webs[0].child, site.stack.ports[0]
    assert web
    with Room(large.bidders[:OPEN_PAGES], route("portal:floor", large.auction.id), [port]) as room:
        for number in range(1, rounds + 1):
            if number > 1:
                large.next_round()
            room.run(_bid(large, large.round, port))
            large.bid_for_the_rest()
            memory[number] = psutil.Process(web.pid).memory_info().rss / MEGABYTE
        late = _queries(large)
    site.kept["long auction"] = large

    results = []
    for page in early:
        name = f"Queries for {page}, {many} bidders in round {rounds} against {few} in round {few}"
        figures = f"{late[page]} against {early[page]}"
        results.append(result(name, late[page] / early[page], 1, figures))
    name = f"A web process's memory, {rounds} rounds against {few}"
    figures = f"{memory[rounds]:.0f} against {memory[few]:.0f} MB"
    return [*results, result(name, memory[rounds] / memory[few], 1.2, figures)]


def _pages(field: Field, bidder: int = 0) -> dict[str, Request]:
    auction_id = field.auction.id
    return {
        "a bidder's page": Request(route("portal:floor", auction_id), field.bidders[bidder].signed_in),
        "the console": Request(route("console:console", auction_id), field.manager.signed_in),
        "the dashboard": Request(route("commission:dashboard", auction_id), field.commission.signed_in),
    }


async def _bid(field: Field, round_: Round, port: int) -> None:
    """Each round other bidders go through the web process, one by form and one by API, and one of the pages loads."""
    place = round_.number % len(field.bidders)
    by_form, by_api = field.bidders[place], field.bidders[place - 1]
    with Connection(port) as client:
        review_page = (await client.ask(by_form.review_by_form(round_))).location
        shown = await client.ask(Request(review_page, by_form.signed_in))
        (token,) = re.findall(r'name="token" value="([^"]+)"', shown.text)
        await client.ask(by_form.form_post(review_page, {"token": token}))
        review = json.loads((await client.ask(by_api.review_by_api(round_))).text)["review"]
        await client.ask(by_api.api_post("api:confirm", {"review": review}))
        pages = list(_pages(field, place).values())
        await client.ask(pages[round_.number % len(pages)])


def _queries(field: Field) -> dict[str, int]:
    """Counted in this process, through the same middleware and database, on a page's second load."""
    browser, counts = test.Client(headers={"host": HOST}), {}
    for page, request in _pages(field).items():
        for _ in range(2):
            with CaptureQueriesContext(connection) as queries:
                status = browser.get(request.path, headers=request.headers).status_code
            if status != request.status:
                raise RuntimeError(f"{request.path} answered {status}.")
            counts[page] = len(queries)
    return counts
