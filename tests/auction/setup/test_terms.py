from datetime import UTC, datetime
from decimal import Decimal

import pytest

from auction import record
from auction.models import Auction, Carryover
from auction.services import products, terms
from auction.services.lifecycle import mark_open
from backbone.errors import DomainError
from tests.auction.setup.support import confirm, errors, preview
from tests.support.people import mail_to
from tests.support.world import signed_in

PRICES = {"price-12-month": "$80", "price-24-month": "81.50", "price-36-month": "82"}
NEW = {
    "code": "48-month",
    "name": "Four years",
    "delivery_start": "2027-06-01",
    "delivery_end": "2031-05-31",
    "target": "10",
    "tranche_percent": "1",
    "min_starting_price": "60",
    "max_starting_price": "90",
}


def product_url(world, code="12-month", route="auction:product"):
    return world.url(route, product_id=world.auction.products.get(code=code).id)


def fresh(world):
    return Auction.objects.get(pk=world.auction.pk)


def test_prices_show_their_effect_first_then_reach_the_bidders_once(world, manager):
    url, entries = world.url("auction:prices"), world.auction.entries.count()
    seen = preview(manager, url, **PRICES)
    assert "24-month $81.50" in seen.text
    assert (fresh(world).prices_announced_at, world.auction.entries.count()) == (None, entries)
    assert not mail_to(world.bidder.email)

    sent = {**seen.sent, "seen": seen.context["seen"]}
    assert "Nothing has changed yet" in manager.post(url, {**sent, "price-12-month": "89"}).text
    assert manager.post(url, sent).status_code == 302
    assert "already announced" in manager.post(url, sent).text
    assert record.entries(world.auction, "prices-announced").get().content["body"]["reason"] == "A private reason"
    assert "36-month $82.00" in mail_to(world.bidder.email)[0].body
    assert "$81.50" in signed_in(world.bidder).get(world.url("auction:rules")).text
    assert "81.50" not in signed_in(world.outsider).get(world.url("auction:rules")).text
    assert "private reason" not in signed_in(world.bidder).get(world.url("auction:messages")).text


@pytest.mark.parametrize(
    ("price", "cause"), [("100.01", "$50.00 to $100.00"), ("49.99", "$50.00 to $100.00"), ("69.99", "reservation")]
)
def test_a_price_outside_its_limits_is_refused(world, manager, price, cause):
    world.auction.products.update(reservation_price=70)
    response = confirm(manager, world.url("auction:prices"), **PRICES | {"price-36-month": price})
    assert cause in errors(response)["price-36-month"]
    assert set(world.auction.products.values_list("starting_price", flat=True)) == {75}


@pytest.mark.parametrize(("today", "late"), [(19, False), (20, True)])
def test_late_prices_are_flagged_by_business_days(world, manager, travel, today, late):
    # Monday the 24th, with the 21st a holiday of the auction's own: the notice runs over the 20th, 19th and 18th.
    Auction.objects.update(starts_at=datetime(2128, 5, 24, 14, tzinfo=UTC), holidays=["2128-05-21"])
    travel(to=datetime(2128, 5, today, 3, tzinfo=UTC))  # Still the evening before, in Ohio.
    assert ("This is late" in preview(manager, world.url("auction:prices"), **PRICES).text) == late


def test_the_format_and_eligibility_follow_the_products(world, manager):
    for code in ("24-month", "36-month"):
        confirm(manager, product_url(world, code, "auction:remove-product"))
    assert fresh(world).format == "sealed-finish"
    assert [seat.initial_eligibility for seat in world.auction.seats.all()] == [17, 17]
    assert "needs a product" in confirm(manager, product_url(world, route="auction:remove-product")).text
    confirm(manager, world.url("auction:add-product"), **NEW)
    assert fresh(world).format == "rollback"
    assert not world.auction.products.exclude(starting_price=None).exists()
    page = signed_in(world.bidder).get(world.url("auction:messages")).text
    assert "eligibility is now 17 tranches" in page and "Bramble" not in page


def test_tranches_carried_in_stay_on_offer(world, manager):
    first, second, _ = world.auction.products.all()
    Carryover.objects.create(source=second, destination=first, tranches=5)
    assert "includes 5 tranches carried in from Test Auction" in manager.get(world.url("auction:setup")).text
    assert "5 tranches carried in" in errors(confirm(manager, product_url(world), target=4))["target"]
    assert "cannot be removed" in confirm(manager, product_url(world, route="auction:remove-product")).text


def test_announced_prices_are_withdrawn_only_when_the_range_leaves_them(world, manager):
    confirm(manager, world.url("auction:prices"), **PRICES)
    confirm(manager, product_url(world), max_starting_price="80")
    assert fresh(world).prices_announced_at
    confirm(manager, product_url(world), max_starting_price="79.99")
    assert fresh(world).prices_announced_at is None


def test_bidders_are_not_told_that_a_reservation_price_was_set(world, manager):
    pulse = signed_in(world.bidder).get(world.url("auction:pulse")).json()["version"]
    confirm(manager, product_url(world), reservation_price="66.10")
    assert world.auction.products.first().reservation_price == Decimal("66.10")
    assert signed_in(world.bidder).get(world.url("auction:pulse")).json()["version"] == pulse
    assert (
        "$75.00 at most" in errors(confirm(manager, product_url(world), reservation_price="75.01"))["reservation_price"]
    )


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("code", "12-MONTH"),
        ("code", "a b"),
        ("name", "12-month"),
        ("name", "a\0b"),
        ("delivery_end", "2027-05-31"),
        ("delivery_start", "0027-06-01"),
        ("target", "0"),
        ("target", "101"),
        ("target", "9" * 30),
        ("min_starting_price", "90.01"),
        ("max_starting_price", "74,20"),
        ("reservation_price", "90.01"),
        ("reason", " "),
    ],
)
def test_a_bad_product_is_refused_beside_its_field(world, manager, field, value):
    assert list(errors(confirm(manager, world.url("auction:add-product"), **NEW | {field: value}))) == [field]
    assert world.auction.products.count() == 3


