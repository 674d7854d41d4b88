"""The manager's acts on the whole process: its calendar, the lists, a cut in volume, a reopening."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal

from django.db import transaction

from accounts.actors import Actor
from applications.business_days import BusinessDays
from applications.models import Calendar, Filing, Roster
from applications.ratings import Split
from applications.selectors import lists
from applications.selectors.basics import (
    active_applications,
    applications_of,
    calendar_of,
    filing_of,
    find_rules,
    last_version,
    rules_of,
)
from applications.selectors.credit import company_caps, split_of, volume_of
from applications.selectors.drafts import price_ranges
from applications.selectors.windows import local, why_start_is_early
from applications.services import seating
from applications.services.access import lock_auction, require_role
from applications.services.following import Applicants
from applications.services.notices import notify, tell_officials
from auction import record
from auction.models import Auction, Role
from auction.services.changes import Change, mail_companies
from auction.services.locking import lock
from auction.services.people import seat_bidder
from backbone import clock
from backbone.errors import DomainError, require_reason


@transaction.atomic
def set_calendar(
    *,
    actor: Actor,
    auction: Auction,
    part1_opens_at: datetime | None = None,
    part1_due_at: datetime | None = None,
    part2_opens_at: datetime | None = None,
    part2_due_at: datetime | None = None,
    security_due_at: datetime | None = None,
    split: Split | None = None,
    confirms_split: bool = True,
) -> Calendar:
    """Where papers may come until bidding ends, both forms open together, and every deadline is optional.

    Without `split`, this confirms the rule that counts so far. A caller that has not asked the manager says so.
    """
    lock_auction(auction)
    require_role(actor, auction)
    if not rules_of(auction).has_part1:
        if not (part2_opens_at and part2_due_at and part2_opens_at < part2_due_at):
            raise DomainError("Give a time after the form opens.", field="part2_due_at")
        part1_opens_at, part1_due_at = part2_opens_at, part2_due_at  # The first form is the last.
    elif part1_opens_at is None:
        raise DomainError("Give the time at which the first form opens.", field="part1_opens_at")
    elif rules_of(auction).open_until_close:
        part2_opens_at = part1_opens_at
        due = {"part1_due_at": part1_due_at, "part2_due_at": part2_due_at, "security_due_at": security_due_at}
        _check_optional_deadlines(auction, part1_opens_at, due)
    elif not (part1_due_at and part2_opens_at and part2_due_at):
        raise DomainError("Give the time at which each part opens, and the time by which it is due.")
    elif part1_due_at <= part1_opens_at:
        raise DomainError("This must be after the part opens.", field="part1_due_at")
    elif part2_opens_at < part1_opens_at:
        raise DomainError("This cannot be before the first part opens.", field="part2_opens_at")
    elif part2_due_at <= part2_opens_at or part2_due_at < part1_due_at:
        raise DomainError(
            "This must be after the part opens, and not before the first part is due.", field="part2_due_at"
        )
    times = {
        "part1_opens_at": part1_opens_at,
        "part1_due_at": part1_due_at,
        "part2_opens_at": part2_opens_at,
        "part2_due_at": part2_due_at,
        "security_due_at": security_due_at if rules_of(auction).open_until_close else None,
    }
    before, counted_before, applicants = calendar_of(auction), split_of(auction), Applicants(auction)
    split = split or (counted_before if confirms_split else None)
    values = times | ({"split": split} if split and rules_of(auction).credit.confirm_split else {})
    calendar, _ = Calendar.objects.update_or_create(auction=auction, defaults=values)
    if auction.status == Auction.Status.SETUP and (early := why_start_is_early(auction, calendar)):
        raise DomainError(early, field="part1_opens_at" if rules_of(auction).open_until_close else "part2_due_at")
    record.append(auction, "application-calendar-set", values, actor=actor)
    deadlines = {f"part{part}_due_at": rules_of(auction).part(part).title for part in rules_of(auction).parts}
    moved = [
        f"{title} is now due by {local(auction, times[name]) if times[name] else 'the close of the offer window'}."
        for name, title in (deadlines | {"security_due_at": "Pre-bid security"}).items()
        if before and getattr(before, name) != times[name]
    ]
    moved += [
        f"{rules_of(auction).part(part).title} opens on {local(auction, calendar.opens_at(part))}."
        for part in rules_of(auction).parts
        if before and before.opens_at(part) != calendar.opens_at(part)
    ]
    applicants.tell("A deadline has moved" if moved else "Your caps have changed", " ".join(moved))
    if before and counted_before != split_of(auction):
        seating.recompute(actor=actor, auction=auction, why="Another of your ratings counts.")
    return calendar


@transaction.atomic
def send_list(*, actor: Actor, auction: Auction, part: int) -> Roster:
    """Give the list to everyone on it at once, and to the officials whom the rulebook names."""
    lock(auction, Auction.Status.SETUP)
    require_role(actor, auction)
    audience = rules_of(auction).lists_go_to
    if not audience:
        raise DomainError("This rulebook sends no lists.")
    companies, total = lists.as_it_stands(auction, part)
    if not companies:
        raise DomainError(f"There are no {lists.NAMES[part]} yet.")
    body = {"list": lists.NAMES[part], "companies": sorted(map(str, companies)), "total": total, "to": audience}
    sent_at = record.append(auction, "list-sent", body, actor=actor).at
    roster = auction.rosters.create(part=part, total_eligibility=total, sent_at=sent_at)
    roster.companies.set(companies)
    subject = f"The list of {lists.NAMES[part]}"
    text = "It is on your application's page. You have undertaken to keep it confidential."
    if Role.BIDDER in audience:
        applications = {each.company: each for each in applications_of(auction)}
        for company in companies & set(applications):
            notify(applications[company], subject, text)
        mail_companies(auction, companies - set(applications), subject, text)
    for role, route in ((Role.UTILITY, "applications:credit"), (Role.COMMISSION, "applications:eligibility")):
        if role in audience:
            tell_officials(auction, [role], subject, route)
    return roster


@transaction.atomic
def recompute_eligibility(*, actor: Actor, auction: Auction) -> int:
    lock(auction, Auction.Status.SETUP)
    require_role(actor, auction)
    return seating.recompute(actor=actor, auction=auction, why="The caps were worked out again.")


@transaction.atomic
def cut_volume(*, actor: Actor, auction: Auction, targets: Mapping[str, int], reason: str) -> None:
    """Lower the targets before opening. The load cap falls with them, and so may each bidder's eligibility."""
    lock(auction, Auction.Status.SETUP)
    require_role(actor, auction)
    if not (auction.rules.clock and auction.rules.clock.volume_cuts):
        raise DomainError("This rulebook allows no volume reduction.")
    reason, cuts, change = require_reason(reason), {}, Change(auction)
    for product in auction.products.all():
        target = targets.get(product.code, product.target)
        if not 1 <= target <= product.target:
            raise DomainError(
                f"Give 1 to {product.target}: a volume reduction cannot raise a target.", field=f"target-{product.code}"
            )
        if target < product.target:
            cuts[product] = {"product": product.code, "from": product.target, "to": target}
            product.target = target
            product.save()
    if not cuts:
        raise DomainError("Lower at least one target.")
    record.append(auction, "volume-cut-before-opening", {"cuts": list(cuts.values()), "reason": reason}, actor=actor)
    news = "The volume was reduced. " + " ".join(f"{each.name}: the target is now {each.target}." for each in cuts)
    seating.recompute(actor=actor, auction=auction, why="The volume was reduced.")
    takes_applications = calendar_of(auction) is not None
    for seat in auction.seats.select_related("company"):
        most = company_caps(auction, seat.company).most if takes_applications else volume_of(auction)
        if seat.initial_eligibility > most:
            seat_bidder(actor=actor, auction=auction, company=seat.company, eligibility=most)
    change.tell_all(actor=actor, subject="the volume was reduced", text=news)


