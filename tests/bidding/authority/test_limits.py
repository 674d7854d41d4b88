from decimal import Decimal

import pytest

from accounts.actors import Actor
from auction.models import Auction
from backbone import clock
from backbone.errors import DomainError
from bidding.authority import services
from bidding.proxy import services as proxy
from bidding.services import bids
from clearing.model import Bid, SealedOffer
from tests.bidding.api.support import Program
from tests.bidding.authority.support import Firm, kept_back
from tests.bidding.capacity.support import Market
from tests.bidding.portal.support import Trader, one_product, words
from tests.bidding.rfp.support import Rfp
from tests.support.live import Live
from tests.support.queries import statements_sent
from tests.support.rulebooks import edited


def test_a_bid_past_a_limit_is_refused_by_form_and_api_and_stays_off_the_record(live, firm):
    earlier, entries = live.review("A", 20, 20, 20), live.auction.entries.count()
    firm.limit(most=55, lowest={"17-month": "74.37"})
    page = words(Trader(live, firm.trader).enter(20, 20, 20))
    assert "It comes to 60 tranches, and your company’s limit is 55 tranches." in page
    assert "$73.88 for 17-month is below your company’s lowest price of $74.37. Acorn Power Trader set" in page
    reply = Program(live.world).review(bid={"tranches": dict.fromkeys(live.products, 20)})
    assert (reply.status_code, reply.json()["rule"]) == (409, "company-limit")
    with pytest.raises(DomainError, match="past a limit"):
        live.confirm("A", earlier)
    with pytest.raises(DomainError, match=r"exit price \$74.00 for 17-month is below"):
        live.review("A", 0, 20, 20, exit_price="74.00")
    assert live.auction.entries.count() == entries and len(firm.log("refused")) == 4
    assert live.bid("A", 0, 20, 20, exit_price="74.37").confirmation
    assert "$74.37" in firm.read(firm.viewer) and "74.37" not in firm.read(live.world.rival)
    with pytest.raises(DomainError, match="Only an administrator"):
        services.set_mandate(actor=Actor(firm.trader), seat=firm.seat)


def test_a_limit_gives_way_to_what_the_rules_force_and_says_so(make_world, travel):
    live = Live(make_world(eligibility=[60, 115]), travel)
    live.bid("A", 20, 10, 0)
    live.bid("B", 38, 5, 5)
    live.next_round()  # Only the first price fell, so A must keep its 10 of the second product.
    firm = Firm(live.world)
    firm.limit(most=4, lowest={"17-month": "80.00", "29-month": "80.00"})
    cautions = " ".join(live.review("A", 0, 10, 0, exit_price="75.00").cautions)
    assert "limit of 4 tranches: the auction’s rules hold you to 10 tranches" in cautions
    assert "$75.00 for 29-month is below" in cautions and "exit price $75.00 for 17-month" in cautions
    assert "No legal bid meets your company’s limit" in firm.read(firm.administrator)
    with pytest.raises(DomainError, match="It comes to 11 tranches"):
        live.review("A", 1, 10, 0, exit_price="75.00")


def test_a_lowest_price_above_the_opening_is_questioned_without_telling_an_unannounced_price(world):
    firm, (first, second, _) = Firm(world), [product.code for product in world.auction.products.all()]
    world.auction.products.update(max_starting_price=90, starting_price="81.37")
    firm.limit(lowest={first: "5000", second: "90"})
    page = firm.read(firm.administrator)
    assert f"{first}, $5,000.00: the clock starts at $90.00 or less" in page
    assert page.count("Check your lowest") == 1 and "81.37" not in page
    Auction.objects.update(prices_announced_at=clock.now())
    assert f"{second}, $90.00: the clock starts at $81.37" in firm.read(firm.administrator)


def test_a_limit_counts_retained_withdrawals_and_denied_switches(make_world, travel):
    live = kept_back(make_world, travel, text=edited("firstenergy-2008", proxy_bids="true"))
    firm = Firm(live.world)
    firm.limit(most=56)
    with pytest.raises(DomainError, match="57 tranches with 2 tranches retained from withdrawals and 2 tranches held"):
        live.review("A", 15, 15, 23)
    assert not live.review("A", 15, 15, 22, exit_price="73.00").cautions
    firm.limit(most=33)
    assert "hold you to 34 tranches" in live.review("A", 15, 15, 0, exit_price="73.00").cautions[0]
    plan = {"seat": firm.seat, "actor": live.actor("A")}
    with pytest.raises(DomainError, match="34 tranches with 4 tranches held beside it"):
        proxy.review(**plan, steps={"41-month": [SealedOffer(30, Decimal(60))]})
    firm.limit(most=1)
    assert proxy.review(**plan, steps={}).token  # A limit never keeps a plan from being ended.


