from contracts.models.agreements import Agreement, Lot, Paper, Side, Signature, Terms
from contracts.models.billing import Adjustment, Dispute, Item, Payment, Statement
from contracts.models.collateral import Assessment, Demand, InterestPayment, Posting, Purpose, Release
from contracts.models.contingency import Offer, Placement, Vacancy
from contracts.models.market import InterestRate, LoadVersion, Valuation

__all__ = [
    "Adjustment",
    "Agreement",
    "Assessment",
    "Demand",
    "Dispute",
    "InterestPayment",
    "InterestRate",
    "Item",
    "LoadVersion",
    "Lot",
    "Offer",
    "Paper",
    "Payment",
    "Placement",
    "Posting",
    "Purpose",
    "Release",
    "Side",
    "Signature",
    "Statement",
    "Terms",
    "Vacancy",
    "Valuation",
]
