import json

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.bidding.api.support import Program
from tests.bidding.portal.support import one_product

KEEP = {"17-month": 20, "29-month": 20, "41-month": 20}


def told(reply):
    error = reply.json()
    assert set(error) == {"rule", "sentence", "field", "product"}
    return reply.status_code, error["rule"], error["field"] or error["product"]


def test_a_bid_is_reviewed_confirmed_and_reported(live, program):
    state = program.get().json()
    assert state["round"]["lots"][0] == {
        "product": "17-month",
        "target": 38,
        "price": "73.88",
        "previous_price": "75.00",
        "fell": True,
    }
    assert state["round"]["default_bid"]["withdraw"]["29-month"] == {"tranches": 20, "exit_price": "75.00"}
    assert (state["position"]["eligibility"], state["last_report"]["range"]) == (60, "56–60")
    bid = {"tranches": KEEP | {"17-month": 15}, "withdraw": {"17-month": {"tranches": 5, "exit_price": "74.20"}}}
    review = program.review(bid=bid)
    assert (review.json()["eligibility_given_up"], review.json()["replaces"]) == (5, None)
    assert program.get().json()["round"]["confirmed_bid"] is None
    receipt = program.confirm(review).json()
    assert program.confirm(review).json() == receipt
    made = {**receipt, "bid": bid, "sealed": None, "via": "api", "by": live.world.bidder.name}
    assert program.get().json()["round"]["confirmed_bid"] == made
    live.bid("B", 20, 39, 38, exit_price="74.90")
    live.reach("reporting")
    last = program.get("history").json()[-1]
    assert last["bids"] == [made]
    assert [(each["kind"], each["tranches"]) for each in last["report"]["events"]] == [
        ("withdrawal-retained", 3),
        ("eligibility-given-up", 5),
    ]


def test_refusals_carry_the_rule(live, program):
    over = {"17-month": 40, "29-month": 10, "41-month": 10}
    assert told(program.review(bid={"tranches": over})) == (422, "over-target", "17-month")
    assert told(program.review(bid={"tranches": {"17-month": 20}})) == (422, "withdrawal-mismatch", None)
    assert told(program.review(sealed=[])) == (409, "no-sealed-round", None)
    assert told(program.post("confirm", {"review": "made up"})) == (409, "review", None)
    first, second = program.review(bid={"tranches": KEEP}), program.review(bid={"tranches": KEEP})
    program.confirm(first)
    assert told(program.confirm(second)) == (409, "superseded", None)
    late = program.review(bid={"tranches": KEEP})
    live.bid("B", 38, 39, 38)
    live.next_round()
    assert told(program.confirm(late)) == (409, "too-late", None)


def test_nothing_in_a_request_is_ignored_or_converted(live, program):
    def withdrawing(price):
        return {"bid": {"tranches": KEEP, "withdraw": {"17-month": {"tranches": 1, "exit_price": price}}}}

    cases = [
        ({"bid": {"tranches": KEEP}, "note": "x"}, "note"),
        ({"bid": {"tranches": KEEP, "withdrawals": {}}}, "bid.withdrawals"),
        ({"bid": {"tranches": KEEP}, "sealed": []}, None),
        ({}, None),
        ({"bid": {"tranches": {"\0": 1}}}, "bid.tranches"),
        ({"sealed": [{"tranches": 1, "price": "1"}, {"tranches": 1}]}, "sealed.1.price"),
        *(
            ({"bid": {"tranches": {"17-month": n}}}, "bid.tranches.17-month")
            for n in ("20", 20.5, 1e300, True, -1, None)
        ),
        *((withdrawing(p), "bid.withdraw.17-month.exit_price") for p in (74.2, "74.205", "74,20", "NaN", "74.20\n")),
    ]
    for offer, field in cases:
        assert told(program.review(**offer)) == (400, "malformed", field), offer
    repeated = json.dumps({"round_id": str(live.round.id), "bid": {"tranches": KEEP}}).replace("29-month", "17-month")
    assert "given twice" in program.post("review", repeated).json()["sentence"]
    for body in ("{", "[" * 100_000, "[]", "1e99999999999999999999", "null", b"\xff"):
        assert told(program.post("review", body))[:2] == (400, "malformed")
    assert told(program.post("review", " " * 2_000_000)) == (413, "too-large", None)
    assert told(program.client.post(live.world.url("api:review"), {"a": 1})) == (415, "media-type", None)
    assert told(program.client.get(live.world.url("api:state") + "?round=1")) == (400, "malformed", None)


def test_what_may_not_be_seen_is_a_404_before_any_405(live, program):
    assert told(program.get("confirm")) == (405, "method", None)
    assert told(Program(live.world, live.world.outsider).get("confirm")) == (404, "not-found", None)
    assert told(program.client.get("/api/v1/auctions/not-an-id/")) == (404, "not-found", None)


def test_pauses_and_messages(live, program):
    this_round = {"round_id": str(live.round.id)}
    assert program.post("extension", this_round).json() == {"kind": "extension", **this_round}
    assert told(program.post("recess", this_round)) == (409, "recess", None)
    extension = program.get().json()["pauses"][0]
    assert (extension["left"], extension["used_this_round"]) == (1, True)
    assert program.post("messages", {"body": "Our line is down."}).status_code == 201
    assert program.get("messages").json()[0]["is_private"]
    assert "Our line" not in Program(live.world, live.world.rival).get("messages").text


def test_a_sealed_round(make_world, travel):
    live = one_product(make_world, travel)
    program = Program(live.world)
    (product,) = live.products
    ignored = {"tranches": {product: 4}, "withdraw": {product: {"tranches": 4, "exit_price": "74.00"}}}
    assert told(program.review(bid=ignored)) == (422, "format", "bid.withdraw")
    live.bid("A", 4), live.bid("B", 4)
    live.next_round()
    assert program.get().json()["round"]["tranches_to_price"] == 4
    review = program.review(sealed=[{"tranches": 4, "price": "74.201"}])
    assert review.json()["sealed"] == [{"tranches": 4, "price": "74.21"}]
    program.confirm(review)
    live.next_round()
    award = program.get().json()["result"]["awards"][-1]
    assert (award["tranches"], award["price"]) == (2, "74.21")


def test_a_confirmation_costs_two_queries_beyond_the_service(live, program, django_assert_num_queries):
    live.bid("A", 20, 20, 20)  # So that both of those counted replace a bid.
    review = live.review("A", 20, 20, 20)
    with CaptureQueriesContext(connection) as service:
        live.confirm("A", review)
    own = len(service)
    review = program.review(bid={"tranches": KEEP})
    with django_assert_num_queries(own + 2):  # The token with its person, and the seat.
        assert program.confirm(review).status_code == 200
