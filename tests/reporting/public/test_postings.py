from datetime import UTC, date, datetime

import icalendar
import pytest

from applications.models import Calendar
from auction import record
from reporting.public.models import Announcement, CalendarEntry, Document
from tests.reporting.public.support import PDF, sent_mail, subscribed, text_of, upload
from tests.support.world import signed_in


def feed(client, world):
    calendar = icalendar.Calendar.from_ical(client.get(world.url("public:icalendar")).content)
    return {str(event["summary"]).removesuffix(" (Test Auction)"): event for event in calendar.walk("VEVENT")}


def test_the_calendar_and_the_way_to_apply_follow_the_set_up(world, client):
    world.auction.starts_at = datetime(2027, 3, 16, 13, tzinfo=UTC)
    world.auction.save()
    times = [datetime(2027, 2, day, 17, tzinfo=UTC) for day in (1, 8, 15, 22)]
    names = ["part1_opens_at", "part1_due_at", "part2_opens_at", "part2_due_at"]
    Calendar.objects.create(auction=world.auction, **dict(zip(names, times, strict=True)))

    page = text_of(client.get(world.url("public:calendar")))
    assert page.index("Feb 8, 2027, 12:00 EST") < page.index("Mar 16, 2027, 09:00 EDT")
    assert world.url("auction:overview") in text_of(client.get("/"))
    assert signed_in(world.outsider).get(world.url("auction:overview")).url == world.url("applications:mine")
    events = feed(client, world)
    assert events["Bidding is scheduled to begin"].start == world.auction.starts_at
    assert [event.start for title, event in events.items() if title.endswith(("opens", "is due"))] == times


def test_a_moved_date_keeps_its_identity_and_is_mailed(world, client):
    manager, title = signed_in(world.manager), "Session; part 1, <b>online"
    subscribed(world, "reader@example.com")
    manager.post(
        world.url("public:manage-calendar"), {"title": title, "when": "Jan 5, 2027", "details": "a\nEND:VEVENT"}
    )
    first = feed(client, world)[title]
    assert (first.start, first.end, first["description"]) == (date(2027, 1, 5), date(2027, 1, 6), "a\nEND:VEVENT")
    assert not sent_mail()

    url = world.url("public:manage-date", posting_id=CalendarEntry.objects.get().id)
    assert 'value="2027-01-05"' in text_of(manager.get(url))
    manager.post(url, {"title": title, "when": "2027-01-06 22:30", "notify": "on"})
    moved = feed(client, world)[title]
    assert (moved["uid"], moved.start) == (first["uid"], datetime(2027, 1, 7, 3, 30, tzinfo=UTC))
    assert CalendarEntry.objects.get().day == date(2027, 1, 6)
    assert "Jan 6, 2027, 22:30 EST" in sent_mail()[0].body


@pytest.mark.parametrize(
    ("when", "cause"),
    [("2027-11-07 01:30", "happens twice"), ("2027-02-30", "not in the calendar"), ("soon", "is not a date")],
)
def test_a_doubtful_date_is_questioned(world, when, cause):
    response = signed_in(world.manager).post(world.url("public:manage-calendar"), {"title": "Session", "when": when})
    assert cause in text_of(response)
    assert not CalendarEntry.objects.exists()


def test_a_date_sent_twice_is_listed_once(world):
    for _ in range(2):
        signed_in(world.manager).post(world.url("public:manage-calendar"), {"title": "Session", "when": "2027-01-05"})
    assert CalendarEntry.objects.count() == 1


def test_documents_keep_their_versions(world, client):
    manager, url = signed_in(world.manager), world.url("public:manage-documents")
    manager.post(url, {"title": "Bidding rules", "file": upload("rules.pdf", PDF)})
    same = manager.post(url, {"title": "Bidding rules", "file": upload("again.pdf", PDF)})
    assert "already published, as version 1" in text_of(same)
    disguised = manager.post(url, {"title": "Bidding rules", "file": upload("page.pdf", b"<html>")})
    assert "holds something else" in text_of(disguised)
    manager.post(url, {"title": "bidding  RULES", "file": upload("rules2.pdf", PDF + b"!"), "note": "A typo"})

    first, second = Document.objects.filter(title="Bidding rules").order_by("version")
    page = text_of(client.get(world.url("public:documents")))
    assert page.index("Version 2") < page.index("Earlier versions") < page.index("Version 1")
    assert client.get(world.url("public:document", posting_id=first.id)).content == PDF
    hashes = [entry.content["body"]["sha256"] for entry in record.entries(world.auction, "document-published")]
    assert hashes == [first.sha256, second.sha256]

    manager.post(world.url("public:manage-withdraw", kind="document", posting_id=second.id), {"reason": "Wrong file"})
    assert client.get(world.url("public:document", posting_id=second.id)).status_code == 404
    assert "Version 2" not in text_of(client.get(world.url("public:documents")))
    assert record.entries(world.auction, "posting-withdrawn").get().content["body"]["reason"] == "Wrong file"


def test_an_announcement_stays_text_and_is_posted_once(world, client):
    subscribed(world, "reader@example.com")
    for _ in range(2):
        signed_in(world.manager).post(world.url("public:manage"), {"title": "<b>\nBcc: x", "body": "<script>\0"})
    page = client.get(world.url("public:announcements")).content.decode()
    assert page.count("&lt;script&gt;") == 1
    assert [each.subject for each in sent_mail()] == ["Test Auction: <b> Bcc: x"] * 3


def test_a_suppliers_name_needs_a_second_look(world):
    manager, fields = signed_in(world.manager), {"title": "News", "body": "ACORN\npower has applied."}
    page = text_of(manager.post(world.url("public:manage"), fields))
    assert "This names “Acorn Power”" in page
    assert 'name="allow_names"' in page
    assert not Announcement.objects.exists()
    manager.post(world.url("public:manage"), fields | {"allow_names": "on"})
    assert Announcement.objects.exists()


def test_an_event_has_a_picker_for_its_day_and_another_for_its_time(world):
    manager, url = signed_in(world.manager), world.url("public:manage-calendar")
    refused = manager.post(url, {"title": "", "when": "2027-01-06", "when_time": "22:30"}).text
    assert 'type="date" name="when" value="2027-01-06"' in refused and 'name="when_time" value="22:30"' in refused
    manager.post(url, {"title": "Session", "when": "2027-01-06", "when_time": "22:30"})
    assert "Jan 6, 2027, 22:30 EST" in manager.get(url).text
