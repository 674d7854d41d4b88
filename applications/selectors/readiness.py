"""What stands in the way of accepting a form, and of opening the auction."""

from collections.abc import Iterable
from datetime import datetime

from applications import limits
from applications.models import Application, Filing
from applications.selectors import associations
from applications.selectors.basics import (
    active_applications,
    applications_of,
    calendar_of,
    filing_of,
    find_rules,
    is_accepted,
    last_version,
    may_file_part2,
    rules_of,
)
from applications.selectors.credit import caps_by_hand, volume_of
from applications.selectors.debarments import why_debarred
from applications.selectors.drafts import price_ranges
from applications.selectors.history import why_utility_is_in_doubt
from applications.selectors.security import eligibility_of, shortfalls
from applications.selectors.windows import due_at, local
from auction.models import Auction, Seat
from auction.services.seating import ratings_given, seated_by_hand
from backbone import clock

State = Filing.State


def blocks_acceptance(application: Application, part: int) -> list[str]:
    rules = rules_of(application.auction)
    found = []
    if debarred := why_debarred(application.auction, application.company):
        found.append(debarred)
    if part == rules.credit_part and rules.credit.assessed_by == "utility" and not application.assessed_at:
        found.append("The utility has not yet assessed this applicant's credit.")
    if part == 1:
        return found
    tranches = eligibility_of(application)
    if rules.offer and not may_file_part2(application):
        found.append(f"{rules.part1.title} is not accepted.")
    if rules.offer and tranches < 1:
        found.append("The offer and the caps leave no eligibility.")
    if _range_has_moved(application):
        found.append("The range of starting prices has changed since this offer was made.")
    return found + shortfalls(application, tranches, confirmed=True)


def blocks_opening(auction: Auction) -> list[str]:
    rules = find_rules(auction)
    if rules is None:
        return []
    doubt = why_utility_is_in_doubt(auction)
    return ([doubt] if doubt else []) + ([] if rules.open_until_close else _unsettled_seats(auction))


def still_applying(auction: Auction) -> list[Application]:
    """Those without a seat that have time left to win one."""
    calendar, now = calendar_of(auction), clock.now()

    def is_in_time(filing: Filing) -> bool:
        return filing.state in (State.SUBMITTED, State.ACCEPTED) or now <= (due_at(filing, calendar) or now)

    waiting = active_applications(auction).filter(registered_at=None).exclude(company__seats__auction=auction)
    return [each for each in waiting if all(map(is_in_time, each.filings.all()))]


def why_opening_is_early(auction: Auction) -> str:
    """Unlike what blocks the opening, this gives way to a recorded reason."""
    calendar, now = calendar_of(auction), clock.now()
    if calendar is None or rules_of(auction).open_until_close:
        return ""
    open_windows = [
        f"{rules_of(auction).part(part).title} is open until {local(auction, due)}."
        for part in rules_of(auction).parts
        if (due := calendar.due_at(part)) and now <= due
    ]
    if not open_windows:
        return ""
    waiting = still_applying(auction)
    who = f"Opening now locks out {associations.names_of(waiting)}." if waiting else "Nobody is part-way through."
    return " ".join([*open_windows, who])


def _unsettled_seats(auction: Auction) -> list[str]:
    rules, calendar = rules_of(auction), calendar_of(auction)
    if calendar is None:
        return _above_load_cap(auction, seated_by_hand(auction)) + _above_credit_cap(auction)
    seats = {seat.company_id: seat for seat in auction.seats.select_related("company")}
    everyone, now = list(applications_of(auction)), clock.now()
    found = []
    for application in (each for each in everyone if not each.has_ended):
        filing, seat = filing_of(application, 2), seats.get(application.company_id)
        may_still_cure = filing.state == State.DEFICIENT and now <= (due_at(filing, calendar) or now)
        if seat and application.registered_at:
            found += [f"{application}: {problem}" for problem in _stale(application, seat, now)]
        elif filing.state == State.SUBMITTED or may_still_cure:
            found.append(f"{application}: its {rules.part2.title} is undecided. Register or reject it.")
    return found + _above_load_cap(auction, seats.values()) + _above_credit_cap(auction) + unsettled_ties(auction)


def unsettled_ties(auction: Auction) -> list[str]:
    """Associations by which the seated bidders' total eligibility may not stand."""
    seats, everyone = {seat.company_id: seat for seat in auction.seats.all()}, list(applications_of(auction))
    found = []
    for group in associations.unruled_groups(everyone):
        if sum(each.company_id in seats for each in group) > 1:
            found.append(f"{associations.names_of(group)} are tied by names or disclosures. Rule on them.")
    for ruling in associations.rulings(everyone):
        together = sum(
            seats[each.company_id].initial_eligibility for each in ruling.members if each.company_id in seats
        )
        if ruling.cap is not None and together > ruling.cap:
            found.append(f"{ruling.names} hold {together} together. Divide their joint cap of {ruling.cap}.")
    return found


def _above_load_cap(auction: Auction, seats: Iterable[Seat]) -> list[str]:
    cap = limits.load_cap(rules_of(auction), volume_of(auction))
    return [
        f"{seat}: its eligibility of {seat.initial_eligibility} is above the load cap of {cap}."
        for seat in seats
        if cap is not None and seat.initial_eligibility > cap
    ]


def _above_credit_cap(auction: Auction) -> list[str]:
    found = []
    for seat in seated_by_hand(auction):
        caps = caps_by_hand(auction, seat.company, ratings_given(auction, seat.company))
        if caps and caps.credit_left is not None and seat.initial_eligibility > caps.credit_left:
            found.append(f"{seat}: its eligibility of {seat.initial_eligibility} is above {caps.binding}.")
    return found


def _stale(application: Application, seat: Seat, now: datetime) -> list[str]:
    rules = rules_of(application.auction)
    for part in rules.parts:
        if not is_accepted(application, part):
            return [f"its {rules.part(part).title} is open again. Accept the new one, or reject the application."]
    if _range_has_moved(application):
        return [f"its offer was made for another range of starting prices. Reopen {rules.part2.title}."]
    if (due := eligibility_of(application)) < seat.initial_eligibility:
        return [f"its offer and caps now give {due}, not {seat.initial_eligibility}. Recompute eligibility."]
    return shortfalls(application, seat.initial_eligibility, confirmed=True, now=now)


def _range_has_moved(application: Application) -> bool:
    version = last_version(application, 2)
    return bool(version and version.price_ranges and version.price_ranges != price_ranges(application.auction))
