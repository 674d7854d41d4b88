from datetime import date

from bidding.worth import sizes_of
from tests.bidding.api.support import Program
from tests.bidding.authority.support import publish_sizes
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
