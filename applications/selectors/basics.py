"""An auction's qualification rules and calendar, and a company's application to it."""

from typing import Any

from django.db.models import QuerySet

from accounts.models import Company
from applications.models import Application, Calendar, Filing, Version
from applications.rules import Qualification
from auction.models import Auction
from backbone.errors import DomainError
from backbone.queries import select


def find_rules(auction: Auction) -> Qualification | None:
    return None if auction.is_trial else auction.rules.section(Qualification)


def rules_of(auction: Auction) -> Qualification:
    rules = find_rules(auction)
    if rules is None:
        raise DomainError("This auction takes no applications: it is a trial, or its rulebook describes none.")
    return rules


def calendar_of(auction: Auction) -> Calendar | None:
    """None for an auction whose bidders are registered by hand."""
    return next(iter(select(Calendar, "WHERE auction_id = %s", auction.id)), None) if find_rules(auction) else None


def applications_of(auction: Auction) -> QuerySet[Application]:
    # Through the related manager, each row shares this auction and whatever has been fetched for it.
    return (
        auction.applications.select_related("company", "group")
        .prefetch_related("filings__versions", "instruments", "company__seats")
        .order_by("company__name", "id")
    )


def active_applications(auction: Auction) -> QuerySet[Application]:
    return applications_of(auction).filter(rejected_at=None, withdrawn_at=None)


def application_of(auction: Auction, company: Company | None) -> Application | None:
    return applications_of(auction).filter(company=company).first() if company else None


def filing_of(application: Application, part: int) -> Filing:
    return next(filing for filing in application.filings.all() if filing.part == part)


def last_version(application: Application, part: int) -> Version | None:
    versions = list(filing_of(application, part).versions.all())
    return versions[-1] if versions else None


def all_signed_answers(application: Application) -> dict[str, dict[str, Any]]:
    """The last signed answers by item. Part 1 prevails where both forms ask one."""
    filings = sorted(application.filings.all(), key=lambda filing: -filing.part)
    versions = [version for filing in filings for version in list(filing.versions.all())[-1:]]
    return {item: answers for version in versions for item, answers in version.answers.items()}


def signed_answers(application: Application, item: str) -> dict[str, Any]:
    """The last signed answers to one item, whichever form asks it."""
    return all_signed_answers(application).get(item, {})


def may_file_part2(application: Application) -> bool:
    """Whether Part 1, if there is one, is accepted."""
    return is_accepted(application, 1) or not (application.has_ended or rules_of(application.auction).has_part1)


def is_accepted(application: Application, part: int) -> bool:
    return not application.has_ended and filing_of(application, part).state == Filing.State.ACCEPTED


def has_signed(application: Application) -> bool:
    return any(last_version(application, part) for part in (1, 2))


def is_unseated(application: Application) -> bool:
    """The manager took by hand the seat that the application had won."""
    seats = application.company.seats.all()
    return bool(application.registered_at) and all(seat.auction_id != application.auction_id for seat in seats)
