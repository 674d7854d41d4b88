"""Whose agreements a person sees, and the figures that belong to an agreement as a whole."""

from typing import Any, TypeVar
from uuid import UUID

from django.db.models import Model, Q, QuerySet
from django.shortcuts import get_object_or_404

from accounts.models import User
from auction.access import Viewer, find_viewer
from auction.formats import formats_using
from auction.models import Appointment, Auction, Role
from contracts.arithmetic import supply
from contracts.arithmetic.figures import Figure
from contracts.models import Agreement, Side
from contracts.rules import ContractRules
from contracts.terms import InForce

Row = TypeVar("Row", bound=Model)

LOTS = "lots__product"
STATEMENTS: tuple[str, ...] = ("statements__entries", "statements__disputes")
COLLATERAL: tuple[str, ...] = ("postings__entries", "demands")


def makes_contracts(auction: Auction) -> bool:
    return not auction.is_trial and auction.rules.section(ContractRules) is not None


def administers(viewer: Viewer) -> bool:
    """Whether this is the utility, once it may know the winners."""
    told = viewer.auction.utility_told_at is not None
    return viewer.role == Role.UTILITY and not viewer.must_sign and told and makes_contracts(viewer.auction)


def has_contracts(viewer: Viewer) -> bool:
    if viewer.auction.closed_at is None:
        return False
    return viewer.seat.agreements.exists() if viewer.seat else administers(viewer)


def side_of(viewer: Viewer) -> Side:
    return Side.SUPPLIER if viewer.seat else Side.UTILITY


def sister_auctions(auction: Auction) -> QuerySet[Auction]:
    """This auction, and the utility's others of its kind whose winners it has been told.

    Any manager can type a utility's name, so the two must also have one of its officers in common, unless both
    were created in one program.
    """
    officers = _officers().filter(auction=auction).values("user")
    shared = Q(pk__in=_officers().filter(user__in=officers).values("auction"))
    if auction.created_in_program:
        shared |= Q(program=auction.program_id, created_in_program=True)
    shared &= Q(utility_told_at__isnull=False)
    alike = Q(format__in=formats_using(auction.commodity))
    return Auction.objects.filter(Q(pk=auction.pk) | shared & alike, utility=auction.utility, trial_of=None)


def auctions_administered_by(user: User) -> QuerySet[Auction]:
    return Auction.objects.filter(pk__in=_officers().filter(user=user).values("auction"), utility_told_at__isnull=False)


def suppliers_known_to(user: User) -> set[UUID]:
    """The companies whose agreements this officer administers, in any auction. No other may be named to them."""
    administered = Agreement.objects.filter(auction__in=auctions_administered_by(user))
    return set(administered.values_list("seat__company", flat=True))


def home_of(agreement: Agreement, user: User) -> UUID | None:
    """The auction under which this person finds the agreement, if any."""
    auction_id = agreement.seat.auction_id if user.company_id else agreement.auction_id
    viewer = find_viewer(user, auction_id)
    return auction_id if viewer and visible(viewer).filter(pk=agreement.pk).exists() else None


def _officers() -> QuerySet[Appointment]:
    return Appointment.objects.filter(role=Role.UTILITY, undertaking_signed_at__isnull=False)


def agreements_of(auction: Auction) -> QuerySet[Agreement]:
    return auction.agreements.select_related("seat__company").prefetch_related(LOTS)


def visible(viewer: Viewer) -> QuerySet[Agreement]:
    if viewer.seat:
        return viewer.seat.agreements.select_related("auction", "seat__company").prefetch_related(LOTS)
    return agreements_of(viewer.auction) if administers(viewer) else Agreement.objects.none()


def agreement_or_404(viewer: Viewer, agreement_id: UUID) -> Agreement:
    return get_object_or_404(visible(viewer), pk=agreement_id)


def owned_or_404(viewer: Viewer, model: type[Row], pk: UUID, path: str = "agreement", **conditions: Any) -> Row:
    """A row that belongs, by way of `path`, to an agreement that the viewer sees."""
    return get_object_or_404(model, pk=pk, **{f"{path}__in": visible(viewer)}, **conditions)


def tranche_fee(agreement: Agreement, terms: InForce) -> Figure | None:
    if not terms.rules.tranche_fee or terms.entered.tranche_fee is None or agreement.is_takeover:
        return None
    return supply.fee(agreement.quantity, terms.entered.tranche_fee, agreement.fee_paid)
