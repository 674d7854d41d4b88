"""What an applicant may change or send just now. Each `why_…` gives the refusal's sentence, or "" if there is none."""

from collections.abc import Collection
from datetime import datetime

from django.utils import timezone

from applications import deadlines
from applications.business_days import BusinessDays
from applications.models import Application, Calendar, Filing
from applications.questions import SECURITY
from applications.selectors.basics import calendar_of, filing_of, is_accepted, may_file_part2, rules_of
from auction.models import Auction
from backbone import clock
from backbone.formatting import moment, stamp

State = Filing.State


def local(auction: Auction, when: datetime | None) -> str:
    """For sentences that are also written outside a request, where no zone is active."""
    with timezone.override(auction.zone):
        return moment(when)


def is_taking_papers(auction: Auction) -> bool:
    late = rules_of(auction).open_until_close and auction.status == Auction.Status.LIVE
    return auction.status == Auction.Status.SETUP or late


def awaits_split(auction: Auction, calendar: Calendar | None) -> bool:
    """Whether the forms stay shut until the manager confirms which of split ratings counts."""
    return calendar is not None and rules_of(auction).credit.confirm_split and not calendar.split


def due_at(filing: Filing, calendar: Calendar | None) -> datetime | None:
    """None where a form may come until bidding ends."""
    own = calendar.due_at(filing.part) if calendar else None
    if own and filing.state == State.DEFICIENT and filing.cure_due_at:
        return max(own, filing.cure_due_at)
    return own


def earliest_cure(application: Application, part: int, items: Collection[str]) -> datetime:
    """The least time that a deficiency notice about these items, sent now, must give."""
    auction, calendar = application.auction, calendar_of(application.auction)
    return deadlines.cure_deadline(
        rules_of(auction).deadlines,
        BusinessDays.of(auction),
        sent=clock.now(),
        form_due=calendar.due_at(part) if calendar else None,
        about_security=SECURITY in items,
    )


def replacement_due_at(application: Application, calendar: Calendar | None) -> datetime | None:
    """Until when security that has stopped counting may be replaced, while Part 2 is undecided."""
    filing = filing_of(application, 2)
    if application.replace_security_by is None or filing.state not in (State.SUBMITTED, State.DEFICIENT):
        return None
    return max(filter(None, [application.replace_security_by, due_at(filing, calendar)]))


def may_revise_offer(calendar: Calendar | None) -> bool:
    return bool(
        calendar and calendar.offers_revisable and calendar.part2_due_at and clock.now() <= calendar.part2_due_at
    )


def next_date(auction: Auction) -> str:
    """The next opening or deadline of a form, in words."""
    calendar, now = calendar_of(auction), clock.now()
    if calendar is None:
        return ""
    rules = rules_of(auction)
    dates = [
        (when, f"{rules.part(part).title} {verb} on {local(auction, when)}")
        for part in rules.parts
        for verb, when in (("opens", calendar.opens_at(part)), ("is due", calendar.due_at(part)))
        if when and when > now
    ]
    return min(dates)[1] if dates else ""


def why_not_startable(auction: Auction) -> str:
    calendar = calendar_of(auction)
    if calendar is None or not is_taking_papers(auction):
        return "This auction is not taking applications."
    if calendar.part1_due_at and clock.now() > calendar.part1_due_at:
        due = local(auction, calendar.part1_due_at)
        return f"The first form was due by {due}, so no application can be started."
    return ""


def why_start_is_early(auction: Auction, calendar: Calendar) -> str:
    """Bidding comes after the last form is due or, where forms may come during it, after they open."""
    rules, start = rules_of(auction), auction.starts_at
    last = calendar.part1_opens_at if rules.open_until_close else calendar.part2_due_at
    if start is None or last is None or start > last:
        return ""
    what = "the forms open" if rules.open_until_close else f"{rules.part2.title} is due"
    return f"Bidding would start on {local(auction, start)}, and must come after {what} on {local(auction, last)}."


