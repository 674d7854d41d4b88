from datetime import timedelta
from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.utils import timezone

from auction import record
from auction.models import Auction
from backbone import clock
from bidding.console.controls import CONTROLS
from contracts.services import fees
from tests.bidding.console.support import Desk, Fields, text
from tests.support.live import Live
from tests.support.rulebooks import make_own
from tests.support.snapshots import remembered

ALWAYS = {"schedule", "remove", "cancel"}
RUNNING = ALWAYS | {"time-out", "suspend", "go-back"}


@pytest.fixture
@remembered
def live(make_world, travel):
    world = make_world("firstenergy", products=2, eligibility=[20, 20, 20])
    world.auction.products.update(target=10)
    return Live(world, travel, cut_criteria="Reduce if supply is thin", cut_last_round=1)


@pytest.fixture
def desk(live):
    return Desk(live.world)


@pytest.fixture
def mode(monkeypatch):
    """The setting as the controls see it. The real one also decides which routes exist."""
    settings = SimpleNamespace(DEMO=False)
    monkeypatch.setattr("bidding.console.controls.settings", settings)
    return settings


def calculate_and_hold(live, desk):
    for code in "ABC":
        live.bid(code, 10, 3)
    desk.do("hold")
    live.reach_deadline()


def in_hours(live, hours):
    return f"{timezone.localtime(clock.now() + timedelta(hours=hours), live.auction.zone):%Y-%m-%d %H:%M %Z}"


def test_opening_names_what_is_missing_and_then_shows_its_effect(world):
    desk = Desk(world)
    assert "Round 1 has no start time." in text(desk.get())
    assert desk.offered() == {"cancel"}
    assert "Round 1 has no start time." in text(desk.get("console:control", name="open"))
    Auction.objects.update(starts_at=clock.now() + timedelta(hours=1))
    assert "Open the auction" in text(desk.client.get("/home/"))
    fees.announce_fee(actor=world.actor, auction=world.auction, amount=Decimal(1200))
    make_own(world)
    shown = desk.get("console:control", name="open")
    assert "can no longer change" in text(shown)
    assert Auction.objects.get().seed == ""
    assert desk.submit(shown, "confirm").status_code == 302
    assert "already open" in text(desk.submit(shown, "confirm", {"form_id": "another manager's page"}))
    assert desk.offered() == ALWAYS | {"hold", "time-out", "suspend"}


def test_only_the_controls_that_fit_are_offered(live, desk):
    assert desk.offered() == RUNNING | {"hold", "cut"}
    calculate_and_hold(live, desk)
    assert desk.offered() == RUNNING | {"release", "override", "cut"}
    desk.do("release")
    live.reach("reporting")
    assert desk.offered() == RUNNING
    desk.do("time-out")
    assert desk.offered() == RUNNING - {"time-out"} | {"resume"}
    desk.do("cancel")
    assert (live.auction.status, desk.offered()) == ("cancelled", set())


@pytest.mark.parametrize("opened", [False, True])
def test_no_control_acts_before_the_opening_or_after_the_end(world, travel, mode, opened):
    mode.DEMO = True
    desk = Desk(world)
    if opened:
        Live(world, travel)
        desk.do("cancel")
    before = world.auction.entries.count()
    for control in CONTROLS:
        if opened or control.name not in ("open", "cancel"):
            page = desk.get("console:control", name=control.name)
            assert "This cannot be done now" in text(page)
            refused = desk.submit(page, "confirm", {"reason": "Why not"})
            assert ("was canceled" if opened else "has not opened yet") in text(refused)
    assert world.auction.entries.count() == before


@pytest.mark.parametrize(("field", "typed"), [("price", "$73.50"), ("percent", "2")])
def test_override_by_price_or_percent(live, desk, field, typed):
    calculate_and_hold(live, desk)
    assert "from $75.00 to $73.50 (2.00%)" in desk.do("override", {f"{field}-12-month": typed})
    desk.do("release")
    live.next_round()
    assert live.round.prices == {"12-month": Decimal("73.50"), "24-month": Decimal(75)}


