import html
import io
import json
import re
import zipfile
from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.files.storage import default_storage
from django.db import DatabaseError, connection, models, transaction
from django.urls import reverse

from accounts.actors import Actor
from accounts.models import User
from auction.models import Auction, RecordEntry
from backbone import jobs
from bidding.api.models import Token
from contracts.models import Agreement, Entry, Posting
from contracts.selectors.accounts import Balances
from contracts.selectors.collateral import Position, cash_interest
from contracts.services import reversals
from contracts.terms import InForce
from documents.record.verifier import verify
from reporting.commission.brief.contents import brief_of
from reporting.commission.evidence import archive
from reporting.commission.evidence.log import Log
from tests.released import phrase, stored
from tests.released.stored import SHOWN
from tests.support.live import Live
from tests.support.world import signed_in

# These show nothing but what was issued or agreed, so every amount on them must stay.
SETTLED_PAGES = ("contracts:statement", "contracts:agreement")


def auction_named(name):
    return Auction.objects.get(pk=SHOWN["auctions"][name]["id"])


def person(key):
    return User.objects.get(email=f"{key}@demo.example")


def exported(name):
    return (stored.FOLDER / name).read_bytes()


def text_of(response):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def test_every_auction_keeps_its_status_and_every_line_of_its_record():
    assert {name: auction_named(name).status for name in SHOWN["auctions"]} == {
        name: each["status"] for name, each in SHOWN["auctions"].items()
    }
    entries = stored.packed("database")["tables"]["auction.recordentry"]
    lines = {row[entries["columns"].index("line")] for row in entries["rows"]}
    assert lines <= set(RecordEntry.objects.values_list("line", flat=True))


@pytest.mark.parametrize("name", SHOWN["auctions"])
def test_the_log_puts_every_old_entry_into_words_and_an_old_result_has_a_brief(name):
    auction = auction_named(name)
    log = Log(auction)
    assert len(log.sheet(log.lines).rows) == auction.entries.count() or log.is_sealed
    if auction.closed_at:
        assert brief_of(auction).outcome.line.startswith("Bought ")


def test_every_upload_still_belongs_to_a_row():
    fields = [field for model in apps.get_models() for field in model._meta.fields]
    files = [field for field in fields if isinstance(field, models.FileField)]
    kept = {name for field in files for name in field.model.objects.values_list(field.name, flat=True) if name}
    assert kept >= stored.uploads().keys() and all(map(default_storage.exists, kept))


def test_each_role_opens_the_pages_that_it_could_open():
    clients, opened, faults = {None: signed_in(None)}, set(), []
    for page in stored.packed("pages"):
        email, route = page["as"], page["route"]
        is_settled = route in SETTLED_PAGES and email.startswith("utility")
        role = email and email.replace("applicant", "trader-").partition("-")[0]
        if (role, route) in opened and not is_settled:
            continue
        opened.add((role, route))
        if email not in clients:
            clients[email] = signed_in(User.objects.get(email=email))
        response = clients[email].get(page["path"], follow=True)
        if response.status_code != 200 or response.request["PATH_INFO"].startswith("/accounts/login"):
            faults.append(f"{route} as {email}: {response.status_code} at {response.request['PATH_INFO']}")
        elif is_settled:
            lost = {each for each in re.findall(r"\$[\d,]+\.\d\d", page["text"]) if each not in response.text}
            faults += [f"{page['path']} has lost {sorted(lost)}"] * bool(lost)
    assert len(opened) > 200 and not faults, "\n".join(faults)


@pytest.mark.parametrize("agreement_id", SHOWN["agreements"])
def test_an_agreement_shows_the_amounts_and_statuses_that_it_showed(agreement_id):
    shown, agreement = SHOWN["agreements"][agreement_id], Agreement.objects.get(pk=agreement_id)
    terms = InForce(agreement.auction)
    assert (agreement.status, agreement.quantity) == (shown["status"], Decimal(shown["quantity"]))
    if "position" in shown:
        position = Position(agreement, terms)
        assert {name: getattr(position, name).value for name in shown["position"]} == amounts(shown["position"])
        assert cash_interest(agreement, terms).value == Decimal(shown["cash_interest"])
    assert {each.reference: each.balance for each in agreement.postings.all()} == amounts(shown["postings"])
    for key, (kind, state, amount, outstanding, cash_due, _) in shown["demands"].items():
        demand = agreement.demands.get(pk=key)
        assert (demand.kind, demand.state, str(demand.cash_due)) == (kind, state, cash_due)
        assert (demand.figure.value, demand.outstanding) == (Decimal(amount), Decimal(outstanding))
    waiting = {each.figure.label: each.figure.value for each in agreement.items.filter(statement=None)}
    assert waiting == amounts(dict(shown["waiting"]))
    statements = {each.number: each for each in agreement.statements.all()}
    assert statements.keys() == shown["statements"].keys()
    for number, was in shown["statements"].items():
        now = statements[number]
        assert (now.figure.value, now.balance.value) == (Decimal(was["net"]), Decimal(was["left_to_pay"]))
        assert (now.payer, now.in_dispute, str(now.due_on)) == (was["payer"], was["in_dispute"], was["due_on"])


