import io

import pytest
from pypdf import PdfReader

from accounts.models import User
from auction import record, rulebook
from bidding import state
from clearing.model import CENT, Bid, Withdrawal
from tests.bidding.console.support import Desk, Fields, text
from tests.support.live import Live
from tests.support.snapshots import remembered


@pytest.fixture
@remembered
def live(make_world, travel):
    world = make_world("aep-ohio", eligibility=[10, 10])
    world.auction.products.update(target=10)
    return Live(world, travel)


@pytest.fixture
def desk(live):
    return Desk(live.world)


def call(desk, route="console:backup-bid", caller=None, **arguments):
    world = desk.world
    return desk.get(route, seat_id=world.seats["A"].id, caller_id=(caller or world.bidder).id, **arguments)


def test_only_the_bidders_own_active_people_can_call(live, desk):
    world = live.world
    User.objects.filter(pk=world.bidder.pk).update(phone="555-0100")
    shown = text(desk.get("console:backup-caller", seat_id=world.seats["A"].id))
    assert f"{world.bidder.email} · 555-0100" in shown and world.rival.email not in shown
    assert call(desk, caller=world.rival).status_code == 404
    User.objects.filter(pk=world.bidder.pk).update(is_active=False)
    assert call(desk).status_code == 404


def test_a_backup_bid_is_read_back_confirmed_once_and_shown_to_the_bidder(live, desk):
    live.bid("A", 8)
    live.bid("B", 8)
    live.next_round()
    asked = desk.submit(call(desk), "review", {"tranches-12-month": "5"})
    assert "Exit price" in text(asked)
    read_back = desk.submit(asked, "review", {"exit-12-month": "$74.90"})
    assert "gives up 3 tranches" in text(read_back) and not live.round.bids.exists()
    assert Fields(desk.submit(read_back, "change")).values["exit-12-month"] == "$74.90"
    first, repeat = desk.submit(read_back, "confirm"), desk.submit(read_back, "confirm")
    bid = live.round.bids.get()
    assert first.url == repeat.url and bid.confirmation in text(desk.client.get(first.url))
    assert bid.content["withdraw"] == {"12-month": {"tranches": 3, "exit_price": "74.90"}}
    assert (bid.via, bid.by, bid.caller) == ("backup", live.world.manager, live.world.bidder.name)
    assert bid.entry.content["on_behalf_of"] == str(live.world.bidder.company_id)
    own = Desk(live.world, live.world.bidder).get("portal:confirmation", confirmation=bid.confirmation)
    assert "Entered on your behalf" in text(own)


def test_an_illegal_backup_bid_is_refused_beside_its_field(live, desk):
    refused = desk.submit(call(desk), "review", {"tranches-12-month": "11"})
    assert "Rule:" in refused.context["form"].errors["tranches-12-month"][0]
    assert Fields(refused).values["tranches-12-month"] == "11"


def test_a_read_back_never_lands_in_a_later_round(live, desk):
    live.bid("A", 8)
    live.bid("B", 8)
    read_back = desk.submit(call(desk), "review", {"tranches-12-month": "7"})
    live.next_round()
    refused = desk.submit(read_back, "confirm")
    assert "It does not count" in text(refused) and "Start again" in text(refused)
    assert not live.round.bids.exists()


def test_a_sealed_backup_bid_shows_its_rounding(make_world, travel):
    world = make_world("firstenergy", products=1, eligibility=[8, 8])
    world.auction.products.update(target=10)
    live, desk = Live(world, travel), Desk(world)
    for tranches in (8, 3):
        live.bid("A", tranches)
        live.bid("B", tranches)
        live.next_round()
    read_back = desk.submit(call(desk), "review", {"price-1": "74.201"})
    assert "rounded up" in text(read_back)
    desk.submit(read_back, "confirm")
    assert live.round.bids.get().content == [{"tranches": 5, "price": "74.21"}]


def test_an_extension_by_telephone(live, desk):
    read_back = call(desk, "console:backup-pause", kind="extension")
    assert [desk.submit(read_back, "confirm").status_code for _ in range(2)] == [302, 302]
    assert state.pauses_used(live.auction, "extension") == {live.world.seats["A"].id: 1}
    entry = record.entries(live.auction, "extension-requested").get().content
    assert (entry["via"], entry["body"]["caller"]) == ("backup", live.world.bidder.name)


def test_a_recess_by_telephone_waits_for_its_window(make_world, travel):
    rules = rulebook.builtin_text("firstenergy-2008")
    world = make_world(text=rules.replace("after_round = 10", "after_round = 0"), products=1)
    live, desk = Live(world, travel), Desk(world)
    assert "only in the calculating phase" in text(call(desk, "console:backup-pause", kind="recess"))
    live.robots_bid()
    live.reach("calculating")
    assert "bidding is not open" in text(call(desk))
    desk.submit(call(desk, "console:backup-pause", kind="recess"), "confirm")
    assert state.pauses_used(live.auction, "recess") == {world.seats["A"].id: 1}


def test_no_backup_where_the_rulebook_has_none(make_world):
    world = make_world(text=rulebook.builtin_text("aep-ohio").replace("backup_bids = true", "backup_bids = false"))
    assert Desk(world).get("console:backup").status_code == 404
    assert Desk(world, world.bidder).get("console:backup-form").status_code == 404


@pytest.mark.parametrize(("rules", "has", "lacks"), [("aep-ohio", "Exit", "Sealed"), ("firstenergy", "Sealed", "Exit")])
def test_the_printable_form_fits_the_format_and_names_only_its_own_bidder(make_world, rules, has, lacks):
    world = make_world(rules, products=1)
    [page] = PdfReader(io.BytesIO(Desk(world, world.bidder).get("console:backup-form").content)).pages
    printed = page.extract_text()
    assert "Acorn Power" in printed and has in printed
    assert "Bramble" not in printed and lacks not in printed


def test_a_product_left_out_of_the_confirmed_bid_starts_at_nothing(live, desk):
    live.bid("A", 8)
    live.bid("B", 8)
    live.next_round()
    live.bid("A", offer=Bid({}, {"12-month": Withdrawal(8, live.round.prices["12-month"] + CENT)}))
    assert Fields(call(desk)).values["tranches-12-month"] == "0"


def test_a_backup_bid_in_a_pause_is_refused_in_words_that_stay_true(live, desk):
    desk.do("time-out")
    refused = desk.submit(call(desk), "review", {"tranches-12-month": "5"})
    assert "This was sent during a pause, and was not taken." in text(refused)
    assert Fields(refused).values["tranches-12-month"] == "5"
