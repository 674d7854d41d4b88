from datetime import date, timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from auction.models import Auction
from auction.services import terms
from reporting.public.services import postings, questions, subscriptions
from tests.contracts.support import CLOSE
from tests.programs.support import bought_earlier, create_next, url
from tests.reporting.public.support import PDF, published_table, subscribed, week_of_load
from tests.support.people import mail_to
from tests.support.world import signed_in


def test_postings_and_subscribers_last_across_auctions(deal, client):
    world = deal.world
    first = {"actor": world.actor, "auction": deal.auction}
    document = postings.publish_document(**first, title="Rules", filename="rules.pdf", content=PDF)
    questions.publish_answer(**first, question="Are losses included?", answer="Yes.")
    questions.publish_answer(**first, question="Who meters?", answer="The utility.")
    table = published_table(world, week_of_load())
    reader = subscribed(world, "reader@example.com")
    second = {"actor": world.actor, "auction": create_next(world)}
    questions.publish_answer(**second, question="And transmission losses?", answer="No.")

    def search():
        return client.get(url(world, "public:program-questions"), {"q": "losses"}).text

    assert "Are losses" in search() and "transmission" not in search() and "Who meters" not in search()
    terms.publish(**second)
    assert "transmission" in search()
    for route, page, posting in (("document", "documents", document), ("dataset", "data", table)):
        address = reverse(f"public:{route}", args=[deal.auction.id, posting.id])
        assert address in client.get(url(world, f"public:program-{page}")).text
    postings.announce(**second, title="Hello", body="Again")
    assert mail_to("reader@example.com")[-1].subject == "Next: Hello"
    subscriptions.unsubscribe(token=reader.id)
    postings.announce(**second, title="Goodbye", body="Then")
    assert mail_to("reader@example.com")[-1].subject == "Next: Hello"


def test_past_results_hold_no_supplier_and_nothing_unreleased(deal, client):
    bought_earlier(deal.world, 30, "71.25", supplier="Gone Generation", end=date(2033, 5, 31))
    deal.close(price="63.41").decide()
    page = client.get(url(deal.world, "public:program-results")).text
    assert "$71.25" in page and "24-month" in page and "Gone" not in page and "63.41" not in page


def test_an_auction_without_a_release_does_not_stay_current(deal, client, travel):
    world = deal.world
    deal.close().decide()
    Auction.objects.update(starts_at=CLOSE)
    travel(to=CLOSE + timedelta(days=29))
    assert deal.auction.name in client.get(url(world, "public:program")).text
    travel(to=CLOSE + timedelta(days=31))
    assert "No auction is announced" in client.get(url(world, "public:program")).text
    assert "No result is released</span>" in client.get(url(world, "public:program-results")).text


def test_the_logo_is_an_image_and_the_site_opens_with_the_first_published_auction(make_world, client):
    world = make_world(published=False)

    def upload(content):
        values = {"name": "Our supply", "logo": SimpleUploadedFile("logo.png", content)}
        return signed_in(world.manager).post(url(world, "settings"), values)

    assert "not a PNG or a JPEG" in upload(b"<svg onload=alert(1)>").text
    assert upload(b"\x89PNG and so on").status_code == 302
    assert client.get(url(world, "public:program")).status_code == 404
    world.auction.is_published = True
    world.auction.save()
    assert url(world, "public:program-logo") in client.get(url(world, "public:program")).text
    assert client.get(url(world, "public:program-logo"))["Content-Type"] == "image/png"


def test_setup_links_to_the_program(world):
    assert f'href="{url(world, "home")}"' in signed_in(world.manager).get(world.url("auction:setup")).text
