from decimal import Decimal

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from bidding.portal.forms import BidForm, typed_from
from clearing import checks, codec
from clearing.model import Hold, Position, Situation

PRODUCTS = ("a", "b", "c", "d")
GOING, PREVIOUS = Decimal("70.00"), Decimal("71.00")
QUANTITIES = st.tuples(*[st.integers(0, 4)] * len(PRODUCTS))


@settings(max_examples=80)
@given(held=QUANTITIES, wanted=QUANTITIES, free=st.integers(0, 4), withdraw_most=st.booleans())
def test_the_questions_asked_are_enough_for_a_legal_bid(held, wanted, free, withdraw_most):
    assume(sum(held) + free >= max(1, sum(wanted)))
    holds = tuple(Hold(product, "bid", PREVIOUS, n) for product, n in zip(PRODUCTS, held, strict=True) if n)
    terms = [dict.fromkeys(PRODUCTS, value) for value in (9, GOING, PREVIOUS)]
    situation = Situation("exit-price", 2, *terms, frozenset(PRODUCTS), Position(sum(held) + free, free, False, holds))
    typed = {f"tranches-{product}": str(n) for product, n in zip(PRODUCTS, wanted, strict=True)}
    asking = BidForm(situation, typed)
    assert asking.is_valid() == (not asking.needs)

    answers = {f"exit-{product}": "70.50" for product in PRODUCTS}
    answers |= {f"priority-{place}": product for place, product in enumerate(reversed(asking.needs.priorities), 1)}
    if split := asking.needs.split:
        spare = (split.most if withdraw_most else split.least) - sum(least for least, _ in split.bounds.values())
        for product, (least, most) in split.bounds.items():
            extra = min(spare, most - least)
            answers[f"withdraw-{product}"], spare = str(least + extra), spare - extra
    form = BidForm(situation, typed | {field.name: answers[field.name] for field in asking.questions})
    assert form.is_valid(), form.errors
    checks.check_bid(situation, form.offer)

    reopened = BidForm(situation, BidForm(situation, initial=typed_from(codec.bid_to_json(form.offer))).typed)
    assert reopened.is_valid(), reopened.errors
    assert reopened.offer == form.offer
