"""A bidder that is rejected or withdraws before the opening can keep its seat's row, but nothing comes with it."""

import pytest

from auction.services.changes import tell_bidders
from auction.services.trials import create_trial
from backbone import clock, jobs


@pytest.fixture
def unseated(world):
    now = clock.now()
    world.auction.seats.filter(code="B").update(initial_eligibility=0, removed_at=now, view_lost_at=now)
    return world.seats["B"]


def test_it_gets_no_mail_and_no_seat_in_a_trial(world, unseated, mailoutbox):
    tell_bidders(actor=world.actor, auction=world.auction, subject="Round 1 prices", text="$75.00")
    jobs.run_waiting()
    told = {address for mail in mailoutbox for address in mail.recipients()}
    assert world.bidder.email in told and world.rival.email not in told
    trial = create_trial(actor=world.actor, auction=world.auction, name="Trial", eligibility=5)
    assert trial.seats.exists() and not trial.seats.filter(company=unseated.company).exists()
