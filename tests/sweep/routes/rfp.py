import json
from decimal import Decimal

from bidding.rfp.services import bids, windows
from clearing.sealed_bid import RfpOffer
from tests.bidding.rfp.support import Rfp
from tests.sweep import BIDDERS, MANAGER, PARTICIPANTS
from tests.sweep.posting import check_post
from tests.sweep.visits import undone

CONTROLS = ("benchmarks", "open", "supplemental", "extend", "timeout", "resume", "remove", "cancel")
ALLOWED = {
    ("home",): PARTICIPANTS - {"monitor"},
    ("enter", "api-state", "api-review", "api-confirm"): BIDDERS,
    ("backup-form",): MANAGER | BIDDERS,
    ("receipt",): {"bidder"},
    ("callers", "backup", "backup-receipt", *CONTROLS): MANAGER,
}
ROUTES = {f"rfp:{name}": personas for names, personas in ALLOWED.items() for name in names}
READS_ONLY = {"rfp:api-review"}


def prepare(make_world, travel):
    rfp = Rfp(travel, price="72.61", benchmark='"secret"')
    rfp.secrets = ["72.61"]
    check_post(rfp, "rfp:benchmarks", "manager", {f"price-{rfp.code}": "71.00"})
    check_post(rfp, "rfp:open", "manager", {"reason": "Reviewed on paper"})
    rfp.first_window()
    check_post(rfp, "rfp:supplemental", "manager")
    rfp.open()
    check_second_window(rfp)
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


def check_second_window(rfp):
    typed, call = rfp.typed((1, "73.00")), {"seat_id": rfp.seats["A"].id, "caller_id": rfp.bidder.id}
    check_post(rfp, "rfp:enter", "bidder", typed, number=2)
    check_post(rfp, "rfp:backup", "manager", typed, number=2, **call)
    check_post(rfp, "rfp:api-confirm", "bidder", json.dumps({"review": rfp.review("A", (1, "73.00")).token}))
    with undone():
        windows.KEEPER.call_timeout(actor=rfp.actor, auction=rfp.auction, reason="A fault")
        check_post(rfp, "rfp:resume", "manager")
