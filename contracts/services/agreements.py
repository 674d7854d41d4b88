"""An agreement's life: made from the awards, signed, and perhaps voided or ended by a default."""

from collections import defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.core.files import File
from django.db import transaction

from accounts.actors import SYSTEM, Actor
from accounts.models import Company
from applications.ratings import AGENCIES
from applications.selectors.basics import application_of, last_version
from applications.selectors.credit import affiliate_ids, credit_profile, profile_of
from auction import holdings, record
from auction.models import Auction, Seat
from backbone import clock
from backbone.errors import DomainError, require_reason
from backbone.formatting import day
from contracts.arithmetic.periods import Period, month_of
from contracts.models import Agreement, Assessment, Lot, Side, Signature
from contracts.selectors.announcements import is_mail_waiting
from contracts.selectors.defaults import may_terminate
from contracts.selectors.security import has_cash_to_carry
from contracts.selectors.suppliers import latest_assessment
from contracts.services import acts, offers, vacancies
from contracts.terms import InForce

Status = Agreement.Status


def create_agreements(auction: Auction, since: datetime, *, mail_waits: bool = False) -> None:
    """One for each winner. The caller holds the auction's lock."""
    if auction.agreements.exists():
        return
    won: dict[Seat, list[Lot]] = defaultdict(list)
    for award in auction.awards.select_related("seat__company", "product"):
        if quantity := award.mw or Decimal(award.tranches):
            product = award.product
            lot = Lot(award=award, product=product, quantity=quantity, price=award.price)
            lot.resource = award.resource.removeprefix(f"{award.seat.code}/")
            lot.starts_on, lot.ends_on = product.delivery_start, product.delivery_end
            won[award.seat].append(lot)
    terms = InForce(auction)
    for seat, lots in won.items():
        draw_up(terms, seat, lots, terms.day_of(since), mail_waits=mail_waits)


def announce_agreements(auction: Auction) -> None:
    """Send the mail that waited for the auction to be found valid, once. The caller holds the auction's lock."""
    if not is_mail_waiting(auction):
        return
    terms = InForce(auction)
    earliest = terms.ahead(terms.today, 1)  # The wait is not the winners' doing, so it must not make them late.
    moved = auction.agreements.filter(status=Status.PENDING, sign_by__lt=terms.today).update(sign_by=earliest)
    record.append(auction, "agreements-announced", {"sign_by": earliest} if moved else {}, actor=SYSTEM)
    for agreement in auction.agreements.filter(status=Status.PENDING).exclude(signatures__side=Side.SUPPLIER):
        _ask_to_sign(terms, agreement)


def _ask_to_sign(terms: InForce, agreement: Agreement) -> None:
    text = f"Sign the {terms.rules.agreement} by {day(agreement.sign_by)}."
    acts.tell_supplier(agreement.seat, "an agreement is ready to sign", text, acts.page_of(agreement))


def draw_up(
    terms: InForce, seat: Seat, lots: list[Lot], since: date, *, is_takeover: bool = False, mail_waits: bool = False
) -> Agreement:
    rules, profile = terms.rules, credit_profile(seat.auction, seat.company)
    agreement = Agreement.objects.create(
        auction=terms.auction,
        seat=seat,
        is_takeover=is_takeover,
        created_at=clock.now(),
        sign_by=terms.sign_by(since),
        assurance_by=None if rules.assurance_days is None else terms.ahead(since, rules.assurance_days),
        fee_paid=profile.fee_paid if profile else 0,
    )
    for lot in lots:
        lot.agreement = agreement
    Lot.objects.bulk_create(lots)
    _copy_credit(agreement)
    won = [{"product": lot.product.code, "quantity": lot.quantity, "price": lot.price} for lot in lots]
    acts.log(agreement, "agreement-created", SYSTEM, lots=won, sign_by=agreement.sign_by, mail_waits=mail_waits)
    if not mail_waits:
        _ask_to_sign(terms, agreement)
    return agreement


def _copy_credit(agreement: Agreement) -> None:
    """From the application, unless the supplier has been assessed since it applied."""
    seat = agreement.seat
    application, latest = (
        application_of(seat.auction, seat.company),
        latest_assessment(agreement.auction, seat.company_id),
    )
    if application is None or (agreement.is_takeover and latest):
        return
    # A foreign supplier's evidence is for the utility to judge, and a guaranty counts once it has been delivered.
    profile, versions = profile_of(application), filter(None, (last_version(application, part) for part in (1, 2)))
    if profile.tangible_net_worth is None or profile.is_foreign:
        return
    facts: dict[str, Any] = {
        "net_worth": profile.tangible_net_worth,
        "guarantor": profile.guarantor[:200],
        "stated_at": next(each.signed_at for each in versions if "financials" in each.answers),
        **{agency: rating.spelled(agency) for agency, rating in profile.ratings.items() if rating},
    }
    if latest and latest.as_of > facts["stated_at"]:
        facts = {name: getattr(latest, name) for name in ("net_worth", "guarantor", *AGENCIES)}
        facts["stated_at"] = latest.as_of
    guaranty = 0 if facts["guarantor"] else None
    assessment = Assessment.objects.create(
        agreement=agreement, threshold_guaranty=guaranty, limit_guaranty=guaranty, at=clock.now(), **facts
    )
    assessment.affiliates.set(
        Company.objects.filter(pk__in=affiliate_ids(seat.auction, seat.company) - {seat.company_id})
    )


