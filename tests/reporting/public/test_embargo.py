import re
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from auction.models import Auction, Award
from auction.services import lifecycle
from downtick.demo.public import fill_site
from reporting.public.services import postings, questions
from tests.reporting.public.support import PDF, sent_mail, text_of
from tests.support.world import signed_in

PAGES = ["auction", "calendar", "icalendar", "announcements", "documents", "questions", "data", "results", "subscribe"]


def whole_site(world, client):
    urls = [reverse("public:home"), *(world.url(f"public:{name}") for name in PAGES)]
    return [re.sub(r'value="\w{64}"|DTSTAMP:\S+', "", text_of(client.get(url))) for url in urls]


def open_bidding(world):
    lifecycle.mark_open(actor=world.actor, auction=world.auction, terms={})


def close_bidding(world):
    product = world.auction.products.first()
    award = Award(auction=world.auction, product=product, seat=world.seats["A"], price=Decimal("61.37"), tranches=3)
    lifecycle.mark_closed(auction=world.auction, awards=[award], unfilled={product.code: product.target - 3})


def test_no_page_changes_from_set_up_to_acceptance(world, client):
    fill_site(world.auction, manager=world.actor)
    before = whole_site(world, client)
    assert reverse("commission:public-key") in before[1]
    assert "$50.00 to $100.00" in before[1]
    assert re.search("8,7(60|84) hours", before[7])
    assert not [page for page in before if "75.00" in page or "Acorn" in page]
    open_bidding(world)
    assert whole_site(world, client) == before
    close_bidding(world)
    assert whole_site(world, client) == before
    lifecycle.mark_decided(actor=world.actor, auction=world.auction, accept=True, grounds="In order")
    assert whole_site(world, client) == before


@pytest.mark.parametrize("opened", [False, True])
def test_a_cancellation_shows_only_if_bidding_never_opened(world, client, opened):
    before = whole_site(world, client)
    if opened:
        open_bidding(world)
    lifecycle.cancel(actor=world.actor, auction=world.auction, reason="A storm")
    after = whole_site(world, client)
    assert after == before if opened else "Canceled" in after[0]
    assert "Announce the cancellation" in text_of(signed_in(world.manager).get(reverse("auction:home")))


@pytest.mark.parametrize("trial", [False, True])
def test_unpublished_and_trial_auctions_have_no_site(make_world, client, trial):
    world = make_world(published=trial)
    if trial:
        Auction.objects.filter(pk=world.auction.id).update(trial_of=make_world(published=False).auction)
    postings.announce(actor=world.actor, auction=world.auction, title="Early", body="Text")
    assert "Test Auction" not in text_of(client.get("/"))
    assert {client.get(world.url(f"public:{name}")).status_code for name in PAGES} == {404}
    assert signed_in(world.manager).get(world.url("public:manage")).status_code == (404 if trial else 200)
    assert not sent_mail()


def test_a_posting_belongs_to_its_own_auction(world, make_world, client):
    other = make_world(published=False)
    paper = postings.publish_document(
        actor=other.actor, auction=other.auction, title="A", filename="a.pdf", content=PDF
    )
    assert client.get(world.url("public:document", posting_id=paper.id)).status_code == 404
    url = world.url("public:manage-withdraw", kind="document", posting_id=paper.id)
    assert signed_in(world.manager).post(url, {"reason": "Not mine"}).status_code == 404


def test_more_content_takes_no_more_queries(world, make_world, client):
    counts = []
    for title in ("First", "Second"):
        site = {"actor": world.actor, "auction": world.auction}
        postings.announce(**site, title=title, body="Text")
        postings.publish_document(**site, title=title, filename="a.pdf", content=PDF)
        questions.publish_answer(**site, question=title, answer="Yes.")
        make_world()
        with CaptureQueriesContext(connection) as queries:
            whole_site(world, client)
        counts.append(len(queries))
    assert counts[0] == counts[1]
