"""Reviewing and confirming a bid. The form, a backup call, the API and a robot all come through here."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any
from uuid import UUID

from accounts.actors import Actor
from accounts.models import User
from auction import feeds, record
from auction.models import Auction, Seat
from auction.services.locking import require_status
from backbone import arrivals, clock
from backbone.errors import DomainError
from backbone.formatting import counted, money
from bidding import confirming
from bidding.authority import guard
from bidding.authority.proposals import Line as ProposedLine
from bidding.authority.proposals import Proposal
from bidding.confirming import Result
from bidding.notices import local_stamp
from bidding.rfp import selectors
from bidding.rfp.models import SealedBid, Window
from bidding.rfp.selectors import Line
from bidding.rfp.services.windows import KEEPER, NOTICES
from clearing import sealed_bid_codec as codec
from clearing.sealed_bid import OfferRefusal, RfpOffer, check_offers

REVIEW_KIND = "sealed-bid"
HIGHEST_PRICE = Decimal("99999.99")


class IllegalOffer(DomainError):
    """`line` counts the offers from 0, and `part` is the key in it that is to be corrected."""

    def __init__(self, rule: str, sentence: str, product: str | None, line: int, part: str) -> None:
        super().__init__(sentence, rule=rule, field=f"offers.{line}.{part}")
        self.product, self.line, self.part = product, line, part


@dataclass(frozen=True)
class Review:
    token: str  # What `confirm` takes.
    window: Window
    lines: list[Line]
    warnings: list[str]
    replaces: SealedBid | None


def review(*, actor: Actor, seat: Seat, window: int, offers: Sequence[RfpOffer], caller: User | None = None) -> Review:
    """Check a whole bid for the window with that number. With no offers, it withdraws the one that stands."""
    content = codec.offers_to_json(offers)

    def act(seat: Seat) -> Review:
        _check_caller(actor, seat, caller)
        running, _ = _admit(seat, window)
        _check(seat, running, offers)
        cautions = guard.check_review(actor, seat, partial(_with_winnings, seat, window, content))
        last = selectors.standing_bid(seat, running)
        reviewed = {
            "window": window,
            "offers": content,
            "after": last.number if last else 0,
            "caller": str(caller.pk) if caller else None,
        }
        lines = selectors.lines_of(seat.auction, content)
        warnings = list(_warnings(seat.auction, lines)) if window == 1 else []
        return Review(confirming.sign_review(seat, REVIEW_KIND, reviewed), running, lines, cautions + warnings, last)

    return _locked(actor, seat, act, {"step": "review", "window": window, "offers": content})


def confirm(*, actor: Actor, seat: Seat, token: str, is_approval: bool = False) -> SealedBid:
    """Store a reviewed bid. It is on disk when this returns, and a repeat returns the first one, however late."""
    reviewed = confirming.read_review(seat, REVIEW_KIND, token)

    @guard.unapproved_stays_private(seat, reviewed["id"], is_approval)
    def act(seat: Seat) -> SealedBid:
        is_own = actor.user is not None and actor.user.company_id == seat.company_id
        caller = User.objects.get(pk=reviewed["caller"]) if reviewed["caller"] and not is_own else None
        _check_caller(actor, seat, caller)
        earlier = list(seat.sealed_bids.filter(window__number=reviewed["window"]).select_related("entry"))
        replaces = standing_of(earlier[-1]) if earlier else None
        propose = partial(_with_winnings, seat, reviewed["window"], reviewed["offers"])
        attempt = guard.Attempt(actor, seat, REVIEW_KIND, token, reviewed["id"], propose, replaces, is_approval)
        return confirming.store_once(
            "bid",
            reviewed["id"],
            earlier=earlier,
            admit=lambda: _admit(seat, reviewed["window"])[1],
            review_saw=lambda last: last.number == reviewed["after"],
            store=lambda at: guard.store_if_authorized(attempt, partial(_store, seat, caller, reviewed, at)),
            spell=partial(local_stamp, seat.auction),
        )

    return _locked(actor, seat, act, {"step": "confirm", "window": reviewed["window"], "offers": reviewed["offers"]})


def proposal_of(window: int, offers: Sequence[dict[str, Any]]) -> Proposal:
    lines = [ProposedLine(offer["product"], offer["tranches"], Decimal(offer["price"])) for offer in offers]
    title = f"{'bid' if offers else 'withdrawal'} for the {str(Window(number=window)).lower()}"
    return Proposal(str(window), title, lines, sum(line.quantity for line in lines))


def _with_winnings(seat: Seat, window: int, offers: Sequence[dict[str, Any]]) -> Proposal:
    """A limit is for the auction, so the first window's awards use it up."""
    proposal = proposal_of(window, offers)
    first = selectors.cleared_windows(seat.auction).defer("ranked").first() if window > 1 else None
    awards = first.outcome["awards"] if first and first.outcome else []
    won = sum(each["tranches"] for each in awards if each["bidder"] == seat.code)
    includes = f"{counted(won, 'tranche')} already won" if won else ""
    return replace(proposal, quantity=proposal.quantity + won, least_quantity=won, includes=includes)


