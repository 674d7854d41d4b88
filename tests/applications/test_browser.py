import re

import pytest
from playwright.sync_api import expect

from harness.services import wait_until
from tests.applications.support import registered, taking_applications
from tests.support.accessibility import assert_accessible
from tests.support.live import Live
from tests.support.world import PASSWORD

PAPER = {"name": "paper.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.4 made up"}
PART_1 = {
    "Company": {"Legal name": "Newcomer Power LLC", "State or country": "Ohio", "Address": "PO Box 1"},
    "Representative": {"Name": "New Trader", "Job title": "Trader", "Email": "new@example.com", "Telephone": "555"},
    "Nominees": {},
    "Legal agent": {"Name": "Fictional Agents", "Address in Ohio": "2 Pretend Street"},
    "PJM standing": {"We are a PJM market participant": True},
    "Guarantor": {"No": True},
    "Credit ratings": {"Yes": True, "S&P rating": "bb−", "Moody's rating": "Ba3 ", "The agencies' letters": PAPER},
    "Financial statements": {"Latest audited": PAPER, "Latest quarterly": PAPER, "Tangible": "$80,000,000"},
    "Foreign applicants": {"No": True},
    "Bidding arrangements": {"No": True},
}


def press(page, name):
    page.get_by_role("button", name=name).click()


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name).first.click()


def fill(page, answers):
    for label, answer in answers.items():
        field = page.get_by_label(re.compile(rf"^\s*{re.escape(label)}"))
        if answer is True:
            field.check()
        elif answer is PAPER:
            field.set_input_files(answer)
        else:
            field.fill(answer)


def complete(page, heading, answers):
    expect(page.get_by_role("heading", level=1)).to_have_text(heading)
    fill(page, answers)
    if heading == "Certifications":
        for box in page.get_by_role("checkbox").all():
            box.check()
    press(page, "Save and continue")


def sign(page, title):
    fill(page, {"Your full name": "New Trader"})
    press(page, "Sign and submit")
    expect(page.get_by_text(f"{title} is submitted.")).to_be_visible()


def decide(manager, verb):
    follow(manager, verb)
    press(manager, verb)


@pytest.mark.browser
def test_from_sign_up_through_a_deficiency_to_a_confirmed_bid(server, visit, make_world, travel, mailoutbox):
    world = taking_applications(make_world, "firstenergy", products=1)
    registered(world, world.rival, tranches=13)
    page = visit(server, None, "/accounts/signup/")
    fill(page, {"Your full name": "New Trader", "Email": "new@example.com"})
    for field in page.get_by_label("Password").all():
        field.fill(PASSWORD)
    press(page, "Sign up")
    wait_until(lambda: any("Confirm your address" in mail.body for mail in mailoutbox), "the mail")
    page.goto(next(re.search(r"http\S+", mail.body)[0] for mail in mailoutbox if "Confirm your address" in mail.body))
    press(page, "Confirm")
    follow(page, "Add your company")
    fill(page, {"Company": "Newcomer Power"})
    press(page, "Add the company")

    follow(page, "Apply to take part")
    press(page, "Start the application")
    follow(page, "Company")
    for heading, answers in (PART_1 | {"Certifications": {}}).items():
        complete(page, heading, answers)
    sign(page, "Part 1")

    manager = visit(server, world.manager, world.url("applications:queue"))
    follow(manager, "Newcomer Power")
    follow(manager, "Send a deficiency notice")
    fill(manager, {"Company": "Give a street address."})
    press(manager, "Send the notice")
    expect(manager.get_by_text("To be cured by")).to_be_visible()
    page.reload()
    expect(page.locator("#part-1 .checklist li")).to_have_count(1)
    follow(page, "Company")
    complete(page, "Company", {"Address": "1 Imaginary Way"})
    sign(page, "Part 1")
    manager.reload()
    expect(manager.locator("del")).to_have_text("PO Box 1")
    assert_accessible(manager, "application-review")
    decide(manager, "Qualify")
    expect(manager.get_by_text("Your credit cap is 12 tranches")).to_be_visible()

    page.reload()
    follow(page, "Indicative offer")
    highest, figures = page.get_by_label("tranches at the maximum"), page.locator("#offer-figures")
    highest.fill("13")
    expect(figures).to_contain_text("above the credit cap of 12")
    expect(figures).to_contain_text("$6,000,000.00")
    assert_accessible(page, "indicative-offer")
    highest.fill("12")
    page.get_by_label("tranches at the minimum").fill("4")
    press(page, "Save and continue")
    fill(page, {"Amount": "6,000,000", "Issuer": "Make-Believe Bank", "Expiry": "2099-01-01", "Copy of": PAPER})
    press(page, "Add to the ledger")
    follow(page, "Back to the checklist")
    follow(page, "Associations")
    complete(page, "Associations", {"No": True})
    complete(page, "Certifications", {})
    sign(page, "Part 2")
    manager.reload()
    decide(manager, "Confirm")
    decide(manager, "Register")
    expect(manager.get_by_text("Your initial eligibility is 12.")).to_be_visible()

    live = Live(world, travel)
    page.goto(world.url("portal:floor"))
    fill(page, {"Your full name": "New Trader"})
    press(page, "Certify for Newcomer Power")
    quantity = page.locator("input.figure").first
    quantity.fill("13")
    press(page, "Review bid")
    expect(page.get_by_role("alert").first).to_contain_text("12")
    quantity.fill("12")
    press(page, "Review bid")
    page.locator("#confirm").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(re.compile("Confirmation for round 1", re.I))
    assert [bid.seat.company.name for bid in live.round.bids.all()] == ["Newcomer Power"]
