from auction.access import OVERSEERS
from auction.models import Role
from auction.navigation import Tab

TABS = [
    Tab("Dashboard", "commission:dashboard", OVERSEERS, 12, when=lambda viewer: viewer.auction.is_clock),
    Tab("Auction", "commission:utility", (Role.UTILITY,), 12, when=lambda viewer: viewer.auction.is_clock),
]
