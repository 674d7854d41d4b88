from typing import Any

from django.urls import reverse

from accounts import events as account_events
from accounts.actors import Actor
from accounts.models import Company, User
from applications import limits
from applications.models import Filing
from applications.ratings import SPLITS, RatingError
from applications.selectors.basics import calendar_of, find_rules
from applications.selectors.credit import caps_by_hand, split_of, volume_of
from applications.selectors.readiness import blocks_opening
from applications.selectors.windows import next_date, why_start_is_early
from applications.services import closing, managing, people, seating
from applications.services.following import Applicants
from auction import events
from auction.models import Auction
from auction.selectors.checklist import Step
from backbone.errors import DomainError
from backbone.formatting import counted


def refuse_unsettled_seats(auction: Auction, **_: Any) -> None:
    if blocks := blocks_opening(auction):
        raise DomainError(" ".join(["The auction cannot open yet.", *blocks]), rule="applications")


def refuse_above_load_cap(auction: Auction, eligibility: int, **_: Any) -> None:
    rules, volume = find_rules(auction), volume_of(auction)
    if rules and rules.offer and (cap := limits.load_cap(rules, volume)) is not None and eligibility > cap:
        raise DomainError(
            f"{eligibility} is above the load cap of {cap}, which is {rules.offer.load_cap_percent}% "
            f"of the {counted(volume, 'tranche')} on offer.",
            field="eligibility",
        )


def refuse_above_credit_cap(
    auction: Auction, company: Company, eligibility: int, ratings: str | None, **_: Any
) -> list[str]:
    try:
        caps = caps_by_hand(auction, company, ratings)
    except RatingError as error:
        raise DomainError(str(error), field="ratings") from error
    if caps is None:
        return []
    if caps.credit_left is not None and eligibility > caps.credit_left:
        raise DomainError(f"{eligibility} is above {caps.binding}.", field="eligibility")
    cap = "no credit cap" if caps.credit is None else f"a credit cap of {caps.credit}"
    return [f"Its ratings give it {cap}. No application or security is checked."]


def refuse_early_start(auction: Auction, **_: Any) -> None:
    calendar = calendar_of(auction)
    if calendar and (early := why_start_is_early(auction, calendar)):
        raise DomainError(f"{early} Choose a later start, or change the calendar of applications.", field="starts_at")


def follow_change(auction: Auction, **_: Any) -> Applicants:
    return Applicants(auction)


def follow_seasons(auction: Auction, actor: Actor, **_: Any) -> str:
    return managing.allow_new_offers(actor=actor, auction=auction)


def follow_cancellation(auction: Auction, **_: Any) -> None:
    closing.tell_of_cancellation(auction)


def list_steps(auction: Auction, **_: Any) -> list[Step]:
    rules, calendar = find_rules(auction), calendar_of(auction)
    if rules is None:
        return []
    url, by_hand = reverse("applications:calendar", args=[auction.id]), not calendar and auction.seats.exists()
    detail = "Without it nobody can apply, and bidders are registered by hand"
    steps = [Step("Set the calendar of applications", bool(calendar), detail, url, optional=by_hand)]
    if rules.credit.confirm_split:
        detail = f"{SPLITS[split_of(auction)]}; the filing leaves this in doubt"
        steps.append(
            Step("Confirm which rating counts", bool(calendar and calendar.split), detail, url, optional=by_hand)
        )
    return steps


def give_next_date(auction: Auction, **_: Any) -> str:
    return next_date(auction)


def follow_departure(company: Company, person: User, **_: Any) -> None:
    people.ask_for_successor(company=company, person=person)


def follow_last_departure(company: Company, actor: Actor, **_: Any) -> None:
    people.abandon_drafts(actor=actor, company=company)


def describe_departure(company: Company, person: User, **_: Any) -> list[str]:
    return people.effects_of_leaving(company, person)


def follow_products(auction: Auction, actor: Actor, fields: frozenset[str], **_: Any) -> list[str]:
    rules = find_rules(auction)
    if rules is None or rules.offer is None:
        return []
    active = auction.applications.filter(rejected_at=None, withdrawn_at=None)
    offers = Filing.objects.filter(application__in=active, part=2).exclude(state=Filing.State.DRAFT)
    if rules.offer.priced and fields & {"min_starting_price", "max_starting_price"} and offers.exists():
        raise DomainError(
            "Bidders have made indicative offers for these products and prices. First reopen "
            f"{rules.part2.title}, under Applications, Eligibility and lists."
        )
    changed = seating.recompute(actor=actor, auction=auction, why="The products were changed.")
    return [f"The initial eligibility of {counted(changed, 'bidder')} changes with the caps."] if changed else []


def register() -> None:
    events.opening.connect(refuse_unsettled_seats)
    events.seating_by_hand.connect(refuse_above_load_cap)
    events.products_changed.connect(follow_products)
    events.seating_by_hand.connect(refuse_above_credit_cap)
    events.scheduling.connect(refuse_early_start)
    events.changing.connect(follow_change)
    events.seasons_changed.connect(follow_seasons)
    events.cancelled.connect(follow_cancellation)
    events.steps_asked.connect(list_steps)
    events.applications_asked.connect(give_next_date)
    account_events.person_left.connect(follow_departure)
    account_events.company_emptied.connect(follow_last_departure)
    account_events.leaving_asked.connect(describe_departure)
