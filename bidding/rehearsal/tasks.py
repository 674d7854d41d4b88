from backbone import clock, ticker
from bidding.rehearsal.models import Practice


@ticker.every(3600)
def forget_expired_practice() -> None:
    Practice.objects.filter(expires_at__lte=clock.now()).delete()
