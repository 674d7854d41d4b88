from collections.abc import Iterator

from django.urls import reverse

from auction.access import Viewer
from auction.formats import CLOCK
from auction.models import Auction, Role
from auction.navigation import Tab, Todo
from bidding import state
from bidding.services import opening

TABS = [Tab("Console", "console:console", (Role.MANAGER,), 10, when=lambda viewer: viewer.auction.uses(CLOCK))]


def waiting_for_the_manager(viewer: Viewer) -> Iterator[Todo]:
    auction = viewer.auction
    if viewer.role != Role.MANAGER or not auction.uses(CLOCK):
        return
    url = reverse("console:console", args=[auction.id])
    if auction.status == Auction.Status.SETUP and not opening.obstacles(auction):
        yield Todo("Open the auction", url, auction.starts_at)
    elif auction.status == Auction.Status.LIVE and (round_ := state.current_round(auction)):
        if round_.pause:
            yield Todo(f"Resume the auction ({round_.phase_text.lower()})", url, round_.resume_expected_at)
        if round_.held and round_.is_cleared:
            yield Todo(f"Review and release the results of {round_}", url)


TODOS = [waiting_for_the_manager]
