from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from applications.business_days import BusinessDays
from applications.selectors import package_problems
from applications.services import managing, reviewing, security
from backbone import clock
from backbone.errors import DomainError
from tests.applications.support import applicant, taking_applications
from tests.support.world import signed_in


@pytest.fixture
def world(make_world):
    return taking_applications(make_world, "atsi-frr")


def seller(world, sp, moodys=""):
    who = applicant(world)
    who.submit(1)
    who.fill(2)
    who.save(2, "ratings", {"sp": sp, "moodys": moodys})
    who.sign(2)
    return who


def assess(who, rating):
    reviewing.assess_credit(actor=who.utility, application=who.application, version=1, internal_rating=rating)


@pytest.mark.parametrize(
    ("sp", "moodys", "allowed"),
    [("BBB-", "Ba1", [1, 2, 3, 4]), ("BB+", "", [5, 6, 7]), ("NR", "NR", [1, 2, 3, 4, 5, 6, 7])],
)
def test_an_internal_rating_follows_the_better_agency(world, sp, moodys, allowed):
    who, taken = seller(world, sp, moodys), []
    for rating in range(9):
        try:
            assess(who, rating)
            taken.append(rating)
        except DomainError as error:
            assert f"from {allowed[0]} to {allowed[-1]}" in error.sentence
    assert taken == allowed


def test_a_letter_of_credit_runs_sixty_days_and_names_its_banks_rating(world):
    who, client = seller(world, "BB"), signed_in(world.bidder)
    assess(who, 5)
    issued = BusinessDays.of(world.auction).day_of(clock.now()) - timedelta(3)

    def errors(**changes):
        letter = {"kind": "letter-of-credit", "amount": "500,000", "issuer": "Fictional Bank", "issuer_rating": "A2"}
        letter |= {"issued_on": issued, "expires_on": issued + timedelta(60)}
        paper = SimpleUploadedFile("letter.pdf", b"%PDF-1.4")
        reply = client.post(world.url("applications:security"), letter | {"paper": paper} | changes)
        found = {} if reply.status_code == 302 else reply.context["form"].errors
        return {field: sentences for field, sentences in found.items() if field != "__all__"}

    assert "run 60 days" in errors(expires_on=issued + timedelta(59))["expires_on"][0]
    assert errors(issuer_rating="A3") == {"issuer_rating": ["The bank must be rated at least A, not A-."]}
    assert set(errors(issuer_rating="", issued_on="")) == {"issuer_rating", "issued_on"}
    assert set(errors(issued_on=issued + timedelta(4))) == {"issued_on"}
    assert errors() == {}
    who.confirm_security()
    assert package_problems(world.auction, world.bidder.company) == []
    assert "Fictional Bank (rated A)" in signed_in(world.utility).get(world.url("applications:credit")).text


def test_each_form_and_the_security_have_their_own_deadline(world, travel):
    who, now = seller(world, "BB"), clock.now()
    assess(who, 6)
    due = {f"{name}_due_at": now + timedelta(days) for name, days in {"part2": 1, "part1": 2, "security": 3}.items()}
    managing.set_calendar(actor=world.actor, auction=world.auction, part1_opens_at=now, **due)
    travel(hours=25)
    late = applicant(world, world.rival)
    late.submit(1)
    with pytest.raises(DomainError, match="Credit form was due by"):
        late.submit(2)
    travel(days=2)
    with pytest.raises(DomainError, match="Security was due by"):
        who.post(Decimal(500_000), kind="cash", paper=None)
    security.post(actor=world.actor, application=who.application, kind="cash", issuer="Bank", amount=Decimal(500_000))
    who.confirm_security()
    assert "posted late" in package_problems(world.auction, world.bidder.company)[0]
