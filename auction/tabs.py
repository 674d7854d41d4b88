"""This app's own tabs, and what it asks people to do."""

from collections.abc import Iterator

from django.urls import reverse

from auction.access import EVERYONE, PARTICIPANTS, Viewer
from auction.navigation import Tab, Todo, add_tabs, todo_source
from auction.selectors import messages
from backbone.templatetags.formats import counted

add_tabs(
    Tab("Messages", "auction:messages", PARTICIPANTS, 62, badge=lambda viewer: messages.unread(viewer).count()),
    Tab("Rules", "auction:rules", EVERYONE, 65),
)


@todo_source
def unread_messages(viewer: Viewer) -> Iterator[Todo]:
    if count := messages.unread(viewer).count():
        yield Todo(f"Read {counted(count, 'new message')}", reverse("auction:messages", args=[viewer.auction.id]))