def test_a_bad_override_is_refused_beside_its_field(live, desk):
    calculate_and_hold(live, desk)
    for typed, field, words in [
        ({"percent-12-month": "0"}, "percent-12-month", "under $75.00"),
        ({"price-12-month": "80"}, "price-12-month", "under $75.00"),
        ({"price-12-month": "73", "percent-12-month": "2"}, "percent-12-month", "not both"),
        ({"price-12-month": "73.5", "reason": " "}, "reason", "required"),
    ]:
        assert words in desk.preview("override", typed).context["form"].errors[field][0]
    assert "Warning: $30.00 for 12-month is outside" in text(desk.preview("override", {"percent-12-month": "60"}))


def test_a_cut_shows_its_criteria_until_it_lapses(live, desk):
    shown = desk.do("cut", {"target-12-month": "6"})
    assert "Reduce if supply is thin" in shown and "Has not lapsed" in shown and "reduced from 10 to 6" in shown
    for code in "ABC":
        live.bid(code, 6, 3)
    live.next_round()
    assert live.round.targets == {"12-month": 6, "24-month": 10}
    assert "cut" not in desk.offered()
    assert "lapsed after round 1" in text(desk.get())


def test_a_stale_confirmation_explains_itself_and_keeps_what_was_typed(live, desk):
    shown = desk.preview("cut", {"target-12-month": "6", "reason": "Thin <supply>"})
    desk.do("hold")
    refused = desk.submit(shown, "confirm")
    assert "another manager has acted" in text(refused)
    assert live.round.cut == {}
    assert Fields(refused).values.items() >= {"target-12-month": "6", "reason": "Thin <supply>"}.items()
    assert desk.submit(desk.submit(refused, "preview"), "confirm").status_code == 302
    assert live.round.cut == {"12-month": 6}


def test_two_managers_going_back_act_once(live, desk):
    live.robots_bid()
    live.next_round()
    previews = [desk.preview("go-back") for _ in range(2)]
    assert [desk.submit(shown, "confirm").status_code for shown in previews] == [302, 200]
    assert list(live.auction.rounds.filter(is_void=True).values_list("number", flat=True)) == [2]


def test_change_returns_to_the_form_and_does_nothing(live, desk):
    again = desk.submit(desk.preview("time-out", {"expected_minutes": "25"}), "change")
    assert Fields(again).values["expected_minutes"] == "25"
    assert "Show the effect" in text(again) and not live.round.pause


def test_schedule_suspend_resume_and_remove_reach_the_record_with_their_reasons(live, desk):
    desk.do("schedule", {"bidding_seconds": "1,200", "phase_ends_at": in_hours(live, 2), "reason": "one"})
    assert live.auction.bidding_seconds == 1200
    assert live.round.ends_at > clock.now() + timedelta(minutes=118)
    assert "must lie ahead" in text(desk.preview("suspend", {"until": in_hours(live, -1)}))
    desk.do("suspend", {"until": in_hours(live, 16), "reason": "two"})
    desk.do("resume", {"reason": "three"})
    assert "Bramble Energy can bid no more" in desk.do("remove", {"seat": live.world.seats["B"].id, "reason": "four"})
    entries = record.entries(live.auction, "schedule-changed", "suspended", "resumed", "bidder-removed")
    assert [entry.content["body"]["reason"] for entry in entries] == ["one", "two", "three", "four"]


def test_a_phase_ends_early_only_in_a_trial_or_the_demo(live, desk, mode, make_world):
    live.robots_bid()
    assert "skip" not in desk.offered()
    assert desk.client.post(live.world.url("console:control", name="skip"), {"step": "confirm"}).status_code == 404
    mode.DEMO = True
    assert "The phase ends now" in text(desk.get("console:control", name="skip"))
    mode.DEMO = False
    Auction.objects.filter(pk=live.auction.pk).update(trial_of=make_world().auction)
    assert "skip" in desk.offered()
    assert desk.submit(desk.get("console:control", name="skip"), "confirm").status_code == 302
    assert live.round.phase == "calculating"