def standing_of(bid: SealedBid) -> guard.Standing:
    via = bid.entry.content["via"]
    return guard.Standing(bid, bid.confirmed_by_id, via, lambda: proposal_of(bid.window.number, bid.offers))


def _locked(actor: Actor, seat: Seat, act: Callable[[Seat], Result], attempted: dict[str, Any]) -> Result:
    settle = partial(KEEPER.settle, seat.auction)
    return confirming.under_seat_lock(
        act, actor=actor, seat=seat, settle=settle, refusal_kind="sealed-bid-refused", attempted=attempted
    )


def _check_caller(actor: Actor, seat: Seat, caller: User | None) -> None:
    confirming.check_backup(actor, seat, caller, is_allowed=lambda: selectors.rules_of(seat.auction).backup_bids)


def _admit(seat: Seat, number: int) -> tuple[Window, datetime]:
    """Refuse unless that window takes this bidder's bid, and give the time that stamps it."""
    auction, arrived = seat.auction, arrivals.stamp(clock.now())
    require_status(auction, Auction.Status.LIVE, Auction.Status.CLOSED)  # Then a bid is just late.
    window = auction.rfp_windows.defer("ranked").filter(number=number).first()
    if window is None:
        raise DomainError(f"Window {number} has not opened.", rule="too-early")
    confirming.check_may_bid(seat)
    KEEPER.admit(auction, window, arrived)
    return window, arrived


def _check(seat: Seat, window: Window, offers: Sequence[RfpOffer]) -> None:
    wanted = {product.code: window.wanted[product.code] for product in seat.auction.products.all()}
    try:
        check_offers(window.eligibility[seat.code], wanted, offers)
    except OfferRefusal as refusal:
        if refusal.line is None or refusal.field is None:
            raise DomainError(refusal.sentence, rule=refusal.rule) from None
        raise IllegalOffer(refusal.rule, refusal.sentence, refusal.product, refusal.line, refusal.field) from None
    most = selectors.rules_of(seat.auction).most_offers
    made: Counter[str] = Counter()
    for line, offer in enumerate(offers):
        made[offer.product] += 1
        if made[offer.product] > most:
            sentence = f"A bid may have at most {counted(most, 'offer')} for {offer.product}."
            raise IllegalOffer("too-many-offers", sentence, offer.product, line, "product")
        if offer.price > HIGHEST_PRICE:
            sentence = f"A price may be at most {money(HIGHEST_PRICE)}. You asked {money(offer.price)}."
            raise IllegalOffer("sealed-price", sentence, offer.product, line, "price")


def _warnings(auction: Auction, lines: list[Line]) -> Iterator[str]:
    """From a published benchmark alone: a warning would give a secret one away."""
    published = selectors.shown_benchmarks(auction)
    for line in lines:
        if benchmark := published.get(line.product.id):
            price = f"{line.product}: {money(line.price)} is"
            if line.price >= benchmark:
                yield f"{price} not below the benchmark of {money(benchmark)}, so this window will not take it."
            elif 2 * line.price < benchmark:
                yield f"{price} under half the benchmark of {money(benchmark)}. Check that you mean it."


def _store(
    seat: Seat, caller: User | None, reviewed: dict[str, Any], at: datetime, authorized: guard.Authorized
) -> SealedBid:
    actor, auction, confirmation = authorized.author, seat.auction, confirming.new_confirmation()
    body = {
        "bidder": seat.code,
        "window": reviewed["window"],
        "confirmation": confirmation,
        "offers": reviewed["offers"],
        "caller": caller.email if caller else None,
        **authorized.approval,
    }
    entry = record.append(
        auction, "sealed-bid-confirmed", body, actor=actor, company_id=seat.company_id, at=at, seat_locked=True
    )
    feeds.tell_seat(auction, seat.id, is_handover=authorized.is_handover)
    if caller:
        done = "entered a bid for you" if reviewed["offers"] else "withdrawn your bid for you"
        news = f"The auction manager has {done}. {caller} called, and the confirmation ID is {confirmation}."
        NOTICES.mail(auction, User.objects.filter(company_id=seat.company_id), news)
    return SealedBid.objects.create(
        id=UUID(reviewed["id"]),
        window_id=auction.rfp_windows.values_list("id", flat=True).get(number=reviewed["window"]),
        seat=seat,
        number=reviewed["after"] + 1,
        offers=reviewed["offers"],
        confirmation=confirmation,
        confirmed_at=at,
        confirmed_by=actor.user,
        caller=caller,
        entry=entry,
    )
