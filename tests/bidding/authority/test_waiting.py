"""What becomes of a bid while it awaits approval, and what officials can learn of it."""

from decimal import Decimal

import pytest

from accounts.actors import Actor
from auction import feeds
from auction.access import viewer_or_404
from auction.models import Role
from auction.services.people import seat_bidder
from backbone.errors import DomainError
from bidding.authority import services
from bidding.proxy import services as proxy
from bidding.services import bids
from clearing.model import Bid, SealedOffer
from tests.bidding.api.support import Program
from tests.bidding.authority.support import Firm
from tests.bidding.capacity.support import Kind, Market
from tests.bidding.rfp.support import Rfp
from tests.support.live import Live
from tests.support.rulebooks import edited
from tests.support.world import World, signed_in


def versions(world, person):
    viewer = viewer_or_404(person, world.auction.id, *Role)
    assert feeds.pulse(viewer)["version"] == feeds.version_of(viewer)
    return feeds.version_of(viewer)


def test_the_staffs_version_says_nothing_of_limits_or_waiting_bids(live, firm):
    world = live.world
    managers, own = versions(world, world.manager), versions(world, firm.trader)
    firm.limit(lowest={"17-month": "74.37"}, approval="every")
    waiting = firm.held(lambda: live.bid("A", 0, 20, 20, exit_price="74.50"))
    services.turn_down(actor=Actor(firm.trader), waiting=waiting)
    assert (versions(world, world.manager), versions(world, firm.trader)) == (managers, own + 3)
    call = {"actor": Actor(world.manager, via="backup"), "seat": firm.seat}
    review = bids.review(
        **call, round_id=live.round.id, offer=Bid(dict.fromkeys(live.products, 20)), caller=firm.trader
    )
    bids.confirm(**call, token=review.token)
    assert firm.log("past-limit") and versions(world, world.manager) == managers + 1  # As for any bid.


def test_whoever_loses_a_waiting_bid_to_a_colleagues_is_told(live, firm):
    firm.limit(approval="giving-up")
    live.bid("A", 20, 20, 20)
    firm.held(lambda: live.bid("A", 15, 20, 20, exit_price="74.20"))
    page = firm.read(firm.administrator, "portal:floor")
    assert "Your earlier bid stands" in page and "Your bid is confirmed" not in page
    assert "by Acorn Power Trader that awaits approval" in live.review("A", 20, 20, 20).cautions[0]
    firm.bid(live, firm.trader, 20, 20, 20)
    page = firm.read(firm.administrator, "portal:floor")
    assert "Tess Trader replaced your bid for round 2 before it was approved" in page
    assert "Yours had 17-month: 15 at $73.88; 5 withdrawn at $74.20" in page and "has 17-month: 20 at" in page


def test_a_waiting_bid_shows_in_the_companys_other_auctions(live, firm):
    other, later, client = World(eligibility=()), World(eligibility=()), signed_in(firm.trader)
    seat_bidder(actor=other.actor, auction=other.auction, company=firm.seat.company, eligibility=5)
    firm.limit(approval="every")
    managers, own = versions(other, other.manager), versions(other, firm.trader)
    waiting = firm.held(lambda: live.bid("A", 20, 20, 20))
    assert (versions(other, other.manager), versions(other, firm.trader)) == (managers, own + 1)
    seat_bidder(actor=later.actor, auction=later.auction, company=firm.seat.company, eligibility=5)
    for url in (other.url("auction:rules"), other.url("portal:floor"), later.url("portal:floor")):
        assert f"entered it in {live.auction}" in client.get(url).text

    def refreshed(held):
        headers = {"X-Downtick-Refresh": "1", "X-Downtick-Regions": f"authority={held['digest']}"}
        return client.get(other.url("portal:floor"), headers=headers).json()["regions"].get("authority")

    banner = refreshed({"digest": ""})
    assert live.round.ends_at.isoformat() in banner["html"] and "data-live-poll" in banner["html"]
    assert refreshed(banner) is None
    live.reach_deadline()  # An extension moves the time.
    banner = refreshed(banner)
    assert live.round.ends_at.isoformat() in banner["html"]
    firm.approve(waiting)
    assert "approval" not in refreshed(banner)["html"]


