"""From an empty installation to a program's second auction and its PIPP RFP. Robots bid in the clock auction."""

import re

import pytest
from playwright.sync_api import expect

from accounts.actors import Actor
from applications.services import applying
from auction.models import Auction, Role
from auction.services import people, terms
from backbone import clock
from bidding.rfp.services.windows import KEEPER, open_first
from downtick.demo import applications, cast, decision, players
from downtick.demo.script import Script
from harness.services import wait_until
from tests.applications.support import ohio
from tests.contracts.test_browser import follow
from tests.end_to_end.test_rfp_day import confirm, enter, press
from tests.programs.support import TABLE
from tests.support.accessibility import assert_accessible
from tests.support.world import give_second_factor

pytestmark = pytest.mark.browser


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(label).fill(value)


def plan(page, auction_on, tranches):
    follow(page, "Plan a product")
    fill(page, {"Date of the auction": auction_on})
    page.get_by_label("Tranches", exact=True).fill(tranches)
    press(page, "Save")


def create_and_publish(page, values, button="Create the auction"):
    """At most five fields, and three submits."""
    assert page.locator("main form :is(input:not([type=hidden]), select, textarea)").count() <= 5
    fill(page, values | {"Your full name": "Demo Manager"})
    press(page, button)
    follow(page, "Publish the auction")
    expect(page.locator("main form :is(input:not([type=hidden]), select, textarea)")).to_have_count(0)
    press(page, "Continue")
    effects = page.locator("#effects").inner_text()
    press(page, "Confirm")
    expect(page.get_by_text("The auction is published.")).to_be_visible()
    return Auction.objects.latest("created_at"), effects


def sign_undertakings(auction):
    for each in auction.appointments.filter(undertaking_signed_at=None):
        people.sign_undertaking(actor=Actor(each.user), appointment=each, signed_name=each.user.name)


def register(auction, travel, codes, tranches):
    staff, calendar = {role: cast.actor(role) for role in ("manager", "utility")}, auction.application_calendar
    travel(to=calendar.part1_opens_at)
    applicants = [applications.Applicant(auction, trader=cast.actor(code), code=code, **staff) for code in codes]
    for part in applicants[0].rules.parts:
        travel(to=max(calendar.opens_at(part), clock.now()))
        for who in applicants:
            who.submit(part, tranches)
            who.accept(part)
    for seat in auction.seats.filter(certification_due=True):
        applying.certify_again(actor=cast.actor(seat.code), seat=seat, signed_name="A Trader")


def test_a_program_from_an_empty_installation_to_its_pipp_rfp(server, visit, travel):
    travel(to=ohio(2030, 9, 3, 9))
    cast.create()
    manager = cast.actor("manager")
    give_second_factor(manager.user)
    page = visit(server, manager.user, "/home/")
    follow(page, "Start a program")
    fill(page, {"Name of the utility": "Example Electric"})
    press(page, "Start the program")
    home = page.url

    follow(page, "Rulebooks", "Add a rulebook")
    fill(page, {"Title": "Our own rules"})
    page.get_by_label("Start from").select_option("builtin:aes-ohio")
    press(page, "Add the rulebook")
    follow(page, "Rounds and prices")
    page.get_by_role("textbox", name=re.compile("^Bidding phase, in minutes")).fill("13")
    page.get_by_role("button", name="Save").first.click()
    follow(page, "Earlier results", "Upload a table")
    page.get_by_label("File").set_input_files({"name": "results.csv", "mimeType": "text/csv", "buffer": TABLE})
    press(page, "Read the table")
    assert_accessible(page, "program-upload", audit=False)
    press(page, "Add 2 results")
    assert_accessible(page, "program-earlier", audit=False)
    follow(page, "Plan")
    plan(page, "2030-10-22", "20")
    plan(page, "2031-03-04", "30")
    expect(page.get_by_text("Jun 2031 to May 2032: 10.00% of the load is open")).to_be_visible()

    follow(page, "Create the next auction")
    assert_accessible(page, "program-next", audit=False)
    first, _ = create_and_publish(page, {})
    assert (first.rules.title, first.rules.utility, first.bidding_seconds) == ("Our own rules", "Example Electric", 780)
    for role in (Role.COMMISSION, Role.UTILITY):
        people.appoint(actor=manager, auction=first, user=cast.person(role), role=role, may_decide=role != Role.UTILITY)
    sign_undertakings(first)
    register(first, travel, "ABCD", 10)
    travel(to=first.starts_at)
    terms.set_secrets(actor=manager, auction=first, reporting_floor=5)
    players.performer_for(first.format).after_seating(first)
    players.finish(first, Script("aes-ohio", 1, str(first.id), "costs", autopilot=True))
    decision.accept_and_release(first, manager=manager, commission=cast.actor("commission"))
    [price] = set(first.awards.values_list("price", flat=True))
    blend = f"{(30 * 70 + 10 * 82 + 20 * price) / 60:.2f}"

    page = visit(server, manager.user, home)
    expect(page.get_by_role("row", name="2031/32")).to_contain_text(f"60.00%${blend}")
    assert_accessible(page, "program-plan")
    follow(page, "Create the next auction")
    second, effects = create_and_publish(page, {})
    assert "An invitation goes to 4 suppliers" in effects and "Not done yet" not in effects
    assert (second.products.get().target, second.appointments.count()) == (30, 3)

    travel(to=second.application_calendar.part1_opens_at)
    supplier = visit(server, cast.person("A"), f"/a/{second.id}/")
    supplier.locator("main button.primary").click()
    expect(supplier.get_by_text("You have qualified before")).to_be_visible()

    page = visit(server, manager.user, home)
    follow(page, "Roster")
    expect(page.get_by_role("row", name=cast.SUPPLIERS["A"])).to_contain_text("Applying")
    assert_accessible(page, "program-roster", audit=False)
    follow(page, "Auctions")
    assert_accessible(page, "program-auctions", audit=False)
    follow(page, "Create the PIPP RFP")
    values = {"Name of the auction": "PIPP 2031", "Date of the auction": "2031-04-08"}
    rfp, _ = create_and_publish(page, values, "Create the RFP")
    follow(page, "Set the benchmark")
    expect(page.get_by_label("12-month")).to_have_value(blend)
    fill(page, {"Reason": "The standard offer"})
    press(page, "Set the benchmark")
    press(page, "Confirm")
    expect(page.get_by_text("The benchmark is set.")).to_be_visible()
    sign_undertakings(rfp)
    register(rfp, travel, "A", 20)
    travel(to=rfp.starts_at)
    open_first(actor=manager, auction=rfp, reason="Everyone has applied.")
    supplier = visit(server, cast.person("A"), f"/a/{rfp.id}/")
    follow(supplier, "Make a bid")
    enter(supplier, ("12", "55.00"), ("8", blend))
    expect(supplier.get_by_text(f"is not below the benchmark of ${blend}")).to_be_visible()
    confirm(supplier)
    travel(to=rfp.rfp_windows.get().closes_at)
    wait_until(lambda: not KEEPER.unclosed(rfp), "the close of the window")
    supplier = visit(server, cast.person("A"), f"/a/{rfp.id}/")
    expect(supplier.locator("#result")).to_contain_text("$55.00")

    visitor = visit(server)
    follow(visitor, "Example Electric procurement")
    assert_accessible(visitor, "program-site", audit=False)
    follow(visitor, "Past results")
    expect(visitor.get_by_role("row", name="Oct 22, 2030")).to_contain_text(f"${price}")
    assert_accessible(visitor, "program-results")
