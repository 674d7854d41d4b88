from collections.abc import Iterator
from datetime import timedelta

from django.urls import reverse

from auction.access import OVERSEERS, Viewer
from auction.models import Role
from auction.navigation import Tab, Todo
from auction.stages import Stage
from backbone import clock
from reporting.commission import selectors

NEWS_FOR = timedelta(days=3)


def has_notice(viewer: Viewer) -> bool:
    return bool(viewer.auction.utility_told_at) or selectors.is_rejected(viewer.auction)


TABS = [
    Tab(
        "Review", "commission:review", OVERSEERS, 42, lambda viewer: bool(viewer.auction.closed_at), stage=Stage.DECIDE
    ),
    Tab("Notice of result", "commission:notice", (Role.UTILITY,), 42, has_notice),
]


def review_todos(viewer: Viewer) -> Iterator[Todo]:
    auction = viewer.auction
    if not selectors.is_reviewed(auction) or auction.released_at:
        return

    def todo(text: str, route: str, *, in_window: bool = False) -> Todo:
        return Todo(text, reverse(route, args=[auction.id]), selectors.window_end(auction) if in_window else None)

    if selectors.open_choices(auction, clock.now()):
        if viewer.may_decide:
            yield todo("Review the result and decide", "commission:review", in_window=True)
        elif viewer.role == Role.COMMISSION:
            yield todo("Review the result", "commission:review", in_window=True)
        elif viewer.role == Role.MANAGER and not selectors.findings_of(auction):
            due = min(selectors.report_due(auction), selectors.window_end(auction))
            yield Todo("Send your report to the commission", reverse("commission:send-report", args=[auction.id]), due)
    if selectors.may_release(viewer.appointment) and not selectors.why_not_release(auction):
        yield todo("Release the result to the public", "commission:release")
    news_at = auction.decided_at or auction.utility_told_at
    if viewer.role == Role.UTILITY and news_at and clock.now() < news_at + NEWS_FOR:
        yield todo("Read the notice of the result", "commission:notice")


TODOS = [review_todos]
