from auction.models import Role
from auction.navigation import Tab

TABS = [Tab("Desk", "authority:desk", (Role.BIDDER,), 64)]
