from auction.models import Role
from auction.navigation import Tab, add_tabs

add_tabs(Tab("Practice", "rehearsal:index", (Role.BIDDER,), 70, when=lambda viewer: viewer.auction.is_clock))
