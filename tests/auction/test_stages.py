import re
from datetime import timedelta

from django.utils.html import strip_tags

from auction.models import Auction
from backbone import clock
from tests.applications.support import move_calendar, taking_applications
from tests.bidding.capacity.support import Market
from tests.support.live import Live
from tests.support.world import signed_in


def way(world):
    """The stage now, each stage's tabs, and the line on what comes next."""
    page = signed_in(world.manager).get(world.url("auction:rules"))
    groups = page.context["managers_way"]()["groups"]
    line = re.search(r'<p id="progress".*?</p>', page.text, re.DOTALL)[0]
    assert page.text.count("Public site") == 1
    now = [each["label"] for each in groups if each["state"] == "now"]
    tabs = {each["label"]: [tab["label"] for tab in each["tabs"]] for each in groups}
    return now, tabs, " ".join(strip_tags(line).split())


def test_the_manager_sees_where_the_auction_stands_and_what_comes_next(make_world, travel):
    world = make_world("aep-ohio", published=False)
    now, tabs, line = way(world)
    assert (now, line) == (["Prepare"], "Not yet published Next: Set the start time Go")
    assert tabs["Prepare"] == ["Setup", "Rules", "Postings", "Simulate"]
    assert tabs["Qualify"] == ["Applications", "Participants"]
    Auction.objects.update(is_published=True)
    assert way(world)[0] == ["Qualify"]

    live = Live(world, travel)
    now, _, line = way(world)
    assert (now, line) == (["Run"], "Live Next: the close, then the commission’s decision")
    while world.auction.status == "live":
        live.next_round()
    now, tabs, line = way(world)
    assert (now, tabs["Decide"]) == (["Decide"], ["Review", "Record"])
    assert line.startswith("Closed Next: Send your report to the commission, by ")


def test_the_manager_waits_for_applications_and_is_asked_to_register_only_after_them(make_world, travel):
    world = taking_applications(make_world)
    Auction.objects.update(starts_at=clock.now() + timedelta(days=30), cut_criteria="Thin supply")
    world.auction.products.update(delivery_start="2091-06-01", delivery_end="2092-05-31")
    opens = clock.now() + timedelta(hours=1)
    move_calendar(world, part1_opens_at=opens, part2_opens_at=opens + timedelta(days=1))
    assert way(world)[2].startswith("Published Next: Part 1 opens on ")
    travel(to=opens + timedelta(days=1, minutes=1))
    assert way(world)[2].startswith("Published Next: Part 1 is due on ")
    travel(to=world.auction.application_calendar.part2_due_at + timedelta(minutes=1))
    assert way(world)[2] == "Published Next: Register the bidders Go"


def test_a_capacity_auction_asks_for_its_opening_and_knows_that_it_is_certified(db, travel):
    market = Market()
    market.resource("A", "Unit", 600, cost=100)
    Auction.objects.update(starts_at=clock.now())
    assert way(market)[2].startswith("Published Next: Open the window")
    market.open()
    market.close(travel)
    market.clear()
    assert way(market)[2].startswith("Closed Next: ")
    market.certify()
    assert way(market)[2].startswith("Certified Next: the release to the public, from ")


def test_a_hash_is_short_in_the_card_and_whole_among_the_messages(world, travel):
    Live(world, travel)
    commitment, bidder = Auction.objects.get().seed_commitment, signed_in(world.bidder)
    floor = bidder.get(world.url("portal:floor")).text
    assert f"{commitment[:8]}…" in floor and commitment not in floor and 'id="progress"' not in floor
    assert commitment in bidder.get(world.url("auction:messages")).text


def test_a_draft_opens_on_its_setup_and_a_published_auction_on_its_console(make_world):
    for published, route in ((False, "auction:setup"), (True, "console:console")):
        world = make_world(published=published)
        assert signed_in(world.manager).get(world.url("auction:overview")).url == world.url(route)
