"""A form that is sent twice acts once."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.urls import reverse
from playwright.sync_api import expect

from auction import rulebook
from auction.models import Auction
from auction.views import creation
from backbone import duplicate_forms
from backbone.models import SentForm
from harness.services import ROOT, wait_until
from tests.bidding.console.support import Desk, Fields, text
from tests.bidding.portal.support import Trader
from tests.support.live import Live
from tests.support.queries import statements_sent
from tests.support.world import PASSWORD, make_supplier, make_user, signed_in

POST_FORM = re.compile(r"""<form\b[^>]*\smethod=["']?post\b.*?</form>""", re.DOTALL | re.IGNORECASE)
# The steps of a bid, whose review's token makes it count once.
BID_STEPS = {"portal/entry.html", "portal/review.html", "capacity/review.html", "console/backup/read_back.html"}
BID_STEPS |= {"authority/waiting.html", "authority/banner.html"}  # Each names the one bid that it acts on, once.
REPEATS = "forms/stale.html"  # It sends another form again, with the id that this had.


def unprotected(name, source):
    confirms_a_review = 'name="token"' in source
    tags = ["{% csrf_token %}"] + ["{% csrf_token_only %}"] * (name in {*BID_STEPS, REPEATS} or confirms_a_review)
    return [form[:60] for form in POST_FORM.findall(source) if not any(tag in form for tag in tags)]


def test_every_form_that_posts_is_protected():
    folder = ROOT / "templates"
    sources = {str(path.relative_to(folder)): path.read_text(encoding="utf-8") for path in folder.rglob("*.html")}
    assert sum(len(POST_FORM.findall(source)) for source in sources.values()) > 50
    assert {name: found for name, source in sources.items() if (found := unprotected(name, source))} == {}
    assert unprotected("new.html", '<form class="card" method="POST"><button>Go</button></form>')
    assert unprotected("new.html", '<form method="post">{% csrf_token_only %}</form>')


def double_click(client, url, values):
    """Both answers. The browser drops the first, with its cookies."""
    cookies = deepcopy(client.cookies)
    first = client.post(url, values)
    client.cookies = cookies
    return first, client.post(url, values)


@pytest.fixture
def creator(db):
    return signed_in(make_user("Test Manager", may_create_auctions=True, is_official=True))


def new_auction(client, **typed):
    url = reverse("auction:create")
    return url, {**Fields(client.get(url)).values, "name": "Spring", "rulebook": "aep-ohio", **typed}


def test_going_back_twice_voids_one_round_and_says_that_it_did(make_world, travel):
    live = Live(make_world(), travel)
    for _ in range(2):
        live.robots_bid()
        live.next_round()
    desk = Desk(live.world)
    shown = desk.preview("go-back")
    _, second = double_click(desk.client, shown.request["PATH_INFO"], {**Fields(shown).values, "step": "confirm"})
    page = text(desk.client.get(second.headers["Location"]))
    assert page.count("T: “Go back a round”.") == 1 and "Nothing was changed" not in page
    assert list(live.auction.rounds.filter(is_void=True).values_list("number", flat=True)) == [3]


def test_creating_twice_makes_one_auction_and_a_fresh_form_makes_another(creator):
    first, second = double_click(creator, *new_auction(creator))
    assert first.url == second.headers["Location"] == reverse("auction:setup", args=[Auction.objects.get().id])
    creator.post(*new_auction(creator))
    assert Auction.objects.count() == 2


def test_other_values_and_posts_without_an_id_are_acts_of_their_own(creator):
    url, values = new_auction(creator)
    for name in ("Spring", "Fall"):
        creator.post(url, {**values, "name": name})
    double_click(creator, url, {"name": "By a program", "rulebook": "aep-ohio"})
    assert sorted(Auction.objects.values_list("name", flat=True)) == ["By a program", "By a program", "Fall", "Spring"]


def test_an_upload_is_told_apart_by_its_contents_and_reaches_the_view_whole(creator):
    url = reverse("auction:create-own")
    values = {**Fields(creator.get(url)).values, "name": "Spring"}
    for name in ("aep-ohio", "aep-ohio", "aes-ohio"):
        creator.post(url, {**values, "upload": SimpleUploadedFile("rules.toml", rulebook.builtin_text(name).encode())})
    assert sorted(auction.rules.name for auction in Auction.objects.all()) == ["aep-ohio", "aes-ohio"]


def test_a_refusal_and_a_preview_leave_nothing_to_repeat(creator, make_world, travel):
    assert creator.post(*new_auction(creator, name="")).status_code == 200
    assert "If you confirm" in text(Desk(Live(make_world(), travel).world).preview("time-out"))
    assert not SentForm.objects.exists()


