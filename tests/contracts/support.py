"""Finished auctions with contracts, without any bidding."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from decimal import Decimal
from threading import Barrier
from zoneinfo import ZoneInfo

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from accounts.actors import Actor
from applications.models import Application
from auction import rulebook
from auction.models import Auction, Award, Role
from auction.services import creation, lifecycle, people
from backbone import clock
from backbone.errors import DomainError
from contracts.arithmetic.billing import hours_of
from contracts.arithmetic.periods import Period
from contracts.models import Agreement, Entry
from contracts.selectors.collateral import Position
from contracts.selectors.termination import Claims, notices_to_net, work_out
from contracts.services import agreements, billing, collateral, market, reversals, security
from contracts.services.termination import issue_notice
from contracts.terms import InForce
from documents.peak_hours import HOUR
from tests.support.snapshots import remembered
from tests.support.world import make_user, signed_in

EASTERN = ZoneInfo("America/New_York")
START, END = date(2031, 6, 1), date(2033, 5, 31)
CLOSE = datetime(2031, 3, 4, 15, tzinfo=EASTERN)  # A Tuesday.
JUNE, JULY, AUGUST = (date(2031, month, 1) for month in (6, 7, 8))
JUNE_AMOUNT = 720 * 100 * 63  # Hours × 10% of 1,000 MW × $60 × 1.05.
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


def confirmation(page):
    """What the box that confirms a doubtful entry sends."""
    return re.search(r'name="confirmed"[^>]* value="(\w+)"', page)[1]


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

    @remembered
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

    def pay(self, statement, amount=None, reference="W1"):
        amount = Decimal(amount or statement.balance.value)
        billing.record_payment(
            actor=self.utility, statement=statement, amount=amount, paid_on=self.today, reference=reference
        )
        return statement.payments.get(reference=reference)

    def dispute(self, statement, amount, actor=None):
        return billing.raise_dispute(
            actor=actor or self.utility, statement=statement, amount=Decimal(amount), grounds="Meter"
        )

    def resolve(self, dispute, upheld):
        billing.resolve_dispute(actor=self.utility, dispute=dispute, upheld=Decimal(upheld), resolution="Ruled")
        return dispute.entries.filter(kind="resolved").last()

    def charge(self, amount, owed_to="utility", agreement=None, **more):
        line = {"owed_to": owed_to, "amount": Decimal(amount), "description": f"Charge {amount}", "basis": "Agreed"}
        billing.add_line(actor=self.utility, agreement=agreement or self.agreement(), **line, **more)

    def release(self, posting, kind, amount):
        collateral.release(actor=self.utility, posting=posting, kind=kind, amount=Decimal(amount))
        return posting.releases.filter(kind=kind).last()

    def call(self):
        return collateral.call_margin(actor=self.utility, agreement=self.agreement())

    def reverse(self, row, actor=None):
        reversals.reverse(actor=actor or self.utility, entry=Entry.objects.get(pk=row.pk), reason="A slip")

    def worked_out(self, actor=None, **claims):
        agreement, user = self.agreement(), (actor or self.utility).user
        return work_out(agreement, InForce(self.auction), Claims(**claims), notices_to_net(agreement, user))

    def notice(self, actor=None, **claims):
        seen = self.worked_out(actor, **claims).payment.shown
        return issue_notice(actor=actor or self.utility, agreement=self.agreement(), claims=Claims(**claims), seen=seen)

    def waiting(self):
        return [item.figure.value for item in self.agreement().items.filter(statement=None)]

    def position(self, code="A"):
        return Position(self.agreement(code), InForce(self.auction))

    def both_see(self, route, **arguments):
        """The page as the utility and as supplier A get it."""
        url = self.world.url(f"contracts:{route}", **arguments)
        return [signed_in(user).get(url).text for user in (self.world.utility, self.world.bidder)]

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

    def apply(self, sp, net_worth):
        """A signs its Part 1."""
        answers = {"ratings": {"sp": sp}, "financials": {"net_worth": str(net_worth)}}
        signed = {"signed_by": self.world.bidder, "signed_at": clock.now()}
        filing = self.held("A").application.filings.get(part=1)
        filing.versions.create(number=1, answers=answers, transcript=[], **signed)

    def forfeit(self):
        security.settle(actor=self.utility, instrument=self.held("A"), outcome="forfeited", reason="It never signed")

    def later_auction(self, starts_at, start=START, end=END, name="Next Auction"):
        text = rulebook.builtin_text(self.auction.rules.name)
        later = creation.create_auction(actor=self.world.actor, name=name, rulebook_text=text, product_count=1)
        appointment = people.appoint(actor=self.world.actor, auction=later, user=self.world.utility, role=Role.UTILITY)
        people.sign_undertaking(actor=self.utility, appointment=appointment, signed_name="Signed")
        later.starts_at = starts_at
        later.save()
        later.products.update(delivery_start=start, delivery_end=end, target=25)
        return later


def at_once(act):
    """Two threads do it at the same moment. Returns what each got, or its refusal."""
    together = Barrier(2)

    def run(number):
        try:
            together.wait()
            return act(number)
        except DomainError as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(run, range(2)))


def second_officer(deal):
    colleague = make_user("Colleague", is_official=True)
    appointment = people.appoint(actor=deal.world.actor, auction=deal.auction, user=colleague, role=Role.UTILITY)
    people.sign_undertaking(actor=Actor(colleague), appointment=appointment, signed_name="Signed")
    return colleague


def finish(deal, later, user, tranches, price=50):
    seat = people.seat_bidder(actor=deal.world.actor, auction=later, company=user.company, eligibility=1)
    lifecycle.mark_open(actor=deal.world.actor, auction=later, terms={})
    award = Award(auction=later, product=later.products.first(), seat=seat, tranches=tranches, price=Decimal(price))
    lifecycle.mark_closed(auction=later, awards=[award], unfilled={})
    lifecycle.mark_decided(actor=deal.world.actor, auction=later, accept=True, grounds="Read")
    Auction.objects.filter(pk=later.pk).update(utility_told_at=clock.now())
    return seat
