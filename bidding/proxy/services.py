import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import partial

from accounts.actors import Actor
from auction import feeds, record
from auction.formats import CLOCK
from auction.models import Auction, Seat
from auction.services.locking import require_status
from backbone import arrivals
from backbone.errors import DomainError
from backbone.formatting import counted, time_of_day
from bidding import robots, state
from bidding.authority import guard
from bidding.authority.proposals import Line, Proposal
from bidding.confirming import new_confirmation, read_review, sign_review
from bidding.models import Round
from bidding.proxy.models import Plan, Steps
from bidding.services import bids
from bidding.services.admission import check_seat, on_the_clock, refuse_if_overdue
from bidding.services.proposals import proposal_of
from clearing import codec
from clearing.model import Position, SealedOffer
from documents.record.chain import canonical, digest

REVIEW_KIND = "proxy-plan"
VIA = "proxy"


@dataclass(frozen=True)
class Review:
    token: str
    steps: Steps
    cautions: Sequence[str] = ()  # From the company's own limits and approvals.


def allowed(auction: Auction) -> bool:
    return auction.uses(CLOCK) and state.clock_rules(auction).proxy_bids


def obstacle(seat: Seat) -> str:
    """Why the bidder cannot give a plan now, if it cannot."""
    try:
        _check_open(seat)
    except DomainError as error:
        return error.sentence
    return ""


def review(*, seat: Seat, steps: Mapping[str, Sequence[SealedOffer]], actor: Actor | None = None) -> Review:
    """A refusal's field is the product's first, `tranches-CODE-1`."""
    _check_open(seat)
    targets = {product.code: product.target for product in seat.auction.products.all()}
    for product, offers in steps.items():
        planned, most = sum(offer.tranches for offer in offers), min(targets[product], seat.initial_eligibility)
        if planned > most:
            sentence = f"You plan {counted(planned, 'tranche')} of this product, and can bid at most {most}."
            raise DomainError(sentence, rule="over-eligibility", field=f"tranches-{product}-1")
    stored = {p: codec.sealed_to_json(sorted(offers, key=lambda o: o.price)) for p, offers in steps.items() if offers}
    cautions = guard.check_review(actor, seat, partial(plan_proposal, seat, stored)) if actor else []
    standing = seat.plans.last()
    token = sign_review(seat, REVIEW_KIND, {"steps": stored, "replaces": standing.confirmation if standing else None})
    return Review(token, stored, cautions)


def confirm(*, actor: Actor, seat: Seat, token: str, is_approval: bool = False) -> Plan:
    reviewed = read_review(seat, REVIEW_KIND, token)

    def act(seat: Seat) -> Plan:
        if repeat := seat.plans.filter(pk=reviewed["id"]).first():
            return repeat
        _check_open(seat)
        now, round_, standing = arrivals.stamp(), state.current_round(seat.auction), seat.plans.last()
        if round_:  # A plan must not reach back into a round whose time is up.
            refuse_if_overdue(round_, now, lambda: DomainError("A round is just ending. Confirm again in a moment."))
        if standing and standing.confirmation != reviewed["replaces"]:
            when = time_of_day(standing.confirmed_at)
            raise DomainError(f"{standing.by} confirmed another plan at {when}. Review yours again.", rule="superseded")
        replaces = standing_of(standing, seat) if standing else None
        propose = partial(plan_proposal, seat, reviewed["steps"])
        attempt = guard.Attempt(actor, seat, REVIEW_KIND, token, reviewed["id"], propose, replaces, is_approval)
        return guard.store_if_authorized(attempt, partial(store, seat, now))

    def store(seat: Seat, now: datetime, authorized: guard.Authorized) -> Plan:
        actor, confirmation = authorized.author, new_confirmation()
        # The manager and the commission read the record, so it gets only a hash, salted with the plan's secret id.
        body = {"bidder": seat.code, "plan_sha256": digest(canonical([reviewed["id"], reviewed["steps"]]))}
        entry = record.append(
            seat.auction,
            "proxy-plan-confirmed",
            {**body, "plan": confirmation, **authorized.approval},
            actor=actor,
            company_id=seat.company_id,
            at=now,
            seat_locked=True,
        )
        feeds.tell_seat(seat.auction, seat.id, is_handover=authorized.is_handover)
        return seat.plans.create(
            id=reviewed["id"],
            steps=reviewed["steps"],
            order=entry.number,
            confirmation=confirmation,
            confirmed_at=now,
            by=actor.person,
        )

    return on_the_clock(act, actor=actor, seat=seat, refusal_kind="request-refused", attempted={"kind": "proxy plan"})


