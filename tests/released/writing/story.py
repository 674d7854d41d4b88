"""A year in a small, fictional installation. It stops in mid-round, on the day before a one-off federal closing."""

import random
from datetime import date, datetime, time
from decimal import Decimal
from unittest.mock import patch
from zoneinfo import ZoneInfo

import phrase
from django.conf import settings
from django.core.management import call_command

from applications.services import reviewing
from auction import rulebook
from backbone import clock, jobs, mail
from bidding import robots, state
from bidding.api import tokens
from bidding.services import bids
from contracts.arithmetic.billing import hours_of
from contracts.arithmetic.figures import Figure
from contracts.arithmetic.periods import Period
from contracts.models import Offer
from contracts.selectors.collateral import Position
from contracts.selectors.termination import Claims, work_out
from contracts.services import agreements, billing, collateral, contingency, corrections, market, security, termination
from contracts.terms import InForce
from documents.peak_hours import HOUR
from downtick.demo import applications, capacity, cast, decision, players, stage
from downtick.demo import contracts as demo
from downtick.demo.script import Script
from reporting.commission.review import services as review

EASTERN = ZoneInfo("America/New_York")
SEPTEMBER, OCTOBER, NOVEMBER = (date(2026, month, 1) for month in (9, 10, 11))
BILLING = {"statement_days": 5, "due_day": 19, "dispute_days": 30}


def play():
    """The auctions by name, and a review that nobody has confirmed yet."""
    settings.JOB_SENDER = None
    call_command("migrate", verbosity=0)
    go_to(1, 5)
    cast.create()
    auctions = {"capacity": capacity_auction(), "closed": closed_auction()}
    run_contracts(auctions["closed"])
    bill_capacity(auctions["capacity"])
    auctions["undecided"] = undecided_auction()
    auctions["applying"] = applications_in_review()
    call_margin_again(auctions["closed"])
    auctions["live"], token = live_auction()
    with patch("secrets.token_urlsafe", return_value=phrase.derived("token")):
        tokens.issue(actor=cast.actor("A"), name="Desk")
    jobs.run_waiting()
    mail.send(to=[cast.person("B").email], subject="Queued before the upgrade", body="It is still to be sent.")
    return auctions, token


def go_to(month, day, hour=10):
    clock._offset += datetime.combine(date(2026, month, day), time(hour), EASTERN) - clock.now()
    return date(2026, month, day)


def ready(name, rules, codes, share="0.5", **options):
    auction = stage.ready_auction(name, rulebook.builtin_text(rules), codes, Decimal(share), **options)
    return auction, Script(rules, 1, str(auction.id), "released")


def capacity_auction():
    go_to(3, 3)
    year = (date(2026, 6, 1), date(2027, 5, 31))
    auction, script = ready("Capacity auction", "atsi-frr", "ABC", product_count=1, delivery=year)
    officials = {role: cast.actor(role) for role in ("manager", "monitor")}
    sellers, rng = [cast.actor(code) for code in "ABC"], random.Random(1)
    capacity.prepare(auction, **officials, sellers=sellers, rng=rng)
    capacity.open_window(auction, manager=officials["manager"], seed=script.lottery_seed)
    capacity.robots_offer(auction, sellers=sellers, rng=rng)
    capacity.finish(auction, **officials)
    auction.refresh_from_db()
    go_to(3, 5)
    for agreement in auction.agreements.all():
        demo._sign(agreement, cast.actor("utility"), cast.actor(agreement.seat.code))
    return auction


def bill_capacity(auction):
    utility = cast.actor("utility")
    if InForce(auction).billing is None:
        market.enter_terms(actor=utility, auction=auction, part="billing", values=BILLING)
    billing.issue_statements(actor=utility, auction=auction, month=date(2026, 6, 1))


def closed_auction():
    go_to(6, 16)
    delivery = (SEPTEMBER, date(2027, 8, 31))
    auction, script = ready("Closed auction", "aep-ohio", "ABCDE", "0.3", product_count=1, delivery=delivery)
    players.finish(auction, script)
    decision.accept_and_release(auction, manager=cast.actor("manager"), commission=cast.actor("commission"))
    auction.refresh_from_db()
    return auction


