import io
import re
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction
from openpyxl import load_workbook

from backbone.errors import DomainError
from bidding.capacity import selectors
from bidding.capacity.models import Offer
from bidding.capacity.services.offers import FaultyOffer
from tests.support.uploads import answer
from tests.support.world import signed_in


def post(market, client, **data):
    return client.post(market.url("capacity:enter", code=market.year.code), data, follow=True)


def confirm(market, client, reviewed, step="confirm"):
    return post(market, client, step=step, token=reviewed.context["review"].token)


def test_the_last_confirmed_offer_counts_and_a_repeat_gets_the_first_receipt(opened, travel):
    review = opened.review("A", ("Unit 1", "100", "90"))
    assert selectors.standing_offer(opened.seats["A"], opened.year) is None
    first = opened.confirm("A", review)
    second = opened.offer("A", ("unit 1", "250.5", "$95.00"))
    opened.close(travel)
    assert opened.confirm("A", review).confirmation == first.confirmation
    assert list(selectors.standing_offers(opened.auction)) == [second]
    assert [entry["body"]["confirmation"] for entry in opened.entries("offer-confirmed")] == [
        first.confirmation,
        second.confirmation,
    ]


def test_a_review_from_before_a_colleagues_offer_is_refused(opened):
    stale = opened.review("A", ("Unit 1", "100", "90"))
    standing = opened.offer("A", ("Unit 1", "200", "90"))
    with pytest.raises(DomainError, match=standing.confirmation):
        opened.confirm("A", stale)
    assert opened.entries("offer-refused")[0]["body"]["rule"] == "superseded"


def test_a_review_serves_its_own_seller_only(opened):
    with pytest.raises(DomainError, match="not yours"):
        opened.confirm("B", opened.review("A", ("Unit 1", "100", "90")))


def test_a_confirmed_offer_cannot_be_changed_in_the_database(opened):
    opened.offer("A", ("Unit 1", "100", "90"))
    with pytest.raises(IntegrityError), transaction.atomic():
        Offer.objects.update(lots=[])


def test_every_faulty_row_of_a_file_is_listed_and_nothing_is_taken(opened):
    opened.resource("A", "Unapproved", 50, approve=False)
    opened.resource("A", "Small", 50)
    rows = ["resource,mw,price", "Stores,1,1", "Unapproved,1,1", "Unit 1,1.25,90", "Unit 1,1,80", "Unit 1,300,95"]
    content = "\n".join(rows + ["Small,1,5"] * 11).encode()
    page = post(opened, signed_in(opened.bidder), step="upload", file=SimpleUploadedFile("offers.csv", content))
    assert [(problem.row, problem.column) for problem in page.context["problems"]] == [
        (2, "resource"),
        (3, "resource"),
        (4, "mw"),
        (5, "price"),
        (6, "mw"),
        (17, "resource"),
    ]
    assert "finer than the step" in page.text
    assert not Offer.objects.exists() and len(opened.entries("offer-refused")) == 1


def test_a_price_too_large_to_replay_is_refused(opened):
    with pytest.raises(FaultyOffer, match="above the highest price taken"):
        opened.review("A", ("Unit 1", "1", "100000"))


def test_the_review_warns_of_the_cap_and_of_a_missing_cost(opened):
    opened.resource("A", "Unit 2", 50)
    opened.resource("A", "Unit 3", 50)
    warnings = opened.review("A", ("Unit 1", "9", "79.99"), ("Unit 1", "5", "240.01"), ("Unit 2", "5", "240")).warnings
    assert [warning[:52] for warning in warnings] == [
        "Unit 1: 5.0 MW is priced above the cap of $240.00 an",
        "Unit 2: No cost-based offer is agreed. If you fail t",
        "Nothing is offered from Unit 3.",
    ]
    assert warnings[0].endswith("it is offered at cost instead, and can clear.")
    assert opened.review("B", ("Stores", "5", "240")).warnings == []


