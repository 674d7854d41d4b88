"""An auction's terms before it opens: its rulebook, its schedule, its secrets, and their publication."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from accounts.actors import Actor
from auction import events, feeds, record, rulebook
from auction.formats import format_named
from auction.models import Auction
from auction.rulebook.comparing import differences
from auction.rulebook.copying import adopt
from auction.selectors.checklist import steps_for_applying, why_delivery_is_early
from auction.services.changes import Change, Effects, assign, is_known, reason_entry, tell_bidders
from auction.services.creation import lengths_in
from auction.services.locking import lock
from auction.services.programs import program_for
from backbone import clock, signals
from backbone.errors import DomainError
from backbone.formatting import moment, span
from documents.record.chain import digest

LENGTHS = {
    "bidding_seconds": "Bidding phase",
    "calculating_seconds": "Calculating phase",
    "reporting_seconds": "Reporting phase",
    "extension_seconds": "Extension",
    "recess_seconds": "Recess",
}
NO_CUT = {"cut_criteria": "", "cut_lapse_ratio": None, "cut_last_round": None}


@transaction.atomic
def edit_rulebook(*, actor: Actor, auction: Auction, text: str, reason: str = "") -> Effects:
    """`replace_rulebook`, for a manager who is to see each value that changes."""
    lock(auction, Auction.Status.SETUP)
    own = adopt(text, rulebook.load(text).utility)
    effects = list(map(str, differences(auction.rulebook_text, own)))
    if own != text:
        effects.append("This is another utility’s rulebook now. The filing’s citations give way to “our default”.")
    return effects + replace_rulebook(actor=actor, auction=auction, text=own, reason=reason)


@transaction.atomic
def replace_rulebook(*, actor: Actor, auction: Auction, text: str, reason: str = "") -> Effects:
    lock(auction, Auction.Status.SETUP)
    old, new, count = auction.rules, rulebook.check(text), auction.products.count()
    if text.strip() == auction.rulebook_text.strip():
        raise DomainError("This is the rulebook that the auction already has.", field="text")
    before, after = format_named(auction.format).procedure, format_named(new.format).procedure
    if before is not after:
        sentence = f"An auction cannot change between {before.title} and {after.title}. Create another."
        raise DomainError(sentence, field="text")
    if new.max_products and count > new.max_products:
        raise DomainError(f"The auction has {count} products, and max_products is {new.max_products}.", field="text")
    body = {"rulebook": new.name, "rulebook_sha256": digest(text), **reason_entry(auction, reason)}
    body["earlier_text"] = auction.rulebook_text
    change, effects = Change(auction), ["The auction follows the new rulebook."]
    floor_was_told = auction.floor_is_told
    if new.products != old.products:
        effects.append("The file’s products are ignored: they only start a new auction. Edit them under Setup.")
    assign(auction, {"rulebook_text": text, "format": new.format_for(count)})
    if new.utility != auction.utility and not auction.created_in_program:
        auction.utility, auction.program = new.utility, None if auction.is_trial else program_for(actor, new.utility)
        if auction.program:
            effects.append(f"It moves to the program “{auction.program}”, whose earlier results and debarments apply.")
    if new.time_zone != old.time_zone:
        auction.time_zone = new.time_zone
        effects.append(f"Times are shown in {new.time_zone}.")
    if old.clock and new.clock:
        effects += _adopt_lengths(auction, old) + _drop_unused_secrets(auction, old.clock, new.clock, floor_was_told)
    auction.save()
    record.append(auction, "rulebook-replaced", body, actor=actor)
    news = "The rules of the auction have changed. Read them again on the Rules page."
    if new.seasons != old.seasons:
        news = " ".join([news, *signals.answers(events.seasons_changed, Auction, auction=auction, actor=actor)])
    return effects + change.tell_all(actor=actor, subject="the rules have changed", text=news)


@transaction.atomic
def set_schedule(
    *,
    actor: Actor,
    auction: Auction,
    name: str,
    starts_at: datetime | None,
    time_zone: str,
    holidays: list[str],
    reason: str = "",
    **lengths: int,
) -> Effects:
    lock(auction, Auction.Status.SETUP)
    if starts_at is None and auction.starts_at and auction.is_published:
        raise DomainError("A published auction needs a start time.", field="starts_at")
    if starts_at and starts_at != auction.starts_at and starts_at <= clock.now():
        raise DomainError(f"That time has passed: it is now {moment(clock.now())}.", field="starts_at")
    values = {"name": name, "starts_at": starts_at, "time_zone": time_zone, "holidays": holidays, **lengths}
    change = Change(auction)
    changes = assign(auction, values)
    if not changes:
        return []
    check_lengths(auction)
    if "starts_at" in changes:
        events.scheduling.send(Auction, auction=auction)
    auction.save()
    record.append(auction, "schedule-set", {"changes": changes, **reason_entry(auction, reason)}, actor=actor)
    feeds.tell_all(auction)
    with timezone.override(auction.zone):
        news = [f"The auction starts on {moment(starts_at)}."] if "starts_at" in changes and starts_at else []
    news += [f"{label}: {span(lengths[field])}." for field, label in LENGTHS.items() if field in changes]
    effects = []
    recesses = auction.rules.clock.recesses if auction.rules.clock else None
    if recesses and recesses.allowed and not recesses.request_window(auction.reporting_seconds):
        effects.append("The reporting phase is too short for anyone to ask for a recess.")
    if (
        "starts_at" in changes
        and is_known(auction)
        and (early := why_delivery_is_early(auction, auction.products.all()))
    ):
        effects.append(f"{early} Move the delivery too.")
    return effects + change.tell_all(actor=actor, subject="new schedule", text=" ".join(news))


@transaction.atomic
def set_closing_hold(*, actor: Actor, auction: Auction, holds_closing_round: bool) -> Effects:
    lock(auction, Auction.Status.SETUP)
    if changes := assign(auction, {"holds_closing_round": holds_closing_round}):
        auction.save(update_fields=["holds_closing_round"])
        record.append(auction, "closing-hold-set", {"changes": changes}, actor=actor)
    return []


@transaction.atomic
def set_help_desk(*, actor: Actor, auction: Auction, help_desk: str) -> Effects:
    """It is no term of the auction, and a line can fail on the day, so it can change while bidding goes on."""
    lock(auction, Auction.Status.SETUP, Auction.Status.LIVE)
    changes = assign(auction, {"help_desk": help_desk})
    if not changes:
        return []
    auction.save(update_fields=["help_desk"])
    record.append(auction, "help-desk-set", {"changes": changes}, actor=actor)
    feeds.tell_all(auction)
    return tell_bidders(actor=actor, auction=auction, subject="the help desk", text=f"Help desk: {help_desk}")


def check_lengths(auction: Auction) -> None:
    rules = auction.rules.clock
    if rules is None:
        return
    shortest = {
        "bidding_seconds": max(1, rules.schedule.shortest_bidding_seconds),
        "extension_seconds": 1 if rules.extensions.allowed else 0,
        "recess_seconds": max(1, rules.recesses.shortest_seconds) if rules.recesses.allowed else 0,
    }
    for field, seconds in shortest.items():
        if getattr(auction, field) < seconds:
            raise DomainError(f"The rulebook asks for at least {span(seconds)}.", field=field)
    gap = rules.schedule.shortest_gap_seconds
    if auction.calculating_seconds + auction.reporting_seconds < gap:
        raise DomainError(
            f"The rulebook asks for at least {span(gap)} between rounds, calculating and reporting together.",
            field="reporting_seconds",
        )
    if not rules.extensions.manager_sets_length and auction.extension_seconds != rules.extensions.seconds:
        raise DomainError(f"The rulebook fixes this at {span(rules.extensions.seconds)}.", field="extension_seconds")


@transaction.atomic
def set_secrets(
    *,
    actor: Actor,
    auction: Auction,
    reporting_floor: int | None = None,
    cut_criteria: str = "",
    cut_lapse_ratio: Decimal | None = None,
    cut_last_round: int | None = None,
) -> Effects:
    lock(auction, Auction.Status.SETUP)
    rules = auction.rules.clock
    cut = {"cut_criteria": cut_criteria, "cut_lapse_ratio": cut_lapse_ratio, "cut_last_round": cut_last_round}
    if reporting_floor is not None and not (rules and rules.reporting.floor_is_secret):
        raise DomainError("This rulebook has no secret reporting floor.", field="reporting_floor")
    if cut != NO_CUT and not (rules and rules.volume_cuts):
        raise DomainError("This rulebook does not let the manager reduce the volume.", field="cut_criteria")
    if cut != NO_CUT and not cut_criteria.strip():
        raise DomainError("Say when you would reduce the volume, or leave its limits empty too.", field="cut_criteria")
    if changes := assign(auction, {"reporting_floor": reporting_floor, **cut}):
        auction.save()
        record.append(auction, "secrets-set", {"changes": changes}, actor=actor)
    if "reporting_floor" not in changes or not auction.floor_is_told:
        return []
    text = "The ranges in which supply is reported have changed. Read them on the Rules page."
    told = tell_bidders(actor=actor, auction=auction, subject="the ranges of supply", text=text)
    return ["With several products the reporting floor is no secret: the Rules page shows it.", *told]


def why_overbought(actor: Actor, auction: Auction) -> str:
    return " ".join(signals.answers(events.overbuying_asked, Auction, auction=auction, actor=actor))


@transaction.atomic
def publish(*, actor: Actor, auction: Auction, reason: str = "") -> Effects:
    lock(auction, Auction.Status.SETUP)
    if auction.is_trial:
        raise DomainError("A trial auction is never published.")
    if auction.is_published:
        raise DomainError("The auction is already published.")
    if auction.starts_at is None:
        raise DomainError("Set the start time first: suppliers plan by it.")
    if early := why_delivery_is_early(auction, auction.products.all()):
        raise DomainError(f"{early} Edit the products first.")
    events.scheduling.send(Auction, auction=auction)
    body: dict[str, object] = {"starts_at": auction.starts_at}
    if over := why_overbought(actor, auction):
        if not reason.strip():
            raise DomainError(f"{over} To go over 100%, give a reason.", rule="over-bought", field="reason")
        body |= {"over_bought": True, "reason": reason.strip()}
    auction.is_published = True
    auction.save()
    record.append(auction, "auction-published", body, actor=actor)
    missing = [f"Not done yet: {each.text}. {each.detail}." for each in steps_for_applying(auction) if not each.done]
    return [
        f"The public site lists the auction, to start on {moment(auction.starts_at)}.",
        "Every supplier can read its rules and products. Secret values stay secret.",
        *(missing or ["Suppliers can apply as its calendar says."]),
        *signals.joined_answers(events.published, Auction, auction=auction, actor=actor),
        "This cannot be undone. Later changes to its terms need a reason.",
    ]


def _adopt_lengths(auction: Auction, old: rulebook.Rulebook) -> Effects:
    """Take the lengths that the file changed. If the manager's own then break the new rules, take them all."""
    before, after = lengths_in(old), lengths_in(auction.rules)
    changes = assign(auction, {field: seconds for field, seconds in after.items() if seconds != before[field]})
    try:
        check_lengths(auction)
    except DomainError:
        changes |= assign(auction, after)
    return [f"{LENGTHS[field]}: {span(change['to'])}." for field, change in changes.items()]


def _drop_unused_secrets(auction: Auction, old: rulebook.Clock, new: rulebook.Clock, floor_was_told: bool) -> Effects:
    effects = []
    # A floor chosen in secret must not turn up on the rules page.
    differs = old.reporting.floor_is_secret != new.reporting.floor_is_secret or floor_was_told != auction.floor_is_told
    if differs and assign(auction, {"reporting_floor": None}):
        effects.append("The reporting floor that you set is dropped.")
    if not new.volume_cuts and assign(auction, NO_CUT):
        effects.append("The criteria for a volume reduction are dropped.")
    if not new.reservation_prices and auction.products.exclude(reservation_price=None).update(reservation_price=None):
        effects.append("The reservation prices are dropped.")
    return effects