def test_a_waiting_bid_can_be_confirmed_once_approvals_end(live, firm):
    firm.limit(approval="every")
    waiting = firm.held(lambda: live.bid("A", 20, 20, 20))
    firm.limit()
    assert "Confirm it" in firm.read(firm.administrator, "authority:waiting", waiting_id=waiting.id)
    bid = firm.approve(waiting, firm.administrator)
    page = firm.read(firm.trader, "authority:waiting", waiting_id=waiting.id)
    assert f"no longer needed approval, and it was confirmed as {bid.confirmation}" in page and "not count" not in page
    assert "approved_by" not in firm.record()


@pytest.mark.parametrize("is_declined", [True, False])
def test_a_programs_repeats_put_no_unapproved_bid_on_the_record(live, firm, is_declined):
    live.bid("A", 20, 20, 20)
    firm.limit(approval="every")
    program = Program(live.world)
    leaving = {"17-month": {"tranches": 20, "exit_price": "74.37"}}
    review = program.review(bid={"tranches": {"29-month": 20, "41-month": 20}, "withdraw": leaving})
    assert program.confirm(review).json()["rule"] == "awaits-approval"
    if is_declined:
        services.turn_down(actor=Actor(firm.trader), waiting=firm.seat.waiting_bids.get())
    live.reach("calculating")
    assert program.confirm(review).json()["rule"] == ("not-waiting" if is_declined else "too-late")
    assert "74.37" not in firm.record()


def test_an_approval_in_an_extension_replaces_the_proxys_bid(make_world, travel):
    live = Live(make_world(text=edited("firstenergy-2008", proxy_bids="true"), eligibility=[60, 115]), travel)
    firm, actor = Firm(live.world), live.actor("A")
    review = proxy.review(seat=firm.seat, actor=actor, steps={"17-month": [SealedOffer(9, Decimal(70))]})
    proxy.confirm(actor=actor, seat=firm.seat, token=review.token)
    firm.limit(approval="every")
    waiting = firm.held(lambda: live.bid("A", 20, 20, 20))
    live.reach_deadline()
    assert [bid.via for bid in firm.seat.bids.all()] == ["proxy"]
    assert firm.approve(waiting) == firm.seat.bids.order_by("order").last()


def test_two_revisions_of_one_year_can_wait_together(db, travel):
    market, names = Market(), ("Turbine", "Engine")
    for name in names:
        market.resource("A", name, 100, Kind.PLANNED)
    market.open()
    market.offer("A", *((name, "100", "241") for name in names))
    market.close(travel)
    firm = Firm(market)
    firm.limit(approval="every")
    rulings = {name: market.rule(name, "revise", "200") for name in names}
    both = [
        firm.held(lambda name=name: market.offer("A", (name, "100", "199"), revises=rulings[name])) for name in names
    ]
    assert [firm.approve(each).number for each in both] == [2, 3]


def test_an_rfps_limit_counts_what_the_first_window_won(db, travel):
    rfp = Rfp(travel).first_window().open()
    Firm(rfp).limit(most=3)
    with pytest.raises(DomainError, match="4 tranches with 2 tranches already won, and your company’s limit is 3"):
        rfp.review("A", (2, "73.00"))
    assert rfp.bid("A", (1, "73.00")).confirmation


def rings_on_messages(world):
    return 'data-alarm="unbid"' in signed_in(world.bidder).get(world.url("auction:messages")).text


def test_the_alarm_is_set_on_pages_without_a_status_bar(live, travel):
    rfp, market = Rfp(travel), Market()
    market.resource("A", "Unit 1", 300)
    assert not rings_on_messages(rfp) and not rings_on_messages(market)
    rfp.open()
    market.open()
    worlds = (live.world, rfp, market)
    assert all(map(rings_on_messages, worlds))
    live.bid("A", 20, 20, 20)
    rfp.bid("A", (1, "68.00"))
    market.offer("A", ("Unit 1", "100", "95"))
    assert not any(map(rings_on_messages, worlds))
