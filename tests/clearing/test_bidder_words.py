"""What a bidder is asked and told."""

import pickle
from decimal import Decimal as D

import pytest

from clearing.checks import check_bid, check_sealed
from clearing.explain import Needs, Split, describe_bid, describe_default, describe_hold, describe_sealed, needs
from clearing.model import HOLD_KINDS, Bid, Hold, Position, Refusal, SealedOffer, Situation, Withdrawal


def facing(format="exit-price", free=0, extra=()):
    """8, 8 and 1 tranches on P, Q and R. The prices of P and Q have fallen."""
    holds = (Hold("P", "bid", D(75), 8), Hold("Q", "bid", D(75), 8), Hold("R", "bid", D(75), 1), *extra)
    position = Position(free + sum(hold.tranches for hold in holds), free, holds=holds)
    prices = {"P": D("74.10"), "Q": D("72.78"), "R": D(75)}
    targets = {"P": 10, "Q": 10, "R": 9}
    return Situation(format, 2, targets, prices, dict.fromkeys("PQR", D(75)), frozenset("PQ"), position)


def on(p, q, r):
    return {"P": p, "Q": q, "R": r}


@pytest.mark.parametrize(
    ("situation", "tranches", "asked"),
    [
        (facing(), on(8, 8, 1), Needs()),
        (facing(), on(7, 7, 3), Needs()),
        (facing(), on(7, 6, 1), Needs({"P": 1, "Q": 2})),
        (facing(), on(5, 8, 2), Needs({"P": 2})),
        (facing(), on(6, 9, 2), Needs(priorities=("Q", "R"))),
        (facing(), on(7, 6, 2), Needs(split=Split(2, 2, {"P": (0, 1), "Q": (1, 2)}))),
        (facing(free=1), on(7, 8, 2), Needs(split=Split(0, 1, {"P": (0, 1)}))),
        (facing(free=2), on(8, 9, 2), Needs()),
        (facing("rollback"), on(5, 9, 2), Needs()),
    ],
)
def test_the_form_asks_only_for_what_the_quantities_leave_open(situation, tranches, asked):
    assert needs(situation, tranches) == asked


@pytest.mark.parametrize(
    ("bid", "rule", "product", "words"),
    [
        (Bid(on(8, 8, 2)), "over-eligibility", None, "You bid 18 tranches, but your eligibility is 17."),
        (Bid(on(11, 5, 1)), "over-target", "P", "You bid 11 tranches on P, but its target is 10."),
        (Bid(on(8, 8, 0)), "price-did-not-fall", "R", "at least the 1 tranche that you hold"),
        (Bid(on(6, 8, 1)), "withdrawal-mismatch", None, "you must withdraw 2 tranches. You withdraw 0."),
        (Bid(on(7, 8, 1), {"P": Withdrawal(1, D("74.10"))}), "exit-price", "P", "above the going price of $74.10"),
        (Bid(on(6, 9, 2), {}, ("Q",)), "priorities", None, "into Q and R"),
        (Bid(on(8, 8, 1), {}, ("Q", "Q")), "priorities", None, "twice"),
        (Bid({"Z": 1}), "malformed", None, "no product named Z"),
        (Bid(on(-1, 8, 1)), "malformed", "P", "whole number"),
        (Bid(on(8, 8, True)), "malformed", "R", "whole number"),
        (Bid(on(7, 8, 1), {"P": Withdrawal(1, D("74.205"))}), "malformed", "P", "whole cents"),
        (Bid(on(7, 8, 1), {"P": Withdrawal(1, D("NaN"))}), "malformed", "P", "whole cents"),
        (Bid(on(7, 8, 1), {"P": Withdrawal(1, D("1e999"))}), "malformed", "P", "whole cents"),
    ],
)
def test_a_refusal_gives_the_rule_the_field_and_the_numbers(bid, rule, product, words):
    with pytest.raises(Refusal) as raised:
        check_bid(facing(), bid)
    refusal = pickle.loads(pickle.dumps(raised.value))
    assert (refusal.rule, refusal.product, refusal.round) == (rule, product, 2)
    assert words in str(refusal)


def test_the_review_warns_of_lost_eligibility_and_of_a_merged_switch():
    situation = facing(extra=(Hold("R", "switch", D(76), 2),))
    review = describe_bid(situation, Bid(on(5, 8, 2), {"P": Withdrawal(2, D("74.5"))}))
    text = " ".join(review.sentences)
    assert (review.eligibility_given_up, review.eligibility_after) == (2, 17)
    assert "You give up 2 tranches of eligibility for good." in text
    assert "You withdraw 2 tranches from P at an exit price of $74.50." in text
    assert "You switch 1 tranche from P to R." in text
    assert "denied switch of 2 tranches there is also bid at the going price of $75.00" in text


def test_the_review_keeps_rolled_back_tranches_apart():
    review = describe_bid(facing("rollback", extra=(Hold("R", "rollback", D(76), 2),)), Bid(on(7, 8, 4)))
    assert "You bid 4 tranches on R, up from 3: 2 at $75.00, and 2 rolled back at a higher price." in review.sentences


def test_the_default_bid_is_spelled_out():
    text = " ".join(describe_default(facing(free=1)))
    assert "You withdraw 8 tranches from Q at an exit price of $75.00." in text
    assert "Your eligibility falls from 18 to 1." in text


def test_a_sealed_price_is_rounded_up_in_sight():
    typed = [SealedOffer(2, D("59.941"))]
    assert check_sealed(2, D(62), typed) == (SealedOffer(2, D("59.95")),)
    assert describe_sealed(typed)[0] == "You offer 2 tranches at $59.95 (your $59.941, rounded up to the cent)."


@pytest.mark.parametrize("price", ["0", "-0.001", "62.001", "NaN", "Infinity", "1e999999"])
def test_a_sealed_price_out_of_range_is_refused(price):
    with pytest.raises(Refusal, match=r"above \$0.00 and at most \$62.00"):
        check_sealed(1, D(62), [SealedOffer(1, D(price))])


@pytest.mark.parametrize("kind", HOLD_KINDS)
def test_a_hold_is_explained_with_its_numbers(kind):
    sentence = describe_hold(Hold("{P}", kind, D("74.2"), 3))
    assert all(part in sentence for part in ("{P}", "3 tranches", "$74.20"))
