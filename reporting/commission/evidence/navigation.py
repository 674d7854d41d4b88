from auction.access import OVERSEERS
from auction.models import Auction
from auction.navigation import Tab
from auction.stages import Stage

TABS = [
    Tab(
        "Record",
        "commission:record",
        OVERSEERS,
        48,
        lambda viewer: viewer.auction.status != Auction.Status.SETUP,
        stage=Stage.DECIDE,
    )
]
