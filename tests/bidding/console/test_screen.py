import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from bidding.services import pauses
from tests.bidding.console.support import Desk, text
from tests.support.live import Live
from tests.support.snapshots import remembered


@pytest.fixture
@remembered
def live(make_world, travel):
    world = make_world(products=2, eligibility=[20, 20, 12])
    world.auction.products.update(target=10)
    return Live(world, travel)


def test_the_screen_follows_a_round(live):
    world, desk = live.world, Desk(live.world)
    live.bid("A", 3, 3)
    live.bid("A", 10, 4)
    Desk(world, world.rival).get("auction:pulse")
    pauses.request_pause(actor=live.actor("B"), seat=world.seats["B"], kind="extension", round_id=live.round.id)
    shown = text(desk.get())
    assert "1 of 3 have bid" in shown and "Connected 1 of 3 bidders" in shown
    assert "Bramble Energy Online No bid – – 20 1 extension Asked" in shown
    assert "Supply so far 14 for a target of 20" in shown

    live.bid("B", 10, 4)
    live.reach("calculating")
    page = desk.get()
    shown, board = text(page), page.context["board"]
    assert [(row.supply, row.surplus) for row in board.products] == [(20, 10), (8, -2)]
    assert "Supplier C Offline Default bid 0 0 12 → 0 1 extension Automatic" in shown
    assert "Excess supply 10 tranches" in shown and "Calculated, not published" in shown
    live.reach("reporting")
    report = live.round.report
    assert f"Range to be published {report['range']}" in shown
    assert {row.product.code: str(row.next_price) for row in board.products} == report["next_prices"]


def test_retained_tranches_fill_the_target_and_the_result_is_shown(live):
    for code in "ABC":
        live.bid(code, 4, 0)
    live.next_round()
    live.bid("A", 4, 0)
    live.bid("B", 4, 0)
    live.bid("C", 0, 0, exit_price="74.90")
    live.next_round()
    page = Desk(live.world).get()
    assert [(row.supply, row.held, row.surplus) for row in page.context["board"].products] == [(8, 2, 0), (0, 0, -10)]
    assert "Supplier C 2 $74.90" in text(page) and "Unfilled 10" in text(page)


def test_the_sealed_round_counts_what_the_clock_left(make_world, travel):
    world = make_world("firstenergy", products=1, eligibility=[8, 8])
    world.auction.products.update(target=10)
    live = Live(world, travel)
    for tranches in (8, 3):
        live.bid("A", tranches)
        live.bid("B", tranches)
        live.next_round()
    assert "Supply so far 6 for a target of 10" in text(Desk(world).get())
    live.robots_bid()
    assert "Supply so far 16 for a target of 10" in text(Desk(world).get())


def test_an_outage_asks_the_manager_to_reopen_bidding(live, travel):
    travel(hours=1, outage=True)
    desk = Desk(live.world)
    assert "stopped after an outage" in text(desk.get())
    assert "Resume the auction (time-out after an outage)" in text(desk.client.get("/home/"))
    desk.do("resume")
    assert "stopped after an outage" not in text(desk.get())


def test_queries_do_not_grow_with_bidders_or_rounds(make_world, travel):
    def queries(bidders, played):
        world = make_world("firstenergy", products=2, eligibility=[20] * bidders)
        world.auction.products.update(target=10)
        live, desk = Live(world, travel, cut_criteria="Thin", cut_lapse_ratio=50), Desk(world)
        for _ in range(played):
            for code in world.seats:
                live.bid(code, 10, 10)
            live.reach("reporting")
            with CaptureQueriesContext(connection) as captured:
                assert desk.get().status_code == 200
            count = len(captured)
            live.next_round()
        return count

    assert queries(2, 2) == queries(7, 5)
