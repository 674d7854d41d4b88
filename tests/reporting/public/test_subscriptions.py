import email
import re
from urllib.parse import urlsplit

from django.test import Client

from reporting.public import tasks
from reporting.public.models import Attempt, Subscription
from reporting.public.services import postings
from tests.reporting.public.support import sent_mail, subscribed, text_of


def link_in(text):
    return urlsplit(re.search(r"http[^\s>]+", text)[0]).path


def news(world, title):
    postings.announce(actor=world.actor, auction=world.auction, title=title, body="Text")
    return {each.to[0]: each for each in sent_mail()}


def test_news_comes_between_confirming_and_one_click(world, client):
    client.post(world.url("public:subscribe"), {"email": " Reader@Example.com "})
    link = link_in(sent_mail()[0].body)
    client.get(link)
    assert "reader@example.com" not in news(world, "A scanner followed the link")
    assert "You are subscribed" in text_of(client.post(link))

    on_the_wire = email.message_from_bytes(news(world, "Confirmed")["reader@example.com"].message().as_bytes())
    assert on_the_wire["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"
    assert re.fullmatch(r"<http\S+>", on_the_wire["List-Unsubscribe"].strip())
    leave, provider = link_in(on_the_wire["List-Unsubscribe"]), Client(enforce_csrf_checks=True)
    provider.get(leave)
    assert Subscription.objects.exists()
    for _ in range(2):
        assert Client(enforce_csrf_checks=True).post(leave, {"List-Unsubscribe": "One-Click"}).status_code == 200
    assert not Subscription.objects.exists()
    assert "reader@example.com" not in news(world, "Gone")


def test_nothing_tells_who_is_subscribed(world):
    subscribed(world, "known@example.com")
    replies = []
    for address in ("known@example.com", "new@example.com"):
        page = text_of(Client().post(world.url("public:subscribe"), {"email": address}, follow=True))
        replies.append(re.sub(r'value="\w{64}"', "", page))
    assert replies[0] == replies[1]
    assert not world.auction.entries.filter(line__contains="known@").exists()


def test_a_supplier_who_subscribes_gets_one_copy(world):
    subscribed(world, world.bidder.email)
    postings.announce(actor=world.actor, auction=world.auction, title="News", body="Text")
    assert sorted(each.recipients() for each in sent_mail()) == [[world.bidder.email], [world.rival.email]]


def test_a_mailbox_and_a_network_cannot_be_flooded(world, client):
    url = world.url("public:subscribe")
    statuses = [client.post(url, {"email": "target@example.com"}).status_code for _ in range(10)]
    assert statuses == [302] * 10
    assert len(sent_mail()) == 5
    assert "too many requests" in text_of(client.post(url, {"email": "other@example.com"}))
    assert not sent_mail()


def test_an_unconfirmed_address_lapses_and_is_forgotten(world, client, travel):
    subscribed(world, "kept@example.com")
    client.post(world.url("public:subscribe"), {"email": "late@example.com"})
    link = link_in(sent_mail()[0].body)
    travel(days=3, minutes=1)
    assert client.post(link).status_code == 410
    tasks.forget_visitors()
    assert [each.email for each in Subscription.objects.all()] == ["kept@example.com"]
    assert not Attempt.objects.exists()