def void_agreements(auction: Auction) -> None:
    for agreement in auction.agreements.filter(status__in=Agreement.LIVE):
        agreement.status = Status.VOID
        agreement.save()
        acts.log(agreement, "agreement-voided", SYSTEM)
        acts.tell_supplier(agreement.seat, "your agreement is void", "The commission rejected the auction's result.")


@transaction.atomic
def sign(
    *, actor: Actor, agreement: Agreement, name: str, title: str, paper: File, carry_cash_over: bool = False
) -> None:
    """A late signature is taken, and shown as late: whether to treat it as a default is the utility's choice."""
    terms, side = acts.lock_agreement(actor, agreement, None), acts.side_of(actor, agreement)
    if agreement.signatures.filter(side=side).exists():
        raise DomainError(f"The {side} has already signed.")
    if agreement.status != Status.PENDING:
        raise DomainError(f"This agreement cannot be signed: it is {agreement.get_status_display().lower()}.")
    if carry_cash_over:
        if side != Side.SUPPLIER or not has_cash_to_carry(agreement, terms):
            raise DomainError("Only a supplier with pre-bid cash may leave it as collateral, if the rulebook allows.")
        agreement.carries_cash_over = True
        agreement.save()
        acts.log(agreement, "carry-over-chosen", actor)
    kept = acts.keep_paper(agreement, paper)
    assert kept is not None
    Signature.objects.create(agreement=agreement, side=side, name=name, title=title, at=terms.now, paper=kept)
    acts.log(agreement, "agreement-signed", actor, side=side, name=name, title=title, sha256=kept.sha256)
    if agreement.signatures.count() == len(Side):
        agreement.status, agreement.signed_at = Status.SIGNED, terms.now
        agreement.save()
    acts.tell_other_side(actor, agreement, "agreement signed", f"The {side} has signed the {terms.rules.agreement}.")


@transaction.atomic
def declare_default(
    *, actor: Actor, agreement: Agreement, terminated_on: date, grounds: str, stopped_on: date | None = None
) -> None:
    """End the agreement from that day, and put what it would still have delivered on the contingency ladder.

    `stopped_on` is for a supplier that stops delivering earlier. It is not paid for the days between.
    The defaulter is the side that the actor is not on.
    """
    held = offers.held_by(agreement)
    acts.lock_auctions([agreement.auction, *(each.vacancy.auction for each in held)])
    terms, side = acts.lock_agreement(actor, agreement, None), acts.side_of(actor, agreement)
    if not agreement.is_live:
        raise DomainError(f"This agreement is already {agreement.get_status_display().lower()}.")
    if not may_terminate(agreement, side, terms):
        raise DomainError("Only the utility may do this, unless a default of its own lets you end the agreement.")
    if terms.final_at is None:
        raise DomainError("The auction's result is not final yet.")
    notice = terms.rules.termination.notice_days if terms.rules.termination else None
    if terminated_on < terms.today or (notice is not None and terminated_on > terms.today + timedelta(notice)):
        latest = "" if notice is None else f", and no later than {day(terms.today + timedelta(notice))}"
        raise DomainError(f"Termination is no earlier than today{latest}.", field="terminated_on")
    if stopped_on and side == Side.SUPPLIER:
        raise DomainError("Only the utility records that delivery stopped early.", field="stopped_on")
    if stopped_on:
        _check_stop(agreement, stopped_on, terminated_on)
    agreement.status, agreement.default_grounds = Status.DEFAULTED, require_reason(grounds)
    agreement.defaulter = side.other
    agreement.terminated_on = terminated_on if agreement.signed_at else terms.today
    agreement.stopped_on = stopped_on if stopped_on and agreement.signed_at else agreement.terminated_on
    agreement.save()
    lots = list(agreement.lots.select_related("product"))
    holdings.forfeit(lot.award_id for lot in lots if lot.award_id)
    days = {"terminated_on": agreement.terminated_on, "stopped_on": agreement.stopped_on}
    acts.log(agreement, "default-declared", actor, grounds=agreement.default_grounds, party=side.other, **days)
    for product in dict.fromkeys(lot.product for lot in lots):
        own = [lot for lot in lots if lot.product == product]
        left = Period(own[0].starts_on, own[0].ends_on).since(agreement.terminated_on)
        if left.days:
            vacancies.open_vacancy(
                terms, product, sum((lot.quantity for lot in own), Decimal(0)), left, defaulter=agreement
            )
    for offer in held:
        offers.pass_on_if_in_default(offer)
    text = (
        f"The {side} has declared a default. The agreement is terminated from {day(agreement.terminated_on)}, "
        f"and nothing is paid for supply from {day(agreement.stopped_on)} on.\n\n{grounds}"
    )
    acts.tell_other_side(actor, agreement, "notice of default", text)


def _check_stop(agreement: Agreement, stopped_on: date, terminated_on: date) -> None:
    first = min(lot.starts_on for lot in agreement.lots.all())
    if not first <= stopped_on <= terminated_on:
        raise DomainError(f"Give a day from the start of delivery, {day(first)}, to termination.", field="stopped_on")
    if billed := agreement.statements.filter(month__gte=month_of(stopped_on)).last():
        raise DomainError(
            f"{billed.subject} is already billed. Give a later day, and add a line for the days billed.",
            field="stopped_on",
        )
