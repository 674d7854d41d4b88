import re
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from auction import record, rulebook
from auction.library import selectors, services
from auction.models import Auction
from auction.services.omissions import steps_not_done
from auction.services.trials import create_trial
from backbone import clock
from tests.auction.setup.support import confirm, errors, preview
from tests.auction.setup.test_terms import NEW
from tests.support.world import signed_in

REVIEW, TABLE = "Review our defaults", "Change the decrement table"
BIDDING = "clock.schedule.bidding_seconds"


def url(world, route, version=None, **arguments):
    book = {"book_id": version.book_id} if version else {}
    return reverse(f"library:{route}", kwargs={"program_id": world.auction.program_id, **book, **arguments})


def add(world, name="firstenergy"):
    text = rulebook.builtin_text(name)
    return services.add_rulebook(actor=world.actor, program=world.auction.program, title="Ours", text=text)


def undone(world):
    return " ".join(steps_not_done(Auction.objects.get(pk=world.auction.pk)))


def test_versions_are_previewed_compared_restored_and_taken(make_world):
    world = make_world("firstenergy")
    manager, first = signed_in(world.manager), add(world)
    form = url(world, "topic", first, topic="clock")
    previewed = preview(manager, form, preview="1", **{BIDDING: "420"})
    assert "<td>7 minutes</td>" in previewed.text and first.book.versions.count() == 1
    assert "Nothing differs from version 1" in preview(manager, form).text
    assert preview(manager, form, **{BIDDING: "420"}).status_code == 302
    late = {name: value for name, value in previewed.sent.items() if name != "preview"}
    assert "has changed since you opened" in manager.post(form, late | {BIDDING: "480"}).text

    page = signed_in(world.commission).get(url(world, "version", first, number=2))
    assert [(each.label, each.after) for each in page.context["preview"]["differences"]] == [
        ("Rounds and prices › Schedule › Bidding phase", "7 minutes")
    ]
    [(label, text)] = selectors.rulebooks_of(world.auction.program)
    assert label == "Ours, version 2" and 'format = "rollback"  # §5' in text
    assert manager.get(url(world, "file", first, number=2)).content.decode() == text

    confirm(manager, world.url("library:take"), version=first.book.versions.first().id)
    assert preview(manager, url(world, "restore", first, number=1)).status_code == 302
    assert selectors.rulebooks_of(world.auction.program) == [("Ours, version 3", first.text)]
    manager.post(url(world, "remove", first))
    world.auction.refresh_from_db()
    assert (world.auction.rulebook_text, world.auction.bidding_seconds) == (text, 420)
    assert selectors.rulebooks_of(world.auction.program) == []


def test_a_form_opened_before_a_change_keeps_what_was_typed(world):
    manager, first = signed_in(world.manager), add(world)
    clock_form, text_form = url(world, "topic", first, topic="clock"), url(world, "text", first)
    opened = preview(manager, clock_form, **{BIDDING: "ten"}).sent
    text = preview(manager, text_form, text="").sent | {"text": first.text + "# Mine\n"}
    preview(manager, url(world, "topic", first, topic="review"), **{"review.window_length": "72"})
    assert manager.post(clock_form, opened | {BIDDING: "420"}).status_code == 302  # That was another topic.
    for page, late in ((clock_form, opened | {BIDDING: "480"}), (text_form, text)):
        refused = manager.post(page, late)
        assert re.search(r"Bidding phase: from [78] minutes to \d+ minutes", errors(refused)["__all__"])
        assert manager.post(page, late | {"base": refused.context["form"]["base"].value()}).status_code == 302
    assert first.book.versions.first().text.endswith("# Mine\n")


def test_a_utilitys_own_citations_outlast_its_forms(make_world):
    world = make_world("firstenergy")
    manager, first = signed_in(world.manager), add(world)
    preview(manager, url(world, "topic", first, topic="general"), utility="First Energy", max_products="4")
    latest = first.book.versions.first()
    assert (latest.number, latest.rules.utility) == (2, world.auction.utility) and "# §5\n" in latest.text
    retyped = world.auction.rulebook_text.replace('"FirstEnergy Ohio Utilities"', '"Example Power"')
    assert "citations give way" in preview(manager, world.url("auction:rulebook"), text=retyped).text


