import base64
import csv
import io
import zipfile

from django.test import Client
from pypdf import PdfReader

from accounts.actors import Actor
from bidding.api import tokens
from documents.record.verifier import verify
from downtick.senders import credential_of
from tests.bidding.api.support import Program
from tests.bidding.authority.support import Firm
from tests.bidding.capacity.support import Market
from tests.bidding.portal.support import second_round
from tests.bidding.rfp.support import Rfp
from tests.support.world import signed_in


def table(program, name, *columns):
    reply = program.client.get(program.world.url(f"compliance:{name}-csv"), headers={"Accept": "text/csv"})
    assert reply["Content-Type"] == "text/csv"
    rows = csv.DictReader(io.StringIO(reply.content.decode("utf-8-sig")))
    return [tuple(row[column] for column in columns) for row in rows]


def audit_pack(world, person):
    """Its PDF's text and its receipts, each of which is checked against its extract."""
    pack = zipfile.ZipFile(io.BytesIO(signed_in(person).get(world.url("compliance:pack")).content))
    receipts = {name: pack.read(name) for name in pack.namelist() if name.startswith("receipts/")}
    for receipt in receipts.values():
        verify(pack.read("extract.zip"), receipt=receipt)
    pages = PdfReader(io.BytesIO(pack.read("audit.pdf"))).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split()), receipts


def test_a_clock_auction_as_tables_receipts_and_an_audit_pack(make_world, travel):
    live = second_round(make_world, travel)
    firm, program, world = Firm(live.world), Program(live.world), live.world
    firm.limit(lowest={"17-month": "61.27"}, approval="every")
    waiting = firm.held(lambda: live.bid("A", 15, 20, 20, exit_price="74.20"))
    told = program.client.get(world.url("compliance:authority")).json()
    assert told["limits"]["lowest_prices"] == {"17-month": "61.27"} and told["waiting"][0]["can_be_approved"]
    bid = firm.approve(waiting)
    state = table(program, "state", "Product", "Round", "Price ($/MWh)", "Tranches bid", "Confirmation")
    assert state[0] == ("17-month", "2", "73.88", "15", bid.confirmation)
    assert table(program, "history", "Round", "Tranches bid")[::3] == [("1", "20"), ("2", "15")]

    text, receipts = audit_pack(world, firm.viewer)
    signed = program.client.get(world.url("compliance:receipt", confirmation=bid.confirmation)).content
    assert len(receipts) == 2 and receipts[f"receipts/receipt-{bid.confirmation}.json"] == signed
    for told in ("Signed in.", "Made the token “A program”", "no price below $61.27", "Approved by Tess", "74.20"):
        assert told in text
    assert "Eligibility after" in text and "Bramble" not in text
    assert "61.27" not in audit_pack(world, world.rival)[0]


def test_a_spreadsheet_gives_a_token_that_only_reads_as_its_password(make_world):
    world = make_world()
    reads, rivals = (
        tokens.issue(actor=Actor(each), name="A", may_bid=False) for each in (world.bidder, world.outsider)
    )

    def basic(password):
        return {"authorization": "Basic " + base64.b64encode(f"Zoë:{password}".encode()).decode()}

    def get(route, headers):
        return Client().get(world.url(route), headers=headers)

    for route in ("compliance:state-csv", "compliance:history-csv"):
        assert get(route, {})["WWW-Authenticate"].startswith("Basic realm=")
        assert get(route, basic(f"{reads} "))["Content-Type"] == "text/csv"
    assert get(route, basic(rivals)).status_code == 404
    for headers, told in [
        (basic(Program(world).secret), "This token may bid"),
        (basic("an account’s password"), "The password is an API token"),
        ({"authorization": "Basic é!"}, "The password is an API token"),
        (basic(reads[:-1]), "unknown"),
    ]:
        refusal = get(route, headers)
        assert refusal.status_code == 401 and told in refusal.json()["sentence"]
    elsewhere = get("api:state", basic(reads))
    assert (elsewhere.status_code, elsewhere["WWW-Authenticate"]) == (401, "Bearer")
    assert credential_of(world.url(route), basic(reads)) == reads  # So it shares its company's limit.


def test_an_rfp_as_tables_and_an_audit_pack(db, travel):
    rfp = Rfp(travel).both_windows()
    program = Program(rfp)
    assert table(program, "state", "Auction", "Window", "Tranches bid", "Tranches won") == [("Closed", "2", "2", "2")]
    assert table(program, "history", "Price ($/MWh)")[-2:] == [("73.07",), ("75.83",)]
    assert len(set(table(program, "history", "Replaced")[-2:])) == 2
    text, receipts = audit_pack(rfp, rfp.bidder)
    assert len(receipts) == 3 and "68.11" in text and "69.53" not in text


def test_a_capacity_auction_as_tables_and_an_audit_pack(db):
    market = Market()
    market.resource("A", "Unit 1", 300)
    program = Program(market)
    assert table(program, "state", "MW that count") == [("",)]
    market.open()
    offer = market.offer("A", ("Unit 1", "200.5", "90"))
    assert table(program, "state", "MW that count", "Confirmation") == [("200.5", offer.confirmation)]
    assert table(program, "history", "Note", "MW", "Price ($/MW-day)") == [("Unit 1", "200.5", "90.00")]
    text, receipts = audit_pack(market, market.bidder)
    assert len(receipts) == 1 and "Offer confirmed." in text
