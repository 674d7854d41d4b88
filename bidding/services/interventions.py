"""The manager's controls over results and bidders."""

from collections.abc import Mapping
from decimal import Decimal

from accounts.actors import Actor
from auction.models import Auction, Seat
from auction.services import lifecycle
from auction.services.messaging import send_message
from backbone.errors import DomainError
from backbone.formatting import counted, money
from bidding import state
from bidding.models import Calculation, Round
from bidding.services import results
from bidding.services.control import controlling
from clearing import codec
from clearing.model import CENT

Phase = Round.Phase


def hold_results(*, actor: Actor, auction: Auction, reason: str, seen: str | None = None) -> list[str]:
    with controlling(actor, auction, reason, seen) as control:
        round_ = _unpublished(control.round)
        if round_.held:
            raise DomainError("These results are already held.")
        round_.held = True
        control.record("results-held")
        return [f"Once bidding ends, {round_} stays in its calculating phase until you release its results."]


def release_results(*, actor: Actor, auction: Auction, reason: str, seen: str | None = None) -> list[str]:
    with controlling(actor, auction, reason, seen) as control:
        round_ = control.round
        if not round_.held:
            raise DomainError("No results are held.")
        if round_.is_cleared and results.cannot_fall(round_, round_.calculation.state["over_subscribed"]):
            raise DomainError("An over-subscribed product's price is one cent and cannot fall. Go back, or cancel.")
        round_.held = False
        control.record("results-released")
        effects = [f"The results of {round_} go to the bidders as soon as they are due."]
        if round_.is_cleared and round_.calculation.state["status"] == "closed":
            effects.append("They close the auction, and that cannot be undone.")
        return effects


def override_prices(
    *, actor: Actor, auction: Auction, reason: str, prices: Mapping[str, Decimal], seen: str | None = None
) -> list[str]:
    """Set the next price of over-subscribed products. A refusal's field is `price-` and the product's code."""
    with controlling(actor, auction, reason, seen) as control:
        round_ = _unpublished(control.round)
        calculation = Calculation.objects.filter(round=round_).first()
        if calculation is None or not calculation.next_prices:
            raise DomainError("There are no next prices yet. Hold the results, and override once they are calculated.")
        proposed = {code: Decimal(price) for code, price in calculation.next_prices.items()}
        changed = {code: price for code, price in prices.items() if price != proposed.get(code)}
        if not changed:
            raise DomainError("Those are the next prices already.")
        warnings = {code: _check_next_price(round_, calculation, code, price) for code, price in changed.items()}
        outside = {code: warning for code, warning in warnings.items() if warning}
        calculation.next_prices |= codec.prices_to_json(changed)
        calculation.overridden = True
        calculation.save()
        replaced = {code: proposed[code] for code in changed}
        control.record("prices-overridden", prices=changed, instead_of=replaced, outside_the_guideline=list(outside))
        effects = [
            f"{code} falls from {money(round_.prices[code])} to {money(price)} "
            f"({100 - 100 * price / round_.prices[code]:.2f}%), in place of {money(proposed[code])}."
            for code, price in changed.items()
        ]
        announced = state.clock_rules(auction).decrements.announce_override
        return [*outside.values(), *effects, f"Bidders are {'' if announced else 'not '}told that you set the price."]


def cut_volume(
    *, actor: Actor, auction: Auction, reason: str, targets: Mapping[str, int], seen: str | None = None
) -> list[str]:
    """Lower targets in this round's calculation. A refusal's field is `target-` and the product's code."""
    with controlling(actor, auction, reason, seen) as control:
        round_ = _unpublished(control.round)
        if lapsed := ("A sealed round's volume is fixed." if round_.is_sealed else state.cut_lapsed(auction, round_)):
            raise DomainError(lapsed, rule="cut-lapsed")
        standing = round_.targets | round_.cut
        cut = {code: target for code, target in targets.items() if target != standing.get(code)}
        if not cut:
            raise DomainError("Those are the targets already.")
        for code, target in cut.items():
            if not 0 <= target <= standing.get(code, -1):
                raise DomainError(f"A target can only be lowered, from {standing.get(code)}.", field=f"target-{code}")
        round_.cut |= cut
        control.record("volume-cut", targets=cut)
        effects = [f"{code} is reduced from {standing[code]} to {counted(t, 'tranche')}." for code, t in cut.items()]
        total = sum((standing | cut).values())
        effects.append(f"No bidder's eligibility will exceed {total}. All are told with the results of {round_}.")
        if round_.is_cleared:
            results.calculate(round_)
            after = round_.calculation.state
            goes_on = f"excess supply is {after['excess_supply']}" if after["status"] == "open" else "the clock stops"
            effects.append(f"The round is calculated again, without any override of prices: {goes_on}.")
        return effects


def remove_bidder(*, actor: Actor, auction: Auction, reason: str, seat: Seat) -> list[str]:
    with controlling(actor, auction, reason) as control:
        if not auction.seats.filter(pk=seat.pk, removed_at=None).update(removed_at=control.now):
            raise DomainError(f"{seat} has already been removed.")
        control.record("bidder-removed", bidder=seat.code)
        text = "You are removed from further rounds. What you hold, and any confirmed bid, still binds you."
        send_message(actor=actor, auction=auction, seat=seat, body=text)
        return [
            f"{seat} can bid no more, and gets the default bid in every round from now on.",
            "What it holds still binds it, as does a bid already confirmed in this round.",
            "It is told privately. No other bidder is told.",
        ]


def cancel(*, actor: Actor, auction: Auction, reason: str) -> list[str]:
    lifecycle.cancel(actor=actor, auction=auction, reason=reason)
    return ["The auction ends for good, and nothing is awarded. Everyone is told."]


def _unpublished(round_: Round) -> Round:
    if round_.published_at:
        raise DomainError(f"The results of {round_} are already with the bidders. This can be done in the next round.")
    return round_


def _check_next_price(round_: Round, calculation: Calculation, code: str, price: Decimal) -> str:
    """A warning if the price is outside limits that the rulebook lets the manager pass."""

    def refusal(sentence: str) -> DomainError:
        return DomainError(sentence, rule="going-price", field=f"price-{code}")

    if code not in calculation.state["over_subscribed"]:
        raise refusal(f"{code} is not over-subscribed, so its price stays.")
    rules, going = state.clock_rules(round_.auction).decrements, round_.prices[code]
    lowest, highest = (rules.next_price(going, p) for p in (rules.most_percent, rules.least_percent))
    if lowest <= price <= highest:
        return ""
    limits = f"a decrement of {rules.least_percent}% to {rules.most_percent}%"
    prices = f"from {money(lowest)} to {money(highest)}"
    if not rules.override_may_pass_limits:
        raise refusal(f"The rulebook allows {limits}, so the next price of {code} is {prices}.")
    if not CENT <= price < going:
        raise refusal(f"{code} is over-subscribed, so its next price is under {money(going)}, and at least a cent.")
    return f"Warning: {money(price)} for {code} is outside the guideline, which is {limits}: {prices}."
