import pytest

from backbone import jobs
from backbone.errors import DomainError
from bidding.rfp import selectors
from documents.record.problems import RecordError
from tests.bidding.api.support import Program
from tests.bidding.capacity.support import pdf_text
from tests.bidding.rfp.support import Rfp
from tests.documents.record.forgery import Forgery
from tests.support.verifiers import verify
from tests.support.world import signed_in


def test_an_illegal_offer_is_refused_beside_its_field_and_the_last_bid_stands(rfp):
    standing = rfp.first_window().open().bid("B", (1, "73"))
    client, url = signed_in(rfp.rival), rfp.url("rfp:enter", number=2)
    for offers, field, sentence in [
        ([("1", "70"), ("2", "71")], "tranches-12-month-2", "You offer 3 tranches in all, but your eligibility is 2."),
        ([("", ""), ("1", "0")], "price-12-month-2", "A price must be above $0.00. You asked $0.00."),
        ([("1", "100000")], "price-12-month-1", "A price may be at most $99,999.99. You asked $100,000.00."),
        ([("1", "")], "price-12-month-1", "Give the price of these tranches."),
        ([("0", "70")], "tranches-12-month-1", "Give at least 1 tranche for this price, or clear the price."),
        ([], "__all__", "Give at least one offer: a number of tranches, and their price."),
    ]:
        response = client.post(url, rfp.typed(*offers))
        assert response.context["form"].errors == {field: [sentence]}
        assert sentence in response.text and f"ID {standing.confirmation}, stands" in response.text
    response = client.post(url, rfp.typed(("1", "70.005")))
    assert list(response.context["form"].errors) == ["price-12-month-1"] and 'value="70.005"' in response.text
    assert selectors.standing_bid(rfp.seats["B"], rfp.window) == standing


def test_a_bid_is_reviewed_changed_confirmed_and_withdrawn(rfp):
    client, url = signed_in(rfp.bidder), rfp.open().url("rfp:enter", number=1)
    review = client.post(url, rfp.typed(("1", "$7.10"), ("3", "72.37"))).context["review"]
    assert review.warnings == [
        "12-month: $7.10 is under half the benchmark of $72.37. Check that you mean it.",
        "12-month: $72.37 is not below the benchmark of $72.37, so this window will not take it.",
    ]
    assert 'value="7.10"' in client.post(url, {"step": "change", "token": review.token}).text
    assert "You have not bid" in rfp.read(rfp.bidder)
    receipts = {client.post(url, {"step": "confirm", "token": review.token}).url for _ in range(2)}
    assert len(receipts) == 1 and 'value="72.37"' in client.get(url).text
    withdrawal = client.post(url, {"step": "withdraw"}).context["review"]
    client.post(url, {"step": "confirm", "token": withdrawal.token})
    assert "You have withdrawn your bid" in rfp.read(rfp.bidder)
    assert "This was replaced" in client.get(*receipts).text
    rfp.close().open()
    assert "It does not count" in client.post(url, rfp.typed(("1", "70"))).text
    assert "You have not bid" in rfp.read(rfp.bidder)


def test_the_manager_takes_a_backup_bid_and_sees_neither_it_nor_the_one_before(rfp, mailoutbox):
    own = rfp.open().bid("A", (2, "68.11"))
    url = rfp.url("rfp:backup", number=1, seat_id=rfp.seats["A"].id, caller_id=rfp.bidder.id)
    assert url in rfp.read(rfp.manager, "rfp:callers")
    manager = signed_in(rfp.manager)
    read_back = manager.post(url, rfp.typed(("3", "67.23")))
    assert "$67.23" in read_back.text and "68.11" not in manager.get(url).text + read_back.text
    done = manager.post(url, {"step": "confirm", "token": read_back.context["review"].token}, follow=True)
    bid = selectors.standing_bid(rfp.seats["A"], rfp.window)
    assert bid.confirmation in done.text and "67.23" not in done.text
    assert (bid.entry.content["via"], bid.entry.content["body"]["caller"]) == ("backup", rfp.bidder.email)
    for route, each in [("commission:receipt", bid), ("commission:receipt", own), ("rfp:backup-receipt", own)]:
        assert manager.get(rfp.url(route, confirmation=each.confirmation)).status_code == 404
    assert "Test Manager, on a call from Acorn Power Trader" in rfp.read(rfp.bidder)
    jobs.run_waiting()
    (told,) = (mail for mail in mailoutbox if bid.confirmation in mail.body)
    assert told.to == [rfp.bidder.email] and "67.23" not in told.body

    # Neither a rival's person nor the bidder's own review will do.
    wrong = rfp.url("rfp:backup", number=1, seat_id=rfp.seats["A"].id, caller_id=rfp.rival.id)
    assert manager.get(wrong).status_code == 404
    refused = manager.post(url, {"step": "confirm", "token": rfp.review("A", (1, "60")).token})
    assert "The caller is not one of this bidder" in refused.text
    assert rfp.close().open().close().awards() == [("A", 3, "67.23")]


