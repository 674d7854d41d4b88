from decimal import Decimal

from bidding.rfp.services import bids
from clearing.sealed_bid import RfpOffer
from tests.bidding.rfp.support import Rfp
from tests.sweep import BIDDERS, MANAGER, PARTICIPANTS

CONTROLS = ("benchmarks", "open", "supplemental", "extend", "timeout", "resume", "cancel")
ALLOWED = {
    ("home",): PARTICIPANTS - {"monitor"},
    ("enter", "api-state", "api-review", "api-confirm"): BIDDERS,
    ("receipt",): {"bidder"},
    ("callers", "backup", "backup-receipt", *CONTROLS): MANAGER,
}
ROUTES = {f"rfp:{name}": personas for names, personas in ALLOWED.items() for name in names}


def prepare(make_world, travel):
    rfp = Rfp(travel, price="72.61", benchmark='"secret"').first_window().open()
    rfp.secrets = ["72.61"]
    seat = rfp.seats["A"]
    review = bids.review(
        actor=rfp.actor, seat=seat, window=2, offers=[RfpOffer(rfp.code, 1, Decimal(73))], caller=rfp.bidder
    )
    bid = {"confirmation": bids.confirm(actor=rfp.actor, seat=seat, token=review.token).confirmation}
    return rfp, {
        "rfp:enter": {"number": 2},
        "rfp:receipt": bid,
        "rfp:backup-receipt": bid,
        "rfp:backup": {"number": 2, "seat_id": seat.id, "caller_id": rfp.bidder.id},
    }
