"""What a company's people are told on their pages, until each dismisses it. The caller holds the seat's row."""

from collections.abc import Iterable

from accounts.models import User
from auction import feeds
from auction.models import Seat
from backbone import clock

MOST_KEPT = 3  # For one person. The private log has them all.


def warn(seat: Seat, people: Iterable[User], headline: str, sentence: str) -> None:
    now = clock.now()
    for person in people:
        older = seat.warnings.filter(person=person).order_by("-at").values_list("pk", flat=True)[MOST_KEPT - 1 :]
        seat.warnings.filter(pk__in=list(older)).delete()
        seat.warnings.create(person=person, at=now, headline=headline, sentence=sentence)
    note_change(seat)


def note_change(seat: Seat) -> None:
    Seat.objects.filter(pk=seat.pk).update(has_warnings=seat.warnings.filter(person__company=seat.company_id).exists())
    refresh_pages(seat)


def refresh_pages(seat: Seat) -> None:
    feeds.tell_privately(seat.auction, seat.id)
