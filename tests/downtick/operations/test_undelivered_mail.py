import pytest
from django.urls import reverse
from playwright.sync_api import expect

from backbone import jobs, mail
from backbone.models import UndeliveredMail
from downtick.operations import preflight
from harness.services import wait_until
from tests.support.accessibility import assert_accessible
from tests.support.world import signed_in


def refuse(smtp, answer, *addresses):
    jobs.run_waiting()
    smtp.received.clear()
    smtp.answers["RCPT"] = answer
    mail.send(to=addresses, subject="A private subject", body="A secret link")
    jobs.run_waiting()
    smtp.answers.clear()


@pytest.mark.parametrize(
    ("answers", "level", "words"),
    [
        ({}, "good", "accepts the sender"),
        ({"MAIL": "553 5.1.8 Unknown domain"}, "bad", "DOWNTICK_MAIL_FROM"),
        ({"RCPT": "550 5.1.0 Sender rejected"}, "bad", "550 5.1.0 Sender rejected"),
        ({"RCPT": "550 5.1.1 No such user"}, "warn", "refuses mail to"),
        ({"MAIL": "451 4.3.0 Busy"}, "bad", "Mail waits"),
    ],
)
def test_preflight_tries_the_sender_and_sends_nothing(db, smtp, answers, level, words):
    smtp.answers = answers
    [finding] = [each for each in preflight.findings() if each.name == "Mail"]
    assert finding.level == level and words in finding.text and smtp.received == []


def test_a_manager_sees_and_resends_its_own_peoples_mail_and_never_its_text(world, smtp):
    refuse(smtp, "550 5.1.1 <b>Unknown</b>", world.bidder.email, world.bidder.email, world.outsider.email)
    refuse(smtp, "553 5.1.8 Unknown domain", world.utility.email, "subscriber@example.com")
    manager, url = signed_in(world.manager), world.url("operations:undelivered-mail")

    page = manager.get(url).text
    for shown in (world.bidder.email, "2 mails", "&lt;b&gt;Unknown", world.utility.email, "1 mail to other people"):
        assert shown in page
    for hidden in (world.outsider.email, "subscriber@", "private subject", "secret link"):
        assert hidden not in page
    assert "4 mails could not be delivered" in manager.get(world.url("operations:preflight")).text
    assert "3 undelivered mails" in manager.get(reverse("auction:home")).text

    def sent_after(**form):
        smtp.received.clear()
        manager.post(url, form)
        jobs.run_waiting()
        return sorted(each["To"] for each in smtp.received)

    assert sent_after(address=world.outsider.email) == []
    assert sent_after(address=world.bidder.email) == [world.bidder.email] * 2
    assert sent_after() == ["subscriber@example.com", world.utility.email]
    assert UndeliveredMail.objects.get().to == world.outsider.email


def test_mail_that_is_still_being_tried_is_listed(world, travel):
    jobs.run_waiting()
    mail.send(to=[world.rival.email, world.outsider.email], subject="News", body="")
    travel(minutes=6)
    page = signed_in(world.manager).get(world.url("operations:undelivered-mail")).text
    assert f"{world.rival.email}: 1 mail" in page and world.outsider.email not in page


@pytest.mark.browser
def test_the_manager_finds_it_from_preflight_on_a_phone(transactional_db, world, smtp, request, visit):
    refuse(smtp, "550 5.1.1 No such user", world.bidder.email)
    refuse(smtp, "553 5.1.8 Sender address rejected: Domain not found", world.utility.email, "a@example.com")
    server, phone = request.getfixturevalue("server"), {"width": 375, "height": 800}
    page = visit(server, world.manager, world.url("operations:preflight"), viewport=phone)
    page.get_by_role("link", name="See undelivered mail").click()
    assert_accessible(page, "undelivered-mail")
    page.get_by_role("button", name=f"Send again to {world.bidder.email}").click()
    expect(page.get_by_text("1 mail put back in the queue.")).to_be_visible()
    wait_until(lambda: smtp.received, "the mail")
