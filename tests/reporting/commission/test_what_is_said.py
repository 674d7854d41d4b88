"""After the close, each role reads what was found and decided, and no more."""

from datetime import UTC, date, datetime

import pytest

from accounts.actors import Actor
from applications.models import Application, Filing, Version
from backbone import clock
from backbone.formatting import day
from reporting.commission import selectors
from reporting.commission.report import papers
from reporting.commission.review import services
from tests.bidding.api.support import Program
from tests.bidding.console.support import Desk, Fields, text
from tests.reporting.commission.support import accept, closed, pdf_text, report
from tests.reporting.public.support import sent_mail
from tests.support.live import Live
from tests.support.rulebooks import edited
from tests.support.world import signed_in


def read(world, user, route):
    return text(signed_in(user).get(world.url(route)))


def agreement_mail():
    return sorted(each.to[0] for each in sent_mail() if "agreement is ready" in each.subject)


def test_after_a_rejection_nothing_says_that_a_bidder_won(travel):
    world = closed("firstenergy", travel)
    accept(world, False)
    shown = read(world, world.bidder, "portal:floor")
    assert "The auction has closed The commission rejected the result" in shown and "You won" not in shown
    assert Program(world).get().json()["auction"]["decision"] == "rejected"
    assert "No award stands" in read(world, world.commission, "commission:dashboard")
    assert "No award stands" in read(world, world.utility, "commission:utility")
    assert not agreement_mail() and "agreements are ready" not in read(world, world.manager, "commission:review")


def test_a_deemed_acceptance_is_called_that_everywhere(travel):
    world = closed("aep-ohio", travel)
    travel(to=selectors.window_end(world.auction))
    services.release(actor=Actor(world.decider), auction=world.auction)
    pages = {
        world.bidder: ["portal:floor"],
        world.utility: ["commission:notice", "commission:utility"],
        world.commission: ["commission:review", "commission:dashboard"],
        None: ["public:results"],
    }
    for user, routes in pages.items():
        for route in routes:
            shown = read(world, user, route).lower()
            assert shown.count("accepted") == shown.count("deemed accepted") > 0, route
    for paper in (papers.report_pdf, papers.public_pdf):
        assert "Deemed accepted" in pdf_text(paper(world.auction))


def test_decide_offers_only_what_is_open(travel):
    world = closed("aes-ohio", travel)
    assert "Reject the result" in read(world, world.decider, "commission:decide")
    travel(to=selectors.window_end(world.auction))
    shown = read(world, world.decider, "commission:decide")
    assert "Accept the result" in shown and "Reject" not in shown


@pytest.mark.parametrize("reports", [True, False])
def test_the_mail_about_agreements_goes_once_when_the_auction_is_found_valid(travel, reports):
    world = closed("firstenergy", travel)
    report(world, "invalid", "A leak")
    assert not agreement_mail()
    assert "agreements are ready When the manager reports" in read(world, world.manager, "commission:review")
    winners = sorted([world.bidder.email, world.rival.email])
    if reports:
        report(world)
        report(world, "breached", "A late bid")
        assert agreement_mail() == winners
    accept(world)
    assert agreement_mail() == ([] if reports else winners)
    assert f"agreements are ready {clock.now().astimezone(world.auction.zone):%b}" in read(
        world, world.manager, "commission:review"
    )


@pytest.mark.parametrize(("rules", "days", "due"), [("firstenergy-2008", 2, 6), ("firstenergy", 3, 6)])
def test_mail_that_waited_past_the_deadline_leaves_a_business_day_to_sign(travel, rules, days, due):
    travel(to=datetime(2031, 3, 3, 15, tzinfo=UTC))  # A Monday: they sign by the 4th and by the 6th.
    world = closed(rules, travel)
    travel(days=days)
    report(world)
    assert {each.sign_by for each in world.auction.agreements.all()} == {date(2031, 3, due)}
    bodies = [each.body for each in sent_mail() if "agreement is ready" in each.subject]
    assert len(bodies) == 2 and all(f"by {day(date(2031, 3, due))}" in body for body in bodies)


def test_agreements_mailed_as_they_were_drawn_up_are_not_mailed_again(travel):
    world = closed("aep-ohio", travel)
    accept(world)
    assert len(agreement_mail()) == 2
    assert "agreements are ready When" not in read(world, world.manager, "commission:review")


def test_findings_open_as_they_were_sent_and_replaced_ones_stay_visible(travel):
    world = closed("firstenergy", travel)
    sanction = "Bar Bramble Energy for a year"
    services.send_report(
        actor=world.actor, auction=world.auction, conduct="breached", competitive=False, remarks=sanction
    )
    desk = Desk(world)
    page = desk.get("commission:send-report")
    assert Fields(page).values.items() >= {"conduct": "breached", "competitive": "no", "remarks": sanction}.items()
    assert desk.submit(page, "", {"conduct": "kept", "competitive": "yes", "remarks": ""}).status_code == 302
    standing, _, replaced = read(world, world.commission, "commission:review").partition("Replaced: sent")
    assert sanction in replaced and sanction not in standing
    assert sanction in pdf_text(papers.report_pdf(world.auction)).partition("Replaced findings")[2]


def offer(world, code, highest, lowest):
    application = Application.objects.create(
        started_at=clock.now(), auction=world.auction, company=world.traders[code].company
    )
    Version.objects.create(
        filing=Filing.objects.create(application=application, part=2),
        number=1,
        answers={"offer": {"max": highest, "min": lowest}},
        transcript=[],
        signed_by=world.traders[code],
        signed_at=clock.now(),
    )


@pytest.mark.parametrize("told", [True, False])
def test_the_utility_gets_anonymous_totals_and_the_price_at_the_close(make_world, travel, told):
    keys = {} if told else {"utility_sees_offer_totals": "false", "utility_sees_closing_price": "false"}
    world = make_world(text=edited("aep-ohio", **keys), eligibility=[9, 7])
    live = Live(world, travel)
    offer(world, "A", 9, 4)
    assert ("1, too few for an anonymous total" in read(world, world.utility, "commission:utility")) == told
    offer(world, "B", 7, 2)
    live.bid("A", 5)
    live.bid("B", 3)
    assert "Clearing price" not in read(world, world.utility, "commission:utility")
    live.next_round()
    shown = read(world, world.utility, "commission:utility")
    assert ("maximum starting price 16 tranches Offered at the minimum starting price 6 tranches" in shown) == told
    assert ("$75.00 /MWh, not yet final" in shown) == told
    assert ("Sent a Part 2 Acorn Power, Bramble Energy" in shown) == told and shown.count("Acorn") == told


def test_totals_wait_for_the_list_of_registered_bidders(make_world):
    world = make_world("aep-ohio", eligibility=[9, 7])
    assert "Total initial eligibility" not in read(world, world.utility, "commission:utility")
    roster = world.auction.rosters.create(part=2, sent_at=clock.now())
    roster.companies.set([world.bidder.company, world.rival.company])
    assert "Total initial eligibility 16 tranches" in read(world, world.utility, "commission:utility")
    world.seat("C", 3)
    assert "Total initial eligibility" not in read(world, world.utility, "commission:utility")
