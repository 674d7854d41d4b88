from collections.abc import Iterator

from django.urls import reverse

from auction.access import PARTICIPANTS, Viewer
from auction.formats import CAPACITY_WINDOW
from auction.models import Auction, Role
from auction.navigation import Tab, Todo
from auction.stages import Stage
from backbone import clock
from backbone.formatting import counted
from bidding.capacity import boards, selectors
from bidding.capacity.models import Deadline, Resource, Window
from bidding.capacity.services import cancelling
from bidding.window import not_made_good


def is_capacity(viewer: Viewer) -> bool:
    return viewer.auction.uses(CAPACITY_WINDOW)


def awaiting(viewer: Viewer) -> int:
    """Resources that await the manager, or costs that await the monitor."""
    auction = viewer.auction
    if viewer.role == Role.MONITOR and selectors.in_review(auction):
        return len(selectors.awaited_costs(auction))
    if viewer.role not in (Role.MANAGER, Role.MONITOR) or not selectors.takes_changes(auction):
        return 0
    if viewer.role == Role.MANAGER:
        return selectors.resources_for(viewer).filter(status=Resource.Status.WAITING).count()
    return selectors.open_proposals(auction).count()


TABS = [
    Tab("Offers", "capacity:home", (Role.BIDDER,), 10, is_capacity),
    Tab("Console", "capacity:home", (Role.MANAGER,), 10, is_capacity),
    Tab("Desk", "capacity:home", (Role.MONITOR,), 10, is_capacity),
    Tab("Window", "capacity:home", (Role.COMMISSION, Role.UTILITY), 10, is_capacity),
    Tab(
        "Resources",
        "capacity:resources",
        (Role.BIDDER, Role.MANAGER, Role.COMMISSION),
        35,
        is_capacity,
        awaiting,
        Stage.QUALIFY,
    ),
    Tab("Resources and costs", "capacity:resources", (Role.MONITOR,), 35, is_capacity, awaiting),
    Tab("Result", "capacity:result", PARTICIPANTS, 40, selectors.sees_result, stage=Stage.DECIDE),
]


def capacity_todos(viewer: Viewer) -> Iterator[Todo]:
    auction = viewer.auction
    if not auction.uses(CAPACITY_WINDOW) or auction.status == Auction.Status.CANCELLED:
        return
    window = selectors.window_of(auction)
    home, resources = (reverse(f"capacity:{name}", args=[auction.id]) for name in ("home", "resources"))
    due = window.closes_at if window and not window.closed_at else None
    if viewer.role == Role.BIDDER:
        yield from _seller_todos(viewer, window, home, resources)
    elif viewer.role == Role.MANAGER:
        if count := awaiting(viewer):
            yield Todo(f"Review {counted(count, 'resource')}", resources, due)
        if window is None and auction.is_published and auction.starts_at and auction.starts_at <= clock.now():
            yield Todo("Open the window", home, auction.starts_at)
        if window and window.state == Window.State.OPEN and not_made_good(window):
            yield Todo("Extend the window to make up for an outage", home, due)
        if window and window.state == Window.State.TIMEOUT:
            yield Todo("Reopen the window after its time-out", home)
        if window and window.state == Window.State.REVIEW:
            unruled = any(not finding.outcome for finding in selectors.findings_that_matter(auction))
            yield Todo("Judge the packages and clear the offers" + ", once the monitor has ruled" * unruled, home)
    elif viewer.role == Role.MONITOR:
        if count := awaiting(viewer):
            answers_due = selectors.deadlines(auction).get(Deadline.Key.ANSWERS, due)
            yield Todo(f"Answer {counted(count, 'cost proposal')}", resources, answers_due)
        if cancelling.open_request(auction):
            yield Todo("Answer the manager's request to cancel", reverse("capacity:consent", args=[auction.id]))
        flagged = selectors.findings_that_matter(auction) if selectors.in_review(auction) else ()
        if count := sum(not finding.outcome or selectors.lost_to_outage(finding) for finding in flagged):
            yield Todo(f"Rule on {counted(count, 'flagged offer')}", home)
        if auction.closed_at and not auction.certified_at and not auction.rejection:
            yield Todo("Check the result and certify it", reverse("capacity:result", args=[auction.id]))


def _seller_todos(viewer: Viewer, window: Window | None, home: str, resources: str) -> Iterator[Todo]:
    due = window.closes_at if window else None
    if selectors.takes_changes(viewer.auction):
        rows = boards.resource_rows(viewer)
        if not rows:
            yield Todo("List the resources that you will offer", resources, due)
        units = [row for row in rows if row["resource"].has_cost and row["resource"].status != Resource.Status.REFUSED]
        deadlines = selectors.deadlines(viewer.auction)
        lacking = [cost for row in units for _, cost in row["costs"] if cost is None or cost.needs_proposal]
        times = [deadlines.get(Deadline.Key.CONTEST if cost else Deadline.Key.COSTS, due) for cost in lacking]
        if still_open := [at for at in times if at is None or clock.now() <= at]:
            first = min(filter(None, still_open), default=None)
            yield Todo(f"Propose {counted(len(still_open), 'cost-based offer')}", resources, first)
    if window and window.state == Window.State.OPEN:
        for delivery in boards.deliveries(viewer):
            if delivery.offer is None:
                yield Todo(f"Make your offer for {delivery.product}", home, due)
    if window and window.state == Window.State.REVIEW:
        own = selectors.findings_that_matter(viewer.auction).filter(resource__seat=viewer.own_seat)
        for finding in filter(selectors.awaits_revision, own):
            yield Todo(f"Revise your offer of {finding.resource}", home, finding.revise_until)


TODOS = [capacity_todos]
