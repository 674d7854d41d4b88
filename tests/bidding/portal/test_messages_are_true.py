from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from bidding.rehearsal import services as rehearsal
from bidding.services import interventions, timing
from clearing.model import SealedOffer
from tests.bidding.console.support import Desk, text
from tests.bidding.portal.support import Trader, error_beside, one_product, value_of, words
from tests.bidding.proxy.test_plans import give_plan, proxy_world
from tests.reporting.commission.support import pdf_text
from tests.support.accessibility import assert_accessible
from tests.support.live import Live
from tests.support.tables import page_table
from tests.support.world import signed_in


def control(live, service, **arguments):
    return service(actor=live.world.actor, auction=live.auction, reason="A reason", **arguments)


def test_a_pause_says_that_a_bid_stands_only_if_it_does(live, trader):
    review = trader.enter(20, 20, 20)
    trader.confirm(review)
    control(live, timing.call_time_out, expected_minutes=5)
    assert "Your confirmed bid stands." in words(trader.get())
    control(live, timing.go_back)
    shown = words(trader.get())
    assert "You have no confirmed bid in round 2" in shown and "stand" not in shown.partition("paused")[2][:150]
    assert "was confirmed, but does not count" in words(trader.client.get(review.request["PATH_INFO"]))


def test_a_replaced_bids_review_does_not_call_it_confirmed(trader):
    review = trader.enter(20, 20, 20)
    trader.confirm(review)
    trader.bid(20, 20, 20)
    assert "confirmed, and then replaced by" in words(trader.client.get(review.request["PATH_INFO"]))


@pytest.mark.parametrize("place", range(3))
def test_an_excess_is_blamed_on_the_product_that_has_it(make_world, travel, place):
    live = Live(make_world(eligibility=[60, 60]), travel)
    page = Trader(live).enter(*("1,000" if each == place else 5 for each in range(3)))
    errors = [error_beside(page, f"tranches-{product}") for product in live.products]
    assert [bool(error) for error in errors] == [each == place for each in range(3)]


def test_resuming_while_results_are_held_promises_no_time(live, travel):
    live.bid("A", 20, 20, 20)
    live.bid("B", 38, 39, 38)
    control(live, interventions.hold_results)
    live.reach("calculating")
    travel(minutes=30)
    control(live, timing.call_time_out, expected_minutes=5)
    assert control(live, timing.resume) == [
        "Everyone is told: “The auction has resumed. The results of round 2 come next.”"
    ]
    assert live.round.report_at >= live.auction.entries.get(kind="resumed").at


def test_a_removed_bidder_is_not_promised_its_proxy_and_replaced_plans_stay_visible(make_world, travel):
    world = proxy_world(make_world)
    give_plan(world, "A", (5, "61.00"))
    give_plan(world, "A", (6, "60.00"))
    live = Live(world, travel)
    trader = Trader(live)
    assert "bids for you when the time is up" in words(trader.get())
    assert "up to 5 tranches at $61.00" in words(trader.get("proxy:plan")).partition("1 replaced plan")[2]
    control(live, interventions.remove_bidder, seat=world.seats["A"])
    assert "proxy plan" not in words(trader.get()) and "Your default bid" in words(trader.get())
    plan = words(trader.get("proxy:plan"))
    assert "No plan bids for you. The manager has removed you" in plan and "the plan bids for you" not in plan


def test_a_winner_of_dropped_tranches_is_not_told_that_it_holds_none(make_world, travel):
    live = one_product(make_world, travel)
    live.bid("A", 0)
    live.bid("B", 8)
    live.next_round()
    shown = words(Trader(live).get())
    assert "You won 2 tranches" in shown and "You hold no tranches" not in shown

    practice = rehearsal.start(seat=live.world.seats["A"], case_name="default-bid")
    rehearsal.move(practice=practice, content=None)
    shown = words(Trader(live).get("rehearsal:play", practice_id=practice.id))
    assert "You would have won 4 tranches" in shown and "You hold no tranches" not in shown


@pytest.mark.parametrize(("reservation", "lost_by_a"), [(None, 2), ("74.20", 3)])
def test_the_close_tells_each_bidder_which_sealed_tranches_lost(make_world, travel, reservation, lost_by_a):
    live = one_product(make_world, travel, reservation_price=reservation)
    live.bid("A", 3)
    live.bid("B", 4)
    live.next_round()
    kept_at = live.round.previous.prices[live.products[0]]
    live.bid("A", offer=[SealedOffer(3, Decimal("74.501")), SealedOffer(2, kept_at)])
    live.next_round()
    for person, lost in {
        live.world.bidder: f"{lost_by_a} tranches at $74.51.",
        live.world.rival: "4 tranches at $75.00.",  # Its default bid.
    }.items():
        assert f"Offered by you and not bought: {lost}" in words(signed_in(person).get(live.world.url("portal:floor")))


