"""Which section of the manual explains each page."""

from auction.models import Role
from downtick.manual.pages import INDEX

# For each namespace of routes, its sections and the routes that they explain. `*` stands for the rest.
SECTIONS = {
    "": {"accounts": "*"},  # allauth's pages
    "accounts": {"accounts": "*", "accounts#sessions": "end-sessions"},
    "api": {"reference/api": "*", "reference/api#tokens": "tokens revoke"},
    "applications": {
        "suppliers/applying": "mine contacts withdraw certify",
        "suppliers/applying#drafts-and-signing": "item sign",
        "suppliers/applying#security": "security take-back changes",
        "manager/applications": "*",
        "manager/applications#what-the-utility-sees": "credit assess review-form decide-change",
    },
    "auction": {
        INDEX: "home",
        "glossary": "rules",
        "manager/setup": "*",
        "manager/setup#rulebook": "rulebook",
        "manager/setup#products-and-prices": "prices add-product product remove-product",
        "manager/setup#schedule": "schedule help-desk publish discard changes",
        "manager/setup#secret-values": "secrets",
        "manager/setup#bidders": "people seat seat-new utility-seats eligibility invite-to-seat unseat",
        "manager/setup#officials": "undertaking invite-official withdraw-invitation permissions remove-official",
        "manager/setup#trial-auctions": "trial",
        "messages": "messages thread",
        "manager/auction-day#when-something-goes-wrong": "closing-hold",
    },
    "authority": {"suppliers/desk#limits-and-approval": "*"},
    "capacity": {
        "sealed/capacity": "*",
        "sealed/capacity#the-monitors-steps": "agree affiliates flag rule analysis certify decline",
    },
    "commission": {
        "commission/dashboard": "dashboard rounds round bids interventions",
        "commission/dashboard#measures": "competition",
        "commission/dashboard#following-an-award": "award",
        "commission/dashboard#the-utilitys-view": "utility",
        "commission/deciding": "*",
        "commission/deciding#the-brief": "benchmark edit-benchmark",
        "commission/deciding#the-report": "send-report",
        "commission/deciding#the-log": "log",
        "commission/deciding#the-decision": "decide",
        "commission/deciding#notices": "notice",
        "commission/deciding#the-release": "release",
        "record": "record",
        "record#the-key": "public-key",
    },
    "compliance": {"suppliers/desk#alarm-and-audit-pack": "*"},
    "console": {
        "manager/auction-day": "*",
        "manager/auction-day#controls": "control",
        "manager/auction-day#backup-bids": "backup backup-caller backup-bid backup-pause backup-confirmation",
    },
    "contracts": {
        "utility/agreements": "*",
        "utility/agreements#agreements": "agreement sign fee announce-fee",
        "utility/agreements#pre-bid-security": "security settle unsettle",
        "utility/collateral": "collateral assess post credit-terms",
        "utility/collateral#exposure": "market shape initial-forwards forwards",
        "utility/collateral#calls-and-returns": "call request-return pay-interest renew release demand",
        "utility/billing": "billing issue correct statement statements pay dispute resolve load add-line "
        "capacity-price capacity-proxy rate billing-terms",
        "utility/billing#the-account": "account accounts reverse",
        "utility/defaults": "default defaults give-notice close-notice set-off",
        "utility/defaults#the-termination-payment": "termination terminate suppliers-termination",
        "utility/defaults#the-ladder": "contingency carry pass draw buy answer",
        "utility/agreements#portfolio": "portfolio",
    },
    "demo": {INDEX: "*"},
    "library": {"manager/setup#rulebook": "*", "reference/rulebook": "topic text auction-topic"},
    "manual": {INDEX: "*"},
    "operations": {"operations#watching": "*", "operations#mail": "undelivered-mail"},
    "portal": {
        "suppliers/bidding#placing-a-bid": "*",
        "suppliers/bidding#before-the-day": "schedule",
        "suppliers/bidding#more-time": "extension recess",
        "suppliers/bidding#the-round-report": "history",
    },
    "programs": {
        "manager/programs": "*",
        "manager/programs#the-plan": "plan plan-product change-planned remove-planned earlier add-result link",
        "manager/programs#the-next-auction": "next pipp",
        "manager/programs#the-roster": "roster debar lift",
        "reference/tables#earlier-results": "upload",
    },
    "proxy": {"suppliers/practice#proxy-bids": "*"},
    "public": {
        "public": "*",
        "suppliers/applying": "auction program",
        "manager/public-site": "manage manage-calendar manage-date manage-documents manage-withdraw",
        "manager/public-site#questions": "manage-questions manage-new-answer manage-answer manage-revise",
        "manager/public-site#the-data-room": "manage-data manage-dataset",
    },
    "rehearsal": {"suppliers/practice#practice": "*"},
    "rfp": {"sealed/rfp": "*"},
    "simulation": {"manager/simulation": "*"},
}
# Where roles share a page and each has a section of its own.
FOR_ROLE: dict[tuple[str, str], str] = {
    ("sealed/capacity", Role.BIDDER): "sealed/capacity#a-sellers-steps",
    ("sealed/capacity", Role.MANAGER): "sealed/capacity#the-managers-steps",
    ("sealed/capacity", Role.MONITOR): "sealed/capacity#the-monitors-steps",
    ("utility/agreements", Role.BIDDER): "utility/agreements#for-suppliers",
}
OF_ROUTE = {
    (namespace, name): section
    for namespace, sections in SECTIONS.items()
    for section, names in sections.items()
    for name in names.split()
}


def section_for(route: str, role: str = "") -> str:
    if not route:
        return INDEX
    namespace, _, name = route.rpartition(":")
    section = OF_ROUTE.get((namespace, name)) or OF_ROUTE.get((namespace, "*"), INDEX)
    return FOR_ROLE.get((section, role), section)
