from django.db import connection
from django.test.utils import CaptureQueriesContext

from applications.models import Application, Filing, Version
from backbone import clock
from reporting.commission.criteria import State, checks
from tests.support.live import Live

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
