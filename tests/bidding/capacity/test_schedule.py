"""The deadlines before the offers, security that cannot be waived, and who may cancel."""

from datetime import timedelta
from decimal import Decimal

import pytest

from accounts.actors import Actor
from applications.services import managing, reviewing
from auction.services import products
from backbone import clock
from backbone.errors import DomainError
from bidding.capacity import selectors
from bidding.capacity.services import cancelling, rulings, schedule
from downtick.demo.applications import open_applications
from tests.applications.support import applicant
from tests.bidding.capacity.support import Kind, Market, as_released, read, won
from tests.support.world import signed_in


def set_days(market, days):
    times = {key: clock.now() + timedelta(days=count) for key, count in days.items()}
    schedule.set_deadlines(actor=market.actor, auction=market.auction, times=times)


def status(market):
    market.auction.refresh_from_db()
    return market.auction.status


def test_each_deadline_shuts_out_what_it_names(market, travel):
    unit = market.resource("A", "Unit 2", 10)
    days = {"costs-open": 1, "costs": 2, "planned-generation": 2, "efficiency": 3, "contest": 4, "demand-papers": 4}
    set_days(market, days | {"demand": 5})
    for reader, route in (
        (market.bidder, "capacity:home"),
        (market.bidder, "auction:messages"),
        (None, "public:calendar"),
    ):
        assert "Cost data is due" in read(market, reader, route)
    with pytest.raises(DomainError, match="can be entered from"):
        market.propose(unit, "default")
    travel(days=2, minutes=1)
    with pytest.raises(DomainError, match="Cost data is due"):
        market.propose(unit, "default")
    with pytest.raises(DomainError, match="Planned generation must be listed"):
        market.resource("A", "Turbine", 10, Kind.PLANNED)
    market.resource("A", "Lamps", 10, Kind.EFFICIENCY)
    market.propose(market.unit, "default")
    travel(days=2)
    with pytest.raises(DomainError, match="Energy efficiency must be listed"):
        market.resource("A", "More Lamps", 10, Kind.EFFICIENCY)
    with pytest.raises(DomainError, match="contest a cost figure"):
        market.propose(market.unit, "default")
    shops = market.resource("A", "Shops", 10, Kind.DEMAND, approve=False)
    assert "documents were due by" in read(market, market.manager, "capacity:approve", resource_id=shops.id)
    travel(days=1)
    with pytest.raises(DomainError, match="Demand response must be listed"):
        market.resource("A", "More Shops", 10, Kind.DEMAND)
    schedule.set_deadlines(actor=market.actor, auction=market.auction, times={"demand": None})
    assert market.resource("A", "More Shops", 10, Kind.DEMAND).status == "approved"


def test_a_final_requirement_changes_only_once_its_deadline_has_moved(market, travel):
    set_days(market, {"requirement": 1})
    travel(days=2)
    terms = {"actor": market.actor, "auction": market.auction, "product": market.year, "reason": "PJM's figure"}
    products.change_product(**terms, name="First year")
    with pytest.raises(DomainError, match=r"The requirement is final.*Move that deadline"):
        products.change_product(**terms, requirement_mw=Decimal(123))
    assert not market.auction.products.filter(requirement_mw=123).exists()
    set_days(market, {"requirement": 1})
    products.change_product(**terms, requirement_mw=Decimal(123))
    assert market.auction.products.filter(requirement_mw=123).exists()


def test_the_form_refuses_a_deadline_that_is_past_or_out_of_order_and_keeps_one_that_stands(market, travel):
    manager, url = signed_in(market.manager), market.url("capacity:deadlines")

    def typed(days):
        return f"{(clock.now() + timedelta(days)).astimezone(market.auction.zone):%Y-%m-%d}T17:00"

    assert list(manager.post(url, {"costs": typed(-2)}).context["form"].errors) == ["costs"]
    assert list(manager.post(url, {"costs": typed(3), "contest": typed(2)}).context["form"].errors) == ["contest"]
    entered = {"costs": typed(1)}
    manager.post(url, entered)
    travel(days=3)
    manager = signed_in(market.manager)
    assert entered["costs"] in manager.get(url).text
    assert manager.post(url, entered | {"contest": typed(2)}).status_code == 302
    assert set(selectors.deadlines(market.auction)) == {"costs", "contest"}