def test_a_secret_is_shown_again_only_to_the_same_session_and_only_for_a_while(db, travel):
    person = make_supplier("Acorn Power")
    client, url = signed_in(person), reverse("api:tokens")
    values = {**Fields(client.get(url)).values, "name": "Our robot"}
    first, second = double_click(client, url, values)
    secret = first.context["secret"]
    assert secret in second.text and secret.encode() not in bytes(SentForm.objects.get().answer)
    refused = [signed_in(person).post(url, values), Client().post(url, values)]
    travel(minutes=61)
    duplicate_forms.forget_old()
    for answer in (*refused, client.post(url, values)):
        assert answer.status_code == 409 and "The first made changes" in answer.text and secret not in answer.text
    assert person.api_tokens.count() == 1
    travel(days=30)
    duplicate_forms.forget_old()
    assert not SentForm.objects.exists()


def test_a_double_click_on_sign_in_signs_in(db):
    person, client, url = make_supplier("Acorn Power"), Client(enforce_csrf_checks=True), reverse("account_login")
    double_click(client, url, {**Fields(client.get(url)).values, "login": person.email, "password": PASSWORD})
    assert client.get(reverse("accounts:account")).status_code == 200
    assert person.sessions.count() == 1


@pytest.mark.parametrize(("fails_in", "second_status"), [("create_auction", 302), ("redirect", 409)])
def test_after_a_server_error_the_form_runs_again_only_if_nothing_was_done(creator, fails_in, second_status):
    url, values = new_auction(creator)
    creator.raise_request_exception = False
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(creation, fails_in, None)
        assert creator.post(url, values).status_code == 500
    assert creator.post(url, values).status_code == second_status
    assert Auction.objects.count() == 1


def test_sendings_that_overlap_the_first_wait_for_its_answer(transactional_db, creator, monkeypatch):
    url, values = new_auction(creator)
    started, go_on, waiting, create = threading.Event(), threading.Event(), threading.Event(), creation.create_auction

    def slowly(**arguments):
        started.set()
        assert go_on.wait(30)
        return create(**arguments)

    def send():
        client = Client()
        client.cookies = deepcopy(creator.cookies)
        try:
            return client.post(url, values)
        finally:
            connection.close()

    monkeypatch.setattr(creation, "create_auction", slowly)
    with ThreadPoolExecutor(3) as pool:
        first = pool.submit(send)
        assert started.wait(30)
        monkeypatch.setattr(duplicate_forms, "WAIT_SECONDS", 0)
        impatient = send()
        monkeypatch.setattr(duplicate_forms, "WAIT_SECONDS", 60)
        monkeypatch.setattr(duplicate_forms, "sleep", lambda seconds: (waiting.set(), go_on.wait(30)))
        others = [pool.submit(send) for _ in range(2)]
        assert waiting.wait(30)
        go_on.set()
        places = {each.result().headers["Location"] for each in (first, *others)}
    assert impatient.status_code == 409 and "The first has not finished." in impatient.text
    assert places == {reverse("auction:setup", args=[Auction.objects.get().id])}


def test_a_bids_confirmation_pays_no_query_for_this(make_world, travel):
    trader = Trader(Live(make_world(products=1, eligibility=[30, 30]), travel))
    review = trader.enter(20)
    with statements_sent() as queries:
        assert trader.client.post(review.request["PATH_INFO"], Fields(review).values).status_code == 302
    assert queries and not [query for query in queries if SentForm._meta.db_table in query]


@pytest.mark.browser
def test_two_clicks_in_a_browser_without_scripts_create_one_auction(server, visit, monkeypatch):
    arrived, go_on, contents, create = [], threading.Event(), duplicate_forms._contents, creation.create_auction

    def count(request):
        arrived.append(request)
        if len(arrived) == 2:
            go_on.set()
        return contents(request)

    monkeypatch.setattr(duplicate_forms, "_contents", count)
    monkeypatch.setattr(creation, "create_auction", lambda **arguments: go_on.wait(30) and create(**arguments))
    manager = make_user("Test Manager", may_create_auctions=True, is_official=True)
    page = visit(server, manager, reverse("auction:create"), java_script_enabled=False)
    page.get_by_label("Name").fill("Spring")
    page.locator("[name=rulebook]").first.check()
    button = page.get_by_role("button", name="Create the auction")
    button.hover()
    for number in (1, 2):
        page.mouse.down()
        page.mouse.up()
        wait_until(lambda number=number: len(arrived) == number, "the form")
    expect(page).to_have_url(re.compile("/undertaking/$"))  # The second click aborts the first navigation.
    assert str(Auction.objects.get().id) in page.url
