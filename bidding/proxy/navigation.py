from auction.models import Role
from auction.navigation import Tab, add_tabs
from bidding.proxy.services import allowed

add_tabs(Tab("Proxy", "proxy:plan", (Role.BIDDER,), 12, when=lambda viewer: allowed(viewer.auction)))