def test_the_template_goes_there_and_back(opened):
    opened.resource("A", "=Big", 2000)
    client = signed_in(opened.bidder)
    book = load_workbook(io.BytesIO(client.get(opened.url("capacity:template", suffix="xlsx")).content))
    row = next(row for row in book.active.iter_rows() if row[0].value == "=Big")
    assert row[0].data_type == "s"
    row[1].value, row[2].value = "1,250.5", "$95.00"
    book.save(saved := io.BytesIO())
    reviewed = post(opened, client, step="upload", file=SimpleUploadedFile("offers.xlsx", saved.getvalue()))
    offer = confirm(opened, client, reviewed).context["offer"]
    assert [(lot["name"], lot["blocks"]) for lot in offer.lots] == [("=Big", [{"mw": "1250.5", "price": "95.00"}])]


def test_a_typed_fault_stands_beside_its_cell_and_keeps_what_was_typed(opened):
    key = opened.unit.id
    typed = {f"mw-{key}-2": "100", f"price-{key}-2": "90", f"mw-{key}-7": "1,5", f"price-{key}-7": "85"}
    page = post(opened, signed_in(opened.bidder), step="type", **typed)
    group = page.context["table"].groups[0]
    assert [row.number for row in group.shown if row.errors] == [7]
    assert "below the $90.00 in block 2." in group.rows[6].errors["price"]
    assert re.search(r'value="1,5"[^>]*aria-invalid', page.text)


def test_typing_changing_confirming_and_withdrawing(opened):
    client, key = signed_in(opened.bidder), opened.unit.id
    reviewed = post(opened, client, step="type", **{f"mw-{key}-1": "123.4"})
    assert 'value="123.4"' in confirm(opened, client, reviewed, "change").text
    offer = confirm(opened, client, reviewed).context["offer"]
    assert offer.lots[0]["blocks"] == [{"mw": "123.4", "price": "80.00"}]  # The agreed cost stands in.
    confirm(opened, client, post(opened, client, step="withdraw"))
    assert selectors.standing_offer(opened.seats["A"], opened.year).total_mw == Decimal(0)
    assert "replaced this" in client.get(opened.url("capacity:receipt", confirmation=offer.confirmation)).text


def test_officials_see_who_has_offered_but_no_figure_until_the_close(opened, travel):
    opened.offer("A", ("Unit 1", "177.7", "133.37"))
    book = opened.url("capacity:book", code=opened.year.code)
    clients = [signed_in(user) for user in (opened.manager, opened.monitor, opened.commission)]
    for client in clients:
        for route in ("capacity:home", "capacity:resources"):
            assert not re.search(r"133\.37|177\.7", client.get(opened.url(route)).text)
        assert client.get(opened.url("capacity:home")).text.count(">Offered<") == 1
        assert client.get(book).status_code == 404
    opened.close(travel)
    assert all("$133.37" in client.get(book).text for client in clients)
    assert "Acorn" not in signed_in(opened.utility).get(opened.url("capacity:home")).text


def test_a_files_choices_stay_with_its_seller(opened):
    client, content = signed_in(opened.bidder), b"Resource,Size,Price\nUnit 1,100000,90"
    upload = post(opened, client, step="upload", file=SimpleUploadedFile("mine.csv", content)).context["sent"]
    rival = signed_in(opened.seats["B"].company.people.first())
    assert "mine.csv" not in rival.get(upload.url, follow=True).text

    reviewed = answer(client, answer(client, client.get(upload.url), "choose", unit="kW"), "accept")
    assert "kW, converted to MW" in reviewed.text
    offer = confirm(opened, client, reviewed).context["offer"]
    assert offer.total_mw == 100
    assert offer.entry.content["body"]["choices"]["unit"] == "kW"
    assert offer.entry.chain == str(opened.seats["A"].company_id)

    again = post(opened, client, step="upload", file=SimpleUploadedFile("mine.csv", content))
    assert again.context["review"].total_mw == 100 and "remembered" in again.text
    assert post(opened, rival, step="upload", file=SimpleUploadedFile("b.csv", content)).context["sent"].choices == {}
