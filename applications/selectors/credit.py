"""A company's ratings, affiliates and caps in one auction."""

from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from django.db.models import Q

from accounts.models import Company
from applications import limits, ratings
from applications.models import Application, Group
from applications.ratings import Agency, Rating
from applications.selectors.basics import (
    all_signed_answers,
    application_of,
    calendar_of,
    find_rules,
    last_version,
    rules_of,
)
from auction.holdings import tranches_held
from auction.models import Auction
from auction.services.seating import ratings_given


@dataclass(frozen=True)
class CreditProfile:
    """What a company last signed. The ratings and the net worth are its guarantor's if it relies on one."""

    ratings: dict[Agency, Rating | None]
    guarantor: str
    is_foreign: bool
    tangible_net_worth: Decimal | None
    internal_rating: int | None
    fee_paid: Decimal


def credit_profile(auction: Auction, company: Company) -> CreditProfile | None:
    """None for a company that was seated by hand."""
    application = application_of(auction, company)
    return profile_of(application) if application else None


def profile_of(application: Application) -> CreditProfile:
    signed = all_signed_answers(application)
    rated, guarantor = signed.get("ratings", {}), signed.get("guarantor", {})
    worth = signed.get("financials", {}).get("net_worth")
    return CreditProfile(
        ratings={agency: ratings.parse(rated.get(agency)) for agency in ratings.AGENCIES},
        guarantor=guarantor.get("name", "") if guarantor.get("relies") == "yes" else "",
        is_foreign=signed.get("foreign", {}).get("is_foreign") == "yes",
        tangible_net_worth=Decimal(worth) if worth else None,
        internal_rating=application.internal_rating,
        fee_paid=application.fee_paid,
    )


def rating_of(application: Application) -> Rating | None:
    auction = application.auction
    return limits.rating_used(rules_of(auction), profile_of(application).ratings, split_of(auction))


def split_of(auction: Auction) -> ratings.Split:
    credit = rules_of(auction).credit
    calendar = calendar_of(auction) if credit.confirm_split else None
    return next((each for each in ratings.SPLITS if calendar and each == calendar.split), credit.split)


def affiliate_ids(auction: Auction, company: Company) -> set[UUID]:
    """The company and its affiliates, by the manager's ruling here or else in the utility's latest auction with one."""
    rulings = Group.objects.filter(members__company=company, auction__utility=auction.utility)
    ruling = rulings.filter(Q(auction=auction) | Q(auction__created_at__lt=auction.created_at)).order_by(
        "-auction__created_at"
    )
    group = ruling.first()
    members = group.members.values_list("company_id", flat=True) if group and group.affiliated else []
    return {company.id, *members}


def volume_of(auction: Auction) -> int:
    return sum(product.target for product in auction.products.all())


def caps_of(application: Application, *, shared: bool = True) -> limits.Caps:
    """With `shared=False`, the caps before any division of a joint cap."""
    return _caps(
        application.auction, application.company, rating_of(application), application.share if shared else None
    )


def company_caps(auction: Auction, company: Company) -> limits.Caps:
    """One whose ratings nobody has given has only the load cap."""
    application, rules, volume = application_of(auction, company), find_rules(auction), volume_of(auction)
    if caps := caps_by_hand(auction, company, ratings_given(auction, company)):
        return caps
    if application and rules:
        return caps_of(application)
    return limits.Caps(volume, limits.load_cap(rules, volume) if rules else None)


def caps_by_hand(auction: Auction, company: Company, given: str | None) -> limits.Caps | None:
    """By the ratings that it signed, or else those `given`. None if no credit cap applies to a seat given by hand."""
    rules = find_rules(auction)
    if rules is None or not rules.credit.caps_seats_by_hand:
        return None
    application = application_of(auction, company)
    if application and last_version(application, rules.credit_part):
        return caps_of(application)
    if given is None:
        return None
    return _caps(auction, company, ratings.combine(map(ratings.parse, given.split(",")), split_of(auction)), None)


def _caps(auction: Auction, company: Company, rating: Rating | None, share: int | None) -> limits.Caps:
    rules, volume = rules_of(auction), volume_of(auction)
    credit, held = limits.credit_cap(rules, rating), 0
    if credit is not None and rules.credit.counts_tranches_won:
        holders = affiliate_ids(auction, company) if rules.credit.shared_by_affiliates else {company.id}
        held = tranches_held(company_ids=holders, auction=auction)
    return limits.Caps(volume, limits.load_cap(rules, volume), credit, held, share)
