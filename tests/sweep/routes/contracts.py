from datetime import date
from decimal import Decimal

from contracts.models import Offer
from contracts.services import billing, collateral, contingency, defaults, market
from tests.contracts.support import BILLING, CREDIT, Deal, at
from tests.sweep import BIDDERS, MANAGER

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
    (["security", "settle"], UTILITY | MANAGER),
]
ROUTES = {f"contracts:{name}": personas for names, personas in _ALLOWED for name in names}


def prepare(make_world, travel):
    deal = Deal(make_world, travel, "aes-ohio")
    deal.auction.products.update(reservation_price=Decimal("71.37"))
    deal.close().decide().sign()
    world, utility, agreement, june = deal.world, deal.utility, deal.agreement(), date(2031, 6, 1)
    travel(to=at(2031, 7, 2, 10))
    deal.do(market.enter_terms, part="billing", values=BILLING)
    deal.do(market.enter_terms, part="credit", values=CREDIT)
    statement = deal.bill(june)
    dispute = billing.raise_dispute(actor=deal.trader("A"), statement=statement, amount=Decimal(5), grounds="Meter")
    deal.value(90)
    demand = collateral.call_margin(actor=utility, agreement=agreement)
    posting = deal.post(5)
    deal.assess()
    notice = defaults.give_notice(actor=utility, agreement=agreement, event="Late", grounds="A report", cure_days=2)
    vacancy, later = deal.default("C"), deal.later_auction(at(2031, 9, 1, 9))
    contingency.pass_over(actor=utility, vacancy=vacancy, step="next-auction", reason="Too late")
    contingency.draw_suppliers(actor=utility, vacancy=vacancy)
    if first := Offer.objects.filter(state="open", seat__code="B").first():
        contingency.answer_offer(actor=deal.trader("B"), offer=first, tranches=0)
    instrument = deal.held("A")
    world.secrets = ["71.37", vacancy.seed, "Supplier C"]
    arguments = [
        ([*AGREEMENT, *SHARED_AGREEMENT, *OWN_AGREEMENT], {"agreement_id": agreement.id}),
        ([*SHARED_STATEMENT, "pay"], {"statement_id": statement.id}),
        (["renew", "release"], {"posting_id": posting.id}),
        (["issue", "correct"], {"month": june}),
        (["pass", "draw", "buy"], {"vacancy_id": vacancy.id}),
        (["carry"], {"vacancy_id": vacancy.id, "later_id": later.id}),
        (["paper"], {"paper_id": agreement.papers.first().id}),
        (["demand"], {"demand_id": demand.id}),
        (["reverse"], {"entry_id": posting.id}),
        (["close-notice"], {"notice_id": notice.id}),
        (["resolve"], {"dispute_id": dispute.id}),
        (["answer"], {"offer_id": Offer.objects.get(state="open").id}),
        (["settle"], {"instrument_id": instrument.id}),
    ]
    return world, {f"contracts:{name}": values for names, values in arguments for name in names}