def test_a_rulebook_may_have_no_backup(travel):
    rfp = Rfp(travel, backup_bids="false").open()
    url = rfp.url("rfp:backup", number=1, seat_id=rfp.seats["A"].id, caller_id=rfp.bidder.id)
    assert signed_in(rfp.manager).get(url).status_code == 404
    assert signed_in(rfp.bidder).get(rfp.url("rfp:backup-form")).status_code == 404


def test_a_bidder_prints_a_backup_form_before_the_window(rfp):
    url = rfp.url("rfp:backup-form")
    assert url in rfp.read(rfp.bidder)
    text = pdf_text(signed_in(rfp.bidder).get(url))
    assert all(each in text for each in ("Acorn Power", "Window", "12-month", "Price ($/MWh)"))
    assert "72.37" not in text and "round" not in text.lower()


def test_a_withdrawal_by_telephone_is_mailed_as_one(rfp, mailoutbox):
    rfp.open().bid("A", (2, "68.11"))
    manager, url = (
        signed_in(rfp.manager),
        rfp.url("rfp:backup", number=1, seat_id=rfp.seats["A"].id, caller_id=rfp.bidder.id),
    )
    manager.post(url, {"step": "confirm", "token": manager.post(url, {"step": "withdraw"}).context["review"].token})
    jobs.run_waiting()
    assert [mail.to for mail in mailoutbox if "withdrawn your bid" in mail.subject] == [[rfp.bidder.email]]


def test_a_removed_bidder_bids_no_more_and_its_confirmed_bid_binds(rfp, travel):
    bid, waiting = rfp.open().bid("A", (2, "68.11")), rfp.review("A", (1, "60"))
    travel(seconds=1)
    manager, fields = signed_in(rfp.manager), {"seat": rfp.seats["A"].id, "reason": "Certificate revoked"}
    assert manager.post(rfp.url("rfp:remove"), fields).status_code == 302
    assert "has already been removed" in manager.post(rfp.url("rfp:remove"), fields).text
    with pytest.raises(DomainError, match="The manager has removed you"):
        rfp.confirm("A", waiting)
    page = rfp.read(rfp.bidder)
    assert "removed you from further bidding" in page and "Change your bid" not in page and "revoked" not in page
    assert "removed" not in rfp.read(rfp.rival) and "Certificate revoked" in rfp.read(rfp.commission)
    rfp.close().open()
    with pytest.raises(DomainError, match="The manager has removed you"):
        rfp.review("A", (1, "60"))
    assert rfp.close().awards() == [("A", 2, "68.11")]
    verify(rfp.record())
    forgery = Forgery(rfp.record())
    forgery.confirmed(bid.confirmation)["at"] = forgery.find("window-closed")["body"]["closed_at"]
    with pytest.raises(RecordError, match="after that bidder was removed"):
        verify(forgery.relink().signed())


def test_officials_see_a_price_once_its_window_closes_and_rivals_never(rfp):
    def prices(text):
        return {price for price in ("68.11", "74.19", "73.07", "66.66") if price in text}

    def seen_by(user):
        client = signed_in(user)
        routes = ("rfp:home", "auction:messages", "commission:record", "commission:review", "commission:workbook")
        return prices("".join(client.get(rfp.url(route)).text for route in routes))

    rfp.open().bid("A", (2, "68.11"), (2, "74.19"))
    signed_in(rfp.bidder).post(rfp.url("rfp:enter", number=1), rfp.typed(("5", "66.66")))
    assert [seen_by(user) for user in (rfp.manager, rfp.commission, rfp.utility)] == [set()] * 3
    assert prices(Forgery(rfp.record()).text()) == set()
    rfp.close().open().bid("A", (2, "73.07"))
    assert seen_by(rfp.manager) == seen_by(rfp.commission) == {"68.11", "74.19"}
    assert seen_by(rfp.utility) == seen_by(rfp.rival) == set()
    assert "73.07" not in Forgery(rfp.record()).text()
    rfp.close()
    assert prices(rfp.read(rfp.commission)) == {"68.11", "74.19", "73.07"}
    assert seen_by(rfp.utility) == seen_by(rfp.rival) == set()


