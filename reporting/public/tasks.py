from backbone import ticker
from reporting.public import limits, mailing  # noqa: F401 (registers its job)
from reporting.public.services import data_room, subscriptions  # noqa: F401 (registers its job)


@ticker.every(3600)
def forget_visitors() -> None:
    limits.forget_old_attempts()
    subscriptions.forget_unconfirmed()
