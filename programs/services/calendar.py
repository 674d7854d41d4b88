"""A new auction's whole calendar, in business days before it. These are AEP Ohio's for November 4, 2025."""

from datetime import date, datetime, time

from accounts.actors import Actor
from applications.business_days import BusinessDays
from applications.ratings import SPLITS
from applications.selectors.basics import calendar_of, find_rules
from applications.services.managing import set_calendar
from auction.models import Auction
from backbone import clock
from backbone.errors import DomainError
from backbone.formatting import day
from reporting.public.services.postings import set_date

INFORMATION_SESSION = 38
PRICE_RANGE = 30
OPENS, DUE, NOTIFIED = {1: 30, 2: 18}, {1: 22, 2: 10}, {1: 19, 2: 5}  # By the form's part.
TRIAL = 4
ROUND_1_PRICES = 3
NOON = time(12)


def lay_out(*, actor: Actor, auction: Auction, auction_on: date, like: Auction | None = None) -> None:
    """Days that have passed are left off, and a first deadline that has passed is refused."""
    days, rules, clock_rules = BusinessDays.of(auction), find_rules(auction), auction.rules.clock
    today = days.day_of(clock.now())
    entries = {"Information session, and the targets are announced": INFORMATION_SESSION}
    if clock_rules:
        entries["The range of starting prices is announced"] = PRICE_RANGE
        entries["Trial auction"] = TRIAL
        entries["Round 1 prices are announced"] = max(ROUND_1_PRICES, clock_rules.schedule.prices_notice_days)
    if rules:
        times: dict[str, datetime] = {}
        for part in rules.parts:
            times[f"part{part}_opens_at"] = days.at(days.add(auction_on, -OPENS[part]), rules.deadlines.day_opens)
            if not rules.open_until_close:
                times[f"part{part}_due_at"] = days.at(days.add(auction_on, -DUE[part]), NOON)
                entries[f"Applicants are notified: {rules.part(part).title}"[:200]] = NOTIFIED[part]
        lead = DUE[rules.parts[0]]
        if not rules.open_until_close and days.add(auction_on, -lead) <= today:
            raise DomainError(
                f"Applications are due {lead} business days before the auction, "
                f"so the earliest date is {day(days.add(today, lead + 1))}.",
                field="auction_on",
            )
        earlier = calendar_of(like) if like else None
        split = next((each for each in SPLITS if earlier and each == earlier.split), None)
        set_calendar(actor=actor, auction=auction, split=split, confirms_split=False, **times)
    for title, count in entries.items():
        if (when := days.add(auction_on, -count)) >= today:
            set_date(actor=actor, auction=auction, title=title, when=when)
