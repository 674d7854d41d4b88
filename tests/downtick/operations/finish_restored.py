"""Run on a restored installation: resume its auction, play it out, and leave the record in the data folder."""

from django.conf import settings

from downtick.boot import start_django

start_django()

from accounts.actors import Actor  # noqa: E402
from auction.models import Auction  # noqa: E402
from backbone import jobs  # noqa: E402
from bidding import robots, state  # noqa: E402
from bidding.services import timing  # noqa: E402
from reporting.commission.evidence.archive import build_record  # noqa: E402

settings.JOB_SENDER = None
auction = Auction.objects.get()
manager = Actor(auction.appointments.get(role="manager").user)
timing.resume(actor=manager, auction=auction, reason="The restore is checked.")
while auction.status == "live":
    round_ = state.current_round(auction)
    for seat in state.seats_missing(round_) if round_.takes_bids else ():
        robots.play(actor=Actor(seat.company.people.get()), round_=round_, seat=seat, seed="costs")
    timing.skip_ahead(actor=manager, auction=auction)
    jobs.run_waiting()
    auction.refresh_from_db()
(settings.DATA_DIR / "record.zip").write_bytes(build_record(auction, actor=manager))
