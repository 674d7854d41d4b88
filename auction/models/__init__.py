"""Auctions, their people, messages, results and record."""

from auction.models.auctions import Auction, Product
from auction.models.feeds import Feed, Presence
from auction.models.messages import Message, Reading
from auction.models.people import Appointment, Nomination, Role, Seat
from auction.models.plans import EarlierResult, PlannedProduct
from auction.models.programs import Program, ProgramEntry, Utility
from auction.models.record import RecordEntry
from auction.models.results import Award, Carryover

__all__ = [
    "Appointment",
    "Auction",
    "Award",
    "Carryover",
    "EarlierResult",
    "Feed",
    "Message",
    "Nomination",
    "PlannedProduct",
    "Presence",
    "Product",
    "Program",
    "ProgramEntry",
    "Reading",
    "RecordEntry",
    "Role",
    "Seat",
    "Utility",
]
