from copy import copy
from datetime import date
from decimal import Decimal

from contracts.models import InterestRate, Offer
from contracts.services import agreements, billing, collateral, contingency, defaults, market, security
from tests.contracts.support import BILLING, CREDIT, Deal, at, finish, forwards_file, hour, load_file
from tests.sweep import BIDDERS, MANAGER
from tests.sweep.posting import check_post
from tests.sweep.visits import undone

UTILITY, OWNER = {"utility"}, {"bidder"}
AGREEMENT = ["default", "termination", "assess", "post", "call", "pay-interest", "add-line"]
SHARED_AGREEMENT = [
    "agreement",
    "agreement-terms",
    "sign",
    "collateral",
    "statements",
    "account",
    "account-workbook",
    "defaults",
    "give-notice",
    "set-off",
]
OWN_AGREEMENT = ["request-return", "terminate", "suppliers-termination"]
SHARED_STATEMENT = ["statement", "statement-pdf", "statement-workbook", "dispute"]
AUCTION = [
    *("billing", "market", "load", "shape", "initial-forwards", "forwards", "rate"),
    *("credit-terms", "billing-terms", "fee", "contingency", "portfolio"),
]
OBJECTS = ["renew", "release", "issue", "correct", "pay", "resolve", "carry", "pass", "draw", "buy"]
_ALLOWED = [
    (["index", "schedule", "terms", "accounts", "accounts-workbook"], UTILITY | BIDDERS),
    ([*SHARED_AGREEMENT, *SHARED_STATEMENT, "paper", "demand", "reverse", "close-notice"], UTILITY | OWNER),
    ([*AUCTION, *AGREEMENT, *OBJECTS], UTILITY),
    ([*OWN_AGREEMENT, "answer"], OWNER),
    (["announce-fee", "capacity-proxy"], MANAGER),
    (["capacity-price"], UTILITY),
    (["security", "settle", "unsettle"], UTILITY | MANAGER),
]
ROUTES = {f"contracts:{name}": personas for names, personas in _ALLOWED for name in names}


def prepare(make_world, travel):
    check_other_rulebooks(make_world, travel)
    deal = Deal(make_world, travel, "aes-ohio")
    deal.auction.products.update(reservation_price=Decimal("71.37"))
    check_post(deal.world, "contracts:capacity-proxy", "manager", {"year-2031": "200"})
    deal.auction.capacity_prices.create(year=2031, proxy=200)
    deal.close().decide()
    check_post(deal.world, "contracts:capacity-price", "utility", {"real": "210", "mw": "1000"}, year=2031)
    check_post(deal.world, "contracts:sign", "bidder", agreement_id=deal.agreement().id)
    deal.sign()
    world, utility, agreement, june = deal.world, deal.utility, deal.agreement(), date(2031, 6, 1)
    travel(to=at(2031, 7, 2, 10))
    deal.do(market.enter_terms, part="billing", values=BILLING)
    deal.do(market.enter_terms, part="credit", values=CREDIT)
    own = {"agreement_id": agreement.id}
    check_post(world, "contracts:load", "utility", {"file": ("load.csv", load_file(june))})
    deal.upload(june)
    check_post(world, "contracts:issue", "utility", month=june)
    statement = deal.bill(june)
    dispute = billing.raise_dispute(actor=deal.trader("A"), statement=statement, amount=Decimal(5), grounds="Meter")
    deal.value(90)
    check_post(world, "contracts:initial-forwards", "utility", {"file": ("close.csv", forwards_file(51))})
    check_post(world, "contracts:forwards", "utility", {"file": ("now.csv", forwards_file(80))})
    check_post(world, "contracts:call", "utility", **own)
    with undone():
        cash, letter = deal.post(10**8), deal.post(7, form="letter", expires_on=date(2032, 1, 1))
        check_post(world, "contracts:release", "utility", posting_id=cash.id)
        check_post(world, "contracts:renew", "utility", {"expires_on": "2032-06-01"}, posting_id=letter.id)
        check_post(world, "contracts:request-return", "bidder", **own)
    demand = collateral.call_margin(actor=utility, agreement=agreement)
    check_post(world, "contracts:demand", "utility", {"extend_to": "2031-07-08"}, demand_id=demand.id)
    posting = deal.post(5)
    deal.assess()
    check_post(world, "contracts:default", "utility", **own)
    notice = defaults.give_notice(actor=utility, agreement=agreement, event="Late", grounds="A report", cure_days=2)
    vacancy, later = deal.default("C"), deal.later_auction(at(2031, 9, 1, 9))
    check_post(world, "contracts:pass", "utility", vacancy_id=vacancy.id)
    contingency.pass_over(actor=utility, vacancy=vacancy, step="next-auction", reason="Too late")
    check_post(world, "contracts:draw", "utility", vacancy_id=vacancy.id)
    contingency.draw_suppliers(actor=utility, vacancy=vacancy)
    if first := Offer.objects.filter(state="open", seat__code="B").first():
        contingency.answer_offer(actor=deal.trader("B"), offer=first, tranches=0)
    instrument = deal.held("A")
    with undone():
        security.settle(actor=utility, instrument=instrument, outcome="returned")
        check_post(world, "contracts:unsettle", "utility", instrument_id=instrument.id)
    world.secrets = ["71.37", vacancy.seed, "Supplier C"]
    arguments = [
        ([*AGREEMENT, *SHARED_AGREEMENT, *OWN_AGREEMENT], {"agreement_id": agreement.id}),
        ([*SHARED_STATEMENT, "pay"], {"statement_id": statement.id}),
        (["renew", "release"], {"posting_id": posting.id}),
        (["issue", "correct"], {"month": june}),
        (["pass", "draw", "buy"], {"vacancy_id": vacancy.id}),
        (["carry"], {"vacancy_id": vacancy.id, "later_id": later.id}),
        (["capacity-price"], {"year": 2031}),
        (["paper"], {"paper_id": agreement.papers.first().id}),
        (["demand"], {"demand_id": demand.id}),
        (["reverse"], {"entry_id": posting.id}),
        (["close-notice"], {"notice_id": notice.id}),
        (["resolve"], {"dispute_id": dispute.id}),
        (["answer"], {"offer_id": Offer.objects.get(state="open").id}),
        (["settle", "unsettle"], {"instrument_id": instrument.id}),
    ]
    return world, {f"contracts:{name}": values for names, values in arguments for name in names}


