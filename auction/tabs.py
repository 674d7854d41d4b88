"""This app's own tabs, and what it asks people to do."""

from collections.abc import Iterator

from django.urls import reverse

from auction.access import EVERYONE, PARTICIPANTS, Viewer
from auction.models import Auction, Role
from auction.navigation import Tab, Todo
from auction.selectors import messages
from auction.selectors.checklist import awaited_applications, steps_in_order
from auction.stages import Stage
from backbone.formatting import counted

TABS = [
    Tab("Setup", "auction:setup", (Role.MANAGER,), 20, stage=Stage.PREPARE),
    Tab("Participants", "auction:people", (Role.MANAGER,), 32, stage=Stage.QUALIFY),
    Tab("Messages", "auction:messages", PARTICIPANTS, 62, badge=messages.count_unread),
    Tab("Rules", "auction:rules", EVERYONE, 65, stage=Stage.PREPARE),
]


def next_set_up_step(viewer: Viewer) -> Iterator[Todo]:
    if viewer.role == Role.MANAGER and viewer.auction.status == Auction.Status.SETUP:
        missing = (step for step in steps_in_order(viewer.auction) if not step.done and not step.optional)
        step = next(missing, None)
        if step and not (step.by_applying and awaited_applications(viewer.auction)):
            yield Todo(step.text, step.url)


def unread_messages(viewer: Viewer) -> Iterator[Todo]:
    if count := messages.count_unread(viewer):
        yield Todo(f"Read {counted(count, 'new message')}", reverse("auction:messages", args=[viewer.auction.id]))


TODOS = [next_set_up_step, unread_messages]