def test_the_utility_may_cancel_until_its_deadline_which_precedes_the_window(market, travel):
    set_days(market, {"cancel": 1})
    with pytest.raises(DomainError, match="The utility may cancel until"):
        market.open()
    assert "Cancel the auction" in read(market, market.utility, "capacity:home")
    travel(days=1)
    url, utility = market.url("capacity:cancel"), signed_in(market.utility)
    assert "could cancel until" in utility.post(url, {"reason": "Prices fell"}).text and status(market) == "setup"
    set_days(market, {"cancel": 1})
    utility.post(url, {"reason": "Prices fell"})
    assert status(market) == "cancelled"


def test_after_the_unsealing_a_cancellation_needs_the_monitors_consent(opened, travel):
    with pytest.raises(DomainError, match="only before the window opens"):
        cancelling.cancel(actor=Actor(opened.utility), auction=opened.auction, reason="Late", role="utility")
    opened.close(travel)
    with pytest.raises(DomainError, match="needs the market monitor's consent"):
        cancelling.cancel(actor=opened.actor, auction=opened.auction, reason="Too dear")
    manager, monitor = signed_in(opened.manager), signed_in(opened.monitor)
    for verdict, after in (("refuse", "live"), ("consent", "cancelled")):
        unasked = monitor.post(opened.url("capacity:consent"), {"verdict": "consent", "reason": "Unasked"})
        assert "No request to cancel" in unasked.text
        manager.post(opened.url("capacity:cancel"), {"reason": "Too dear"})
        assert status(opened) == "live" and "Too dear" in read(opened, opened.monitor, "capacity:home")
        assert "Too dear" not in read(opened, opened.utility, "capacity:home")
        monitor.post(opened.url("capacity:consent"), {"verdict": verdict, "reason": "Considered"})
        assert status(opened) == after


def test_under_a_rulebook_without_the_keys_only_the_manager_cancels(db, travel):
    market = Market(text=as_released())
    assert signed_in(market.utility).get(market.url("capacity:cancel")).status_code == 404
    market.open()
    market.close(travel)
    signed_in(market.manager).post(market.url("capacity:cancel"), {"reason": "No offers"})
    assert status(market) == "cancelled"


def rated_sellers(market):
    """A and B are rated 5, so each owes $500,000. Each has offered."""
    open_applications(market.auction, manager=market.actor)
    market.open()
    sellers = {}
    for code, user in {"A": market.bidder, "B": market.rival}.items():
        who = sellers[code] = applicant(market, user)
        who.fill(2)
        who.save(2, "ratings", {"sp": "BB", "moodys": ""})
        who.sign(2)
        who.submit(1)
        reviewing.assess_credit(actor=who.utility, application=who.application, version=1, internal_rating=5)
        market.resource(code, "Shops", 300, Kind.DEMAND)
        market.offer(code, ("Shops", "300", "50"))
    return sellers


def test_missing_security_disqualifies_and_nobody_can_waive_it(db, travel):
    market = Market()
    sellers = rated_sellers(market)
    sellers["A"].post(Decimal(500_000), kind="cash", paper=None)
    market.close(travel)
    assert "Missing or late security disqualifies" in read(market, market.rival, "capacity:home")
    for code, cause in {"B": r"\$500,000.00 short", "A": "the manager has not confirmed it"}.items():
        with pytest.raises(DomainError, match=f"cannot be waived.*{cause}"):
            rulings.judge_package(actor=market.actor, seat=market.seats[code], accept=True, reason="Waived")
    with pytest.raises(DomainError, match="fixed when the offer window closed"):
        managing.set_calendar(actor=market.actor, auction=market.auction, part1_opens_at=clock.now())
    sellers["A"].confirm_security()
    rulings.judge_package(actor=market.actor, seat=market.seats["A"], accept=True, reason="The wire was in time.")
    assert won(market.clear()) == {"A/Shops": "300.0"}


def test_under_a_rulebook_without_the_key_security_can_be_waived(db, travel):
    market = Market(text=as_released())
    rated_sellers(market)
    market.close(travel)
    for seat in market.seats.values():
        rulings.judge_package(actor=market.actor, seat=seat, accept=True, reason="Waived")
    assert won(market.clear()) == {"A/Shops": "250.0", "B/Shops": "250.0"}