def run_contracts(auction):
    """The largest winner is short of credit, the next is paid late, and the third defaults."""
    utility, manager = cast.actor("utility"), cast.actor("manager")
    here = {"actor": utility, "auction": auction}
    winners = sorted(auction.agreements.all(), key=lambda each: -each.quantity)
    weak, sound, failing = winners[:3]
    months = sorted(weak.months)

    def post(agreement, purpose, form, amount, reference, **more):
        facts = {"purpose": purpose, "form": form, "amount": Decimal(amount), "reference": reference, **more}
        return collateral.post(actor=utility, agreement=agreement, received_on=InForce(auction).today, **facts)

    def position(agreement):
        return Position(auction.agreements.get(pk=agreement.pk), InForce(auction))

    def prices(level):
        data, today = demo._forwards(months, Decimal(level)), InForce(auction).today
        market.upload_forwards(**here, data=data, filename="forwards.csv", as_of=today, discount_percent=Decimal(4))

    def load(month, changes=None):
        hours = hours_of(Period.of_month(month), EASTERN)
        rows = [f"{(h + HOUR).isoformat()},{(changes or {}).get(h, 3000 + 37 * h.hour)}" for h in hours]
        market.upload_load(**here, data="\n".join(["datetime,mw", *rows]).encode(), filename=f"{month:%Y-%m}.csv")

    def bill(month):
        load(month)
        return {each.agreement: each for each in billing.issue_statements(**here, month=month)}

    def pay(statement, reference, amount=None):
        amount = Decimal(amount) if amount else statement.balance.value
        today = InForce(auction).today
        billing.record_payment(actor=utility, statement=statement, amount=amount, paid_on=today, reference=reference)

    today = go_to(6, 22)
    demo._enter_market(auction, utility, months, today)
    for agreement in winners:
        demo._sign(agreement, utility, cast.actor(agreement.seat.code))
        agreement.refresh_from_db()
    collateral.assess(actor=utility, agreement=weak, sp="BB", moodys="Ba2", net_worth=Decimal(60_000_000))
    guaranty = {"guarantor": "Fictional Parent", "limit_guaranty": Decimal(50_000_000)}
    collateral.assess(actor=utility, agreement=sound, sp="A-", net_worth=Decimal(2_400_000_000), **guaranty)
    short, paper = position(weak).requirement_short.value, applications.sample_paper("Letter of credit")
    letter = post(weak, "requirement", "letter", short, "LC-4100", expires_on=date(2026, 12, 31), paper=paper)
    post(sound, "margin", "letter", "125000.50", "LC-4101", expires_on=date(2026, 11, 15))
    cash = post(failing, "requirement", "cash", "2500000.25", "Wire 300")
    post(failing, "requirement", "letter", 750_000, "LC-4102", expires_on=date(2027, 9, 30))
    go_to(7, 14)
    returned = auction.applications.get(company=weak.seat.company).instruments.get()
    security.settle(actor=manager, instrument=returned, outcome="returned")

    prices("1.30")
    call = collateral.call_margin(actor=utility, agreement=weak)
    go_to(7, 15)
    margin = post(weak, "margin", "cash", call.outstanding - 400_000, "Wire 100")
    post(weak, "margin", "letter", 400_000, "LC-4103", expires_on=date(2027, 9, 30))
    go_to(8, 11)
    prices("1.20")
    asked = collateral.request_return(actor=cast.actor(weak.seat.code), agreement=weak)
    go_to(8, 12)
    collateral.release(actor=utility, posting=margin, kind="returned", amount=asked.outstanding)
    go_to(9, 2)
    collateral.pay_interest(actor=utility, agreement=weak)
    prices("1.35")
    withdrawn = collateral.call_margin(actor=utility, agreement=weak)
    collateral.change_demand(actor=utility, demand=withdrawn, extend_to=None, reason="Prices fell the same day.")

    go_to(10, 6)
    september = bill(SEPTEMBER)
    paper = applications.sample_paper("Meter readings")
    disputed = billing.raise_dispute(
        actor=utility, statement=september[weak], amount=Decimal(50_000), grounds="A meter read high.", paper=paper
    )
    go_to(10, 19)
    pay(september[weak], "Wire 901")
    pay(september[failing], "Wire 903")
    pay(september[sound], "Wire 902", 1_000_000)
    go_to(10, 27)
    pay(september[sound], "Wire 904")
    billing.resolve_dispute(actor=utility, dispute=disputed, upheld=Decimal("12345.67"), resolution="Partly agreed.")
    wrong = datetime(2026, 9, 21, 12, tzinfo=EASTERN)
    load(SEPTEMBER, {wrong: 6000})
    corrections.settle(**here, month=SEPTEMBER, real_time={wrong: Decimal("101.25")})
    expiring = sound.postings.get()
    collateral.release(actor=utility, posting=expiring, kind="cashed", amount=Decimal(25_000))
    collateral.renew(actor=utility, posting=letter, expires_on=date(2027, 2, 10))

    today = go_to(11, 5)
    october = bill(OCTOBER)
    agreements.declare_default(actor=utility, agreement=failing, terminated_on=today, grounds="It stopped supplying.")
    failing.refresh_from_db()
    bill(NOVEMBER)
    prices("1.40")
    collateral.release(actor=utility, posting=cash, kind="drawn", amount=Decimal(1_000_000))
    claims = Claims(costs=Decimal(9000), basis="Counsel's fees")
    payment: Figure = work_out(auction.agreements.get(pk=failing.pk), InForce(auction), claims, []).payment
    termination.issue_notice(actor=utility, agreement=failing, claims=claims, seen=payment.shown)
    vacancy = failing.vacancies.get()
    while vacancy.step not in ("current-suppliers", *contingency.LAST_STEPS):
        contingency.pass_over(actor=utility, vacancy=vacancy, step=vacancy.step, reason="None is planned in time.")
        vacancy.refresh_from_db()
    if vacancy.step == "current-suppliers":
        contingency.draw_suppliers(actor=utility, vacancy=vacancy)
        while offer := Offer.objects.filter(state="open").first():
            contingency.answer_offer(actor=cast.actor(offer.seat.code), offer=offer, tranches=1)
    go_to(11, 19)
    pay(october[weak], "Wire 1001")
    pay(october[sound], "Wire 1002", "2000000.01")

    go_to(12, 4)
    november = bill(NOVEMBER)
    claim = {"amount": Decimal("7500.10"), "grounds": "Two hours are missing."}
    billing.raise_dispute(actor=cast.actor(sound.seat.code), statement=november[sound], **claim)
    billing.raise_dispute(actor=utility, statement=november[weak], amount=Decimal(30_000), grounds="Losses.")
    line = {"amount": Decimal("1234.56"), "description": "Metering charge", "basis": "As invoiced"}
    billing.add_line(actor=utility, agreement=weak, owed_to="utility", **line)
    collateral.warn_of_expiry(agreement=auction.agreements.get(pk=weak.pk))


