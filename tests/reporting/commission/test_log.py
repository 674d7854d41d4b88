import csv
import io

from django.db import connection
from django.test.utils import CaptureQueriesContext

from auction import record
from auction.services.messaging import send_message
from tests.bidding.rfp.support import Rfp
from tests.reporting.public.support import text_of
from tests.support.live import Live
from tests.support.world import signed_in


def downloaded(client, world, **filters):
    content = client.get(world.url("commission:log-file"), filters).content
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_the_log_has_the_filings_terms_and_folds_hashes_but_its_file_keeps_them(make_world):
    world, digest = make_world(products=1), "0123456789abcdef" * 4
    body = {
        "causes": ["cut-allowed"],
        "events": [{"kind": "trimmed-by-cut"}],
        "bidding_seconds": {"from": 600, "to": 90},
    }
    record.append(world.auction, "closing-round-held", body | {"text": f"<b>{digest}"}, actor=world.actor)
    staff = signed_in(world.commission)
    [row] = downloaded(staff, world, kind="closing-round-held")
    assert "cut" not in row["Details"] and digest in row["Details"]
    assert "Bidding: from 10 minutes to 1 minute 30 seconds" in row["Details"]
    folded = f'&lt;b&gt;<details class="hash"><summary>01234567…</summary><code>{digest}</code></details>'
    assert folded in staff.get(world.url("commission:log")).text


def test_the_log_holds_every_entry_and_filters_them_in_the_same_queries_at_any_size(make_world, travel):
    world = make_world(products=1, eligibility=[30, 20])
    live, staff, url = Live(world, travel), signed_in(world.commission), world.url("commission:log")

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert staff.get(url).status_code == 200
            downloaded(staff, world, q="bid")
        return len(made)

    queries()
    few = queries()
    live.bid("A", 30)
    first = live.bid("B", 20)
    live.next_round()
    live.bid("A", 30)
    live.bid("B", 5, exit_price="74.50")
    for text in ("Café <b>closes</b>", "0001-01-01T00:00+14:00", *(f"Notice {n}" for n in range(80))):
        send_message(actor=world.actor, auction=world.auction, body=text)
    live.next_round()
    assert queries() == few
    assert sorted(row["Hash"] for row in downloaded(staff, world)) == sorted(
        e.hash for e in world.auction.entries.all()
    )

    def found(**filters):
        return [(row["Kind"], row["Round"], row["Bidder"]) for row in downloaded(staff, world, **filters)]

    def bid(number, name):
        return "Bid confirmed", str(number), name

    rival = str(world.rival.company_id)
    assert found(kind="bid-confirmed", step=1) == [bid(1, "Acorn Power"), bid(1, "Bramble Energy")]
    assert found(bidder=rival, step=2) == found(q="74.50 BRAMBLE confirmed") == [bid(2, "Bramble Energy")]
    assert found(person=live.actor("A").label) == [bid(1, "Acorn Power"), bid(2, "Acorn Power")]
    assert found(q=first.confirmation) == [bid(1, "Bramble Energy")]
    assert (
        "withdraw (17-month (exit price 74.50; tranches 15))" in downloaded(staff, world, q="74.50 bid:")[0]["Details"]
    )
    assert "bidder Acorn Power" in downloaded(staff, world, kind="auction-closed")[0]["Details"]

    assert "Café &lt;b&gt;closes" in staff.get(url, {"q": "CAFÉ"}).text
    total = world.auction.entries.count()
    assert f"101 to {total} of {total}" in text_of(staff.get(url, {"page": 2}))
    for route in ("commission:log", "commission:log-file"):
        page = staff.get(world.url(route), {"step": "9"}).text
        assert "Choose another" in page and "No entry matches" in page


def test_a_sealed_window_leaves_out_the_companies_chains(travel):
    rfp = Rfp(travel).open()
    rfp.bid("A", (4, "68.11"))
    rfp.bid("B", (1, "69.53"))
    for reader in map(signed_in, (rfp.manager, rfp.commission)):
        assert {row["Chain"] for row in downloaded(reader, rfp)} == {"auction"}
        assert not downloaded(reader, rfp, q="68.11")
        page = reader.get(rfp.url("commission:log")).text
        assert "The bids are sealed" in page
        assert not [word for word in ("68.11", "Sealed bid confirmed", rfp.bidder.name) if word in page]
    rfp.close()
    (row,) = downloaded(reader, rfp, q="68.11", kind="sealed-bid-confirmed", step=1)
    assert (row["Bidder"], row["Window"]) == ("Acorn Power", "1")
