from datetime import timedelta
from functools import partial

import pytest
from django.urls import reverse

from accounts.actors import Actor
from accounts.services import companies
from backbone import jobs
from backbone.errors import DomainError
from bidding.authority import services
from bidding.services import rounds
from documents.record.verifier import verify
from reporting.commission.evidence.archive import build_record
from tests.bidding.api.support import Program
from tests.bidding.portal.support import Trader, words
from tests.bidding.test_races import together
from tests.support.people import mail_to
from tests.support.world import signed_in

LOUD = "Awaiting approval: the bid for round 2 does not count yet."


def test_a_bid_counts_only_once_a_second_person_approves_it(live, firm):
    firm.limit(approval="every")
    trader = Trader(live)
    review = trader.enter(20, 20, 20)
    assert "does not count until a colleague approves it" in words(review)
    page = trader.confirm(review)
    assert LOUD in words(page) and "Who can approve it: Tess Trader." in words(page)
    waiting = firm.seat.waiting_bids.get()
    assert not live.round.bids.exists() and "awaits approval" in mail_to(firm.trader.email)[-1].subject
    for route in ("portal:floor", "portal:history", "auction:rules", "auction:messages"):
        assert LOUD in firm.read(firm.viewer, route)
    home = signed_in(firm.trader).get(reverse("auction:home")).text
    assert LOUD in home and f'data-countdown="{live.round.ends_at.isoformat()}"' in home
    assert LOUD not in firm.read(live.world.rival, "portal:floor")
    for person, refusal in ((firm.administrator, "a colleague must approve"), (firm.viewer, "You are a viewer")):
        with pytest.raises(DomainError, match=refusal):
            firm.approve(waiting, person)

    bid = firm.approve(waiting)
    assert firm.approve(waiting) == bid == live.round.bids.get()
    entry = bid.entry.content
    assert (entry["actor"], entry["body"]["approved_by"]) == (Actor(firm.administrator).label, Actor(firm.trader).label)
    assert LOUD not in firm.read(firm.viewer, "portal:floor")
    verify(build_record(live.auction, actor=live.world.actor))


def test_the_api_gives_no_receipt_until_the_approval(live, firm):
    firm.limit(approval="every")
    program = Program(live.world)
    review = program.review(bid={"tranches": dict.fromkeys(live.products, 20)})
    for _ in range(2):
        reply = program.confirm(review)
        assert (reply.status_code, reply.json()["rule"]) == (409, "awaits-approval")
    bid = firm.approve(firm.seat.waiting_bids.get())
    assert program.confirm(review).json()["confirmation"] == bid.confirmation and bid.via == "api"


def test_only_a_bid_that_gives_up_eligibility_may_need_approval(live, firm):
    firm.limit(approval="giving-up")
    ask = partial(firm.held, lambda: live.bid("A", 15, 20, 20, exit_price="74.20"))
    replaced = ask()
    standing = live.bid("A", 20, 20, 20)
    with pytest.raises(DomainError):
        firm.approve(replaced)
    declined = ask()
    services.turn_down(actor=Actor(firm.trader), waiting=declined)
    with pytest.raises(DomainError, match="it was declined by Tess Trader"):
        firm.approve(declined)
    assert "Tess Trader declined your bid for round 2" in firm.read(firm.administrator, "portal:floor")
    late = ask()
    assert f"meant to replace {standing.confirmation}" in firm.read(
        firm.trader, "authority:waiting", waiting_id=late.id
    )
    round_ = live.round
    live.reach("calculating")
    with pytest.raises(DomainError, match="It does not count"):
        firm.approve(late)
    assert list(round_.bids.all()) == [standing]
    assert "was not approved in time" in firm.read(firm.viewer, "portal:floor")


def test_approval_needs_two_people_who_may_bid(live):
    with pytest.raises(DomainError, match="needs two people"):
        services.set_mandate(actor=live.actor("A"), seat=live.world.seats["A"], approval="every")


def test_losing_the_only_approver_is_said_beforehand_and_in_the_review(live, firm):
    firm.limit(approval="every")
    firm.held(lambda: firm.bid(live, firm.trader, 20, 20, 20))
    company = firm.seat.company
    waits, alone = companies.effects_of_leaving(company, firm.trader)
    assert "Tess Trader entered in Test Auction can still be approved" in waits and "Nobody would be left" in alone
    assert not companies.effects_of_leaving(company, firm.viewer)
    companies.change_access(actor=live.actor("A"), company=company, person=firm.trader, access="viewer")
    assert "nobody can approve" in live.review("A", 20, 20, 20).cautions[-1]


def test_a_replaced_bid_is_shown_to_its_author_until_dismissed(live, firm):
    trader = Trader(live, firm.trader)
    trader.bid(20, 20, 20)
    trader.bid(20, 20, 20)
    assert "was replaced" not in words(trader.get())
    program = Program(live.world)
    review = program.review(bid={"tranches": dict(zip(live.products, (19, 21, 20), strict=True))})
    assert review.json()["replaces_by"] == "Tess Trader"
    program.confirm(review)
    live.next_round()
    page = words(trader.get())
    assert "Your bid was replaced. An API token of Acorn Power Trader replaced the bid for round 2" in page
    assert (
        "17-month 20 at $73.88 19 at $73.88 29-month 20 at $73.88 21 at $73.88 41-month 20 at $73.88 The same" in page
    )
    assert "was replaced" not in firm.read(firm.viewer, "portal:floor")
    trader.client.post(live.world.url("authority:dismiss"), {"warning": firm.seat.bids.get(via="api").id})
    assert "was replaced" not in words(trader.get())


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("lead", [5, 0.02, -0.001])
def test_an_approval_that_races_the_deadline_is_counted_or_refused(live, firm, travel, lead):
    live.bid("A", 20, 20, 20)
    live.bid("B", 38, 39, 38)
    firm.limit(approval="every")
    waiting, round_ = firm.held(lambda: live.bid("A", 15, 20, 20, exit_price="74.20")), live.round
    travel(to=round_.ends_at - timedelta(seconds=lead))

    def close():
        if lead > 0:  # Otherwise the clock would go back, and take a late arrival's stamp with it.
            travel(to=round_.ends_at + timedelta(milliseconds=1))
        rounds.settle(live.auction)
        jobs.run_waiting()

    outcome, _ = together(lambda: firm.approve(waiting), close)
    live.reach("reporting")
    waiting.refresh_from_db()
    seen = (waiting.state, round_.bids.filter(pk=waiting.pk).exists(), "approved_by" in firm.record())
    eligibility = round_.standings.get(seat=firm.seat).position.eligibility
    refused = isinstance(outcome, DomainError)
    assert (*seen, eligibility) == (("waiting", False, False, 60) if refused else ("approved", True, True, 55))
    assert refused or lead > 0
