import re
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from accounts.actors import Actor
from auction import record
from bidding import export
from bidding.proxy import services
from bidding.services import bids
from clearing.model import SealedOffer
from clearing.replay import replay
from tests.bidding.helpers import position, refused
from tests.support.accessibility import assert_accessible
from tests.support.live import Live
from tests.support.rulebooks import edited
from tests.support.world import signed_in


def proxy_world(make_world, rules="aep-ohio", **options):
    world = make_world(text=edited(rules, proxy_bids="true"), eligibility=[6, 6, 6], **options)
    world.auction.products.update(target=10)
    return world


def give_plan(world, code, *steps):
    offers = {world.auction.products.get().code: [SealedOffer(count, Decimal(price)) for count, price in steps]}
    token = services.review(seat=world.seats[code], steps=offers).token
    return services.confirm(actor=Actor(world.traders[code]), seat=world.seats[code], token=token)


@pytest.mark.parametrize("rules", ["aep-ohio", "firstenergy"])
def test_a_bidder_that_never_signs_in_wins_what_it_would_have_won_by_hand(make_world, travel, rules):
    results = []
    for by_proxy in (True, False):
        world = proxy_world(make_world, rules, products=1)
        give_plan(world, "B", (6, "60.00"))
        give_plan(world, "C", (6, "73.90"))
        if by_proxy:
            give_plan(world, "A", (3, "73.80"), (3, "70.00"))
        live = Live(world, travel)
        while live.auction.status == "live":
            if not by_proxy and live.round.is_sealed:
                live.bid("A", offer=[SealedOffer(3, Decimal("73.80"))])
            elif not by_proxy:
                (price,) = live.round.prices.values()
                exit_price = "73.80" if rules == "aep-ohio" else None
                live.bid("A", 6 if price >= Decimal("73.80") else 3, exit_price=exit_price)
            live.next_round()
        results.append(export.result(live.auction))
        assert results[-1] == replay(export.scenario(live.auction))
        assert {bid.entry.content["via"] for bid in world.seats["A"].bids.all()} == {"proxy" if by_proxy else "web"}
        assert not live.auction.rounds.filter(is_extended=True).exists()
    assert results[0] == results[1]
    assert sum(award["tranches"] for award in results[0]["awards"] if award["bidder"] == "A") == 4


def test_a_bid_by_hand_comes_first_and_an_empty_plan_ends_the_proxy(make_world, travel):
    world = proxy_world(make_world)
    for code in "ABC":
        give_plan(world, code, (6, "60.00"))
    give_plan(world, "C")
    live = Live(world, travel)
    live.bid("A", 5)
    live.next_round()
    assert [position(live, code).eligibility for code in "ABC"] == [5, 6, 0]


def test_a_plan_changed_during_an_extension_bids_again(make_world, travel):
    world = proxy_world(make_world)
    for code in "AB":
        give_plan(world, code, (6, "60.00"))
    live = Live(world, travel)
    live.reach_deadline()
    assert live.round.is_extended  # For C, which has no plan.
    give_plan(world, "A", (5, "60.00"))
    live.next_round()
    assert [(position(live, code).eligibility, world.seats[code].bids.count()) for code in "AB"] == [(5, 2), (6, 1)]


@pytest.mark.browser
def test_the_review_points_out_a_slipped_decimal_point(server, visit, make_world, travel):
    world = proxy_world(make_world)
    Live(world, travel)
    page = visit(server, world.bidder, world.url("proxy:plan"))
    page.get_by_role("button", name="Add more rows").click()
    page.get_by_label(re.compile("Tranches of .*, step 6")).fill("6")
    page.get_by_role("button", name="Review plan").click()
    expect(page.get_by_text("Fill in both")).to_be_visible()
    assert_accessible(page, "proxy")
    page.get_by_label(re.compile("Lowest price of .*, step 6")).fill("7420")
    page.get_by_role("button", name="Review plan").click()
    expect(page.get_by_text("$7,420.00 is above $75.00")).to_be_visible()
    expect(page.get_by_text("can bid 0 tranches, and your eligibility is 6")).to_be_visible()
    assert_accessible(page, "proxy-review")


def test_a_plan_is_confirmed_in_three_steps_and_shown_to_no_official(make_world, travel):
    world = proxy_world(make_world)
    live = Live(world, travel)
    client, url = signed_in(world.bidder), world.url("proxy:plan")
    typed = {"tranches-12-month-1": "7", "price-12-month-1": "$61.37", "step": "review"}
    assert "can bid at most 6" in client.post(url, typed).text
    typed["tranches-12-month-1"] = "5"
    token = re.search(r'name="token" value="([^"]+)"', client.post(url, typed).text)[1]
    for _ in range(2):
        page = client.post(url, typed | {"step": "confirm", "token": token}, follow=True).text
    assert "up to 5 tranches at $61.37 or more" in page
    assert record.entries(world.auction, "proxy-plan-confirmed").count() == 1
    assert not world.auction.entries.filter(line__contains="61.37").exists()
    for user, route in ((world.manager, "console:console"), (world.commission, "commission:dashboard")):
        assert "61.37" not in signed_in(user).get(world.url(route)).text
    with refused("review"):
        bids.confirm(actor=live.actor("A"), seat=world.seats["A"], token=token)


def test_the_built_in_rulebooks_have_no_proxy(make_world):
    world = make_world("aep-ohio")
    assert signed_in(world.bidder).get(world.url("proxy:plan")).status_code == 404
    with refused("proxy"):
        give_plan(world, "A", (1, "60.00"))


def test_a_plan_for_a_product_that_is_gone_makes_no_bid(make_world, travel):
    world = proxy_world(make_world)
    give_plan(world, "A", (6, "60.00"))
    world.auction.products.update(code="another")
    live = Live(world, travel)
    live.bid("B", 6)
    live.bid("C", 6)
    live.reach_deadline()
    assert live.round.is_extended and not world.seats["A"].bids.exists()
