"""Every kind of entry in the record, with its wording and its audience. Stored records keep these names for good."""

import warnings
from dataclasses import dataclass
from enum import Enum


class Audience(Enum):
    OVERSEERS = "the auction's chain"  # Read by the manager and the commission.
    COMPANY = "a company's chain"  # Read by them and by that company.
    EITHER = "either chain"


@dataclass(frozen=True)
class Kind:
    title: str
    audience: Audience
    is_pause: bool = False
    is_intervention: bool = False  # Shown to the commission as one whenever its body gives a `reason`.


OVERSEERS, COMPANY, EITHER = Audience.OVERSEERS, Audience.COMPANY, Audience.EITHER

KINDS = {
    # auction: set-up and people
    "auction-created": Kind("Auction created", OVERSEERS),
    "trial-created": Kind("Trial created", OVERSEERS),
    "rulebook-replaced": Kind("Rulebook replaced", OVERSEERS, is_intervention=True),
    "schedule-set": Kind("Schedule set", OVERSEERS, is_intervention=True),
    "secrets-set": Kind("Secrets set", OVERSEERS),
    "closing-hold-set": Kind("Hold of a closing round set", OVERSEERS),
    "utility-seats-set": Kind("The utility’s own bidders set", OVERSEERS),
    "help-desk-set": Kind("Help desk set", OVERSEERS),
    "auction-discarded": Kind("Auction discarded", OVERSEERS),
    "auction-published": Kind("Auction published", OVERSEERS, is_intervention=True),
    "defaults-reviewed": Kind("Defaults reviewed", OVERSEERS),
    "product-added": Kind("Product added", OVERSEERS, is_intervention=True),
    "product-changed": Kind("Product changed", OVERSEERS, is_intervention=True),
    "product-removed": Kind("Product removed", OVERSEERS, is_intervention=True),
    "prices-announced": Kind("Prices announced", OVERSEERS, is_intervention=True),
    "prices-withdrawn": Kind("Prices withdrawn", OVERSEERS),
    "tranches-carried-in": Kind("Tranches carried in", OVERSEERS),
    "appointed": Kind("Appointed", OVERSEERS),
    "official-invited": Kind("Official invited", OVERSEERS),
    "invitation-withdrawn": Kind("Invitation withdrawn", OVERSEERS),
    "permissions-changed": Kind("Permissions changed", OVERSEERS, is_intervention=True),
    "official-removed": Kind("Official removed", OVERSEERS, is_intervention=True),
    "undertaking-signed": Kind("Undertaking signed", OVERSEERS),
    "seated": Kind("Registered as a bidder", COMPANY),
    "unseated": Kind("Registration revoked", COMPANY),
    "seated-by-hand": Kind("Registered by hand", OVERSEERS, is_intervention=True),
    "unseated-by-hand": Kind("Registration revoked by hand", OVERSEERS, is_intervention=True),
    "person-invited": Kind("Person invited", COMPANY),
    "person-joined": Kind("Person joined", COMPANY),
    "access-changed": Kind("Role of a person changed", COMPANY),
    "person-left": Kind("Person left", COMPANY),
    "company-renamed": Kind("Company renamed", COMPANY),
    # auction: its turning points
    "message": Kind("Message", EITHER),
    "auction-opened": Kind("Auction opened", OVERSEERS),
    "auction-closed": Kind("Auction closed", OVERSEERS),
    "auction-cancelled": Kind("Auction canceled", OVERSEERS, is_intervention=True),
    "result-certified": Kind("Result certified", OVERSEERS),
    "result-accepted": Kind("Result accepted", OVERSEERS),
    "result-rejected": Kind("Result rejected", OVERSEERS),
    # applications
    "application-calendar-set": Kind("Application calendar set", OVERSEERS),
    "application-started": Kind("Application started", COMPANY),
    "draft-saved": Kind("Draft saved", COMPANY),
    "form-submitted": Kind("Form submitted", COMPANY),
    "application-withdrawn": Kind("Application withdrawn", COMPANY),
    "credit-assessed": Kind("Credit assessed", COMPANY),
    "deficiency-sent": Kind("Deficiency sent", COMPANY),
    "form-found-complete": Kind("Form found complete", COMPANY),
    "contacts-named": Kind("Contacts named", COMPANY),
    "form-accepted": Kind("Form accepted", COMPANY),
    "application-rejected": Kind("Application rejected", COMPANY, is_intervention=True),
    "application-reinstated": Kind("Application reinstated", COMPANY, is_intervention=True),
    "certified-again": Kind("Certified again", COMPANY),
    "change-proposed": Kind("Change proposed", COMPANY),
    "change-decided": Kind("Change decided", OVERSEERS),
    "list-sent": Kind("List sent", OVERSEERS),
    "volume-cut-before-opening": Kind("Volume reduced before opening", OVERSEERS, is_intervention=True),
    "part-2-reopened": Kind("Part 2 reopened", OVERSEERS, is_intervention=True),
    "offers-made-revisable": Kind("Offers made revisable", OVERSEERS),
    "applications-closed-early": Kind("Applications closed early", OVERSEERS, is_intervention=True),
    "association-notice-given": Kind("Notice of a possible association", OVERSEERS),
    "association-ruled": Kind("Association ruled", OVERSEERS, is_intervention=True),
    "association-ruling-lifted": Kind("Association ruling lifted", OVERSEERS, is_intervention=True),
    "joint-cap-divided": Kind("Joint cap divided", OVERSEERS),
    # applications: security
    "security-posted": Kind("Security posted", COMPANY),
    "security-withdrawn": Kind("Security withdrawn", COMPANY),
    "security-confirmed": Kind("Security confirmed", COMPANY),
    "security-refused": Kind("Security refused", COMPANY, is_intervention=True),
    "security-form-reviewed": Kind("Security form reviewed", COMPANY),
    "security-returned": Kind("Security returned", COMPANY),
    "security-carried-over": Kind("Security carried over", COMPANY),
    "security-forfeited": Kind("Security forfeited", COMPANY),
    # bidding: bids and rounds
    "bid-confirmed": Kind("Bid confirmed", COMPANY),
    "bid-refused": Kind("Bid refused", COMPANY),
    "extension-requested": Kind("Extension requested", COMPANY),
    "recess-requested": Kind("Recess requested", COMPANY),
    "request-refused": Kind("Request refused", COMPANY),
    "proxy-plan-confirmed": Kind("Proxy plan confirmed", COMPANY),
    "round-opened": Kind("Round opened", OVERSEERS),
    "round-closed": Kind("Round closed", OVERSEERS),
    "round-cleared": Kind("Round cleared", OVERSEERS),
    "round-published": Kind("Round published", OVERSEERS),
    "round-extended": Kind("Round extended", OVERSEERS, is_pause=True),
    "recess-called": Kind("Recess called", OVERSEERS, is_pause=True),
    "outage-time-out": Kind("Outage time-out", OVERSEERS, is_pause=True),
    "simulation-started": Kind("Simulation started", OVERSEERS),
    # bidding: the manager's controls
    "time-out-called": Kind("Time-out called", OVERSEERS, is_pause=True, is_intervention=True),
    "suspended": Kind("Suspended", OVERSEERS, is_pause=True, is_intervention=True),
    "resumed": Kind("Resumed", OVERSEERS, is_pause=True, is_intervention=True),
    "schedule-changed": Kind("Schedule changed", OVERSEERS, is_intervention=True),
    "phase-ended-early": Kind("Phase ended early", OVERSEERS, is_intervention=True),
    "round-voided": Kind("Round voided", OVERSEERS, is_intervention=True),
    "opened-with-omissions": Kind("Opened with omissions", OVERSEERS, is_intervention=True),
    "starting-prices-raised": Kind("Starting prices raised", OVERSEERS, is_intervention=True),
    "closing-round-held": Kind("Closing round held", OVERSEERS),
    "results-held": Kind("Results held", OVERSEERS, is_intervention=True),
    "results-released": Kind("Results released", OVERSEERS, is_intervention=True),
    "prices-overridden": Kind("Prices overridden", OVERSEERS, is_intervention=True),
    "volume-cut": Kind("Volume reduced", OVERSEERS, is_intervention=True),
    "bidder-removed": Kind("Bidder removed", OVERSEERS, is_intervention=True),
    # bidding: a sealed window
    "offer-confirmed": Kind("Offer confirmed", COMPANY),
    "offer-refused": Kind("Offer refused", COMPANY),
    "window-extended": Kind("Window extended", OVERSEERS, is_pause=True, is_intervention=True),
    "window-timeout": Kind("Time-out", OVERSEERS, is_pause=True, is_intervention=True),
    "window-resumed": Kind("Window reopened", OVERSEERS, is_pause=True, is_intervention=True),
    "window-closed": Kind("Window closed", OVERSEERS, is_intervention=True),
    # bidding.rfp
    "benchmarks-set": Kind("Benchmarks set", OVERSEERS, is_intervention=True),
    "window-opened": Kind("Window opened", OVERSEERS),
    "sealed-bid-confirmed": Kind("Sealed bid confirmed", COMPANY),
    "sealed-bid-refused": Kind("Sealed bid refused", COMPANY),
    "window-cleared": Kind("Window cleared", OVERSEERS),
    # bidding.capacity
    "resource-saved": Kind("Resource saved", COMPANY),
    "resource-approved": Kind("Resource approved", COMPANY),
    "resource-refused": Kind("Resource refused", COMPANY, is_intervention=True),
    "resource-discarded": Kind("Resource discarded", COMPANY),
    "cost-proposed": Kind("Cost proposed", COMPANY),
    "cost-agreed": Kind("Cost agreed", COMPANY),
    "cost-declined": Kind("Cost declined", COMPANY),
    "cost-lapsed": Kind("Cost lapsed", COMPANY),
    "deadlines-set": Kind("Deadlines set", OVERSEERS),
    "cancellation-requested": Kind("Cancellation requested", OVERSEERS, is_intervention=True),
    "cancellation-consented": Kind("Cancellation consented to", OVERSEERS, is_intervention=True),
    "cancellation-refused": Kind("Cancellation refused", OVERSEERS, is_intervention=True),
    "affiliates-set": Kind("Affiliates set", OVERSEERS, is_intervention=True),
    "offer-flagged": Kind("Offer flagged", OVERSEERS),
    "offer-ruled": Kind("Offer ruled", COMPANY),
    "package-accepted": Kind("Package accepted", COMPANY, is_intervention=True),
    "package-rejected": Kind("Package rejected", COMPANY, is_intervention=True),
    "clearing-started": Kind("Clearing started", OVERSEERS, is_intervention=True),
    "year-cleared": Kind("Year cleared", OVERSEERS),
    "transfer-adjusted": Kind("Transfer adjusted", COMPANY, is_intervention=True),
    # contracts: agreements and market data
    "agreement-created": Kind("Agreement created", COMPANY),
    "agreements-announced": Kind("Winners told of their agreements", OVERSEERS),
    "agreement-signed": Kind("Agreement signed", COMPANY),
    "agreement-voided": Kind("Agreement voided", COMPANY),
    "carry-over-chosen": Kind("Carry-over chosen", COMPANY),
    "default-declared": Kind("Default declared", COMPANY),
    "tranche-fee-announced": Kind("Tranche fee announced", OVERSEERS),
    "contract-terms-entered": Kind("Contract terms entered", OVERSEERS),
    "capacity-proxy-announced": Kind("Capacity proxy price announced", OVERSEERS, is_intervention=True),
    "capacity-price-entered": Kind("Capacity price entered", OVERSEERS),
    "interest-rate-entered": Kind("Interest rate entered", OVERSEERS),
    "load-uploaded": Kind("Load uploaded", OVERSEERS),
    "forward-prices-uploaded": Kind("Forward prices uploaded", OVERSEERS),
    # contracts: statements
    "statement-issued": Kind("Statement issued", COMPANY),
    "statement-line-added": Kind("Statement line added", COMPANY),
    "statement-netted": Kind("Statement netted", COMPANY),
    "statement-set-off": Kind("Statement set off", COMPANY),
    "ledger-entry-reversed": Kind("Ledger entry reversed", COMPANY),
    "default-noticed": Kind("Notice of an event of default", COMPANY),
    "default-notice-closed": Kind("Notice of default closed", COMPANY),
    "load-adjusted": Kind("Load adjusted", COMPANY),
    "payment-recorded": Kind("Payment recorded", COMPANY),
    "statement-disputed": Kind("Statement disputed", COMPANY),
    "dispute-resolved": Kind("Dispute resolved", COMPANY),
    # contracts: collateral
    "contract-credit-assessed": Kind("Contract credit assessed", COMPANY),
    "collateral-posted": Kind("Collateral posted", COMPANY),
    "collateral-returned": Kind("Collateral returned", COMPANY),
    "collateral-drawn": Kind("Collateral drawn", COMPANY),
    "collateral-cashed": Kind("Collateral cashed", COMPANY),
    "collateral-interest-paid": Kind("Collateral interest paid", COMPANY),
    "margin-called": Kind("Margin called", COMPANY),
    "excess-collateral-requested": Kind("Excess collateral requested", COMPANY),
    "collateral-demand-changed": Kind("Collateral demand changed", COMPANY),
    "letter-expiry-changed": Kind("Letter expiry changed", COMPANY),
    "letter-expiry-warned": Kind("Letter expiry warned", COMPANY),
    # contracts: contingency
    "vacancy-opened": Kind("Vacancy opened", OVERSEERS),
    "suppliers-drawn": Kind("Suppliers drawn", OVERSEERS),
    "tranches-offered": Kind("Tranches offered", COMPANY),
    "tranche-offer-answered": Kind("Tranche offer answered", COMPANY),
    "tranche-offer-lapsed": Kind("Tranche offer lapsed", COMPANY),
    "contingency-step-taken": Kind("Contingency step taken", OVERSEERS),
    "carried-tranches-sent-back": Kind("Carried tranches sent back", OVERSEERS),
    # reporting.commission
    "market-benchmark-set": Kind("Market benchmark set", OVERSEERS),
    "market-benchmark-fixed": Kind("Market benchmark fixed", OVERSEERS),
    "key-published": Kind("Key published", OVERSEERS),
    "record-exported": Kind("Record exported", OVERSEERS),
    "report-sent": Kind("Report sent", OVERSEERS),
    "utility-notified": Kind("Utility notified", OVERSEERS),
    "bidders-notified": Kind("Bidders notified", OVERSEERS),
    "result-released": Kind("Result released", OVERSEERS),
    # reporting.public
    "calendar-entry-set": Kind("Calendar entry set", OVERSEERS),
    "announcement-published": Kind("Announcement published", OVERSEERS),
    "document-published": Kind("Document published", OVERSEERS),
    "posting-withdrawn": Kind("Posting withdrawn", OVERSEERS, is_intervention=True),
    "table-uploaded": Kind("Table uploaded", OVERSEERS),
    "table-published": Kind("Table published", OVERSEERS),
    "table-discarded": Kind("Table discarded", OVERSEERS),
    "answer-published": Kind("Answer published", OVERSEERS),
    "answer-revised": Kind("Answer revised", OVERSEERS),
    "questions-set-aside": Kind("Questions set aside", OVERSEERS),
    # downtick
    "backup-restored": Kind("Backup restored", OVERSEERS),
}
PAUSES = tuple(name for name, kind in KINDS.items() if kind.is_pause)
INTERVENTIONS = tuple(name for name, kind in KINDS.items() if kind.is_intervention)


def check(name: str, *, in_company_chain: bool, has_reason: bool) -> None:
    """Warn of an entry that departs from the table. Tests fail on it, while a live auction still records the act."""
    kind = KINDS.get(name)
    if kind is None:
        fault = "is not declared"
    elif kind.audience is (OVERSEERS if in_company_chain else COMPANY):
        fault = f"is declared for {kind.audience.value}, and was written to the other"
    elif has_reason and not kind.is_intervention:
        fault = "gives a reason, which the commission sees only with is_intervention=True"
    else:
        return
    warnings.warn(f'The kind of entry "{name}" {fault}. See KINDS in auction/kinds.py.', stacklevel=3)
