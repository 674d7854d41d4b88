from auction.access import OVERSEERS
from auction.models import Auction
from auction.navigation import Tab, add_tabs

add_tabs(
    Tab("Record", "commission:record", OVERSEERS, 48, lambda viewer: viewer.auction.status != Auction.Status.SETUP)
)
