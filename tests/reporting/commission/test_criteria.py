import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from applications.models import Application, Filing, Version
from auction.selectors.checklist import checklist
from backbone import clock
from reporting.commission.criteria import State, checks
from tests.auction.setup.support import confirm
from tests.support.live import Live
from tests.support.world import signed_in

MET, NOT_MET, OPEN, JUDGEMENT = State


def states(world):
    world.auction.refresh_from_db()
    return [check.state for check in checks(world.auction)]


def test_the_statutes_criteria_follow_the_bidding(make_world, travel):
    world = make_world(products=1, eligibility=[10] * 5)
    world.auction.products.update(target=20)
    live = Live(world, travel)
    assert states(world) == [OPEN, OPEN, OPEN]
    for code, tranches in zip("EABCDE", (9, 10, 5, 5, 1, 0), strict=True):
        live.bid(code, tranches)
    live.next_round()
    assert states(world) == [MET, MET, JUDGEMENT]
    with CaptureQueriesContext(connection) as queries:
        oversubscribed, bidders, outside = checks(world.auction)
    assert len(queries) == 4
    assert "21 bid for a target of 20 in round 1" in oversubscribed.evidence[0]
    assert bidders.evidence[0].startswith("4 of 5 registered")
    assert "11 tranches, 55.0% of 20" in outside.evidence[1]


@pytest.mark.parametrize(
    ("own", "bids", "state", "figure"),
    [
        ("A", {"A": (4, 8), "B": (4, 5)}, MET, "9 tranches, 25.0% of 36"),
        ("A", {"A": (4, 8), "B": (4, 4)}, NOT_MET, "8 tranches, 22.2% of 36"),
        ("", {"A": (4, 8), "B": (4, 4)}, MET, "16 tranches, 44.4% of 36"),
    ],
)
def test_the_third_criterion_leaves_out_the_utilitys_own_seat(make_world, travel, own, bids, state, figure):
    """Both bidders bid on all 4 tranches of the first product, and that load counts once."""
    world = make_world(products=2, eligibility=[20, 20])
    for position, target in enumerate((4, 32)):
        world.auction.products.filter(pk=world.auction.products.all()[position].pk).update(target=target)

    def is_said():
        return next(step.done for step in checklist(world.auction) if "utility itself" in step.text)

    assert not is_said()
    confirm(signed_in(world.manager), world.url("auction:utility-seats"), seats=[world.seats[c].pk for c in own])
    assert is_said()
    live = Live(world, travel)
    for code, (first, second) in bids.items():
        live.bid(code, first, second)
    live.next_round()
    outside = checks(world.auction)[2]
    assert outside.state == state and figure in outside.evidence[0]


def test_a_thin_auction_fails_them_all(make_world, travel):
    world = make_world(products=1, eligibility=[2] * 4)
    world.auction.products.update(target=20)
    live = Live(world, travel)
    for code, tranches in zip("ABCD", (2, 1, 1, 0), strict=True):
        live.bid(code, tranches)
    live.next_round()
    assert states(world) == [NOT_MET, NOT_MET, NOT_MET]


def test_indicative_offers_and_the_largest_winner_at_their_limits(make_world, travel):
    world = make_world("aes-ohio", products=1, eligibility=[8, 1, 1])
    world.auction.products.update(target=10)
    assert states(world) == [OPEN, OPEN, OPEN, JUDGEMENT]
    live = Live(world, travel)
    assert states(world) == [NOT_MET, NOT_MET, OPEN, JUDGEMENT]

    application = Application.objects.create(auction=world.auction, company=world.rival.company, started_at=clock.now())
    _, filing = (Filing.objects.create(application=application, part=part) for part in (1, 2))
    for number, tranches in enumerate((7, 2), 1):
        offer = {"max": tranches, f"max-{live.products[0]}": tranches}
        signature = {"signed_by": world.rival, "signed_at": clock.now()}
        Version.objects.create(filing=filing, number=number, answers={"offer": offer}, transcript=[], **signature)
    assert checks(world.auction)[0].evidence[0].startswith("11 tranches offered")

    for code, tranches in zip("ABC", (8, 1, 0), strict=True):
        live.bid(code, tranches)
    live.next_round()
    assert states(world) == [MET, NOT_MET, MET, JUDGEMENT]
    world.seats["A"].awards.update(tranches=9)
    assert states(world)[2] == NOT_MET
