from auction.access import OVERSEERS
from auction.models import Auction
from auction.navigation import Tab

TABS = [Tab("Record", "commission:record", OVERSEERS, 48, lambda viewer: viewer.auction.status != Auction.Status.SETUP)]
