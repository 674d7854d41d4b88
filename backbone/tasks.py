from datetime import timedelta

from backbone import clock, jobs, mail, ticker  # noqa: F401  (importing mail registers its job)
from backbone.models import Job

ticker.every(1)(jobs.resend_expired)


@ticker.every(3600)
def forget_finished_jobs() -> None:
    Job.objects.filter(done_at__lt=clock.now() - timedelta(days=7)).delete()
