"""An auction's calendar: the dates that its set-up already holds, and the manager's own entries."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

import icalendar
from django.urls import reverse

from applications.selectors.basics import calendar_of, find_rules
from auction.models import Auction
from backbone import clock, mail
from documents.cells import clean_text
from reporting.public import selectors
from reporting.public.models import CalendarEntry


@dataclass(frozen=True)
class Event:
    key: str  # Stays when the date moves, so that a calendar program moves its copy.
    title: str
    day: date
    at: datetime | None = None
    details: str = ""
    entry: CalendarEntry | None = None


def events(auction: Auction) -> list[Event]:
    own = [
        Event(str(entry.id), entry.title, entry.day, entry.at, entry.details, entry)
        for entry in selectors.published(CalendarEntry, auction)
    ]
    return sorted(
        [*_from_setup(auction), *own],
        key=lambda event: (event.at or datetime.combine(event.day, time(), auction.zone), event.title),
    )


def upcoming(auction: Auction) -> list[Event]:
    today = clock.now().astimezone(auction.zone).date()
    return [event for event in events(auction) if event.day >= today]


def as_icalendar(auction: Auction) -> bytes:
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//Downtick//Auction calendar//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", icalendar.vText(clean_text(auction.name)))
    now = clock.now()
    for event in events(auction):
        item = icalendar.Event()
        item.add("uid", f"{event.key}.{auction.id}@downtick")
        item.add("dtstamp", now)
        item.add("summary", clean_text(f"{event.title} ({auction.name})"))
        item.add("dtstart", event.at.astimezone(UTC) if event.at else event.day)
        if not event.at:
            item.add("dtend", event.day + timedelta(days=1))
        if event.details:
            item.add("description", clean_text(event.details))
        item.add("url", mail.link(reverse("public:calendar", args=[auction.id])))
        calendar.add_component(item)
    return calendar.to_ical()


def _from_setup(auction: Auction) -> Iterator[Event]:
    """Only what was planned. When bidding really opened or closed is not public."""
    moments = [("start", "Bidding is scheduled to begin", auction.starts_at), *auction.procedure.dates(auction)]
    windows, rules = calendar_of(auction), find_rules(auction)
    if windows and rules:
        for part in rules.parts:
            form = rules.part(part).title
            moments.append((f"part{part}-opens", f"{form} opens", windows.opens_at(part)))
            moments.append((f"part{part}-due", f"{form} is due", windows.due_at(part)))
        moments.append(("security-due", "Pre-bid security is due", windows.security_due_at))
    for key, title, at in moments:
        if at:
            yield Event(key, title, at.astimezone(auction.zone).date(), at)
    for product in auction.products.all():
        yield Event(f"delivery-{product.code}", f"Delivery begins: {product.name}", product.delivery_start)
