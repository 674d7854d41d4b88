"""Credit review, the ledger, registration and the lists."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.actors import Actor
from applications.models import Instrument
from applications.selectors import credit_profile, held_instruments, package_problems
from applications.selectors.readiness import blocks_acceptance
from applications.selectors.security import requirement
from applications.services import managing, proposals, reviewing, security
from auction.services import lifecycle
from backbone import clock
from backbone.errors import DomainError
from downtick.demo.applications import sample_paper
from tests.applications.support import (
    applicant,
    eligibility,
    qualified,
    rated,
    registered,
    send_deficiency,
    taking_applications,
)
from tests.support.world import signed_in


@pytest.fixture
def world(make_world):
    return taking_applications(make_world)


def accept(world, who, part, version=1):
    reviewing.accept(actor=world.actor, application=who.application, part=part, version=version)


def test_qualifying_waits_for_the_utility_and_a_new_rating_needs_a_new_assessment(world):
    who = applicant(world)
    who.submit(1)
    with pytest.raises(DomainError, match="Only the utility"):
        reviewing.assess_credit(actor=world.actor, application=who.application, version=1)
    reviewing.assess_credit(actor=who.utility, application=who.application, version=1)
    who.save(1, "ratings", rated("B"))
    who.sign(1)
    with pytest.raises(DomainError, match="not yet assessed"):
        accept(world, who, 1, version=2)
    who.accept(1)
    assert "Your credit cap is 5 tranches" in who.application.notices.first().body


def test_the_2008_fee_comes_before_qualification_and_certifying_again_after_registration(make_world):
    world = taking_applications(make_world, "firstenergy-2008")
    who = applicant(world)
    who.submit(1)
    reviewing.assess_credit(actor=who.utility, application=who.application, version=1)
    with pytest.raises(DomainError, match=r"fee of \$2,500.00"):
        accept(world, who, 1)
    who.accept(1)
    who.submit(2, 20)
    who.accept(2)
    assert credit_profile(world.auction, world.bidder.company).fee_paid == 2500
    assert world.auction.seats.get().certification_due
    response = signed_in(world.bidder).post(
        world.url("applications:certify") + "?next=https://example.com/", {"signed_name": "A. Trader"}
    )
    assert response.url == world.url("auction:overview")
    assert not world.auction.seats.get().certification_due


def test_too_little_security_or_too_early_an_expiry_blocks_registration(world):
    who = qualified(world)
    who.fill(2, 10)
    through = requirement(who.application, 10).valid_through
    who.post(Decimal("4999999.99"), expires_on=through)
    who.post(Decimal(1), expires_on=through - timedelta(days=1))
    with pytest.raises(DomainError, match=r"\$0.01 short of the \$5,000,000.00 due.*must run through"):
        who.sign(2)
    cent = who.post(Decimal("0.01"))
    who.sign(2)
    with pytest.raises(DomainError, match="the manager has not confirmed it"):
        accept(world, who, 2)
    security.confirm(actor=world.actor, instrument=cent, redacted=sample_paper("Redacted"))
    with pytest.raises(DomainError, match="the utility has not approved its form"):
        accept(world, who, 2)
    security.review_form(actor=who.utility, instrument=cent, approved=False, note="Unsigned.")
    with pytest.raises(DomainError, match=r"\$0.01 short"):
        who.accept(2)
    who.post(Decimal("0.01"))
    who.accept(2)
    assert eligibility(world, world.bidder) == 10


def test_the_ledger_refuses_a_repeat_and_a_kind_that_the_rulebook_does_not_take(world):
    who = qualified(world)
    who.post(Decimal(5), reference="1")
    with pytest.raises(DomainError, match="already has this one"):
        who.post(Decimal(5), reference="1")
    with pytest.raises(DomainError, match="does not take that kind"):
        who.post(Decimal(5), kind="cash")


def test_a_guarantor_must_commit_for_each_tranche(world):
    who = qualified(world, guarantor={"relies": "yes", "name": "Parent Holdings", "address": "Nowhere"})
    # Twelve months require $600,000 a tranche, of which the letter of credit covers $500,000.
    with pytest.raises(DomainError, match=r"intent to guarantee is \$300,000.00 short"):
        who.submit(2, 3)
    who.post(Decimal(300_000), kind="guaranty", issuer="Parent Holdings")
    who.sign(2)
    who.confirm_security()
    assert blocks_acceptance(who.application, 2) == []


def test_the_utility_sees_an_instrument_without_name_or_amount(world):
    who = qualified(world)
    who.submit(2, 13)
    letter = who.application.instruments.get()
    with pytest.raises(DomainError, match="nothing blacked out"):
        security.confirm(actor=world.actor, instrument=letter, redacted=sample_paper("Letter of credit"))
    security.confirm(actor=world.actor, instrument=letter, redacted=sample_paper("Acorn 6,500,000"))
    utility = signed_in(world.utility)
    desk = utility.get(world.url("applications:credit")).text
    form = utility.get(world.url("applications:review-form", instrument_id=letter.id)).text
    credit = utility.get(world.url("applications:assess", application_id=who.application.id)).text
    assert "6,500,000" not in desk + form + credit and "Indicative offer" not in credit
    assert "Acorn" not in desk.partition("<h2>Instruments")[2] + form
    assert utility.get(world.url("applications:paper", paper_id=letter.paper_id)).status_code == 404
    copy = utility.get(world.url("applications:paper", paper_id=letter.redacted_id))
    assert copy["Content-Disposition"] == 'attachment; filename="instrument.pdf"'


def test_a_decided_change_reaches_everyone_without_the_name(world):
    who, _ = applicant(world), applicant(world, world.rival)
    proposal = proposals.propose(actor=who.trader, application=who.application, text="Let ACORN POWER draw by email.")
    rival = signed_in(world.rival)
    assert "by email" not in rival.get(world.url("applications:changes")).text
    with pytest.raises(DomainError, match="names the applicant"):
        proposals.decide(actor=who.utility, proposal=proposal, accepted=True, published_text=proposal.text)
    proposals.decide(actor=who.utility, proposal=proposal, accepted=True, published_text="Draws may come by email.")
    for route in ("applications:changes", "applications:mine"):
        page = rival.get(world.url(route)).text
        assert "Draws may come by email." in page and "acorn" not in page.lower()


def test_a_list_goes_only_to_those_on_it_and_those_whom_the_rulebook_names(world):
    registered(world, tranches=13)
    qualified(world, world.rival)
    applicant(world, world.outsider)

    def sees(user, text, route="applications:mine"):
        return text in signed_in(user).get(world.url(route)).text

    assert not sees(world.rival, "Acorn Power")
    managing.send_list(actor=world.actor, auction=world.auction, part=1)
    managing.send_list(actor=world.actor, auction=world.auction, part=2)
    assert sees(world.rival, "Acorn Power") and not sees(world.outsider, "Acorn Power")
    total = "Total initial eligibility: <strong>13"
    assert sees(world.bidder, total) and sees(world.utility, total, "applications:credit")
    assert not sees(world.rival, total)


def test_rejection_takes_the_seat_and_leaves_the_security_to_be_settled_once(world):
    who = registered(world)
    reviewing.reject(actor=world.actor, application=who.application, reason="Undisclosed agreement")
    assert not world.auction.seats.exists()
    reviewing.reinstate(actor=world.actor, application=who.application, reason="A mistake")
    accept(world, who, 2)
    assert eligibility(world, world.bidder) == 10
    letter = held_instruments(world.auction).get()
    security.settle(actor=Actor(world.utility), instrument=letter, outcome="returned")
    with pytest.raises(DomainError, match="not held"):
        security.settle(actor=Actor(world.utility), instrument=letter, outcome="forfeited", reason="Late")
    assert Instrument.objects.get().status == "returned"


def test_a_capacity_seller_completes_its_package_while_the_window_is_open(make_world, travel):
    world = taking_applications(make_world, "atsi-frr")
    lifecycle.mark_open(actor=world.actor, auction=world.auction, terms={})
    travel(days=30)
    who = applicant(world)

    def problems(at=None):
        return " ".join(package_problems(world.auction, world.bidder.company, at))

    assert problems() == "The attestation has not been submitted. The credit form has not been submitted."
    who.submit(1)
    assert eligibility(world, world.bidder) == 0
    who.submit(2)
    assert problems() == "The utility has not yet assessed the seller's credit."
    with pytest.raises(DomainError, match="from 1 to 4"):
        reviewing.assess_credit(actor=who.utility, application=who.application, version=1, internal_rating=8)
    reviewing.assess_credit(actor=who.utility, application=who.application, version=1, internal_rating=4)
    assert problems() == ""
    who.save(2, "ratings", {"sp": "BB+", "moodys": ""})
    who.sign(2)
    reviewing.assess_credit(actor=who.utility, application=who.application, version=2, internal_rating=5)
    assert "$500,000.00 short" in problems()
    close = clock.now()
    who.post(Decimal(500_000), kind="cash", paper=None)
    who.confirm_security()
    assert problems() == ""
    assert "posted late" in problems(close)
    send_deficiency(world, who, 1, details="Name the resources.")
    assert problems() == "The attestation has a deficiency that has not been cured."


def test_the_managers_pages_take_no_more_queries_for_more_applicants(world):
    manager = signed_in(world.manager)

    def queries():
        with CaptureQueriesContext(connection) as captured:
            for route in ("queue", "ledger", "associations", "eligibility"):
                assert manager.get(world.url(f"applications:{route}")).status_code == 200
        return len(captured)

    registered(world)
    queries()
    one = queries()
    registered(world, world.rival)
    assert queries() == one
