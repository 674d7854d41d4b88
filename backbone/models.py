import uuid

from django.db import models


class Model(models.Model):
    """Ids are random, so that none tells how many others there are."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)

    class Meta:
        abstract = True


class Job(Model):
    name = models.CharField(max_length=200)
    arguments = models.JSONField(default=dict)
    created_at = models.DateTimeField()
    lease_until = models.DateTimeField()
    attempts = models.PositiveIntegerField(default=1)
    running_until = models.DateTimeField(null=True)  # Keeps a second worker off a job that holds no lock.
    done_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["lease_until"], condition=models.Q(done_at=None), name="job_waiting")]


class UndeliveredMail(Model):
    """A mail that was given up. It is kept so that it can be sent again, and its text is shown to nobody."""

    to = models.TextField()
    subject = models.TextField()
    body = models.TextField()
    headers = models.JSONField()
    cause = models.CharField(max_length=300)
    is_address_fault = models.BooleanField()  # Otherwise the fault may be in this installation's set-up.
    failed_at = models.DateTimeField()


class Uptime(models.Model):
    """A stretch in which some web process was answering. Between two stretches lies an outage."""

    started_at = models.DateTimeField()
    last_beat = models.DateTimeField(db_index=True)


class SentForm(models.Model):
    """A form that is being handled or has changed something. See `duplicate_forms.py`."""

    key = models.CharField(primary_key=True, max_length=64)  # A hash of its id and its values.
    sent_at = models.DateTimeField(db_index=True)
    has_acted = models.BooleanField(default=False)
    is_finished = models.BooleanField(default=False)
    answer = models.BinaryField(default=b"")  # Encrypted.


class WebProcess(Model):
    """A running web process, as it last described itself."""

    last_beat = models.DateTimeField()  # It has answered all that it had received by then, except `waiting`.
    waiting = models.JSONField(default=dict)  # By auction: when the oldest unanswered request that may bid arrived.
    backend_pid = models.IntegerField(null=True)  # Of its connection, which it keeps while frozen but not when dead.


class Fault(models.Model):
    """A stretch in which trouble on our side may have kept a bid out, though some web process may have answered."""

    class Cause(models.TextChoices):
        STALLED = "stalled", "a web process or the database stalled"
        STOPPED = "stopped", "a web process stopped"
        UNANSWERED = "unanswered", "a request failed or was held up"

    began = models.DateTimeField()
    ended = models.DateTimeField(db_index=True)
    cause = models.CharField(max_length=16, choices=Cause)
    auction_id = models.UUIDField(null=True)  # If it touched only one.
