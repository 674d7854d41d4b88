import pytest

from accounts.actors import Actor
from applications.selectors import package_problems
from applications.selectors.basics import applications_of
from applications.selectors.standing import status_of
from auction import rulebook
from auction.services import lifecycle
from downtick.demo.applications import STAGES, qualify, stage
from tests.applications.support import taking_applications
from tests.support.world import make_supplier, signed_in

MOST = {"aep-ohio": 20, "aes-ohio": 32, "firstenergy": 40, "firstenergy-2008": 115, "atsi-frr": 0, "ohio-pipp": 20}


@pytest.mark.parametrize("name", rulebook.builtin_names())
def test_a_bidder_gets_its_seat_through_a_real_application(make_world, name):
    world = taking_applications(make_world, name)
    people = {"manager": world.actor, "utility": Actor(world.utility), "trader": Actor(world.bidder)}
    seat = qualify(world.auction, **people, tranches=500, code="A")
    seat.refresh_from_db()
    assert (seat.code, seat.initial_eligibility, seat.certification_due) == ("A", MOST[name], False)
    if name == "atsi-frr":
        assert package_problems(world.auction, seat.company) == []
    lifecycle.mark_open(actor=world.actor, auction=world.auction, terms={})
    assert world.auction.status == "live"


@pytest.mark.parametrize("name", ["firstenergy-2008", "atsi-frr"])
def test_every_state_is_staged_and_its_pages_open(make_world, name):
    world = taking_applications(make_world, name)
    traders = [make_supplier(f"Staged {number}") for number in range(len(STAGES))]
    stage(world.auction, manager=world.actor, utility=Actor(world.utility), traders=[Actor(each) for each in traders])
    manager, states = signed_in(world.manager), set()
    for application, trader in zip(applications_of(world.auction), traders, strict=True):
        status = status_of(application)[0]
        states |= {status, *(filing.state for filing in application.filings.all())}
        assert status in signed_in(trader).get(world.url("applications:mine")).text
        assert status in manager.get(world.url("applications:review", application_id=application.id)).text
    assert states >= {"draft", "submitted", "deficient", "accepted", "Registered", "Rejected"}