def why_not_editable(application: Application, part: int, item: str | None = None) -> str:
    """A draft may be worked on at any time, since the manager may move a deadline."""
    rules, filing = rules_of(application.auction), filing_of(application, part)
    title = rules.part(part).title
    if application.has_ended or not is_taking_papers(application.auction):
        return "This application can no longer be changed."
    if part not in rules.parts:
        return f"There is one form: {rules.part2.title}."
    if part == 2 and not rules.open_until_close and not may_file_part2(application):
        return f"{title} is for qualified bidders. It opens to you once {rules.part1.title} is accepted."
    if filing.state == State.ACCEPTED and not (part == 2 and may_revise_offer(calendar_of(application.auction))):
        return f"{title} has been accepted. If something has changed, ask the manager to send it back."
    if filing.state == State.DEFICIENT and item and item not in _open_items(filing):
        return "The deficiency notice does not name this item, so it stays as you signed it."
    if filing.state == State.SUBMITTED:
        return _why_out_of_time(application, filing)
    return ""


def why_not_submittable(application: Application, part: int) -> str:
    return why_not_editable(application, part) or _why_out_of_time(application, filing_of(application, part))


def security_due_at(auction: Auction) -> datetime | None:
    calendar = calendar_of(auction)
    return calendar.security_due_at if calendar else None


def why_security_is_closed(application: Application) -> str:
    due = security_due_at(application.auction)
    if due and clock.now() > due:
        return f"Security was due by {local(application.auction, due)}. What comes later does not count."
    # A registered bidder may have to replace a letter that would expire before a postponed auction.
    any_time = rules_of(application.auction).open_until_close or is_accepted(application, 2)
    replace_by = replacement_due_at(application, calendar_of(application.auction))
    in_time = any_time or (replace_by and clock.now() <= replace_by)
    if in_time and not application.has_ended and is_taking_papers(application.auction):
        return ""
    filing = filing_of(application, 2)
    return why_not_editable(application, 2, SECURITY) or _why_out_of_time(application, filing, early=False)


def why_changes_are_closed(auction: Auction) -> str:
    rules, calendar = rules_of(auction), calendar_of(auction)
    if not rules.security.changes_may_be_proposed or not is_taking_papers(auction):
        return "This auction takes no proposed changes."
    if calendar and calendar.part1_due_at and clock.now() > calendar.part1_due_at:
        first = rules.part(rules.parts[0])
        return f"Changes had to be proposed by {local(auction, calendar.part1_due_at)}, with {first.title}."
    return ""


def _open_items(filing: Filing) -> set[str]:
    """A larger offer needs more security, and naming a guarantor changes whose ratings count."""
    follows = {"offer": {SECURITY}, "guarantor": {"ratings", "financials", "foreign"}}
    return set(filing.deficiencies).union(*(follows.get(item, set()) for item in filing.deficiencies))


def _why_out_of_time(application: Application, filing: Filing, *, early: bool = True) -> str:
    auction, now = application.auction, clock.now()
    calendar, title = calendar_of(auction), rules_of(auction).part(filing.part).title
    if early and calendar and now < calendar.opens_at(filing.part):
        return f"{title} can be submitted from {local(auction, calendar.opens_at(filing.part))}. Your draft is kept."
    if early and filing.state == State.DRAFT and awaits_split(auction, calendar):
        return f"{title} can be submitted once the manager confirms which of split ratings counts. Your draft is kept."
    due = due_at(filing, calendar)
    if due and now > due:
        what = f"The cure of {title}" if filing.state == State.DEFICIENT else title
        kept = "What you signed stands." if filing.state == State.SUBMITTED else "Your draft is kept."
        with timezone.override(auction.zone):
            return f"{what} was due by {moment(due)}, and it is now {stamp(now)}. {kept}"
    return ""
