from auction.models import Role
from auction.navigation import Tab
from bidding.proxy.services import allowed

TABS = [Tab("Proxy", "proxy:plan", (Role.BIDDER,), 12, when=lambda viewer: allowed(viewer.auction))]
