"""A replay as plain-text tables."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from clearing.capacity import CapacityResult, CapacityScenario, clear_scenario
from clearing.clock import supply
from clearing.model import SEALED_BID, Award, Hold, Outcome, Refusal, State
from clearing.replay import play, play_rfp
from clearing.scenario import ClockScenario
from clearing.sealed_bid import RankedOffer, RfpOutcome, RfpScenario
from clearing.words import decimal_text, dollars

_KINDS = {"bid": "", "withdrawal": " retained", "switch": " denied", "rollback": " rolled back"}


def report(scenario: ClockScenario | RfpScenario | CapacityScenario) -> str:
    if isinstance(scenario, CapacityScenario):
        return "\n".join(_capacity(scenario, clear_scenario(scenario)))
    return "\n".join(_rfp(scenario) if isinstance(scenario, RfpScenario) else _clock(scenario))


def printable(text: str) -> str:
    """Ids come from the file, and must not steer the terminal."""
    return text if text.isprintable() else repr(text)[1:-1]


def _table(align: str, head: Sequence[str], rows: Sequence[Sequence[object]]) -> Iterator[str]:
    """`align` has a < or a > for each column."""
    cells = [[printable(str(cell)) for cell in row] for row in (head, *rows)]
    widths = [max(len(row[column]) for row in cells) for column in range(len(head))]
    for row in cells if rows else ():
        padded = (f"{cell:{side}{width}}" for cell, side, width in zip(row, align, widths, strict=True))
        yield ("  " + "  ".join(padded)).rstrip()


def _clock(scenario: ClockScenario) -> Iterator[str]:
    played = play(scenario)
    yield f"Format: {scenario.setup.format}"
    for outcome in played.rounds:
        yield from _round(outcome)
    if played.sealed:
        yield f"\nRound {played.sealed.state.round}: sealed{_tickets(played.sealed)}"
    if played.refusal:
        yield _refusal(played.refusal, "round")
    else:
        yield from _ending(played.final)


def _refusal(refusal: Refusal, stage: str) -> str:
    who = "" if refusal.bidder is None else f", bidder {printable(refusal.bidder)}"
    return f"\nRefused in {stage} {refusal.round}{who}: {refusal.rule}\n  {printable(refusal.sentence)}"


def _tickets(outcome: Outcome | RfpOutcome) -> str:
    return f", {len(outcome.draws)} lottery tickets drawn" if outcome.draws else ""


def _hold(hold: Hold) -> str:
    return f"{hold.product} {hold.tranches}{_KINDS[hold.kind]} at {decimal_text(hold.price)}"


def _round(outcome: Outcome) -> Iterator[str]:
    state, bid = outcome.state, supply(outcome.state)
    yield f"\nRound {state.round}: excess supply {state.excess_supply}{_tickets(outcome)}"
    products = [
        (product, decimal_text(state.prices[product]), target, bid[product], max(0, bid[product] - target))
        for product, target in state.targets.items()
    ]
    yield from _table("<>>>>", ("Product", "Price", "Target", "Bid", "Surplus"), products)
    bidders = [
        (f"{bidder} (default bid)" if p.default else bidder, p.eligibility, p.free, "; ".join(map(_hold, p.holds)))
        for bidder, p in state.positions.items()
    ]
    yield from _table("<>><", ("Bidder", "Eligibility", "Free", "Holds"), bidders)


def _ending(state: State) -> Iterator[str]:
    if state.status == "open":
        yield f"\nStill open: round {state.round + 1} is due."
    elif state.status == "sealed-round" and state.sealed_ceiling is not None:
        yield f"\nA sealed round is due, at prices up to {dollars(state.sealed_ceiling)}."
        yield from _table("<>", ("Bidder", "Tranches to price"), list(state.dropped.items()))
    else:
        yield from _closed(state.awards, state.unfilled, state.reservation_not_met)


def _closed(awards: Sequence[Award], unfilled: Mapping[str, int], not_met: Collection[str] = ()) -> Iterator[str]:
    yield "\nClosed." if awards else "\nClosed with no awards."
    rows = [(award.product, award.bidder, award.tranches, decimal_text(award.price)) for award in awards]
    yield from _table("<<>>", ("Product", "Winner", "Tranches", "Price"), rows)
    for product, tranches in unfilled.items():
        if tranches:
            why = " (reservation price not met)" if product in not_met else ""
            yield f"  Unfilled on {printable(product)}: {tranches}{why}"


def _rfp(scenario: RfpScenario) -> Iterator[str]:
    played, setup = play_rfp(scenario), scenario.setup
    yield f"Format: {SEALED_BID}, {setup.pricing}"
    products = [(p.id, p.target, "none" if p.benchmark is None else decimal_text(p.benchmark)) for p in setup.products]
    yield from _table("<>>", ("Product", "Target", "Benchmark"), products)
    for outcome in played.windows:
        yield f"\nWindow {outcome.state.window}{'' if outcome.offers else ': no offers'}{_tickets(outcome)}"
        offers = [(o.product, o.bidder, decimal_text(o.price), o.tranches, o.taken, _fate(o)) for o in outcome.offers]
        yield from _table("<<>>><", ("Product", "Bidder", "Price", "Offered", "Taken", ""), offers)
    if played.refusal:
        yield _refusal(played.refusal, "window")
    elif played.final.status == "closed":
        yield from _closed(played.final.awards, played.final.unfilled)
    else:
        yield f"\nStill open: the {'supplemental' if played.windows else 'first'} window is due."
        yield from _table("<>", ("Product", "Tranches open"), list(played.final.unfilled.items()))


def _fate(offer: RankedOffer) -> str:
    if offer.paid is not None:
        return f"paid {decimal_text(offer.paid)}"
    return "not below the benchmark" if offer.missed_benchmark else ""


def _capacity(scenario: CapacityScenario, result: CapacityResult) -> Iterator[str]:
    yield f"Format: capacity\nRequirement {scenario.requirement:.1f} MW, price cap {dollars(result.cap)}/MW-day"
    if result.cost_based_price is None:
        yield "\nNothing clears at cost, so no seller is tested."
    else:
        yield f"\nCost-based price {dollars(result.cost_based_price)}, relevant supply {result.relevant_supply} MW"
        tests = [
            (t.seller, t.own, sum(mw for _, mw in t.largest_others), t.remaining, "fails" if t.failed else "passes")
            for t in result.tests
        ]
        yield from _table("<>>><", ("Seller", "Own MW", "Two largest others", "Remaining", "Test"), tests)
    yield "\nClosed with no awards." if result.price is None else f"\nClosed at {dollars(result.price)}/MW-day."
    if result.replaced_price is not None:
        yield f"  That is the replacement price. The offers alone clear at {dollars(result.replaced_price)}."
    yield from _table("<<>", ("Offer", "Seller", "MW"), [(a.offer, a.seller, a.mw) for a in result.awards])
    if result.unfilled:
        yield f"  Unfilled: {result.unfilled} MW"