def test_adding_refuses_a_bad_file_and_a_title_in_use(world):
    manager, page = signed_in(world.manager), url(world, "add")
    upload = SimpleUploadedFile("ours.toml", b"a = one\nb = two\n")
    assert "2 mistakes" in preview(manager, page, title="Ours", source="builtin:aep-ohio", upload=upload).text
    assert preview(manager, page, title="Ours", source="builtin:aep-ohio").status_code == 302
    [(_, text)] = selectors.rulebooks_of(world.auction.program)
    assert rulebook.load(text).utility == world.auction.utility and "AEP" not in text and "aep" not in text
    assert "title" in errors(preview(manager, page, title="ours", source=f"auction:{world.auction.id}"))
    upload = SimpleUploadedFile("ours.toml", f"{text}# Mine\n".encode())
    again = {
        field.name: field.value()
        for field in preview(manager, page, source="builtin:aes-ohio", upload=upload).context["form"]
    }
    assert manager.post(page, again | {"title": "Second", "upload": ""}).status_code == 302
    assert dict(selectors.rulebooks_of(world.auction.program))["Second, version 1"].endswith("# Mine\n")


def test_aep_ohio_sells_several_products_without_a_text_editor(make_world, travel):
    world = make_world("aep-ohio")
    manager = signed_in(world.manager)
    assert "Allow more products" in manager.get(world.url("auction:setup")).text
    assert confirm(manager, world.url("library:auction-topic", topic="general"), max_products="").status_code == 302
    assert confirm(manager, world.url("auction:add-product"), **NEW).status_code == 302
    world.auction.refresh_from_db()
    assert (world.auction.products.count(), world.auction.format) == (2, "exit-price")
    assert "Four years" in signed_in(world.bidder).get(world.url("auction:rules")).text


def test_each_default_is_reviewed_and_a_public_table_is_warned_of(make_world):
    world = make_world("firstenergy")
    manager, page = signed_in(world.manager), world.url("library:defaults")
    keys = {each.key for each in selectors.unreviewed_defaults(world.auction)}
    assert {BIDDING, "products[1].target", "clock.decrements.table[1]"} <= keys
    assert not {"format", "products[1].min_starting_price"} & keys  # The one is cited, and the other is replaced.
    assert REVIEW in undone(world) and TABLE in undone(world)
    trial = " ".join(steps_not_done(create_trial(actor=world.actor, auction=world.auction, name="Trial")))
    assert REVIEW not in trial and TABLE not in trial

    assert "Check the box" in preview(manager, page).text
    assert preview(manager, page, clock="on").url == page and REVIEW in undone(world)
    preview(manager, page, **{name: "on" for name, *_ in manager.get(page).context["groups"]})
    assert REVIEW not in undone(world)
    entries = record.entries(world.auction, "defaults-reviewed")
    assert {key for entry in entries for key in entry.content["body"]["values"]} == keys

    confirm(manager, world.url("library:auction-topic", topic="clock"), **{"clock.decrements.table.0.percent": "0.51"})
    assert REVIEW not in undone(world) and TABLE not in undone(world)
    world.auction.refresh_from_db()
    other = world.auction.rulebook_text.replace("factor = 1.1180", "factor = 1.2")
    confirm(manager, world.url("auction:rulebook"), text=other)
    world.auction.refresh_from_db()
    assert [each.key for each in selectors.unreviewed_defaults(world.auction)] == ["seasons[1].factor"]


def test_a_window_opens_unreviewed_only_with_a_reason(make_world):
    world = make_world("atsi-frr", eligibility=(0, 0))
    manager, closes = signed_in(world.manager), f"{clock.now() + timedelta(days=5):%Y-%m-%d} 12:00"
    assert REVIEW in errors(manager.post(world.url("capacity:open"), {"closes_at": closes}))["reason"]
    assert manager.post(world.url("capacity:open"), {"closes_at": closes, "reason": "Read"}).status_code == 302
    assert REVIEW in record.entries(world.auction, "opened-with-omissions").get().content["body"]["omitted"]


@pytest.mark.browser
def test_a_rulebook_is_made_in_a_browser(server, world, visit):
    page = visit(server, world.manager, url(world, "index"))
    page.get_by_role("link", name="Add a rulebook").click()
    page.get_by_label("Title").fill("Spring auctions")
    page.get_by_label("Start from").select_option("builtin:firstenergy")
    page.get_by_role("button", name="Add the rulebook").click()
    expect(page.get_by_text("anyone can read")).to_be_visible()
    page.get_by_role("link", name="Rounds and prices").click()
    page.get_by_label("Bidding phase, in minutes", exact=True).fill("ten")
    page.get_by_label("Price falls by").first.fill("0.1")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert").first.get_by_role("link")).to_have_count(2)
    page.get_by_label("Bidding phase, in minutes", exact=True).fill("7")
    page.get_by_label("Price falls by").first.fill("0.51")
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_label("Differences").get_by_role("cell", name="7 minutes")).to_be_visible()
    page.get_by_role("button", name="Save these changes").click()
    expect(page.get_by_text("anyone can read")).to_have_count(0)
    page.get_by_role("link", name="Version 2").click()
    expect(page.get_by_role("region", name="Differences").get_by_role("row")).to_have_count(3)
