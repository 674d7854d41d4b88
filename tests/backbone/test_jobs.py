from datetime import timedelta

import pytest

from backbone import clock, jobs, mail
from backbone.models import Job, Uptime

attempts = []


@jobs.job("test-fails-once", lease_seconds=5)
def fails_once():
    Uptime.objects.create(started_at=clock.now(), last_beat=clock.now())
    attempts.append(1)
    if len(attempts) == 1:
        raise RuntimeError


def test_a_job_is_sent_again_when_its_lease_ends_and_takes_effect_once(
    db, monkeypatch, django_capture_on_commit_callbacks
):
    sent = []
    attempts.clear()
    monkeypatch.setattr(jobs, "_send", lambda row: sent.append(str(row.pk)))
    with django_capture_on_commit_callbacks(execute=True):
        jobs.enqueue(fails_once)
        jobs.resend_expired()
    assert len(sent) == 1
    with pytest.raises(RuntimeError):
        jobs.run(sent[0])

    with django_capture_on_commit_callbacks(execute=True), clock.shifted(timedelta(seconds=6)):
        jobs.resend_expired()
        jobs.resend_expired()
    assert len(sent) == 2
    for job_id in sent:
        jobs.run(job_id)
    assert (len(attempts), Uptime.objects.count(), Job.objects.filter(done_at=None).count()) == (2, 1, 0)


def test_mail_goes_to_each_person_alone_and_a_subject_stays_one_line(db, mailoutbox):
    mail.send(to=["a@example.com", "b@example.com"], subject="News\r\nBcc: c@example.com", body="Text")
    jobs.run_waiting()
    assert sorted(message.recipients() for message in mailoutbox) == [["a@example.com"], ["b@example.com"]]
    assert mailoutbox[0].subject == "News Bcc: c@example.com"
    assert all(job.arguments == {} for job in Job.objects.all())  # A sent mail may have held a secret link.