@transaction.atomic
def reopen(
    *,
    actor: Actor,
    auction: Auction,
    ranges: Mapping[str, tuple[Decimal, Decimal]],
    due_at: datetime,
    reason: str,
    starts_at: datetime | None = None,
) -> None:
    """After an extraordinary event, revise the range of starting prices and ask every bidder for a new offer."""
    lock(auction, Auction.Status.SETUP)
    require_role(actor, auction)
    rules, calendar, reason = rules_of(auction), calendar_of(auction), require_reason(reason)
    if calendar is None or rules.offer is None:
        raise DomainError("This auction takes no indicative offers.")
    if due_at <= clock.now() or (calendar.part1_due_at and due_at < calendar.part1_due_at):
        raise DomainError(f"This must be in the future, and not before {rules.part1.title} is due.", field="due_at")
    change = Change(auction)
    auction.starts_at = starts_at or auction.starts_at
    if auction.starts_at and auction.starts_at <= due_at:
        raise DomainError("Bidding must start after the new offers are due.", field="starts_at")
    for product in auction.products.all():
        low, high = ranges[product.code]
        if low > high:
            raise DomainError("The minimum cannot be above the maximum.", field=f"min-{product.code}")
        product.min_starting_price, product.max_starting_price, product.starting_price = low, high, None
        product.save()
    auction.prices_announced_at = None
    auction.save()
    calendar.part2_opens_at, calendar.part2_due_at = min(calendar.part2_opens_at, clock.now()), due_at
    calendar.save()
    for application in applications_of(auction):
        filing = filing_of(application, 2)
        filing.state, filing.deficiencies, filing.cure_due_at = Filing.State.DRAFT, {}, None
        filing.answers.pop("offer", None)
        revision = filing.saves.get("offer", {}).get("revision", 0)
        filing.saves["offer"] = {"revision": revision + 1, "by": "The manager"}
        filing.save()
    revised = price_ranges(auction)
    body = {"ranges": revised, "due": due_at, "starts_at": auction.starts_at, "reason": reason}
    record.append(auction, "part-2-reopened", body, actor=actor)
    news = [
        f"After an extraordinary event, the range of starting prices is revised. {reason}",
        *(f"{each.name}: {' to '.join(revised[each.code])}." for each in auction.products.all()),
        f"Make a new indicative offer, with security to match, by {local(auction, due_at)}.",
        f"Bidding starts on {local(auction, auction.starts_at)}." if auction.starts_at else "",
    ]
    change.tell_all(actor=actor, subject=f"{rules.part2.title} is reopened", text="\n".join(news).strip())


