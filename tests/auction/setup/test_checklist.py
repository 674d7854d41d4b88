"""From a new auction to one that takes applications, or to none."""

import pytest
from django.urls import reverse

from auction.models import Role
from auction.selectors.checklist import checklist
from auction.services import trials
from tests.applications.support import qualified
from tests.auction.setup.support import confirm, errors
from tests.support.people import mail_to
from tests.support.world import signed_in


def to_do_before_publishing(auction):
    auction.refresh_from_db()
    steps = checklist(auction)
    before = steps[: [step.text for step in steps].index("Publish the auction")]
    return [step for step in before if not step.done and not step.optional]


def test_following_the_checklist_lets_suppliers_apply(make_world):
    world = make_world("aep-ohio", eligibility=(), published=False)
    auction, manager = world.auction, signed_in(world.manager)
    officer = auction.appointments.get(role=Role.UTILITY)
    auction.appointments.filter(pk=officer.pk).delete()
    start, delivery, criteria, utility, calendar = to_do_before_publishing(auction)
    assert (utility.text, calendar.text) == ("Appoint the utility's officer", "Set the calendar of applications")
    assert "12-month energy on Jun 1, 2014" in delivery.detail

    confirm(manager, start.url, starts_at="2127-01-12 09:30")
    assert "in the year 27" in errors(confirm(manager, delivery.url, delivery_start="0027-06-01"))["delivery_start"]
    confirm(manager, delivery.url, delivery_start="2127-06-01", delivery_end="2128-05-31")
    confirm(manager, criteria.url, cut_criteria="Thin supply")
    officer.save()
    opens, due = {f"part{part}_opens_at": "2020-01-06 09:00" for part in (1, 2)}, "2126-12-0{} 12:00"
    manager.post(calendar.url, opens | {f"part{part}_due_at": due.format(part) for part in (1, 2)})
    assert to_do_before_publishing(auction) == []
    confirm(manager, world.url("auction:publish"))
    assert qualified(world).application.qualified_at


@pytest.mark.parametrize("published", [False, True])
def test_only_an_unpublished_auction_is_discarded_with_its_record_kept(make_world, published):
    world = make_world(published=published)
    trial = trials.create_trial(actor=world.actor, auction=world.auction, name="Dry run")
    manager, entries = signed_in(world.manager), world.auction.entries.count()
    response = confirm(manager, world.url("auction:discard"))
    if published:
        assert "cannot be discarded" in response.text and world.auction.entries.count() == entries
        return
    home = manager.get(response.url).context
    assert (home["places"], set(home["discarded"])) == ([], {world.auction, trial})
    assert "Test Auction" not in signed_in(world.bidder).get(reverse("auction:home")).text
    assert "will not be held" in mail_to(world.bidder.email)[0].body
    assert world.auction.entries.count() > entries and manager.get(world.url("auction:setup")).status_code == 200
