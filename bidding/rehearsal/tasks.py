from backbone import clock, ticker
from bidding.rehearsal.models import Practice


def forget_expired_practice() -> None:
    Practice.objects.filter(expires_at__lte=clock.now()).delete()


def register() -> None:
    ticker.add(forget_expired_practice, seconds=3600)