def test_a_stored_act_is_reversed_with_all_that_followed_from_it():
    def undo(**conditions):
        entry = Entry.objects.get(id=models.F("act"), **conditions)
        before = Balances.of(entry.agreement.entries.all()).in_order
        reversals.reverse(actor=Actor(person("utility")), entry=entry, reason="A slip")
        after = Balances.of(entry.agreement.entries.all()).in_order
        return [new - old for new, old in zip(after, before, strict=True)]

    # Changes in what is due, waiting, withheld, held and called.
    assert undo(posting__reference="LC-4103") == [0, 0, 0, -400_000, 400_000]
    assert undo(kind="drawn") == [0, -1_000_000, 0, 1_000_000, 0]
    assert undo(kind="cashed") == [0] * 5 and not Posting.objects.filter(reference="Drawn on LC-4101").exists()
    # $6,933,737.52 was paid seven days late at 7%, and the interest has been billed since.
    assert undo(label__contains="Wire 904") == [Decimal("6933737.52"), Decimal("-9437.59"), 0, 0, 0]


def amounts(texts):
    return {name: Decimal(text) for name, text in texts.items()}


@pytest.mark.parametrize(
    ("who", "route", "words"),
    [
        ("applicant", "applications:mine", "Dec 28, 2026, 18:00"),
        ("manager", "applications:queue", "Dec 29, 2026, 18:00"),
    ],
)
def test_deadlines_that_span_a_one_off_closing_stay_where_they_were(who, route, words):
    page = signed_in(person(who)).get(reverse(route, args=[auction_named("applying").id]))
    assert words in text_of(page)


@pytest.mark.parametrize("name", ["closed", "live", "capacity"])
def test_an_old_receipt_is_found_in_a_new_record_and_a_new_extract(name):
    auction, receipt = auction_named(name), exported(f"{name}-receipt.json")
    for export in (
        archive.build_record(auction, actor=Actor(person("manager"))),
        archive.build_extract(auction.seats.get(code="B")),
    ):
        verify(export, receipt=receipt, key=phrase.public_key())


@pytest.mark.parametrize("name", ["closed", "capacity"])
def test_a_new_record_has_the_scenarios_and_results_of_the_old(name):
    def figures(export):
        files = zipfile.ZipFile(io.BytesIO(export))
        return {each: json.loads(files.read(each)) for each in files.namelist() if re.search("scenario|result", each)}

    old = figures(exported(f"{name}-record.zip"))
    assert old and old == figures(archive.build_record(auction_named(name), actor=Actor(person("manager"))))


class Resumed(Live):
    def __init__(self, auction, travel):
        seats = {seat.code: seat for seat in auction.seats.all()}
        traders = {code: person(f"trader-{code.lower()}") for code in seats}
        self.world, self.auction, self.travel = SimpleNamespace(seats=seats, traders=traders), auction, travel


def test_the_live_auction_is_finished_with_the_review_that_was_on_a_screen(travel):
    live = Resumed(auction_named("live"), travel)
    bid = live.confirm("A", SimpleNamespace(token=SHOWN["review_token"]))
    assert bid.round.number == 3 and bid.round.bids.count() == 2
    live.play_to_close(seed="released")
    assert live.auction.status == "closed" and live.auction.awards.exists()
    record = archive.build_record(live.auction, actor=Actor(person("manager")))
    verify(record, receipt=exported("live-receipt.json"), key=phrase.public_key())


def test_people_and_tokens_keep_every_right():
    assert {each.is_administrator and each.may_bid for each in User.objects.exclude(company=None)} == {True}
    assert set(Token.objects.values_list("may_bid", "auction", "expires_at")) == {(True, None, None)}


def test_a_token_still_signs_in_and_a_queued_mail_still_goes(client, mailoutbox):
    reply = client.get("/api/v1/auctions/", headers={"Authorization": f"Bearer dt_{phrase.derived('token')}"})
    assert SHOWN["auctions"]["live"]["id"] in reply.text
    jobs.run_waiting()
    assert [each.to for each in mailoutbox if "Queued before" in each.subject] == [["trader-b@demo.example"]]


def unguarded():
    found = []
    for table in stored.packed("database")["guarded"]:
        for statement in (f"UPDATE {table} SET id = id", f"DELETE FROM {table}"):
            try:
                with transaction.atomic(), connection.cursor() as cursor:
                    cursor.execute(statement)
                    transaction.set_rollback(True)
                found.append(statement)
            except DatabaseError as error:
                assert "never changed or deleted" in str(error)
    return found


def test_every_trigger_survives_and_a_lost_one_is_noticed():
    assert unguarded() == []
    ending = " ON contracts_statement" if connection.vendor == "postgresql" else "_update"
    with connection.cursor() as cursor:
        cursor.execute(f"DROP TRIGGER contracts_statement_refuse{ending}")
    assert "UPDATE contracts_statement SET id = id" in unguarded()
