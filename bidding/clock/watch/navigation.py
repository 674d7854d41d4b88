from auction.access import OVERSEERS
from auction.formats import CLOCK
from auction.models import Role
from auction.navigation import Tab

TABS = [
    Tab("Dashboard", "commission:dashboard", OVERSEERS, 12, when=lambda viewer: viewer.auction.uses(CLOCK)),
    Tab("Auction", "commission:utility", (Role.UTILITY,), 12, when=lambda viewer: viewer.auction.uses(CLOCK)),
]