def test_the_schedule_gives_the_times_that_the_rounds_then_keep(make_world, travel):
    world = make_world("aep-ohio", eligibility=[25, 25])
    client = signed_in(world.bidder)
    assert "has not set the start time" in words(client.get(world.url("portal:schedule")))
    world.auction.starts_at = datetime(2031, 3, 4, 15, tzinfo=UTC)
    world.auction.save()
    planned = page_table(client.get(world.url("portal:schedule")), "Planned rounds")
    assert planned[:3] == [
        ["Mar 4, 2031, in EST"],
        ["Round 1", "10:00:00", "10:10:00", "10:12:00"],
        ["Round 2", "10:15:00", "10:25:00", "10:27:00"],
    ]
    travel(to=world.auction.starts_at)
    live = Live(world, travel)
    live.bid("A", 25)
    live.reach_deadline()  # B has not bid, so the round is extended.
    second = client.get(world.url("portal:schedule")).context["planned"][1]
    live.bid("B", 25)
    live.next_round()
    assert second.starts_at > datetime(2031, 3, 4, 15, 16, tzinfo=UTC)
    assert abs(live.round.starts_at - second.starts_at) < timedelta(seconds=30)
    control(live, timing.call_time_out, expected_minutes=5)
    assert "The times appear here when it resumes" in words(client.get(world.url("portal:schedule")))


def test_the_help_desks_number_is_on_every_bidding_page_and_can_change_on_the_day(live, trader):
    desk = Desk(live.world)
    for number in ("614-555-0100", "614-555-0199 <b>"):
        shown = desk.submit(desk.get("auction:help-desk"), "", {"help_desk": number})
        assert desk.submit(shown, "").status_code == 302
    assert value_of(desk.get("auction:help-desk"), "help_desk") == number
    assert f"from 614-555-0100 to {number}" in text(desk.get("auction:changes"))
    review = trader.enter(20, 20, 20)
    routes = ("portal:floor", "portal:history", "portal:schedule", "auction:rules", "rehearsal:index")
    for page in (review, trader.confirm(review), *map(trader.get, routes)):
        assert f"Help desk: {number} Bidding" in words(page)
    assert number in pdf_text(trader.get("console:backup-form").content)


def test_a_browsers_reply_is_kept_once_and_only_for_its_sender(live, trader):
    browser, url = {"Sec-Fetch-Mode": "navigate"}, live.world.url("portal:floor")
    sent = trader.client.post(url, trader.fields(1000, 20, 20), headers=browser)
    assert (sent.status_code, sent["Location"]) == (303, url)
    rival = signed_in(live.world.rival)
    rival.cookies["reply"] = ticket = sent.cookies["reply"].value
    assert "1,040" not in words(rival.get(url, headers=browser))
    assert "Rule:" not in words(trader.get())  # The page's own refresh does not use it up.
    reply = trader.client.get(url, headers=browser)
    assert "You bid 1,040 tranches" in words(reply) and reply["Cache-Control"] == "no-store"
    trader.client.cookies["reply"] = ticket
    assert "Rule:" not in words(trader.client.get(url, headers=browser))


@pytest.mark.browser
def test_errors_and_pauses_leave_the_form_when_they_end(server, visit, live):
    page = visit(server, live.world.bidder, live.world.url("portal:floor"))
    first, second = (page.locator(f"#id_tranches-{product}") for product in live.products[:2])
    first.fill("1,000")
    second.fill("x")
    page.get_by_role("button", name="Review bid").click()
    expect(second).to_have_attribute("aria-invalid", "true")
    second.fill("20")
    expect(page.locator("#bid-form [role=alert]")).to_have_count(0)
    page.get_by_role("button", name="Review bid").click()
    expect(page.locator("#bid-form [role=alert]")).to_contain_text("You bid 1,040 tranches")
    first.fill("20")
    expect(page.locator("#bid-form [role=alert], #bid-form [aria-invalid]")).to_have_count(0)

    control(live, timing.call_time_out, expected_minutes=5)
    with page.expect_navigation():
        page.get_by_role("button", name="Review bid").click()
    expect(page.locator("main")).to_contain_text("(Rule: paused)")
    assert_accessible(page, "paused", audit=False)
    control(live, timing.resume)
    expect(page.locator("main")).not_to_contain_text("paused")
    page.get_by_role("button", name="Review bid").click()
    expect(page.locator("#confirm")).to_be_visible()
    control(live, timing.call_time_out, expected_minutes=5)
    expect(page.locator("#decision")).to_contain_text("The auction is paused")
    page.locator("#confirm").click()
    expect(page.locator("#refusal")).to_contain_text("(Rule: paused)")
    control(live, timing.resume)
    expect(page.locator("main")).not_to_contain_text("paused")
    page.get_by_role("link", name="Schedule").click()
    assert_accessible(page, "schedule")


@pytest.mark.browser
def test_back_from_a_review_or_a_confirmation_gives_a_page_with_scripts_off(server, visit, live):
    page = visit(server, live.world.bidder, live.world.url("portal:floor"), java_script_enabled=False)

    def press(label):
        page.get_by_role("button", name=label).click()

    page.locator(f"#id_tranches-{live.products[0]}").fill("18")
    press("Review bid")
    page.get_by_label("Exit price").fill("74.50")
    press("Review bid")
    press("Confirm bid")
    expect(page.locator("#confirmation")).to_be_visible()
    page.go_back()
    expect(page.locator("main")).to_contain_text("This bid was confirmed at")
    page.go_back()
    expect(page.get_by_label("Exit price")).to_have_value("74.50")

    practice = rehearsal.start(seat=live.world.seats["A"], case_name="default-bid")
    page.goto(live.world.url("rehearsal:play", practice_id=practice.id))
    page.get_by_role("button", name="Review bid").dblclick()
    press("Confirm practice bid")
    page.go_back()
    expect(page.locator("h1")).to_have_text(str(practice))
