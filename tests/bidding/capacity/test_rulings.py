from datetime import timedelta
from decimal import Decimal

import pytest

from backbone import clock
from backbone.errors import DomainError
from bidding.capacity import selectors
from bidding.capacity.services import rulings
from tests.bidding.capacity.support import Kind, Market, only_outage, won
from tests.support.world import signed_in


@pytest.fixture
def planned(market, travel):
    """B's turbine is offered above the planned generation threshold, 1.4 x $160 = $224."""
    market.resource("B", "Turbine", 250, Kind.PLANNED)
    market.open()
    market.offer("A", ("Unit 1", "300", "120"))
    market.offer("B", ("Turbine", "200", "224.01"), ("Stores", "50", "60"))
    market.close(travel)
    return market


def test_nothing_clears_before_the_ruling_or_while_a_revision_is_due(planned):
    with pytest.raises(DomainError, match="1 ruling"):
        planned.clear()
    with pytest.raises(DomainError, match="do not allow"):
        planned.rule("Turbine", "remove")
    with pytest.raises(DomainError, match="Give a limit below it"):
        planned.rule("Turbine", "revise", "224.01")
    planned.rule("Turbine", "revise", "200")
    with pytest.raises(DomainError, match="may revise Turbine until"):
        planned.clear()


def test_a_timely_revision_replaces_that_resource_alone(planned):
    finding = planned.rule("Turbine", "revise", "200")
    for row, cause in [
        (("Turbine", "200", "200.01"), "monitor's limit"),
        (("Turbine", "200.1", "190"), "more than the 200.0 MW"),
        (("Stores", "10", "190"), "unknown resource"),
    ]:
        with pytest.raises(DomainError, match=cause):
            planned.review("B", row, revises=finding)
    client, url = signed_in(planned.rival), planned.url("capacity:revise", finding_id=finding.id)
    assert url in client.get(planned.url("capacity:home")).text
    key = finding.resource_id
    reviewed = client.post(url, {"step": "type", f"mw-{key}-1": "200", f"price-{key}-1": "199"})
    client.post(url, {"step": "confirm", "token": reviewed.context["review"].token})
    assert "200.0 MW at $199.00" in signed_in(planned.monitor).get(planned.url("capacity:home")).text
    result = planned.clear()
    assert result["price"] == "199.00"
    assert won(result) == {"A/Unit 1": "300.0", "B/Stores": "50.0", "B/Turbine": "150.0"}


def test_an_offer_not_revised_in_time_is_removed(planned, travel):
    finding = planned.rule("Turbine", "revise", "200")
    review = planned.review("B", ("Turbine", "200", "199"), revises=finding)
    travel(hours=24)
    with pytest.raises(DomainError, match="time to revise ended"):
        planned.confirm("B", review)
    result = planned.clear()
    assert (result["price"], result["unfilled"]) == ("80.00", "150.0")


def test_an_outage_does_not_cost_a_seller_its_revision(planned, travel):
    planned.rule("Turbine", "revise", "200")
    travel(hours=25)
    only_outage(clock.now() - timedelta(minutes=70), minutes=20)
    with pytest.raises(DomainError, match="must rule again"):
        planned.clear()
    planned.offer("B", ("Turbine", "200", "199"), revises=planned.rule("Turbine", "revise", "200"))
    assert planned.clear()["price"] == "199.00"


def test_a_revision_below_the_minimum_offer_is_flagged_in_turn(planned):
    finding = planned.rule("Turbine", "revise", "200")
    planned.offer("B", ("Turbine", "200", "127.99"), revises=finding)
    planned.rule("Turbine", "raise", "144", kind="minimum-offer")
    assert planned.clear()["price"] == "144.00"


def test_the_last_ruling_counts_and_none_follows_the_clearing(planned):
    finding = planned.rule("Turbine", "revise", "200")
    url = planned.url("capacity:rule", finding_id=finding.id)
    signed_in(planned.monitor).post(url, {"outcome": "pass", "reason": "The costs bear it out."})
    assert planned.clear()["price"] == "224.01"
    with pytest.raises(DomainError):
        planned.rule("Turbine", "revise", "200")


@pytest.mark.parametrize(
    ("outcome", "price", "mw"), [("pass", "0.00", "100.0"), ("raise", "90.00", "100.0"), ("remove", None, None)]
)
def test_self_supply_is_ruled_on_and_mitigation_does_not_undo_a_floor(market, travel, outcome, price, mw):
    market.resource("A", "Own Unit", 100, self_supply_load_mw=Decimal(150))
    market.open()
    market.offer("A", ("Own Unit", "100", "0"))
    market.close(travel)
    assert "150.0 MW, is more than the 100.0 MW" in market.rule("Own Unit", outcome, "90").cause
    result = market.clear()
    assert (result["price"], won(result).get("A/Own Unit")) == (price, mw)


def test_offers_at_the_thresholds_pass_unflagged_but_the_monitor_may_take_one_up(market, travel):
    turbine = market.resource("B", "Turbine", 250, Kind.PLANNED)
    market.open()
    market.offer("B", ("Turbine", "100", "128"), ("Turbine", "100", "224"))
    market.close(travel)
    assert not selectors.findings(market.auction)
    flag = {"resource": turbine.id, "product": market.year.id, "kind": "minimum-offer", "reason": "Subsidised"}
    signed_in(market.monitor).post(market.url("capacity:flag"), flag)
    market.rule("Turbine", "remove")
    assert market.clear()["awards"] == []


def test_a_faulty_package_must_be_judged_and_a_rejected_one_is_left_out(opened, travel, monkeypatch):
    def problems(auction, company, at):
        return ["No security."] if company == opened.rival.company else []

    monkeypatch.setattr("bidding.capacity.services.window.package_problems", problems)
    opened.offer("A", ("Unit 1", "300", "120"))
    opened.offer("B", ("Stores", "250", "95"))
    opened.close(travel)
    with pytest.raises(DomainError, match="package of Bramble Energy"):
        opened.clear()
    rulings.judge_package(actor=opened.actor, seat=opened.seats["A"], accept=False, reason="By mistake")
    rulings.judge_package(actor=opened.actor, seat=opened.seats["A"], accept=True, reason="Undone")
    url = opened.url("capacity:judge", seat_id=opened.seats["B"].id)
    signed_in(opened.manager).post(url, {"verdict": "reject", "reason": "It posted nothing."})
    assert won(opened.clear()) == {"A/Unit 1": "300.0"}
    assert "It posted nothing." in signed_in(opened.rival).get(opened.url("capacity:home")).text


@pytest.mark.parametrize(
    ("groups", "failed", "price"), [({}, [], "100.00"), ({"B": "Oak", "E": "oak "}, ["A", "B", "C", "D"], "80.00")]
)
def test_affiliates_count_as_one_seller(db, travel, groups, failed, price):
    market = Market(sellers=5)
    for code in market.seats:
        market.resource(code, "Unit", 300, cost=80)
    market.open()
    for code in market.seats:
        market.offer(code, ("Unit", "300", "100"))
    market.close(travel)
    typed = {f"group-{market.seats[code].id}": name for code, name in groups.items()}
    signed_in(market.monitor).post(market.url("capacity:affiliates"), typed | {"reason": "Disclosed"})
    result = market.clear()
    assert (result["failed"], result["price"]) == (failed, price)
    assert set(won(result).values()) == {"100.0"}
