"""Finished auctions with contracts, without any bidding."""

from datetime import UTC, date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.actors import Actor
from applications.models import Application
from auction import rulebook
from auction.models import Auction, Award, Role
from auction.services import creation, lifecycle, people
from backbone import clock
from contracts.arithmetic.billing import hours_of
from contracts.arithmetic.periods import Period
from contracts.models import Agreement
from contracts.services import agreements, billing, collateral, market
from documents.peak_hours import HOUR

EASTERN = ZoneInfo("America/New_York")
START, END = date(2031, 6, 1), date(2033, 5, 31)
CLOSE = datetime(2031, 3, 4, 15, tzinfo=EASTERN)  # A Tuesday.
BILLING = {"statement_days": 5, "due_day": 19, "dispute_days": 30}
CREDIT = {
    **{"split_rating": "best", "minimum_margin": "1", "cutoff": "13:00"},
    **dict.fromkeys(["cash_days", "letter_days", "late_days", "substitute_days", "warning_days"], 1),
}


def at(*when):
    return datetime(*when, tzinfo=EASTERN)


def hour(*when):
    return at(*when).astimezone(UTC)


def paper(name="signed.pdf"):
    return SimpleUploadedFile(name, b"%PDF-1.4 signed")


def load_file(month, mw=1000, changes=None, without=()):
    """`changes` and `without` name hours by their start."""
    hours = [hour for hour in hours_of(Period.of_month(month), EASTERN) if hour not in without]
    return "\n".join(
        ["datetime,mw", *(f"{(hour + HOUR).isoformat()},{(changes or {}).get(hour, mw)}" for hour in hours)]
    ).encode()


def forwards_file(price, period=Period(START, END)):  # noqa: B008
    return "\n".join(
        ["month,on_peak,off_peak", *(f"{month:%Y-%m},{price},{price}" for month in period.months)]
    ).encode()


class Deal:
    """A world whose one product, of 25 tranches, delivers from START to END. Nothing has closed yet."""

    def __init__(self, make_world, travel, rules="aep-ohio", eligibility=(10, 10, 10)):
        self.travel = travel
        travel(to=CLOSE)
        self.world = make_world(rules, products=1, eligibility=(0, 0, 0) if rules == "atsi-frr" else eligibility)
        self.auction, self.utility = self.world.auction, Actor(self.world.utility)
        self.auction.products.update(
            delivery_start=START, delivery_end=END, target=25 * self.auction.commodity.is_energy
        )
        self.product = self.auction.products.get()

    def close(self, price="60.00", unfilled=0, **won):
        won = won or {"A": 10, "B": 9, "C": 6}
        lifecycle.mark_open(actor=self.world.actor, auction=self.auction, terms={})
        awards = [
            Award(
                auction=self.auction,
                product=self.product,
                seat=self.world.seats[code],
                price=Decimal(price),
                **(
                    {"tranches": amount}
                    if self.auction.commodity.is_energy
                    else {"mw": Decimal(amount), "resource": "unit-1"}
                ),
            )
            for code, amount in won.items()
        ]
        lifecycle.mark_closed(auction=self.auction, awards=awards, unfilled={self.product.code: unfilled})
        return self

    def decide(self, accept=True):
        if self.auction.commodity.is_energy:
            lifecycle.mark_decided(actor=Actor(self.world.decider), auction=self.auction, accept=accept, grounds="Read")
        else:
            lifecycle.mark_certified(actor=Actor(self.world.monitor), auction=self.auction, statement="Competitive")
        return self.tell()

    def tell(self):
        Auction.objects.filter(pk=self.auction.pk).update(utility_told_at=clock.now())
        self.auction.refresh_from_db()
        return self

    def sign(self, *codes):
        for code in codes or [each.seat.code for each in self.auction.agreements.all()]:
            for actor in (self.trader(code), self.utility):
                agreements.sign(actor=actor, agreement=self.agreement(code), name="A Signer", title="VP", paper=paper())
        return self

    def trader(self, code):
        return Actor(self.world.traders[code])

    def agreement(self, code="A"):
        return Agreement.objects.get(seat=self.world.seats[code], is_takeover=False)

    def do(self, service, **arguments):
        return service(actor=self.utility, auction=self.auction, **arguments)

    def assess(self, code="A", sp="A", net_worth=10**9, **facts):
        collateral.assess(
            actor=self.utility, agreement=self.agreement(code), sp=sp, net_worth=Decimal(net_worth), **facts
        )

    def post(self, amount, purpose="margin", form="cash", reference=None, **facts):
        return collateral.post(
            actor=self.utility,
            agreement=self.agreement(),
            **{"purpose": purpose, "form": form, "amount": Decimal(amount), "received_on": self.today},
            reference=reference or f"Ref {amount}",
            **facts,
        )

    def default(self, code="A", on=None):
        agreement = self.agreement(code)
        agreements.declare_default(
            actor=self.utility, agreement=agreement, terminated_on=on or self.today, grounds="Unpaid"
        )
        return agreement.vacancies.first()

    @property
    def today(self):
        return clock.now().astimezone(EASTERN).date()

    def upload(self, month, **options):
        return self.do(market.upload_load, data=load_file(month, **options), filename="load.csv")

    def bill(self, month, **options):
        self.upload(month, **options)
        self.do(billing.issue_statements, month=month)
        return self.agreement().statements.get(month=month)

    def value(self, price):
        """Each 1% is 1,000 MWh a month, worth $50 at the close."""
        if not self.auction.valuations.exists():
            self.do(market.enter_shape, shape={month: [Decimal(500)] * 2 + [Decimal(1)] * 2 for month in range(1, 13)})
            self.do(market.upload_forwards, data=forwards_file(50), filename="close.csv", as_of=None)
        self.do(market.upload_forwards, data=forwards_file(price), filename="now.csv", as_of=self.today)

    def held(self, code, kind="letter-of-credit"):
        """$500,000 of pre-bid security."""
        company = self.world.traders[code].company
        application = Application.objects.create(auction=self.auction, company=company, started_at=clock.now())
        for part in (1, 2):
            application.filings.create(part=part)
        return application.instruments.create(
            kind=kind, amount=Decimal(500_000), issuer="Bank", status="held", posted_at=clock.now()
        )

    def later_auction(self, starts_at, start=START, end=END, name="Next Auction"):
        text = rulebook.builtin_text(self.auction.rules.name)
        later = creation.create_auction(actor=self.world.actor, name=name, rulebook_text=text, product_count=1)
        appointment = people.appoint(actor=self.world.actor, auction=later, user=self.world.utility, role=Role.UTILITY)
        people.sign_undertaking(actor=self.utility, appointment=appointment, signed_name="Signed")
        later.starts_at = starts_at
        later.save()
        later.products.update(delivery_start=start, delivery_end=end, target=25)
        return later


def finish(deal, later, user, tranches, price=50):
    seat = people.seat_bidder(actor=deal.world.actor, auction=later, company=user.company, eligibility=1)
    lifecycle.mark_open(actor=deal.world.actor, auction=later, terms={})
    award = Award(auction=later, product=later.products.first(), seat=seat, tranches=tranches, price=Decimal(price))
    lifecycle.mark_closed(auction=later, awards=[award], unfilled={})
    lifecycle.mark_decided(actor=deal.world.actor, auction=later, accept=True, grounds="Read")
    Auction.objects.filter(pk=later.pk).update(utility_told_at=clock.now())
    return seat
