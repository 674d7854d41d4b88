import re

import pytest
from playwright.sync_api import expect

from tests.support.live import Live

pytestmark = pytest.mark.browser


def use_control(page, label, typed=()):
    page.get_by_role("link", name=label).click()
    for field, value in {"Reason": f"A reason to {label.lower()}", **dict(typed)}.items():
        page.get_by_label(field).fill(value)
    page.get_by_role("button", name="Show the effect").click()
    effects = page.locator("#effects").inner_text()
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_text(re.compile(rf"Done at [\d:]+ E[SD]T: “{label}”\."))).to_be_visible()
    return effects


def test_a_backup_bid_a_volume_cut_and_going_back_a_round(server, visit, make_world, travel):
    world = make_world("aep-ohio", eligibility=[10, 10])
    world.auction.products.update(target=10)
    live = Live(world, travel, cut_criteria="Reduce if supply is under twice the target", calculating_seconds=0)
    manager = visit(server, world.manager, world.url("auction:overview"))
    commission = visit(server, world.commission, world.url("auction:overview"))
    live.bid("B", 7)
    expect(manager.locator("#bid-count")).to_have_text("1 of 2 have bid")

    manager.get_by_role("link", name="Backup bid").click()
    manager.get_by_role("link", name="Acorn Power").click()
    manager.get_by_role("link", name="This is the caller").click()
    manager.get_by_label("Tranches of").fill("9")
    expect(manager.locator("#bid-tally")).to_contain_text("You would give up 1")
    manager.get_by_role("button", name="Review bid").click()
    manager.get_by_role("button", name="Confirm bid").click()
    expect(manager.locator("#confirmation")).to_have_text(world.seats["A"].bids.get().confirmation)
    expect(commission.get_by_role("row", name="Acorn Power")).to_contain_text("Backup")
    manager.get_by_role("link", name="Back to the console").click()

    assert "reduced from 10 to 8" in use_control(manager, "Reduce the volume", {"new target": "8"})
    expect(commission.locator("#latest")).to_contain_text("A reason to reduce the volume")
    live.next_round()
    expect(manager.locator("#status")).to_contain_text("Round 2")
    assert live.round.targets == {"12-month": 8}

    live.bid("B", 7)
    assert "Round 2 and its 1 confirmed bid stay on the record" in use_control(manager, "Go back a round")
    expect(commission.locator("#phase")).to_have_text("Time-out")
    use_control(manager, "Resume")
    expect(commission.locator("#bid-count")).to_have_text("0 of 2 have bid")
    commission.get_by_role("link", name="Rounds").click()
    expect(commission.get_by_role("row", name="Void")).to_contain_text("Round 2")