def test_the_schedule_is_read_in_the_chosen_zone(world, manager):
    holidays = "2127-11-26, 11/27/2127\r\n\r\nNov 28, 2127; 2127-11-26"
    changes = {"time_zone": "America/Chicago", "starts_at": "2127-01-12 09:30", "holidays": holidays}
    confirm(manager, world.url("auction:schedule"), **changes, holiday="2127-11-25")
    assert fresh(world).starts_at == datetime(2127, 1, 12, 15, 30, tzinfo=UTC)
    assert fresh(world).holidays == ["2127-11-25", "2127-11-26", "2127-11-27", "2127-11-28"]
    assert "09:30 CST" in mail_to(world.rival.email)[0].body


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("bidding_seconds", "299", "at least 5 minutes"),
        ("reporting_seconds", "239", "between rounds"),
        ("starts_at", "2001-01-01 09:00", "has passed"),
        ("starts_at", "2034-11-05 01:30", "happens twice"),
        ("holidays", "Christmas", "not a date"),
        ("time_zone", "../etc", "valid choice"),
    ],
)
def test_a_bad_schedule_is_refused(world, manager, field, value, cause):
    response = confirm(manager, world.url("auction:schedule"), **{"starts_at": "2127-01-12 09:30", field: value})
    assert cause in errors(response)[field]
    assert fresh(world).starts_at is None


def test_publishing_needs_a_start_and_lets_suppliers_in(make_world):
    world = make_world(published=False)
    manager, outsider = signed_in(world.manager), signed_in(world.outsider)
    assert "start time first" in confirm(manager, world.url("auction:publish")).text
    assert outsider.get(world.url("auction:rules")).status_code == 404
    confirm(manager, world.url("auction:schedule"), starts_at="2127-01-12 09:30")
    assert (
        "before bidding does, on Jan 12, 2127: 17-month on Jan 1, 2009"
        in confirm(manager, world.url("auction:publish")).text
    )
    world.auction.products.update(delivery_start="2127-06-01", delivery_end="2128-05-31")
    assert "Not done yet: Set the calendar of applications" in preview(manager, world.url("auction:publish")).text
    confirm(manager, world.url("auction:publish"))
    assert outsider.get(world.url("auction:rules")).status_code == 200


def test_the_terms_are_fixed_once_the_auction_opens(world, manager):
    stale, product = fresh(world), world.auction.products.first()
    mark_open(actor=world.actor, auction=world.auction, terms={})
    assert "is already open" in manager.post(world.url("auction:secrets"), {"reporting_floor": 5}).text
    for service, values in {
        terms.set_secrets: {"reporting_floor": 5},
        terms.replace_rulebook: {"text": ""},
        terms.set_schedule: {"name": "", "starts_at": None, "time_zone": "UTC", "holidays": []},
        products.add_product: {"code": "x"},
        products.change_product: {"product": product},
        products.remove_product: {"product": product},
        products.announce_prices: {"prices": {}, "reason": "Late"},
    }.items():
        with pytest.raises(DomainError, match="already open"):
            service(actor=world.actor, auction=stale, **values)
    assert world.auction.seed_commitment in signed_in(world.bidder).get(world.url("auction:rules")).text
    assert world.auction.seed_commitment not in signed_in(world.outsider).get(world.url("auction:rules")).text


def test_a_trial_copies_the_people_and_no_secret(world, manager):
    world.seat("C", 7)
    world.auction.products.update(reservation_price=70)
    confirm(manager, world.url("auction:secrets"), reporting_floor=60, cut_criteria="Thin", cut_last_round=3)
    confirm(manager, world.url("auction:trial"), eligibility=30)
    assert "already has this name" in confirm(manager, world.url("auction:trial")).text
    trial = world.auction.trials.get()
    assert (trial.reporting_floor, trial.cut_criteria, trial.cut_last_round, trial.is_published) == (
        None,
        "",
        None,
        False,
    )
    assert list(trial.products.values_list("target", "reservation_price", "starting_price")) == [
        (target, None, None) for target in (17, 17, 16)
    ]
    assert [seat.initial_eligibility for seat in trial.seats.all()] == [30] * 3
    assert not {seat.code for seat in trial.seats.all()} & set(world.seats)
    roles = [set(each.appointments.values_list("user", "role", "may_decide")) for each in (trial, world.auction)]
    assert roles[0] == roles[1]
    with pytest.raises(DomainError, match="never published"):
        terms.publish(actor=world.actor, auction=trial)


def test_a_tranches_size_is_announced_and_updated(world, manager):
    for size in ("52.5", "1,050"):
        assert confirm(manager, product_url(world), tranche_mw=size).status_code == 302
        assert f"17 tranches of 1% (about {size} MW)" in mail_to(world.bidder.email)[-1].body
        assert f"1% (about {size} MW)" in signed_in(world.bidder).get(world.url("auction:rules")).text
    assert "1,050.0 MW" in signed_in(None).get(world.url("public:auction")).text
    assert "tranche_mw" in errors(confirm(manager, product_url(world), tranche_mw="0"))
