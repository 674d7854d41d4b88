from datetime import timedelta
from smtplib import SMTPException

import pytest

from backbone import clock, jobs, mail
from backbone.models import Job, UndeliveredMail
from harness.services import wait_until


def post(to="a@example.com"):
    mail.send(to=[to], subject="News", body="Text")


@pytest.mark.parametrize(
    ("step", "answer", "is_address_fault"),
    [
        ("RCPT", "550 5.1.1 No such user", True),
        ("RCPT", "556 5.1.10 The domain takes no mail", True),
        ("RCPT", "550 5.1.0 Address rejected", False),
        ("RCPT", "501 5.1.7 Bad syntax", False),
        ("RCPT", "553 5.1.8 Domain not found", False),
        ("RCPT", "550 5.1.1 Sender address rejected", False),
        ("RCPT", "554 5.7.1 Relaying denied", False),
        ("MAIL", "550 5.1.1 Unknown", False),
        ("DATA", "554 5.6.0 Content refused", False),
    ],
)
def test_a_mail_refused_for_good_is_kept_and_goes_once_when_sent_again(db, smtp, step, answer, is_address_fault):
    smtp.answers[step] = answer
    post()
    jobs.run_waiting()
    kept = UndeliveredMail.objects.get()
    assert (kept.cause, kept.is_address_fault, smtp.calls, smtp.received) == (answer, is_address_fault, 1, [])

    smtp.answers.clear()
    assert [mail.send_again(UndeliveredMail.objects.all()) for _ in range(2)] == [1, 0]
    jobs.run_waiting()
    [message] = smtp.received
    assert (message["To"], message["Subject"], message.get_payload().strip()) == ("a@example.com", "News", "Text")


def test_a_malformed_address_is_given_up_at_once(db, smtp):
    post("a@b@example.com")
    jobs.run_waiting()
    assert "malformed" in UndeliveredMail.objects.get().cause


def test_a_passing_refusal_is_tried_for_four_days_and_then_kept_for_thirty(db, smtp, travel):
    smtp.answers["RCPT"] = "450 4.2.0 Try later"
    post()
    for days, attempts, counts in ((3, 10, (1, 0)), (2, 1, (1, 0)), (0, 10, (0, 1))):
        with pytest.raises(SMTPException):
            jobs.run_waiting()
        travel(days=days)
        Job.objects.update(attempts=attempts)
        mail.give_up_old()
        assert (mail.waiting().count(), UndeliveredMail.objects.count()) == counts
    travel(days=31)
    mail.give_up_old()
    assert not UndeliveredMail.objects.exists()


def test_a_server_that_hangs_is_left_after_the_time_limit(db, smtp, settings):
    settings.EMAIL_TIMEOUT = 0.2
    smtp.awake.clear()
    post()
    with pytest.raises(SMTPException, match="timed out"):
        jobs.run_waiting()
    assert mail.waiting().count() == 1


def do_nothing():
    pass


def test_a_hanging_server_holds_up_no_other_job_and_no_mail_goes_twice(transactional_db, smtp, settings, job_threads):
    jobs.add("test-nothing", do_nothing)
    settings.EMAIL_TIMEOUT = 60
    smtp.awake.clear()
    for number in range(8):
        post(f"{number}@example.com")
    wait_until(lambda: smtp.calls == 2, "two mails to be under way")
    with clock.shifted(timedelta(seconds=45)):
        jobs.resend_expired()
    jobs.run(str(mail.waiting().exclude(running_until=None).first().pk))  # As a second worker would.
    jobs.enqueue(do_nothing)
    wait_until(Job.objects.filter(name="test-nothing", done_at__isnull=False).exists, "the other job")
    assert (smtp.calls, job_threads["apart"]._work_queue.qsize()) == (2, 6)

    smtp.awake.set()
    wait_until(lambda: not mail.waiting().exists(), "the mails")
    assert sorted(each["To"][0] for each in smtp.received) == list("01234567")
