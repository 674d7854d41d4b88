"""The key's file, the database's refusal, and the Record tab."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import DatabaseError, connection, transaction
from django.urls import reverse
from playwright.sync_api import expect

from auction.models import Auction
from backbone.errors import DomainError
from bidding.services import timing
from documents.record import keys
from downtick.cli import main
from harness.services import wait_until
from reporting.commission.evidence.signing import published_key, signing_key
from tests.documents.record import plays
from tests.documents.record.forgery import Forgery
from tests.support.accessibility import assert_accessible
from tests.support.live import Live
from tests.support.world import signed_in


@pytest.fixture
def key_file(tmp_path, monkeypatch):
    monkeypatch.setenv("DOWNTICK_SIGNING_KEY_FILE", str(tmp_path / "key.pem"))
    return tmp_path / "key.pem"


def test_racers_share_one_private_file(key_file, monkeypatch):
    together, create = threading.Barrier(8), keys._create
    monkeypatch.setattr(keys, "_create", lambda path: (together.wait(20), create(path)))

    with ThreadPoolExecutor(8) as pool:
        found = set(pool.map(lambda _: published_key()["key"], range(8)))

    assert len(found) == 1
    assert list(key_file.parent.iterdir()) == [key_file]
    assert key_file.stat().st_mode & 0o777 == 0o600


def test_a_damaged_key_is_kept_and_stops_the_opening(key_file, world, travel):
    key_file.write_text("half a secret")

    with pytest.raises(DomainError, match="no unencrypted Ed25519 private key") as refusal:
        Live(world, travel)
    page = signed_in(None).get(reverse("commission:public-key"))

    assert page.status_code == 503 and refusal.value.sentence[-30:] in page.text
    assert "half a secret" not in page.text
    assert key_file.read_text() == "half a secret"
    assert Auction.objects.get().status == Auction.Status.SETUP


def test_bidders_are_told_the_key_before_round_1_and_nobody_the_private_one(make_world, travel):
    world = plays.small_clock(make_world, travel).world
    record = Forgery(plays.record_of(world))

    assert record.find("key-published")["body"] == published_key()
    assert record.find("key-published")["number"] < record.find("round-opened")["number"]
    assert published_key()["fingerprint"] in signed_in(world.bidder).get(world.url("auction:messages")).text
    assert signing_key().private_bytes_raw().hex() not in record.text()


@pytest.mark.parametrize("statement", ["UPDATE auction_recordentry SET kind = 'x'", "DELETE FROM auction_recordentry"])
def test_the_database_refuses_to_change_an_entry(statement, world):
    before = list(world.auction.entries.values())

    refused = pytest.raises(DatabaseError, match="never changed or deleted")
    with refused, transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)

    assert before and list(world.auction.entries.values()) == before


def test_a_download_goes_on_the_record_and_a_look_does_not(make_world, travel):
    world = plays.small_clock(make_world, travel).world
    client, exports = signed_in(world.commission), world.auction.entries.filter(kind="record-exported")

    assert "verifies as far as it goes" in client.get(world.url("commission:record")).text
    assert not exports.exists()
    record = Forgery(client.get(world.url("commission:record-file")).content)

    assert record.entries[-1] == exports.get().content
    assert world.commission.email in client.get(world.url("commission:record")).text


def test_the_tab_notices_an_award_changed_in_the_database(make_world, travel):
    live = plays.small_clock(make_world, travel)
    for code in "ABC":
        live.bid(code, 4)
    live.next_round()
    client, url = signed_in(live.world.commission), live.world.url("commission:record")
    assert "The record verifies." in client.get(url).text

    live.auction.awards.update(tranches=5)

    assert "result.json is not what a replay gives: awards[0].tranches is 5, but should be 4" in client.get(url).text


@pytest.mark.browser
def test_the_commission_downloads_the_record_and_the_key_and_checks_them(server, visit, make_world, travel, tmp_path):
    live = plays.small_clock(make_world, travel)
    for code in "ABC":
        live.bid(code, 4)
    timing.skip_ahead(actor=live.world.actor, auction=live.auction)
    wait_until(lambda: live.round.is_cleared, "the round's result")
    live.next_round()
    page = visit(server, live.world.commission, live.world.url("auction:rules"))

    def save(link):
        assert_accessible(page, "record")
        with page.expect_download() as download:
            page.get_by_role("link", name=link).click()
        download.value.save_as(path := tmp_path / download.value.suggested_filename)
        return str(path)

    page.get_by_role("link", name="Record", exact=True).click()
    expect(page.get_by_text("The record verifies.")).to_be_visible()
    record = save("Download record.zip")
    page.get_by_role("link", name="public key").click()
    assert main(["verify", record, "--key", save("Download the public key")]) == 0
