import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from auction import rulebook
from auction.models import Auction
from tests.auction.setup.support import confirm, errors, preview
from tests.support.world import make_user, signed_in

TEXT = rulebook.builtin_text("firstenergy")


@pytest.fixture
def creator(db):
    return signed_in(make_user("Manager", is_official=True, may_create_auctions=True))


def upload(client, content):
    return client.post(reverse("auction:create-own"), {"name": "Own", "upload": SimpleUploadedFile("r.toml", content)})


@pytest.mark.parametrize("name", rulebook.builtin_names())
def test_every_built_in_rulebook_leads_to_pages_that_work(creator, name):
    signing = creator.post(reverse("auction:create"), {"name": "Spring", "rulebook": name}, follow=True)
    auction = Auction.objects.get()
    assert "Sign the undertaking" in signing.text
    creator.post(reverse("auction:undertaking", args=[auction.id]), {"agreed": "on", "signed_name": "Manager"})
    assert "Set the start time" in creator.get(reverse("auction:home")).text
    steps = creator.get(reverse("auction:setup", args=[auction.id])).context["steps"]
    assert not any(step.done for step in steps)
    for url in [*(step.url for step in steps), reverse("auction:rules", args=[auction.id])]:
        assert creator.get(url).status_code == 200
    product = reverse("auction:product", args=[auction.id, auction.products.first().id])
    assert confirm(creator, product, name="Renamed").status_code == 302
    assert confirm(creator, reverse("auction:trial", args=[auction.id])).status_code == 302


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_downloaded_rulebook_can_be_edited_on_windows_and_uploaded(creator, encoding):
    text = creator.get(reverse("auction:builtin-file", args=["firstenergy"])).text.replace("target = 16", "target = 9")
    upload(creator, text.replace("\n", "\r\n").encode(encoding))
    assert Auction.objects.get().rulebook_text == text
    assert Auction.objects.get().products.last().target == 9


def test_a_mistake_is_named_by_key_and_line_and_the_upload_stays_to_be_corrected(creator):
    text = "\n" + TEXT.replace("target = 16", 'target = "<b>"')
    line = text[: text.index('"<b>"')].count("\n") + 1
    response = upload(creator, text.encode())
    assert f"Line {line}, products[3].target: Write a whole number" in response.text
    assert "<b>" not in response.text
    assert response.context["form"]["text"].value() == text
    assert not Auction.objects.exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"%PDF-\0\1", "not a text file"), (b"#" * 300_000, "at most 256 KB")],
    ids=["binary", "large"],
)
def test_a_file_that_is_no_rulebook_is_refused(creator, content, cause):
    assert cause in errors(upload(creator, content))["upload"]


def test_a_new_rulebook_brings_its_lengths_and_drops_secrets_that_it_would_show(world, manager):
    confirm(manager, world.url("auction:secrets"), reporting_floor=77)
    confirm(manager, world.url("auction:schedule"), bidding_seconds=300, calculating_seconds=100)
    text = TEXT.replace("floor_is_secret = true", "floor_is_secret = false")
    text = text.replace("shortest_bidding_seconds = 300", "shortest_bidding_seconds = 500")
    seen = preview(manager, world.url("auction:rulebook"), upload=SimpleUploadedFile("r.toml", text.encode()))
    assert "Bidding phase: 10 minutes." in seen.context["effects"]
    typed = {"text": text.replace("\n", "\r\n"), "reason": seen.sent["reason"], "seen": seen.context["seen"]}
    assert manager.post(world.url("auction:rulebook"), typed).status_code == 302
    world.auction.refresh_from_db()
    assert (world.auction.reporting_floor, world.auction.bidding_seconds) == (None, 600)


@pytest.mark.parametrize(("name", "cause"), [("atsi-frr", "clock bidding and capacity"), ("aep-ohio", "3 products")])
def test_a_rulebook_that_does_not_fit_the_products_is_refused(world, manager, name, cause):
    assert cause in errors(confirm(manager, world.url("auction:rulebook"), text=rulebook.builtin_text(name)))["text"]
