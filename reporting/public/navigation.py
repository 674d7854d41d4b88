from collections.abc import Iterator

from django.urls import reverse

from auction import record
from auction.access import Viewer
from auction.models import Auction, Role
from auction.navigation import Tab, Todo
from auction.stages import Stage
from backbone.formatting import counted
from reporting.public import selectors
from reporting.public.access import is_listed
from reporting.public.models import Announcement, Dataset

TABS = [
    Tab(
        "Postings",
        "public:manage",
        (Role.MANAGER,),
        order=66,
        when=lambda viewer: not viewer.auction.is_trial,
        badge=lambda viewer: selectors.waiting_inquiries(viewer.auction).count(),
        stage=Stage.PREPARE,
    )
]


def site_todos(viewer: Viewer) -> Iterator[Todo]:
    auction = viewer.auction
    if viewer.role != Role.MANAGER or auction.is_trial:
        return
    if waiting := selectors.waiting_inquiries(auction).count():
        yield Todo(f"Answer {counted(waiting, 'question')}", reverse("public:manage-questions", args=[auction.id]))
    if drafts := selectors.standing(Dataset, auction).filter(published_at=None).count():
        yield Todo(f"Check and publish {counted(drafts, 'table')}", reverse("public:manage-data", args=[auction.id]))
    if is_listed(auction) and auction.status == Auction.Status.CANCELLED:
        cancelled_at = record.entries(auction, "auction-cancelled").values("at")[:1]
        if not selectors.published(Announcement, auction).filter(published_at__gte=cancelled_at).exists():
            yield Todo("Announce the cancellation to the public", reverse("public:manage", args=[auction.id]))


TODOS = [site_todos]
