import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from auction.access import find_viewer
from auction.selectors import messages
from auction.services.messaging import send_message
from backbone import clock
from tests.auction.setup.support import errors
from tests.support.world import signed_in


def write(world, person, body, url=None, **more):
    return signed_in(person).post(url or world.url("auction:messages"), {"body": body, **more})


def readable(world, person):
    return [message.body for message in messages.recent(find_viewer(person, world.auction.id), 10)]


def unread(world, person):
    viewer = find_viewer(person, world.auction.id)
    assert messages.count_unread(viewer) == messages.unread(viewer).count()
    return messages.count_unread(viewer)


@pytest.fixture
def thread(world):
    return world.url("auction:thread", seat_id=world.seats["A"].id)


def test_each_role_reads_its_own_and_only_manager_and_bidders_write(world, thread):
    write(world, world.manager, "To all")
    write(world, world.bidder, "Question")
    write(world, world.manager, "Answer", thread)
    for person in (world.commission, world.utility, world.monitor):
        write(world, person, "Not allowed")
        write(world, person, "Not allowed", thread)
    for person in (world.manager, world.commission, world.bidder):
        assert readable(world, person) == ["Answer", "Question", "To all"]
    for person in (world.rival, world.utility, world.monitor):
        assert readable(world, person) == ["To all"]
    assert readable(world, world.outsider) == []


def test_unread_counts_are_each_persons_own_and_fall_thread_by_thread(world, manager, thread):
    write(world, world.bidder, "<b>One</b>")
    write(world, world.rival, "Two")
    assert [unread(world, each) for each in (world.manager, world.commission, world.bidder)] == [2, 2, 0]
    assert "Read 2 new messages" in manager.get(reverse("auction:home")).text
    page = manager.get(thread).text
    assert "&lt;b&gt;One" in page and 'data-count="Messages">1<' in page and "1 new" in page
    assert [unread(world, each) for each in (world.manager, world.commission)] == [1, 2]


def test_a_bidder_that_lost_its_view_gets_only_private_messages_after_that(world, thread):
    write(world, world.manager, "Before")
    world.auction.seats.filter(code="A").update(view_lost_at=clock.now())
    write(world, world.manager, "After")
    write(world, world.manager, "Private", thread)
    assert readable(world, world.bidder) == ["Private", "Before"]
    assert unread(world, world.bidder) == 2


def test_the_manager_is_stopped_before_naming_one_bidder_to_another(world, thread):
    assert "Bramble Energy" in errors(write(world, world.manager, "BRAMBLE\nenergy asked"))["body"]
    assert "Bramble Energy" in errors(write(world, world.manager, "Bramble Energy asked", thread))["body"]
    assert write(world, world.manager, "Dear Acorn Power", thread).status_code == 302
    assert write(world, world.manager, "Acorn Power won", anyway="on").status_code == 302
    assert write(world, world.bidder, "Is Bramble Energy in?").status_code == 302


def test_a_bidder_cannot_flood(world, travel):
    assert [write(world, world.bidder, "Hello").status_code for _ in range(11)] == [302] * 10 + [200]
    assert write(world, world.rival, "Hello").status_code == 302
    travel(minutes=1)
    assert write(world, world.bidder, "Hello").status_code == 302


@pytest.mark.parametrize("route", ["auction:messages", "auction:people", "auction:setup"])
def test_queries_do_not_grow_with_bidders_or_messages(world, manager, route):
    counts = []
    for codes in ("C", "DEFG"):
        for code in codes:
            world.seat(code, 5)
            send_message(actor=world.actor, auction=world.auction, body="Hello", seat=world.seats[code])
            send_message(actor=world.actor, auction=world.auction, body="Hello")
        with CaptureQueriesContext(connection) as queries:
            manager.get(world.url(route))
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_line_break_counts_once_towards_the_longest_message(world, manager):
    typed = "\r\n".join(["x" * 99] * 40) + "x"
    assert "at most 4000" in manager.post(world.url("auction:messages"), {"body": typed + "x"}).text
    manager.post(world.url("auction:messages"), {"body": typed})
    assert len(world.auction.messages.get().body) == 4000