def test_a_backup_bid_is_taken_unapproved_and_only_the_company_is_warned(live, firm):
    firm.limit(lowest={"17-month": "74.37"}, approval="every")
    call = {"actor": Actor(live.world.manager, via="backup"), "seat": firm.seat}
    terms = {"round_id": live.round.id, "offer": Bid(dict.fromkeys(live.products, 20))}
    with pytest.raises(DomainError, match="not one of this bidder's"):
        bids.review(**call, **terms, caller=firm.viewer)
    review = bids.review(**call, **terms, caller=firm.trader)
    bid = bids.confirm(**call, token=review.token)
    assert not review.cautions and "74.37" not in firm.record()
    assert f"Backup bid {bid.confirmation} was taken, and stands." in firm.read(firm.trader, "portal:floor")
    assert "limit" not in firm.read(live.world.manager, "console:backup-confirmation", confirmation=bid.confirmation)


def test_a_proxy_plan_meets_the_limits_and_is_approved_once(make_world, travel):
    live = Live(make_world(text=edited("firstenergy-2008", proxy_bids="true"), eligibility=[60, 115]), travel)
    firm, actor = Firm(live.world), live.actor("A")
    firm.limit(lowest={"17-month": "70.00"}, approval="giving-up")
    with pytest.raises(DomainError, match=r"proxy plan is past a limit. \$69.00"):
        proxy.review(seat=firm.seat, actor=actor, steps={"17-month": [SealedOffer(9, Decimal(69))]})
    review = proxy.review(seat=firm.seat, actor=actor, steps={"17-month": [SealedOffer(9, Decimal(70))]})
    firm.approve(firm.held(lambda: proxy.confirm(actor=actor, seat=firm.seat, token=review.token)))
    live.bid("B", 38, 39, 38)
    live.next_round()
    assert firm.seat.bids.get().content["tranches"]["17-month"] == 9
    firm.limit(most=5)
    assert "write the plan again" in firm.read(firm.trader)
    live.reach_deadline()
    assert firm.seat.bids.count() == 1
    assert "Your proxy plan’s bid was refused." in firm.read(firm.trader, "portal:floor")


def test_the_sealed_round_has_the_lowest_price_too(make_world, travel):
    live = one_product(make_world, travel)
    live.bid("A", 3)
    live.bid("B", 3)
    live.next_round()
    Firm(live.world).limit(most=1, lowest={live.products[0]: "74.50"})
    with pytest.raises(DomainError, match=r"\$74.49 for"):
        live.review("A", offer=[SealedOffer(5, Decimal("74.49"))])
    assert live.bid("A", offer=[SealedOffer(5, Decimal("74.50"))]).confirmation


def test_an_rfp_has_limits_approval_and_replacement(db, travel):
    rfp = Rfp(travel).open()
    firm = Firm(rfp)
    firm.limit(most=3, lowest={rfp.code: "66.13"}, approval="every")
    with pytest.raises(DomainError, match=r"4 tranches.*\$66.12"):
        rfp.review("A", (2, "66.12"), (2, "70.00"))
    waiting = firm.held(lambda: rfp.bid("A", (2, "68.00")))
    assert "the bid for the first window does not count yet" in firm.read(firm.viewer, "rfp:home")
    assert not firm.seat.sealed_bids.exists()
    assert firm.approve(waiting).entry.content["body"]["approved_by"].startswith("Tess Trader")
    firm.limit()
    rfp.traders["A"] = firm.trader
    rfp.bid("A", (1, "69.00"))
    assert "2 at $68.00 1 at $69.00" in firm.read(firm.administrator, "rfp:home")
    assert "66.1" not in firm.record()


def test_a_capacity_auction_has_limits_approval_and_replacement(db, travel):
    market = Market()
    market.resource("A", "Unit 1", 300)
    market.open()
    firm = Firm(market)
    firm.limit(most=Decimal("200.5"), lowest={market.year.code: "90.00"}, approval="every")
    with pytest.raises(DomainError, match=r"200.6 MW, and your company’s limit is 200.5 MW. \$89.99"):
        market.review("A", ("Unit 1", "200.6", "89.99"))
    waiting = firm.held(lambda: market.offer("A", ("Unit 1", "200.5", "90")))
    assert "does not count yet" in firm.read(firm.trader, "capacity:home")
    assert "200.5 MW, a value of" in waiting.sentences[0]
    assert firm.approve(waiting).total_mw == Decimal("200.5")
    market.traders["A"] = firm.trader
    firm.approve(firm.held(lambda: market.offer("A", ("Unit 1", "100", "95"))), firm.administrator)
    assert "was replaced" not in firm.read(firm.administrator, "capacity:home")  # Who approved its replacement.
    late = firm.held(lambda: market.offer("A", ("Unit 1", "50", "95")))
    market.close(travel)
    with pytest.raises(DomainError, match="does not count"):
        firm.approve(late, firm.administrator)
    assert "was not approved in time" in firm.read(firm.trader, "capacity:home")


def test_a_company_without_a_mandate_pays_no_query_for_one(live, firm):
    trader, review = Trader(live), live.review("A", 20, 20, 20)
    with statements_sent() as statements:
        live.confirm("A", review)
        trader.client.get(live.world.url("portal:floor"), headers={"X-Downtick-Refresh": "1"})
        firm.bid(live, firm.trader, 20, 20, 20)
    assert statements and not [each for each in statements if "authority_" in each or "logentry" in each]
