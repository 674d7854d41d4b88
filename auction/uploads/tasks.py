from auction.uploads import services
from backbone import jobs, ticker


def register() -> None:
    jobs.add("read-upload", services.read_in_background, lease_seconds=600, atomic=False)
    ticker.add(services.forget_old, seconds=3600)
