"""What a real auction's checklist asks about its rulebook."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.urls import reverse

from auction import events
from auction.library.selectors import unreviewed_defaults
from auction.models import Auction
from auction.rulebook.comparing import defaults_in, has_public_secret_table
from auction.selectors.checklist import Step
from backbone.formatting import counted


def steps_for_rulebook(auction: Auction, **_: Any) -> list[Step]:
    return [] if auction.is_trial or settings.DEMO else list(_steps(auction))


def _steps(auction: Auction) -> Iterator[Step]:
    if defaults_in(auction.rulebook_text):
        left = len(unreviewed_defaults(auction))
        detail = f"{counted(left, 'value')} that no filing gives" if left else "Each is reviewed or replaced"
        yield Step("Review our defaults", not left, detail, reverse("library:defaults", args=[auction.id]))
    if has_public_secret_table(auction.rules):
        url = reverse("library:auction-topic", args=[auction.id, "clock"]) + "#clock.decrements"
        detail = "It is meant to be secret, and anyone can read this one in Downtick’s source"
        yield Step("Change the decrement table, which is still the public one", False, detail, url)


def register() -> None:
    events.last_steps_asked.connect(steps_for_rulebook)
