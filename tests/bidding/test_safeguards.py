"""What the opening asks for, and who is told the reporting floor."""

import pytest

from auction import record
from auction.models import Auction
from auction.services import products, terms
from backbone import clock
from bidding.services import opening
from tests.bidding.console.support import Desk, text
from tests.bidding.helpers import everyone_bids, public_messages
from tests.support.live import Live
from tests.support.rulebooks import edited, make_own

RESERVE, CUT = "no reservation price for", "no criteria for a volume reduction"


def ready(make_world, *rules, **options):
    world = make_world(*rules, **options)
    Auction.objects.filter(pk=world.auction.pk).update(starts_at=clock.now(), reporting_floor=7)
    world.auction.refresh_from_db()
    return world


@pytest.mark.parametrize(
    ("rules", "missing"),
    [
        ("firstenergy", [RESERVE, CUT]),
        ("aes-ohio", [RESERVE, CUT]),
        ("aep-ohio", [CUT]),
        ("firstenergy-2008", ["Announce the tranche fee"]),
    ],
)
def test_the_console_opens_without_a_safeguard_only_on_a_recorded_reason(make_world, rules, missing):
    world = ready(make_world, rules)
    desk = Desk(world)
    refusal = text(desk.submit(desk.get("console:control", name="open"), "confirm", {"reason": " "}))
    assert all(words in refusal for words in [*missing, "give a reason"])
    assert Auction.objects.get().status == "setup"
    desk.do("open", {"reason": "The commission said so"})
    body = record.entries(world.auction, "opened-with-omissions").get().content["body"]
    assert body["reason"] == "The commission said so"
    assert [words for words in (RESERVE, CUT, "Announce the tranche fee") if words in body["omitted"]] == missing


def test_nothing_is_asked_once_both_are_set_or_without_the_key_or_of_a_program(make_world):
    older = ready(make_world, text=edited("firstenergy", opening_asks_for_safeguards="false"))
    complete, scripted = ready(make_world, "firstenergy"), ready(make_world, "firstenergy")
    complete.auction.products.update(reservation_price=70)
    terms.set_secrets(actor=complete.actor, auction=complete.auction, reporting_floor=7, cut_criteria="Thin")
    make_own(older)
    make_own(complete)
    assert opening.omissions(older.auction) == opening.omissions(complete.auction) == []
    opening.open_auction(actor=scripted.actor, auction=scripted.auction)
    assert scripted.auction.status == "live"


@pytest.mark.parametrize(
    ("count", "key", "reported"),
    [(2, "true", "0–76"), (1, "true", "below the reporting level"), (2, "false", "below the reporting level")],
)
def test_the_floor_is_secret_only_with_one_product(make_world, travel, count, key, reported):
    rules = edited("firstenergy", floor_told_with_several_products=key)
    world = make_world(text=rules, products=count, eligibility=[8, 8])
    world.auction.products.update(target=10)
    terms.set_secrets(actor=world.actor, auction=world.auction, reporting_floor=77)
    page, is_told = text(Desk(world, world.bidder).get("auction:rules")), reported == "0–76"
    assert ("0–76" in page, "level that is not disclosed" in page) == (is_told, not is_told)
    live = Live(world, travel, reporting_floor=77)
    assert ("ranges in which supply" in public_messages(live)) == is_told
    everyone_bids(live, 8)
    live.reach("reporting")
    assert live.round.report["range"] == reported


@pytest.mark.parametrize("change", ["product", "rulebook"])
def test_a_floor_is_dropped_when_its_secrecy_changes(make_world, change):
    key = "true" if change == "product" else "false"
    world = ready(make_world, text=edited("firstenergy", floor_told_with_several_products=key), products=2)
    act = {"actor": world.actor, "auction": world.auction, "reason": "Ordered"}
    if change == "product":
        products.remove_product(**act, product=world.auction.products.last())
    else:
        terms.replace_rulebook(**act, text=edited("firstenergy"))
    assert Auction.objects.get().reporting_floor is None
