"""Reviewing and confirming an offer. The form, an upload, the API and a robot all come through here."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar
from uuid import UUID

from accounts.actors import Actor
from auction import feeds, record
from auction.models import Auction, Product, Seat
from auction.uploads.models import Upload
from backbone import arrivals
from backbone.errors import DomainError
from backbone.formatting import money
from bidding.authority import guard
from bidding.authority.proposals import Line, Proposal
from bidding.capacity import lots, selectors
from bidding.capacity.models import Finding, Offer, Package, Resource, Window
from bidding.capacity.rules import rules_of
from bidding.capacity.services import rulings, window
from bidding.confirming import (
    check_may_bid,
    new_confirmation,
    read_review,
    sign_review,
    store_once,
    too_late,
    under_seat_lock,
)
from bidding.notices import local_stamp
from documents.tables import Offers, Problem, TableError, read_offers, read_typed_offers

Result = TypeVar("Result")
Rows = Sequence[Sequence[str]]  # Each has a resource's name, MW and a price, as typed.
Source = Rows | bytes | Offers | TableError  # The last two come from a file that has been read.

REVIEW_KIND = "offer"
HIGHEST_PRICE = Decimal("99999.99")


class FaultyOffer(DomainError):
    """`problems` has every faulty row with its column and cause."""

    def __init__(self, error: TableError) -> None:
        super().__init__(str(error), rule="faulty-offer")
        self.problems = error.problems


@dataclass(frozen=True)
class Review:
    token: str  # What `confirm` takes.
    product: Product
    lots: list[lots.Lot]
    warnings: list[str]
    notes: tuple[str, ...]
    replaces: Offer | None
    revises: Finding | None

    @property
    def total_mw(self) -> Decimal:
        return lots.total_mw(self.lots)


def review(
    *,
    actor: Actor,
    seat: Seat,
    product: Product,
    source: Source | None,
    revises: Finding | None = None,
    upload: Upload | None = None,
) -> Review:
    """Check typed rows or a file's bytes, and say what to expect. With no source, the year's offer is withdrawn."""
    # Outside the lock, since a large file takes a while. Confirming checks the resources again.
    resources = {each.name: each for each in selectors.approved_resources(seat)}
    read = None if source is None else _read(source, seat, product, resources, revises)

    def act(seat: Seat) -> Review:
        _admit(seat, revises)
        if isinstance(read, FaultyOffer):
            raise read
        standing = selectors.standing_offer(seat, product)
        if read is None and (revises or not standing or not standing.lots):
            raise DomainError(f"You have no offer for {product} to withdraw.", rule="nothing-offered")
        offered = lots.lots_from(read.blocks, resources) if read else []
        last = seat.capacity_offers.filter(product=product).last()
        reviewed = {
            "product": product.code,
            "lots": offered,
            "after": last.number if last else 0,
            "revises": str(revises.id) if revises else None,
            **({"upload": [str(upload.id), upload.number], "source": upload.for_the_record} if upload else {}),
        }
        warnings = guard.check_review(actor, seat, partial(proposal_of, product, revises, offered))
        warnings += selectors.warnings(seat, product, offered, whole=revises is None)
        notes = read.notes if read else ()
        return Review(sign_review(seat, REVIEW_KIND, reviewed), product, offered, warnings, notes, standing, revises)

    return _locked(actor, seat, act, {"step": "review", "product": product.code})


def confirm(*, actor: Actor, seat: Seat, token: str, is_approval: bool = False) -> Offer:
    """Store a reviewed offer. It is on disk when this returns, and a repeat returns the first one, however late."""
    reviewed = read_review(seat, REVIEW_KIND, token)

    @guard.unapproved_stays_private(seat, reviewed["id"], is_approval)
    def act(seat: Seat) -> Offer:
        product = seat.auction.products.get(code=reviewed["product"])
        revises = Finding.objects.get(pk=reviewed["revises"]) if reviewed["revises"] else None
        earlier = list(seat.capacity_offers.filter(product=product).select_related("entry"))
        alike = [each for each in earlier if each.revises_id == (revises.id if revises else None)]
        replaces = standing_of(alike[-1]) if alike else None
        propose = partial(proposal_of, product, revises, reviewed["lots"])
        attempt = guard.Attempt(actor, seat, REVIEW_KIND, token, reviewed["id"], propose, replaces, is_approval)
        write = partial(_store, seat, product, reviewed, revises, earlier[-1].number + 1 if earlier else 1)
        return store_once(
            "offer",
            reviewed["id"],
            earlier=earlier,
            admit=lambda: _admit(seat, revises),
            # Another resource's revision may have come while this one waited. Any other would have ended the wait.
            review_saw=lambda last: is_approval or last.number == reviewed["after"],
            store=lambda at: guard.store_if_authorized(attempt, partial(write, at)),
            spell=partial(local_stamp, seat.auction),
        )

    return _locked(actor, seat, act, {"step": "confirm", "product": reviewed["product"], "lots": reviewed["lots"]})


def proposal_of(product: Product, revises: Finding | None, offered: list[lots.Lot]) -> Proposal:
    """A revision can add no MW, and cannot pass the monitor's limit."""
    highest, total = revises and revises.price, lots.total_mw(offered)
    lines = [
        Line(product.code, Decimal(block["mw"]), price, label=lot["name"], is_forced=price == highest)
        for lot in offered
        for block, price in zip(lot["blocks"], lots.prices(lot), strict=True)
    ]
    if revises:
        return Proposal(str(revises.id), f"revised offer for {product}", lines, quantity=0)
    return Proposal(str(product.id), f"{'offer' if offered else 'withdrawal'} for {product}", lines, total)