def call_margin_again(auction):
    """It stays open, and partly met."""
    utility, today = cast.actor("utility"), go_to(12, 23)
    weak = auction.agreements.get(assessment__sp="BB")
    data = demo._forwards(sorted(weak.months), Decimal("2.10"))
    market.upload_forwards(actor=utility, auction=auction, data=data, filename="forwards.csv", as_of=today)
    collateral.call_margin(actor=utility, agreement=weak)
    wire = {"form": "cash", "amount": Decimal(250_000), "reference": "Wire 101", "received_on": today}
    collateral.post(actor=utility, agreement=weak, purpose="margin", **wire)


def undecided_auction():
    go_to(12, 22)
    auction, script = ready("Undecided auction", "firstenergy", "DEF", "0.4", product_count=1)
    players.finish(auction, script)
    review.send_report(actor=cast.actor("manager"), auction=auction, conduct="kept", competitive=True)
    return auction


def applications_in_review():
    manager, utility = cast.actor("manager"), cast.actor("utility")
    go_to(12, 17)
    starts_in = datetime(2027, 1, 19, 10, tzinfo=EASTERN) - clock.now()
    auction = stage.create_auction("Coming auction", rulebook.builtin_text("aes-ohio"), starts_in=starts_in)
    traders = [cast.actor(key) for key in ("B", "C", "D", "E", "F", "A", "rejected")]
    applications.stage(auction, manager=manager, utility=utility, traders=traders)
    late = applications.Applicant(auction, manager=manager, utility=utility, trader=cast.actor("applicant"))
    late.submit(1)
    go_to(12, 23, 9)
    remarks = {"company": "Give the full legal name."}
    reviewing.send_deficiency(actor=manager, application=late.application, part=1, version=1, remarks=remarks)
    return auction


def live_auction():
    """In round 3, B has bid, A has a review on its screen, and C has done nothing."""
    go_to(12, 23, 11)
    auction, script = ready("Live auction", "firstenergy-2008", "ABC", "0.4", product_count=2)
    players.start(auction, script)
    while not ((round_ := state.current_round(auction)).number == 3 and round_.takes_bids):
        players.end_phase(auction, Script(**vars(script) | {"autopilot": True}))
        jobs.run_waiting()
    robots.play(actor=cast.actor("B"), round_=round_, seat=auction.seats.get(code="B"), seed=script.cost_seed)
    seat = auction.seats.get(code="A")
    offer = robots.offer_of(round_, seat, robots.costs_of(seat, script.cost_seed))
    return auction, bids.review(actor=cast.actor("A"), seat=seat, round_id=round_.id, offer=offer).token