def check_other_rulebooks(make_world, travel):
    """The acts that `aes-ohio` does not have."""
    with undone():
        check_post(make_world("firstenergy-2008"), "contracts:announce-fee", "manager")
    with undone():
        deal = Deal(make_world, travel, "firstenergy-2008").close().decide()
        check_post(deal.world, "contracts:fee", "utility")
    with undone():
        deal, june = Deal(make_world, travel, "aep-ohio").close().decide().sign(), date(2031, 6, 1)
        world, own = deal.world, {"agreement_id": deal.agreement().id}
        deal.post(360_000)
        for kind in InterestRate.Kind.values:
            deal.do(market.enter_rate, kind=kind, since=date(2031, 1, 1), percent=Decimal(6))
        travel(to=at(2031, 7, 3, 10))
        check_post(world, "contracts:pay-interest", "utility", **own)
        deal.bill(june)
        with undone():
            deal.upload(june, changes={hour(2031, 6, 20, 13): 1500})
            check_post(world, "contracts:correct", "utility", month=june)
        check_defaults(deal, travel, own)
    with undone():
        deal = Deal(make_world, travel, "aep-ohio").close(unfilled=2, A=10).decide()
        vacancy, later = deal.auction.vacancies.get(), deal.later_auction(at(2031, 4, 1, 9))
        check_post(deal.world, "contracts:carry", "utility", vacancy_id=vacancy.id, later_id=later.id)


def check_defaults(deal, travel, own):
    world, supplier = deal.world, deal.trader("A")
    travel(to=at(2031, 7, 29, 10))
    defaults.give_notice(actor=supplier, agreement=deal.agreement(), event="payment", grounds="Unpaid")
    travel(days=3)
    deal.bill(date(2031, 7, 1))
    deal.value(50)
    with undone():
        check_post(world, "contracts:terminate", "bidder", **own)
        agreements.declare_default(
            actor=supplier, agreement=deal.agreement(), terminated_on=deal.today, grounds="Unpaid"
        )
        check_post(world, "contracts:suppliers-termination", "bidder", **own)
    with undone():
        vacancy = deal.default()
        check_post(world, "contracts:termination", "utility", **own)
        contingency.pass_over(actor=deal.utility, vacancy=vacancy, step="next-auction", reason="Too late")
        check_post(world, "contracts:buy", "utility", vacancy_id=vacancy.id)
    other = copy(deal)
    other.auction = deal.later_auction(deal.auction.closed_at, start=date(2031, 9, 1))
    second = finish(deal, other.auction, world.bidder, 5, price=10).agreements.get()
    agreements.declare_default(actor=deal.utility, agreement=second, terminated_on=deal.today, grounds="Unsigned")
    other.value(20)
    other.agreement = lambda: second
    other.notice()
    defaults.give_notice(actor=deal.utility, agreement=deal.agreement(), event="cross-default", grounds="Unpaid")
    check_post(world, "contracts:set-off", "utility", **own)
