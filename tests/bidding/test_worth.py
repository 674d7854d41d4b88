from datetime import date
from decimal import Decimal

from bidding import stakes
from bidding.worth import sizes_of
from clearing.model import Hold, Position, Situation
from tests.bidding.api.support import Program
from tests.bidding.authority.support import Firm, kept_back, publish_sizes
from tests.bidding.capacity.support import Market
from tests.bidding.portal.support import Trader, one_product, second_round, words
from tests.bidding.rfp.support import Rfp
from tests.support.world import signed_in

YEAR = {"delivery_start": date(2029, 6, 1), "delivery_end": date(2030, 5, 31)}


def test_a_review_gives_mw_mwh_value_and_collateral_and_names_their_sources(make_world, travel):
    live = one_product(make_world, travel, "aep-ohio", **YEAR)
    publish_sizes(live.auction)
    page, price = words(Trader(live).enter(8)), live.round.prices["12-month"]
    # 8 tranches of 30 MW for 8,760 hours, and $600,000 each for 12 months.
    assert f"420.0 2,102,400 {2_102_400 * price:,.0f} 4,800,000" in page
    assert "52.5 MW for" in page and "“Load of 2026”, month by month" in page
    [size] = Program(live.world).client.get(live.world.url("compliance:sizes")).json()["products"]
    assert (size["mw"], size["expected_mwh"], size["collateral"]) == ("52.5", "262800", "600000.00")


def test_retained_withdrawals_and_denied_switches_count_as_they_would_be_awarded(make_world, travel):
    live = kept_back(make_world, travel)
    live.auction.products.update(**YEAR)
    publish_sizes(live.auction)
    firm, last = Firm(live.world), live.round.prices["41-month"]
    firm.limit(approval="every")
    page, value = words(Trader(live).enter(15, 15, 23)), 262_800 * (17 * Decimal("74.20") + 17 * 75 + 23 * last)
    beside = "2 tranches retained from withdrawals and 2 tranches held as denied switches"
    assert f"Whole bid 2,992.5 14,979,600 {value:,.0f}" in page and f"This counts {beside}" in page
    assert "hold on it: 17-month at $74.20; 29-month at $75.00." in page and "takes off" not in page
    waiting = firm.held(lambda: live.bid("A", 15, 15, 23))
    assert f"with {beside}: 2,992.5 MW, 14,979,600 MWh expected, a value of ${value:,.0f}" in waiting.sentences[-1]

    firm.approve(waiting)
    live.bid("B", 21, 22, 15, exit_price="73.88")  # That fills the last product, and closes the auction.
    live.next_round()
    assert 262_800 * sum(award.tranches * award.price for award in firm.seat.awards.all()) == value


def test_what_is_at_stake_beside_a_bid():
    def stake(bid, *holds):
        position = Position(10, holds=tuple(Hold("p", kind, Decimal(price), n) for kind, n, price in holds))
        [found] = stakes.of_clock_bid(Situation("", 3, {"p": 10}, {"p": Decimal(70)}, {}, set(), position), {"p": bid})
        return found.tranches, found.price

    denied, retained = [("bid", 4, 70), ("switch", 2, 75)], [("withdrawal", 2, 71), ("withdrawal", 2, 73)]
    assert (stake(4, *denied), stake(5, *denied)) == ((6, 75), (7, 70))  # A raise bids them at the going price.
    assert [stake(bid, *retained) for bid in (0, 7, 8, 10)] == [(4, 73), (10, 73), (10, 71), (10, 70)]
    assert stake(6, ("bid", 4, 70), ("rollback", 2, 75)) == (6, 75)  # They are part of the bid.


def test_a_sealed_round_counts_what_the_clock_rounds_won(make_world, travel):
    live = one_product(make_world, travel, **YEAR)
    publish_sizes(live.auction)
    going = live.round.prices[live.products[0]]
    live.bid("A", 3)
    live.bid("B", 3)
    live.next_round()
    page = words(Trader(live).enter(**{"tranches-1": 5, "price-1": "74.50"}))
    assert f"420.0 2,102,400 {262_800 * (3 * going + 5 * Decimal('74.50')):,.0f}" in page
    assert "This counts 3 tranches won in the clock rounds" in page


def test_the_load_counts_month_by_month_and_gives_a_size_that_is_not_announced(make_world):
    auction = make_world().auction
    publish_sizes(auction, months=(1, 7, 8), mw={1: 1000, 7: 4000, 8: 3000}.get)
    auction.products.update(tranche_mw=None, **YEAR)
    auction.products.filter(code="17-month").update(delivery_start=date(2029, 7, 1), delivery_end=date(2029, 8, 31))
    summer, year, _ = sizes_of(auction).by_product.values()
    assert (summer.mw, summer.mwh, year.mw, year.mwh) == (50, (40 + 30) * 24 * 31, 50, None)


def test_what_is_not_published_is_not_shown(make_world, travel):
    live = second_round(make_world, travel)
    live.auction.products.update(tranche_mw=None)
    assert "If all of it won" not in words(Trader(live).enter(20, 20, 20))
    live.auction.products.update(tranche_mw=10)
    page = words(Trader(live).enter(20, 20, 20))
    assert "Whole bid 600.0" in page and "Expected MWh" not in page and "Contract value" not in page


def test_an_rfp_bid_is_valued_at_its_own_prices(db, travel):
    rfp = Rfp(travel)
    rfp.auction.products.update(**YEAR)
    publish_sizes(rfp.auction)
    page = signed_in(rfp.open().bidder).post(rfp.url("rfp:enter", number=1), rfp.typed((2, "60.00"), (1, "70.00")))
    assert "157.5 788,400 49,932,000" in words(page)


def test_a_capacity_offer_is_valued_by_the_day(db):
    market = Market()
    market.auction.products.update(**YEAR)
    market.resource("A", "Unit 1", 300)
    market.open()
    client, url = signed_in(market.bidder), market.url("capacity:enter", code=market.year.code)
    row = client.get(url).context["table"].groups[0].shown[0]
    assert "100.0 3,285,000" in words(client.post(url, {"step": "type", f"mw-{row.key}": 100, f"price-{row.key}": 90}))
