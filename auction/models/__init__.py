"""Auctions, their people, messages, results and record."""

from auction.models.auctions import Auction, Product
from auction.models.feeds import Feed, Presence
from auction.models.messages import Message, Reading
from auction.models.people import Appointment, Nomination, Role, Seat
from auction.models.record import RecordEntry
from auction.models.results import Award, Carryover

__all__ = [
    "Appointment",
    "Auction",
    "Award",
    "Carryover",
    "Feed",
    "Message",
    "Nomination",
    "Presence",
    "Product",
    "Reading",
    "RecordEntry",
    "Role",
    "Seat",
]