def standing_of(offer: Offer) -> guard.Standing:
    person_id, via = offer.confirmed_by_id, offer.entry.content["via"]
    return guard.Standing(offer, person_id, via, lambda: proposal_of(offer.product, offer.revises, offer.lots))


def _locked(actor: Actor, seat: Seat, act: Callable[[Seat], Result], attempted: dict[str, Any]) -> Result:
    return under_seat_lock(
        act,
        actor=actor,
        seat=seat,
        settle=lambda: window.settle(seat.auction),
        refusal_kind="offer-refused",
        attempted=attempted,
    )


def capacities_for(product: Product, resources: Iterable[Resource], revises: Finding | None) -> dict[str, Decimal]:
    """The resources that an offer may name, each with the most MW that it may offer."""
    return {each.name: each.unforced_mw_in(product) for each in ([revises.resource] if revises else resources)}


def _read(
    source: Source, seat: Seat, product: Product, resources: dict[str, Resource], revises: Finding | None
) -> Offers | FaultyOffer:
    if isinstance(source, TableError):
        return FaultyOffer(source)
    capacities = capacities_for(product, resources.values(), revises)
    highest, limit = HIGHEST_PRICE, "the highest price taken"
    if revises:
        offered = selectors.offered_lot(revises.resource, revises.product, revised=False)
        highest, limit = (highest, limit) if revises.price is None else (revises.price, "the monitor's limit")
    most = rules_of(seat.auction).most_blocks
    try:
        if isinstance(source, bytes):
            read = read_offers(source, capacities=capacities, max_blocks=most)
        elif isinstance(source, Offers):  # The resources may have changed since the file was read.
            rows = [(block.resource, str(block.mw), str(block.price)) for block in source.blocks]
            again = read_typed_offers(rows, capacities=capacities, max_blocks=most).blocks
            blocks = (replace(new, row=old.row) for new, old in zip(again, source.blocks, strict=True))
            read = Offers(tuple(blocks), source.notes)
        else:
            read = read_typed_offers(source, capacities=capacities, max_blocks=most)
    except TableError as error:
        return FaultyOffer(error)
    problems = [
        Problem(f"{money(block.price)} is above {limit}, {money(highest)}.", block.row, "price")
        for block in read.blocks
        if block.price > highest
    ]
    if revises and sum(block.mw for block in read.blocks) > (before := lots.total_mw([offered] if offered else [])):
        problems.append(Problem(f"A revision may not offer more than the {before:,} MW offered in the window."))
    return FaultyOffer(TableError(problems)) if problems else read


