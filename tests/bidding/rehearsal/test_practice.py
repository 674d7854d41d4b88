from decimal import Decimal

import pytest
from playwright.sync_api import expect

from auction.models import Auction
from bidding.rehearsal import services, tasks
from bidding.rehearsal.cases import CASES, LONG, SHORT
from bidding.rehearsal.game import Game
from bidding.rehearsal.models import TERMS, Practice
from clearing.model import CLOCK_FORMATS
from tests.bidding.helpers import refused
from tests.support.accessibility import assert_accessible
from tests.support.live import Live
from tests.support.world import signed_in

SEALED = [{"tranches": 1, "price": "77.51"}, {"tranches": 1, "price": "79.00"}]
WITHDRAW = {"tranches": {SHORT: 2}, "withdraw": {SHORT: {"tranches": 4, "exit_price": "78.00"}}}


@pytest.mark.parametrize(
    ("name", "format_", "move", "won"),
    [
        ("retained-withdrawal", "exit-price", WITHDRAW, [(4, "78.00")]),
        ("denied-switch", "exit-price", {"tranches": {SHORT: 2, LONG: 4}}, [(4, "80.00"), (2, "80.00")]),
        ("rollback", "exit-price", {"tranches": {SHORT: 2}}, [(4, "80.00")]),
        ("sealed-round", "rollback", SEALED, [(4, "76.00"), (1, "77.51")]),
        *(("default-bid", format_, None, [(4, "80.00")]) for format_ in CLOCK_FORMATS),
    ],
)
def test_doing_a_cases_task_brings_about_its_moment(name, format_, move, won):
    case = CASES[name]
    terms = TERMS.validate_json(TERMS.dump_json(case.terms(format_)))
    assert not case.reached(Game.after(terms, case.moves))
    game = Game.after(terms, [*case.moves, move])
    assert case.reached(game)
    assert [(award.tranches, award.price) for award in game.awards] == [(n, Decimal(price)) for n, price in won]


def test_a_copy_depends_on_nothing_secret(make_world, travel):
    world = make_world("firstenergy", products=1)

    def copy():
        return TERMS.dump_json(services.public_terms(world.auction.seats.get(code="A"), "same seed"))

    before = copy()
    world.seat("C", 11)
    world.auction.products.update(reservation_price=Decimal("61.23"))
    other_table = world.auction.rulebook_text.replace("percent = 3.00", "percent = 4.44")
    assert other_table != world.auction.rulebook_text
    Auction.objects.update(rulebook_text=other_table)
    Live(world, travel, reporting_floor=77).bid("B", 5, 5, 5)
    assert copy() == before


def test_copies_are_limited_and_expire(make_world, travel):
    seat = make_world("aep-ohio").seats["A"]
    for _ in range(services.MOST_COPIES):
        services.start(seat=seat)
    with refused(match="Discard one"):
        services.start(seat=seat)
    travel(days=8)
    services.start(seat=seat)
    tasks.forget_expired_practice()
    assert Practice.objects.count() == 1


def test_a_sealed_case_shows_the_rounding_and_a_double_click_plays_once(make_world):
    world = make_world("aep-ohio")
    client = signed_in(world.bidder)
    url = client.post(world.url("rehearsal:index"), {"case": "sealed-round"}).url
    typed = {"turn": "2", "tranches-1": "2", "price-1": "80.01"}
    assert "at most $80.00" in client.post(url, typed).text
    typed["price-1"] = "77.505"
    assert "$77.51" in client.post(url, typed).text
    for _ in range(2):
        page = client.post(url, typed | {"step": "confirm"}, follow=True).text
    assert "What happened" in page and len(Practice.objects.get().moves) == 3


@pytest.mark.browser
def test_a_rehearsal_to_the_close_leaves_the_real_auction_untouched(server, visit, make_world, travel):
    world = make_world(products=1, eligibility=[9, 9])
    Live(world, travel)
    record_before = set(world.auction.entries.values_list("hash", flat=True))
    page = visit(server, world.bidder, world.url("auction:overview"))
    page.get_by_role("link", name="Practice").click()
    page.get_by_role("button", name="Start a practice auction").click()
    for tranches in ("9", "0"):
        page.get_by_label("Tranches of 17-month").fill(tranches)
        if tranches == "0":
            page.get_by_label("Exit price for 17-month").fill("99.00")
            assert_accessible(page, "practice")
        page.get_by_role("button", name="Review bid").click()
        page.get_by_role("button", name="Confirm practice bid").click()
    expect(page.locator("#result")).to_contain_text("You would have won no tranches")
    expect(page.get_by_text("You gave up 9 tranches")).to_be_visible()  # Although the robots played on.
    assert_accessible(page, "practice-closed", audit=False)
    assert set(world.auction.entries.values_list("hash", flat=True)) == record_before
    assert not world.seats["A"].bids.exists()
