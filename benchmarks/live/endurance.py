"""A long auction: pages make no more queries, and a web process takes no more memory, late than early."""

import json
import re
from contextlib import closing
from statistics import median
from typing import Any

import psutil
from django import test
from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks.live.clients import HOST, Audience, Client, Request, route
from benchmarks.live.field import Field
from benchmarks.live.installation import Site
from benchmarks.measure import result

MEGABYTE = 1024 * 1024


def run(site: Site) -> list[dict[str, Any]]:
    few, many = site.size.few, site.size.many
    small = Field(site, few)
    for _ in range(few - 1):
        small.bid_for_the_rest()
        small.next_round()
    small.bid_for_the_rest()
    early = _queries(small)

    large, memory = Field(site, many), {}
    web, port = site.stack.webs[0].child, site.stack.ports[0]
    assert web
    with Audience(large.bidders, large.auction.id, [port]) as audience, closing(Client(port)) as client:
        for number in range(1, many + 1):
            _bid(large, client, number)
            if number == many:
                late, times = _queries(large), _times(large, client)
            large.next_round()
            audience.all_hold("result", number)
            memory[number] = psutil.Process(web.pid).memory_info().rss / MEGABYTE

    results = []
    for page in early:
        name = f"Queries for {page}, {many} bidders and rounds against {few}"
        figures = f"{late[page]} against {early[page]}; the larger page takes {times[page] * 1000:.0f} ms"
        results.append(result(name, late[page] / early[page], 1, figures))
    name = f"A web process's memory, {many} rounds against {few}"
    figures = f"{memory[many]:.0f} against {memory[few]:.0f} MB"
    return [*results, result(name, memory[many] / memory[few], 1.2, figures)]


def _pages(field: Field, bidder: int = 0) -> dict[str, Request]:
    auction_id = field.auction.id
    return {
        "a bidder's page": Request(route("portal:floor", auction_id), field.bidders[bidder].signed_in),
        "the console": Request(route("console:console", auction_id), field.manager.signed_in),
        "the dashboard": Request(route("commission:dashboard", auction_id), field.commission.signed_in),
    }


def _bid(field: Field, client: Client, number: int) -> None:
    """Each round other bidders go through the web process, one by form and one by API, and all three pages load."""
    round_, by_form, by_api = field.round, field.bidders[number - 1], field.bidders[number - 2]
    review_page = client.ask(by_form.review_by_form(round_)).location
    (token,) = re.findall(r'name="token" value="([^"]+)"', client.ask(Request(review_page, by_form.signed_in)).text)
    client.ask(by_form.form_post(review_page, {"token": token}))
    review = json.loads(client.ask(by_api.review_by_api(round_)).text)["review"]
    client.ask(by_api.api_post("api:confirm", {"review": review}))
    field.bid_for_the_rest()
    for request in _pages(field, number - 1).values():
        client.ask(request)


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


def _times(field: Field, client: Client) -> dict[str, float]:
    return {page: median(client.ask(request).seconds for _ in range(5)) for page, request in _pages(field).items()}