def _admit(seat: Seat, revises: Finding | None) -> datetime:
    """Refuse unless the seller may offer now, and give the time that stamps the offer."""
    auction, now = seat.auction, arrivals.stamp()
    state = selectors.window_of(auction)
    if auction.status == Auction.Status.CANCELLED:
        raise DomainError("The auction was canceled.", rule="auction-status")
    if state is None:
        raise DomainError("The offer window has not opened yet.", rule="too-early")
    check_may_bid(seat, "offer")
    if revises:
        _admit_revision(seat, state, revises, now)
    else:
        window.KEEPER.admit(auction, state, now)
    return now


def _admit_revision(seat: Seat, state: Window, finding: Finding, now: datetime) -> None:
    finding.refresh_from_db(fields=["outcome", "price", "revise_until"])
    if finding.revise_until is None:
        raise DomainError("The monitor's ruling does not call for a revision.", rule="ruling-changed")
    if now >= finding.revise_until:
        raise _too_late(seat.auction, "The time to revise ended", finding.revise_until, now)
    if state.state != Window.State.REVIEW:
        raise DomainError("The offers have gone to be cleared, and can no longer be revised.", rule="too-late")
    if Package.objects.filter(seat=seat, verdict=Package.Verdict.REJECTED).exists():
        raise DomainError("Your package is rejected, so there is no offer to revise.", rule="rejected")


def _store(
    seat: Seat,
    product: Product,
    reviewed: dict[str, Any],
    revises: Finding | None,
    number: int,
    now: datetime,
    authorized: guard.Authorized,
) -> Offer:
    if revises and revises.price is not None and max(lots.prices(reviewed["lots"][0])) > revises.price:
        raise DomainError(f"The monitor's limit is now {money(revises.price)}.", rule="ruling-changed")
    _check_still_listed(seat, product, reviewed["lots"])
    actor, auction, offered, confirmation = authorized.author, seat.auction, reviewed["lots"], new_confirmation()
    body = {
        "bidder": seat.code,
        "product": product.code,
        "confirmation": confirmation,
        "lots": offered,
        "revises": reviewed["revises"],
        **reviewed.get("source", {}),
        **authorized.approval,
    }
    entry = record.append(
        auction, "offer-confirmed", body, actor=actor, company_id=seat.company_id, at=now, seat_locked=True
    )
    feeds.tell_seat(auction, seat.id, is_handover=authorized.is_handover)
    offer = Offer.objects.create(
        id=UUID(reviewed["id"]),
        seat=seat,
        product=product,
        revises=revises,
        number=number,
        lots=offered,
        total_mw=lots.total_mw(offered),
        confirmation=confirmation,
        confirmed_at=now,
        confirmed_by=actor.user,
        entry=entry,
    )
    if revises:
        rulings.flag_revision(revises)
    return offer


def _check_still_listed(seat: Seat, product: Product, offered: list[lots.Lot]) -> None:
    """A resource may have been discarded since the review, and even listed again as another."""
    listed = {(str(each.id), each.name, each.kind): each for each in selectors.approved_resources(seat)}
    for lot in offered:
        resource = listed.get((lot["resource"], lot["name"], lot["type"]))
        if resource is None or lots.total_mw([lot]) > resource.unforced_mw_in(product):
            sentence = f"{lot['name']} was discarded or changed after this review. Review your offer again."
            raise DomainError(sentence, rule="resource-changed")


def _too_late(auction: Auction, what: str, deadline: datetime, now: datetime) -> DomainError:
    return too_late("offer", what, deadline, now, partial(local_stamp, auction))
