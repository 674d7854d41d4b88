"""Running contracts for the demo, made through the real services from invented load and prices."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from uuid import UUID

from django.core.files.base import ContentFile

from accounts.actors import Actor
from auction.models import Auction
from backbone import clock
from contracts.arithmetic.billing import hours_of
from contracts.arithmetic.periods import Period, month_of
from contracts.models import Agreement, InterestRate, Posting, Purpose, Side
from contracts.selectors.agreements import agreements_of
from contracts.selectors.collateral import Position
from contracts.services import agreements, billing, collateral, market
from contracts.terms import InForce
from documents import pdf
from documents.peak_hours import HOUR, off_peak_hours, on_peak_hours

MEAN_MW = 4_500
# The largest winner gets the first of these, so that it is the one short of credit when prices rise.
STANDINGS = [("BB", "Ba2", 60_000_000), ("A-", "A3", 2_400_000_000), ("BBB", "Baa2", 900_000_000)]


def run_contracts(auction: Auction, *, utility: Actor, traders: Mapping[UUID, Actor]) -> None:
    """For an accepted auction with credit and billing terms, whose delivery has begun and whose utility is told."""
    terms = InForce(auction)
    winners = sorted(agreements_of(auction), key=lambda each: -each.quantity)
    months = sorted({month for each in winners for month in each.months})
    ended = [month for month in months if month < month_of(terms.today)]
    signed_on = min(terms.day_of(winners[0].created_at) + timedelta(days=1), terms.today)

    with _clock_set_to(signed_on, terms):
        _enter_market(auction, utility, months, signed_on)
        for number, agreement in enumerate(winners):
            _sign(agreement, utility, traders[agreement.seat.company_id])
            sp, moodys, worth = STANDINGS[number and 1 + number % 2]
            collateral.assess(actor=utility, agreement=agreement, sp=sp, moodys=moodys, net_worth=Decimal(worth))
            if short := Position(agreement, InForce(auction)).requirement_short.value:
                collateral.post(
                    actor=utility,
                    agreement=agreement,
                    purpose=Purpose.REQUIREMENT,
                    form=Posting.Form.LETTER,
                    amount=short,
                    reference=f"Example Bank LC-{4100 + number}",
                    received_on=signed_on,
                    expires_on=terms.today + timedelta(days=50),
                )
    for month in ended:
        _bill(terms, utility, month, is_paid=month != ended[-1])
    dearer = _forwards(months, Decimal("1.18"))
    market.upload_forwards(
        actor=utility,
        auction=auction,
        data=dearer,
        filename="forwards.csv",
        as_of=terms.today,
        discount_percent=Decimal(4),
    )
    for agreement in agreements_of(auction):
        if Position(agreement, InForce(auction)).may_call:
            collateral.call_margin(actor=utility, agreement=agreement)


@contextmanager
def _clock_set_to(day: date, terms: InForce) -> Iterator[None]:
    """That morning, or now if it has not come yet."""
    with clock.shifted(min(datetime.combine(day, time(10), terms.auction.zone) - clock.now(), timedelta())):
        yield


def _enter_market(auction: Auction, utility: Actor, months: list[date], since: date) -> None:
    shape = {}
    for month in (date(since.year, number, 1) for number in range(1, 13)):
        mw = MEAN_MW * _season(month) / 100
        volumes = [round(on_peak_hours(month) * mw * 1.1), round(off_peak_hours(month) * mw * 0.91)]
        shape[month.month] = [*map(Decimal, volumes), Decimal("1.02"), Decimal("1.03")]
    market.enter_shape(actor=utility, auction=auction, shape=shape)
    closing = _forwards(months, Decimal(1))
    market.upload_forwards(actor=utility, auction=auction, data=closing, filename="forwards-at-close.csv", as_of=None)
    for kind, percent in ((InterestRate.Kind.OVERDUE, Decimal(7)), (InterestRate.Kind.CASH, Decimal(4))):
        market.enter_rate(actor=utility, auction=auction, kind=kind, since=since, percent=percent)


def _sign(agreement: Agreement, utility: Actor, trader: Actor) -> None:
    text = pdf.Paragraph("This page stands in for a signed agreement in the demo. It binds nobody.")
    paper = pdf.render("Supply agreement", [text], subtitle=str(agreement))
    for side, actor in ((Side.SUPPLIER, trader), (Side.UTILITY, utility)):
        signed = ContentFile(paper, f"signed-by-{side}.pdf")
        agreements.sign(actor=actor, agreement=agreement, name=actor.name, title="Authorized signer", paper=signed)


def _bill(terms: InForce, utility: Actor, month: date, *, is_paid: bool) -> None:
    auction = terms.auction
    rows = ["datetime,mw"]
    for start in hours_of(Period.of_month(month), auction.zone):
        local = start.astimezone(auction.zone)
        daily = 1 - 0.16 * math.cos((local.hour - 4) * math.pi / 12) - 0.06 * (local.weekday() > 4)
        rows.append(f"{(start + HOUR).isoformat()},{MEAN_MW * _season(month) * daily:.0f}")
    with _clock_set_to(terms.ahead(Period.of_month(month).last, 4), terms):
        market.upload_load(
            actor=utility, auction=auction, data="\n".join(rows).encode(), filename=f"load-{month:%Y-%m}.csv"
        )
        statements = billing.issue_statements(actor=utility, auction=auction, month=month)
    for statement in statements if is_paid else []:
        with _clock_set_to(statement.due_on, terms):
            amount, reference = statement.figure.value, f"Wire {statement.number}"
            billing.record_payment(
                actor=utility, statement=statement, amount=amount, paid_on=statement.due_on, reference=reference
            )


def _season(month: date) -> float:
    """Highest in January and July."""
    return 1 + 0.12 * math.cos((month.month - 1) * math.pi / 3)


def _forwards(months: list[date], level: Decimal) -> bytes:
    prices = {month: level * 52 * Decimal(_season(month)) for month in months}
    rows = [f"{month:%Y-%m},{price:.2f},{price * 3 / 4:.2f}" for month, price in prices.items()]
    return "\n".join(["month,on_peak,off_peak", *rows]).encode()
