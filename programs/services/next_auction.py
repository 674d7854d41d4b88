"""Creating a program's next auction from its plan and from the last one."""

from collections.abc import Sequence
from datetime import date, time

from django.db import transaction
from django.urls import reverse

from accounts.actors import Actor
from applications.business_days import BusinessDays
from auction import rulebook
from auction.delivery_years import brought_forward
from auction.formats import STANDARD_OFFER_FORMATS, format_named
from auction.library.services import carry_review
from auction.models import Auction, PlannedProduct, Role
from auction.program_access import Sight
from auction.services import people, terms
from auction.services.creation import create_auction
from auction.services.products import MOST_PRODUCTS
from auction.services.programs import lock_program
from backbone import mail
from backbone.errors import DomainError
from backbone.formatting import counted, day
from programs.services import calendar
from reporting import ladder

USUAL_START = time(10)


def managed(sight: Sight) -> list[Auction]:
    """The auctions that this person may copy from, newest first."""
    own = [each for each in sight.auctions if sight.role_in(each) == Role.MANAGER]
    return own[::-1]


@transaction.atomic
def create_next(
    *,
    actor: Actor,
    sight: Sight,
    name: str,
    auction_on: date,
    rulebook_text: str,
    signed_name: str,
    planned: Sequence[PlannedProduct] = (),
) -> Auction:
    """Without `planned`, the products are those of the last auction of the kind, or else the rulebook's.

    What is copied is listed by name here, so that no secret value ever is.
    """
    lock_program(sight.program)
    if sight.program.auctions.filter(name__iexact=name, discarded_at=None).exists():
        raise DomainError("The program already has an auction of this name.", field="name")
    if not set(planned) <= set(ladder.still_planned(sight)):
        raise DomainError("The plan has changed in the meantime. Choose the products again.", field="planned")
    rules, own = rulebook.load(rulebook_text), managed(sight)
    procedure = format_named(rules.format).procedure
    last = next((each for each in own if each.uses(procedure)), None)
    twin = last if last and last.rules.name == rules.name else None
    auction = create_auction(
        actor=actor,
        name=name,
        rulebook_text=rulebook_text,
        holds_closing_round=True,  # Never copied: an auction older than the option has it off by nobody's choice.
        program=sight.program,
        products=_products(rules, twin, planned, auction_on),
    )
    people.sign_undertaking(actor=actor, appointment=auction.appointments.get(), signed_name=signed_name)
    for line, product in zip(planned, auction.products.all(), strict=False):
        PlannedProduct.objects.filter(pk=line.pk).update(product=product)
    _schedule(actor, auction, auction_on, last)
    calendar.lay_out(actor=actor, auction=auction, auction_on=auction_on, like=twin)
    if twin:
        carry_review(actor=actor, auction=auction, earlier=twin)
    if latest := next((each for each in own if each in sight.current), None):
        terms.set_help_desk(actor=actor, auction=auction, help_desk=latest.help_desk)
        _appoint_again(actor, auction, latest)
    return auction


def _products(
    rules: rulebook.Rulebook, twin: Auction | None, planned: Sequence[PlannedProduct], auction_on: date
) -> list[rulebook.Product]:
    published = twin.products.values(*rulebook.Product.model_fields) if twin else []
    models = [rulebook.Product.model_construct(**values) for values in published] or list(rules.products)
    products = _from_plan(planned, models) if planned else brought_forward(models, auction_on)
    most = min(rules.max_products or MOST_PRODUCTS, MOST_PRODUCTS)
    if planned and rules.format not in STANDARD_OFFER_FORMATS:
        raise DomainError("The plan holds the standard offer’s tranches, and this rulebook buys none.", field="planned")
    if len(products) > most:
        limit = f"This rulebook allows {counted(most, 'product')}, not {len(products)}."
        raise DomainError(f"{limit} Under Rulebooks, a copy of it can allow more.", field="rulebook")
    if (first := min(product.delivery_start for product in products)) < auction_on:
        raise DomainError(f"The auction cannot be after delivery starts, {day(first)}.", field="auction_on")
    return products


def _from_plan(planned: Sequence[PlannedProduct], models: Sequence[rulebook.Product]) -> list[rulebook.Product]:
    """Each takes its range of starting prices from the model that is nearest in length."""
    lengths = [ladder.months_in(line.delivery_start, line.delivery_end) for line in planned]
    products: list[rulebook.Product] = []
    for line, months in zip(planned, lengths, strict=True):
        model = min(models, key=lambda each: abs(ladder.months_in(each.delivery_start, each.delivery_end) - months))
        is_alone = lengths.count(months) == 1
        products.append(
            rulebook.Product(
                code=f"{months}-month" + ("" if is_alone else f"-{len(products) + 1}"),
                name=f"{months}-month"
                + ("" if is_alone else f", {day(line.delivery_start)} to {day(line.delivery_end)}"),
                delivery_start=line.delivery_start,
                delivery_end=line.delivery_end,
                target=line.tranches,
                tranche_percent=line.tranche_percent,
                min_starting_price=model.min_starting_price,
                max_starting_price=model.max_starting_price,
            )
        )
    return products


def _schedule(actor: Actor, auction: Auction, auction_on: date, last: Auction | None) -> None:
    same_rules = last is not None and last.rulebook_text == auction.rulebook_text
    source = last if last and same_rules else auction
    holidays = list(last.holidays) if last else []
    days = BusinessDays(source.zone, frozenset(map(date.fromisoformat, holidays)))
    if not days.includes(auction_on):
        raise DomainError(f"{day(auction_on)} is not a business day.", field="auction_on")
    usual = last.starts_at.astimezone(last.zone).time() if last and last.starts_at else USUAL_START
    terms.set_schedule(
        actor=actor,
        auction=auction,
        name=auction.name,
        starts_at=days.at(auction_on, time(usual.hour, usual.minute)),
        time_zone=source.time_zone,
        holidays=holidays,
        **{field: getattr(source, field) for field in terms.LENGTHS},
    )


def _appoint_again(actor: Actor, auction: Auction, latest: Auction) -> None:
    link = mail.link(reverse("auction:undertaking", args=[auction.id]))
    for each in latest.appointments.filter(user__is_active=True).exclude(user=actor.person).select_related("user"):
        people.appoint(actor=actor, auction=auction, user=each.user, role=Role(each.role), may_decide=each.may_decide)
        body = f"You have the same role as in {latest}: {each.get_role_display()}. Sign the undertaking:\n\n{link}"
        mail.send(to=[each.user.email], subject=f"{auction.name}: your role", body=body)
