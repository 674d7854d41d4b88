from auction.formats import CLOCK
from auction.models import Role
from auction.navigation import Tab

TABS = [Tab("Practice", "rehearsal:index", (Role.BIDDER,), 70, when=lambda viewer: viewer.auction.uses(CLOCK))]
