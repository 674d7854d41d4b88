from datetime import timedelta

from backbone import clock, duplicate_forms, jobs, mail, ticker
from backbone.models import Job


def forget_finished_jobs() -> None:
    Job.objects.filter(done_at__lt=clock.now() - timedelta(days=7)).delete()


def register() -> None:
    jobs.add("mail", mail.deliver, lease_seconds=30, atomic=False, apart=True)
    ticker.add(jobs.resend_expired, seconds=1)
    ticker.add(duplicate_forms.forget_old, seconds=600)
    ticker.add(mail.give_up_old, seconds=60)
    ticker.add(forget_finished_jobs, seconds=3600)
