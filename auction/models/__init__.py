from auction.models.auctions import Auction, Product
from auction.models.feeds import Feed, Presence
from auction.models.messages import Message
from auction.models.people import Appointment, Role, Seat
from auction.models.record import RecordEntry
from auction.models.results import Award, Carryover

__all__ = [
    "Appointment",
    "Auction",
    "Award",
    "Carryover",
    "Feed",
    "Message",
    "Presence",
    "Product",
    "RecordEntry",
    "Role",
    "Seat",
]
