"""A bidder at its pages, with scripts off."""

import html
import re

from tests.support.live import Live
from tests.support.snapshots import remembered
from tests.support.world import signed_in


@remembered
def second_round(make_world, travel, **columns):
    """A holds 20 of each product and B every target, so each price fell from $75.00 to $73.88."""
    live = Live(make_world(eligibility=[60, 115]), travel, **columns)
    live.bid("A", 20, 20, 20)
    live.bid("B", 38, 39, 38)
    live.next_round()
    return live


@remembered
def one_product(make_world, travel, rules="firstenergy", **terms):
    """Round 2 for a target of 10, on which A and B hold 8 each."""
    world = make_world(rules, products=1, eligibility=[8, 8])
    world.auction.products.update(target=10, **terms)
    live = Live(world, travel)
    live.bid("A", 8)
    live.bid("B", 8)
    live.next_round()
    return live


def words(response):
    """What a person reads on the page."""
    text = re.sub(r"</?strong[^>]*>", "", response.text)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", text)).split())


def value_of(response, name):
    tag = re.search(rf'<input[^>]* name="{name}"[^>]*>', response.text)[0]
    found = re.search(r'value="([^"]*)"', tag)
    return html.unescape(found[1]) if found else ""


def error_beside(response, name):
    found = re.search(rf'id="id_{name}_error"[^>]*>([^<]*)', response.text)
    return html.unescape(found[1]) if found else ""


class Trader:
    def __init__(self, live, user=None):
        self.live, self.world = live, live.world
        self.client = signed_in(user or live.world.bidder)

    def get(self, route="portal:floor", **arguments):
        return self.client.get(self.world.url(route, **arguments))

    def fields(self, *tranches, **more):
        quantities = {f"tranches-{product}": n for product, n in zip(self.live.products, tranches, strict=False)}
        return {"round": self.live.round.id, "seat": self.world.seats["A"].id, **quantities, **more}

    def enter(self, *tranches, **more):
        return self.client.post(self.world.url("portal:floor"), self.fields(*tranches, **more), follow=True)

    def confirm(self, review):
        return self.client.post(review.request["PATH_INFO"], {"token": value_of(review, "token")}, follow=True)

    def bid(self, *tranches, **more):
        return self.confirm(self.enter(*tranches, **more))
