from django.conf import settings

from auction.access import Viewer
from auction.models import Auction, Role
from auction.navigation import Tab


def _is_ahead(viewer: Viewer) -> bool:
    auction = viewer.auction
    return auction.status in (Auction.Status.SETUP, Auction.Status.LIVE) and (settings.DEMO or not auction.is_trial)


TABS = [Tab("Pre-flight", "operations:preflight", (Role.MANAGER,), 79, when=_is_ahead)]