@pytest.mark.parametrize(("kind", "is_public"), [("published", True), ("secret", False)])
def test_a_benchmark_is_published_or_kept_secret(travel, mailoutbox, kind, is_public):
    rfp = Rfp(travel, benchmark=f'"{kind}"').open()
    review = signed_in(rfp.bidder).post(rfp.url("rfp:enter", number=1), rfp.typed(("1", "80")))
    jobs.run_waiting()
    texts = [
        rfp.read(None, "public:auction"),
        rfp.read(rfp.outsider, "auction:rules"),
        rfp.read(rfp.utility),
        *(rfp.read(rfp.bidder, route) for route in ("rfp:home", "auction:rules", "auction:messages")),
        rfp.read(rfp.bidder, "rfp:enter", number=1),
        review.text,
        Program(rfp).client.get(rfp.url("rfp:api-state")).text,
        "".join(mail.body for mail in mailoutbox),
    ]
    assert ["72.37" in text for text in texts] == [is_public] * len(texts)
    assert "$72.37" in rfp.read(rfp.manager, "auction:setup") and "$72.37" in rfp.read(rfp.commission)


def test_a_program_bids_in_both_windows(travel):
    rfp = Rfp(travel, most_offers=2)
    client = Program(rfp).client

    def post(name, **body):
        return client.post(rfp.url(f"rfp:api-{name}"), body, content_type="application/json")

    def review(window, *offers, product="12-month"):
        return post(
            "review", window=window, offers=[{"product": product, "tranches": n, "price": p} for n, p in offers]
        )

    def told(response):
        return response.status_code, response.json()["rule"], response.json()["field"]

    def state():
        return client.get(rfp.url("rfp:api-state")).json()

    assert state()["window"] is None and told(review(1, (1, "70"))) == (409, "auction-status", None)
    rfp.open()
    token = review(1, (3, "68.1"), (1, "80")).json()["review"]
    assert state()["bid"] is None
    receipt = post("confirm", review=token).json()
    assert receipt["offers"][0] == {"product": "12-month", "tranches": 3, "price": "68.10"}
    assert told(review(1, (3, "70"), (2, "71"))) == (422, "over-eligibility", "offers.1.tranches")
    assert told(review(1, *[(1, "70")] * 3)) == (422, "too-many-offers", "offers.2.product")
    assert told(review(1, (1, "70"), product="other")) == (422, "malformed", "offers.0.product")
    assert told(review(1, (1, 70))) == (400, "malformed", "offers.0.price")
    assert told(review(2, (1, "70"))) == (409, "too-early", None)
    assert state()["bid"] == receipt

    rfp.close()
    assert post("confirm", review=token).json() == receipt
    between = state()
    assert (between["awaits_supplemental"], between["eligibility"]) == (True, 1)
    assert between["products"] == [{"code": "12-month", "name": "12-month", "wanted": 2, "benchmark": None}]
    rfp.open()
    assert told(review(1, (1, "70"))) == (409, "too-late", None)
    post("confirm", review=review(2, (1, "80")).json()["review"])
    rfp.close()
    assert [(each["tranches"], each["price"]) for each in state()["awards"]] == [(3, "68.10"), (1, "80.00")]


def test_one_eligibility_covers_several_products(travel):
    rfp = Rfp(travel, price=None, benchmark='"none"')
    manager, bidder = signed_in(rfp.manager), signed_in(rfp.bidder)
    product = {"code": "later", "name": "Later", "delivery_start": "2031-06-01", "delivery_end": "2032-05-31"}
    fields = product | {"target": "2", "tranche_percent": "50", "reason": "A second year"}
    seen = manager.post(rfp.url("auction:add-product"), fields).context["seen"]
    manager.post(rfp.url("auction:add-product"), fields | {"seen": seen})
    url = rfp.open().url("rfp:enter", number=1)
    later = {"tranches-later-1": "2", "price-later-1": "64"}
    assert list(bidder.post(url, rfp.typed(("3", "60")) | later).context["form"].errors) == ["tranches-later-1"]
    review = bidder.post(url, rfp.typed(("2", "60")) | later).context["review"]
    bidder.post(url, {"step": "confirm", "token": review.token})
    rfp.close().open()
    assert "You have no eligibility left" in rfp.read(rfp.bidder)
    form = rfp.read(rfp.rival, "rfp:enter", number=2)
    assert "price-12-month-3" in form and "price-later" not in form
    assert rfp.close().awards() == [("A", 2, "60.00"), ("A", 2, "64.00")]