def standing_of(plan: Plan, seat: Seat) -> guard.Standing:
    return guard.Standing(plan, plan.by_id, "web", partial(plan_proposal, seat, plan.steps))


def plan_proposal(seat: Seat, steps: Steps) -> Proposal:
    """Any plan may come to give up eligibility."""
    lines = [Line(code, step["tranches"], Decimal(step["price"])) for code, each in steps.items() for step in each]
    round_ = state.current_round(seat.auction)
    position = state.standing_before(round_, seat).position if round_ else Position(seat.initial_eligibility)
    # A plan counts the tranches that were kept back among its own. They bind even where it has fewer.
    planned = {code: sum(step["tranches"] for step in each) for code, each in steps.items()}
    kept_back = position.held("withdrawal", "switch")
    beyond = sum(max(0, tranches - planned.get(code, 0)) for code, tranches in kept_back.items())
    most = min(sum(planned.values()) + beyond, position.eligibility + sum(position.held("withdrawal").values()))
    least, includes = sum(kept_back.values()), f"{counted(beyond, 'tranche')} held beside it" if beyond else ""
    words = "Each price is the lowest at which the plan bids those tranches." if lines else "This ends the proxy."
    return Proposal("plan", "proxy plan", lines, most, least, includes, gives_up_eligibility=True, sentences=[words])


def bid_for_the_absent(round_: Round) -> None:
    """At the deadline, under the auction's lock: each plan bids if its bidder has not bid by hand."""
    if not allowed(round_.auction):
        return
    assert round_.ends_at
    absent = state.seats_due(round_).filter(certification_due=False)
    absent = absent.exclude(pk__in=round_.bids.exclude(via=VIA).values("seat_id"))
    # An extension brings a second deadline, and by then the plan that bid at the first may have been changed.
    bid_at = dict(round_.bids.filter(via=VIA).order_by("order").values_list("seat_id", "order"))
    plans = {plan.seat_id: plan for plan in Plan.objects.filter(seat__in=absent).select_related("seat__auction", "by")}
    for plan in plans.values():
        # The products can change between a plan and the opening.
        lowest = {product: prices for product, prices in plan.lowest_prices.items() if product in round_.targets}
        if not lowest or plan.order < bid_at.get(plan.seat_id, 0):
            continue
        checked = bids.check_offer(round_, plan.seat, robots.offer_of(round_, plan.seat, lowest))
        actor = Actor(plan.by, via=VIA)
        if plan.seat.has_mandate:  # The limits may be newer than the plan.
            proposal = proposal_of(round_, plan.seat, checked.content)
            if guard.warn_if_past_limits(actor, plan.seat, proposal, "Your proxy plan’s bid was refused."):
                continue
        bids.store(
            actor=actor,
            round_=round_,
            seat=plan.seat,
            content=checked.content,
            at=round_.ends_at,
            bid_id=uuid.uuid4(),
        )


def _check_open(seat: Seat) -> None:
    if not allowed(seat.auction):
        raise DomainError("This rulebook has no proxy bids.", rule="proxy")
    check_seat(seat)
    require_status(seat.auction, Auction.Status.SETUP, Auction.Status.LIVE)
