"""A refresh gives an open page what has changed, and nothing else."""

import re

import httpx
import pytest
from django.template import Context, Template, engines

from auction.regions import regions_in
from auction.services.messaging import send_message
from bidding.services import timing
from tests.bidding.portal.support import Trader, second_round
from tests.support.pages import OpenPage
from tests.support.queries import statements_sent
from tests.support.world import signed_in


@pytest.fixture
def live(make_world, travel):
    return second_round(make_world, travel)


def both_bid(live):
    live.bid("A", 20, 20, 20)
    live.bid("B", 38, 39, 38)


def test_regions_are_found_whatever_they_hold():
    inner = '<p id="b" data-live data-live-key="7">data-live is only a word</p>'
    outer = f'<div class="x" id="a" data-live><div><div-like></div-like></div>{inner}</div>'
    found = list(regions_in(f'<div id="c" data-live-poll>{outer}<div>&lt;i id="d" data-live &gt;</div></div>'))
    assert [(each.id, each.html, each.key) for each in found] == [("a", outer, None), ("b", inner, "7")]


def test_only_what_changed_is_sent(live):
    page = OpenPage(live.world.bidder, live.world.url("portal:floor"))
    assert page.refresh() == set()
    live.bid("B", 38, 39, 38)
    assert page.refresh() == set()
    send_message(actor=live.world.actor, auction=live.auction, body='<div id="entry" data-live>')
    assert page.refresh() == {"tabs", "recent-messages"}
    assert "&lt;div id=" in page.regions["recent-messages"]
    bid = live.bid("A", 20, 20, 20)
    assert page.refresh() == {"status", "own-bid", "bid-stands", "pauses"}
    assert bid.confirmation in page.regions["status"]
    page.client.get(live.world.url("auction:messages"))
    assert page.refresh() == {"tabs", "recent-messages"}
    assert "New" not in page.regions["recent-messages"]


@pytest.mark.parametrize(
    ("person", "route"), [("bidder", "portal:floor"), ("bidder", "portal:history"), ("manager", "console:console")]
)
def test_a_page_and_its_refreshes_equal_a_fresh_page(live, person, route):
    def open_page():
        return OpenPage(getattr(live.world, person), live.world.url(route))

    page, manager = open_page(), {"actor": live.world.actor, "auction": live.auction, "reason": "A test"}
    for step in (
        lambda: both_bid(live),
        lambda: live.reach("calculating"),
        lambda: live.reach("reporting"),
        lambda: send_message(actor=live.world.actor, auction=live.auction, body="Hello"),
        live.next_round,
        lambda: [(both_bid(live), live.next_round()) for _ in range(2)],
        lambda: [timing.go_back(**manager) for _ in range(2)],
        lambda: (timing.resume(**manager), both_bid(live)),
        live.next_round,
        live.play_to_close,
    ):
        step()
        page.refresh()
        assert page.shown == open_page().shown


def test_a_refresh_reads_no_more_late_than_early_and_history_is_appended(live):
    def cost_of_a_report(route):
        page = OpenPage(live.world.bidder, live.world.url(route))
        both_bid(live)
        live.reach("reporting")
        with statements_sent() as queries:
            page.refresh()
        live.next_round()
        return page, queries

    (_, early), (page, _), (_, late) = map(cost_of_a_report, ["portal:floor", "portal:history", "portal:floor"])
    assert len(early) == len(late) <= 11
    assert ["round_id IN" in sql for sql in late if "bidding_standing" in sql] == [True]
    assert page.refresh() >= {"history-rows", "history-reports"}
    assert re.findall(r'scope="row">(\d)', page.sent["history-rows"]["html"]) == ["5", "4", "3"]
    assert re.findall(r'scope="row">(\d)', page.regions["history-rows"]) == ["5", "4", "3", "2", "1"]


def test_a_refresh_leaves_a_flash_message_for_the_page_that_it_belongs_to(live):
    page = OpenPage(live.world.bidder, live.world.url("portal:floor"))
    page.client.post(live.world.url("portal:extension"), {"round": "none"})
    page.refresh()
    assert "That request named no round" in page.client.get(page.path).text


def test_a_refresh_names_no_rivals_audience(live):
    live.bid("B", 38, 39, 38)
    reply = Trader(live).client.get(live.world.url("portal:floor"), headers={"X-Downtick-Refresh": "1"}).json()
    assert set(reply["heard"]) == {"all", str(live.world.seats["A"].id)}
    assert reply["version"] == sum(reply["heard"].values()) and "bid-form" in reply["regions"]["entry"]["html"]


def test_a_shared_fragment_is_rendered_once_and_sees_no_reader(live, monkeypatch):
    engine, rendered = engines["django"].engine, []
    fragment = Template("{{ round.phase }}{{ secret }}")
    monkeypatch.setattr(fragment, "render", lambda context: rendered.append(1) or Template.render(fragment, context))
    monkeypatch.setattr(engine, "get_template", lambda name: fragment)
    page = Template('{% shared "x.html" round=round %}')
    assert [page.render(Context({"round": live.round, "secret": each})) for each in "AB"] == ["bidding"] * 2
    assert len(rendered) == 1
    live.reach("calculating")
    assert page.render(Context({"round": live.round})) == "calculating"


def test_the_console_alone_asks_every_few_seconds(live):
    def polls(user, route):
        return re.findall(r'data-live-poll="(\d+)"', signed_in(user).get(live.world.url(route)).text)

    live.reach("calculating")
    assert polls(live.world.manager, "console:console") == ["3"]
    assert polls(live.world.bidder, "portal:floor") == []


def test_refreshes_that_share_a_thread_share_no_reader(server, world):
    def get(user, route):
        cookies = {name: each.value for name, each in signed_in(user).cookies.items()} if user else {}
        return httpx.get(
            server + world.url(route), headers={"X-Downtick-Refresh": "1"}, cookies=cookies, trust_env=False
        )

    send_message(actor=world.actor, auction=world.auction, body="For Bramble alone", seat=world.seats["B"])
    assert "For Bramble alone" in get(world.rival, "portal:floor").json()["regions"]["recent-messages"]["html"]
    own = get(world.bidder, "portal:floor")
    assert own.status_code == 200 and "For Bramble alone" not in own.text
    assert [get(user, "portal:floor").status_code for user in (None, world.manager)] == [302, 404]
    assert get(world.bidder, "portal:workbook").content.startswith(b"PK")
