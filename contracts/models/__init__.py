"""Agreements, statements, collateral, market data and contingency."""

from contracts.models.agreements import Agreement, Lot, Paper, Side, Signature, Terms
from contracts.models.billing import Adjustment, Dispute, Item, Payment, Statement
from contracts.models.collateral import Assessment, Demand, InterestPayment, Posting, Purpose, Release
from contracts.models.contingency import Offer, Placement, Vacancy
from contracts.models.defaults import DefaultNotice
from contracts.models.ledger import Account, Entry, EntryKind
from contracts.models.market import CapacityPrice, InterestRate, LoadVersion, Valuation
from contracts.models.versions import EarlierVersion

__all__ = [
    "Account",
    "Adjustment",
    "Agreement",
    "Assessment",
    "CapacityPrice",
    "DefaultNotice",
    "Demand",
    "Dispute",
    "EarlierVersion",
    "Entry",
    "EntryKind",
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
