"""Whether a capacity seller's papers are in order."""

from datetime import datetime

from accounts.models import Company
from applications.models import Application, Filing
from applications.selectors.basics import application_of, calendar_of, filing_of, last_version, rules_of
from applications.selectors.security import shortfalls
from applications.selectors.windows import security_due_at
from auction.models import Auction


def package_problems(auction: Auction, company: Company, at: datetime | None = None) -> list[str]:
    """A sentence for each thing that is lacking. What the seller sent after `at`, the window's close, does not count.

    An auction that takes no applications asks for nothing.
    """
    if calendar_of(auction) is None:
        return []
    rules, application = rules_of(auction), application_of(auction, company)
    if application and application.has_ended:
        return [f"The application was {'rejected' if application.rejected_at else 'withdrawn'}."]
    found = []
    for part in (1, 2):
        name = rules.part(part).title.lower()
        version = last_version(application, part) if application else None
        if application is None or version is None:
            found.append(f"The {name} has not been submitted.")
        elif filing_of(application, part).state == Filing.State.DEFICIENT:
            found.append(f"The {name} has a deficiency that has not been cured.")
        elif at and version.signed_at > at:
            found.append(f"The {name} was signed after the close.")
        elif part == rules.credit_part and rules.credit.assessed_by == "utility" and not application.assessed_at:
            found.append("The utility has not yet assessed the seller's credit.")
    return found + (_security_gaps(application, at, confirmed=True) if application else [])


def disqualifications(auction: Auction, company: Company, at: datetime) -> list[str]:
    """Security that the seller owed and had not posted in time, where the rulebook lets nobody waive that."""
    application = application_of(auction, company)
    if application is None or not rules_of(auction).security.disqualifies:
        return []
    return _security_gaps(application, at, confirmed=False)


def bars_to_waiver(auction: Auction, company: Company, at: datetime) -> list[str]:
    """Why a package cannot be accepted: its security is lacking or unchecked, or nobody knows whether it owes any."""
    if calendar_of(auction) is None or not rules_of(auction).security.disqualifies:
        return []
    application = application_of(auction, company)
    if application is None or not application.assessed_at:
        return ["The seller's credit has not been rated, so it may owe security."]
    return _security_gaps(application, at, confirmed=True)


def deadlines_of(auction: Auction) -> dict[str, datetime]:
    """The forms and the security that have a deadline of their own, by title."""
    calendar = calendar_of(auction)
    if calendar is None:
        return {}
    due = {rules_of(auction).part(part).title: calendar.due_at(part) for part in (1, 2)}
    return {title: at for title, at in (due | {"Pre-bid security": calendar.security_due_at}).items() if at}


def _security_gaps(application: Application, close: datetime | None, *, confirmed: bool) -> list[str]:
    deadline = min(filter(None, (close, security_due_at(application.auction))), default=None)
    return shortfalls(application, 0, confirmed=confirmed, posted_by=deadline)