def allow_new_offers(*, actor: Actor, auction: Auction) -> str:
    """After new seasonal factors, offers stand but may be revised for some days. Gives the news of it, if any."""
    rules, calendar = find_rules(auction), calendar_of(auction)
    if not (rules and rules.offer and rules.offer.revision_days and calendar and calendar.part2_due_at):
        return ""
    if not any(last_version(each, 2) for each in active_applications(auction)):
        return ""
    due = BusinessDays.of(auction).deadline(clock.now(), rules.offer.revision_days, rules.deadlines.day_closes)
    calendar.part2_due_at, calendar.offers_revisable = max(due, calendar.part2_due_at), True
    if early := why_start_is_early(auction, calendar):
        raise DomainError(
            f"New seasonal factors give bidders time to revise their offers. {early} Move the start first."
        )
    calendar.save()
    record.append(auction, "offers-made-revisable", {"due": calendar.part2_due_at}, actor=actor)
    return (
        "The seasonal factors are revised. An indicative offer stands, unless you change it and sign "
        f"{rules.part2.title} again by {local(auction, calendar.part2_due_at)}."
    )


def _check_optional_deadlines(auction: Auction, opens_at: datetime, due: Mapping[str, datetime | None]) -> None:
    # Moving a deadline once the offers are known would be a way to waive it for one seller.
    if record.entries(auction, "window-closed").exists():
        raise DomainError("The deadlines were fixed when the offer window closed.")
    for name, at in due.items():
        if at and at <= opens_at:
            raise DomainError("This must be after the forms open.", field=name)
