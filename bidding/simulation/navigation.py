from auction.access import Viewer
from auction.formats import CLOCK
from auction.models import Auction, Role
from auction.navigation import Tab
from auction.stages import Stage


def _still_to_plan(viewer: Viewer) -> bool:
    return viewer.auction.uses(CLOCK) and viewer.auction.status == Auction.Status.SETUP


TABS = [Tab("Simulate", "simulation:index", (Role.MANAGER,), 70, when=_still_to_plan, stage=Stage.PREPARE)]
