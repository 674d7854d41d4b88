"""Each form that the other tests reach only through its service, sent as a browser sends it."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from applications.models import Group, Instrument, Proposal
from applications.selectors import calendar_of
from auction.services import lifecycle
from backbone import clock
from backbone.errors import DomainError
from backbone.files import LARGEST_UPLOAD
from tests.applications.support import applicant, eligibility, qualified, registered, taking_applications
from tests.support.world import signed_in


def paper(content=b"made up"):
    return SimpleUploadedFile("letter.pdf", b"%PDF-1.4 " + content)


def sender(world, user):
    client = signed_in(user)

    def send(route, data=None, **arguments):
        """The form's errors, or "" if it went through."""
        response = client.post(world.url(f"applications:{route}", **arguments), data or {})
        return "" if response.status_code == 302 else response.context["form"].errors.as_text()

    return send


def in_days(days):
    return f"{clock.now() + timedelta(days=days):%Y-%m-%d} 12:00"


def test_the_manager_sets_the_calendar_and_a_form_waits_for_its_window(make_world):
    world = make_world("aep-ohio", eligibility=())
    manager, bidder = sender(world, world.manager), signed_in(world.bidder)
    assert "not taking applications" in bidder.post(world.url("applications:mine"), follow=True).text
    times = {f"part{part}_{end}_at": in_days(5 * part + n) for part in (1, 2) for n, end in enumerate(("opens", "due"))}
    assert "must be after the part opens" in manager("calendar", times | {"part1_due_at": in_days(2)})
    assert manager("calendar", times) == ""
    who = applicant(world)
    assert "can be submitted from" in sender(world, world.bidder)("sign", {"signed_name": "A"}, part=1)
    assert manager("calendar", times | {"part2_due_at": in_days(20)}) == ""
    assert who.application.notices.get().subject == "A deadline has moved"


def test_an_application_leads_with_its_next_step(make_world):
    world = taking_applications(make_world)
    client, page = signed_in(world.bidder), world.url("applications:mine")
    started = client.post(page, follow=True)
    step = started.context["next_step"]
    assert step["done"] < step["items"] and f"Next: {step['item'].title}" in started.text
    assert client.get(step["url"]).status_code == 200


def test_security_and_credit_through_the_pages(make_world):
    world = taking_applications(make_world)
    application = qualified(world).application
    bidder, manager, utility = (sender(world, user) for user in (world.bidder, world.manager, world.utility))
    assert utility("assess", {"version": 1, "needs_reference": "on"}, application_id=application.id) == ""
    assert "bank's letter of reference" in application.notices.first().body
    letter = {"kind": "letter-of-credit", "amount": "$1,500,000", "issuer": "Bank", "expires_on": "2099-01-01"}
    assert "Attach a copy" in bidder("security", letter)
    assert "limit of 50 MB" in bidder("security", letter | {"paper": paper(bytes(LARGEST_UPLOAD))})
    for number in "12":
        assert bidder("security", letter | {"reference": number, "paper": paper()}) == ""
    assert manager("enter-security", letter | {"paper": paper()}, application_id=application.id) == ""
    first, second, third = ({"instrument_id": each.id} for each in Instrument.objects.all())
    assert bidder("take-back", **first) == manager("send-back", {"reason": "Unsigned"}, **second) == ""
    assert manager("confirm-security", {"redacted": paper(b"blacked out")}, **third) == ""
    assert "it is now held" in bidder("take-back", **third)
    assert "Say what is wrong" in utility("review-form", {"approved": "no"}, **third)
    assert utility("review-form", {"approved": "yes"}, **third) == ""
    assert manager("send-back", {"reason": "Replaced"}, **third) == ""
    assert list(Instrument.objects.values_list("status", "amount", "form_approved")) == [
        ("withdrawn", 1_500_000, None),
        ("refused", 1_500_000, None),
        ("returned", 1_500_000, True),
    ]
    assert bidder("changes", {"text": "Allow email.", "paper": paper()}) == ""
    verdict = {"accepted": "no", "published_text": "Draws by email."}
    assert utility("decide-change", verdict, proposal_id=Proposal.objects.get().id) == ""
    assert Proposal.objects.get().accepted is False


def test_rulings_lists_and_reopening_through_the_pages(make_world):
    world = taking_applications(make_world)
    one, other = registered(world).application, applicant(world, world.rival).application
    manager, reason = sender(world, world.manager), {"reason": "As found"}
    assert "at least two" in manager("rule", reason | {"members": [one.id]})
    assert manager("rule", reason | {"members": [one.id, other.id], "joint_cap": "on"}) == ""
    assert manager("lift", reason, group_id=Group.objects.get().id) == manager("send-list", part=2) == ""
    assert (Group.objects.count(), world.auction.rosters.get().total_eligibility) == (0, 10)
    world.auction.products.update(target=10)
    assert manager("recompute") == ""
    assert eligibility(world, world.bidder) == 8
    event = reason | {"min-12-month": "90", "max-12-month": "$80.00", "due_at": in_days(30), "agreed": "on"}
    assert "cannot be above the maximum" in manager("reopen", event)
    assert manager("reopen", event | {"max-12-month": "120"}) == ""
    assert calendar_of(world.auction).part2_due_at > clock.now() + timedelta(days=28)
    assert sender(world, world.bidder)("withdraw") == ""
    assert not world.auction.seats.exists()
    assert manager("reinstate", reason, application_id=one.id) == manager("reject", reason, application_id=one.id) == ""
    assert one.notices.first().subject == "Application rejected"


def test_an_applicant_without_a_seat_cannot_tell_a_live_auction_from_a_closed_one(make_world):
    world = taking_applications(make_world, eligibility=(5, 5))
    applicant(world, world.outsider)
    outsider, client = sender(world, world.outsider), signed_in(world.outsider)

    def learned():
        page = client.get(world.url("applications:mine")).text.partition("<main")[2]
        return page, outsider("withdraw"), outsider("sign", {"signed_name": "A"}, part=1)

    lifecycle.mark_open(actor=world.actor, auction=world.auction, terms={})
    while_live = learned()
    lifecycle.mark_closed(auction=world.auction, awards=[], unfilled={})
    assert learned() == while_live


def test_a_good_file_is_kept_and_not_blamed_beside_a_faulty_answer(make_world):
    world = taking_applications(make_world)
    application, send = applicant(world).application, sender(world, world.bidder)
    answers = {"revision": 0, "q-annual": paper(), "q-quarterly": SimpleUploadedFile("q.pdf", b"text")}
    errors = send("item", answers, part=1, key="financials")
    assert "q.pdf is named .pdf but" in errors and "letter.pdf" not in errors
    assert application.papers.get().name == "letter.pdf"


def test_a_nominee_needs_an_address(make_world):
    who = applicant(taking_applications(make_world))
    who.fill(1)
    who.save(1, "nominees", {"name1": "Ann", "email1": "ann@example.com", "name2": "Bo"})
    with pytest.raises(DomainError, match=r"Nominees: Give an email address for Bo\.$"):
        who.sign(1)
