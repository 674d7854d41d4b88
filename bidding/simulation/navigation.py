from auction.access import Viewer
from auction.formats import CLOCK
from auction.models import Auction, Role
from auction.navigation import Tab
from auction.stages import Stage


def _to_run_or_read(viewer: Viewer) -> bool:
    auction = viewer.auction
    return auction.uses(CLOCK) and (auction.status == Auction.Status.SETUP or auction.simulations.exists())


TABS = [Tab("Simulate", "simulation:index", (Role.MANAGER,), 70, when=_to_run_or_read, stage=Stage.PREPARE)]
