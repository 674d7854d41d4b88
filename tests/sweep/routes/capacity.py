import json
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from bidding.capacity.models import Transfer
from bidding.capacity.services import cancelling, window
from tests.bidding.capacity.support import Kind, Market
from tests.sweep import BIDDERS, MANAGER, OVERSEERS, PARTICIPANTS
from tests.sweep.posting import check_post
from tests.sweep.visits import undone

MONITOR, OWNER = {"monitor"}, {"bidder"}
STAFF = OVERSEERS | MONITOR
ALLOWED = {
    ("home", "result"): PARTICIPANTS,
    ("enter", "template", "add-resource", "api-state", "api-review", "api-confirm"): BIDDERS,
    ("revise", "receipt", "edit-resource", "discard", "propose"): OWNER,
    ("resources",): BIDDERS | STAFF,
    ("paper", "earlier-paper"): OWNER | MONITOR,
    ("book",): STAFF,
    ("open", "extend", "timeout", "resume", "deadlines", "judge", "clear", "approve", "adjust"): MANAGER,
    ("cancel",): MANAGER | {"utility"},
    ("close",): set(),  # Demos only.
    ("affiliates", "analysis", "curves"): MANAGER | MONITOR,
    ("flag", "rule", "agree", "consent", "certify", "decline"): MONITOR,
}
ROUTES = {f"capacity:{name}": personas for names, personas in ALLOWED.items() for name in names}
READS_ONLY = {"capacity:api-review"}


def prepare(make_world, travel):
    market = Market()
    unit = market.resource("A", "Unit 1", 300)
    market.resource("A", "Turbine", 100, Kind.PLANNED)
    market.resource("B", "Stores", 300, Kind.DEMAND)
    for name in ("upkeep.pdf", "costs.pdf"):
        cost = market.propose(unit, "documented", asked=Decimal(80), paper=SimpleUploadedFile(name, b"%PDF-"))
    check_before_the_window(market, unit, cost)
    market.open()
    check_open_window(market, unit)
    offer = market.offer("A", ("Unit 1", "300", "120"), ("Turbine", "100", "230"))
    market.offer("B", ("Stores", "250", "95"))
    market.close(travel)
    check_post(market, "capacity:flag", "monitor", {"resource": unit.id, "kind": "self-supply"})
    check_post(market, "capacity:judge", "manager", seat_id=market.seats["A"].id)
    with undone():
        cancelling.ask_for_consent(actor=market.actor, auction=market.auction, reason="A fault")
        check_post(market, "capacity:consent", "monitor")
    finding = market.rule("Turbine", "revise", "200")
    check_post(market, "capacity:rule", "monitor", {"price": "190"}, finding_id=finding.id)
    check_post(market, "capacity:revise", "bidder", block(finding.resource, 100, 200), finding_id=finding.id)
    travel(hours=25)
    check_post(market, "capacity:clear", "manager")
    market.clear()
    check_post(market, "capacity:certify", "monitor")
    check_post(market, "capacity:decline", "monitor")
    market.certify()
    year = {"code": market.year.code}
    arguments = {
        ("enter", "book", "analysis", "curves"): year,
        ("revise", "rule"): {"finding_id": finding.id},
        ("receipt",): {"confirmation": offer.confirmation},
        ("template",): {"suffix": "csv"},
        ("judge",): {"seat_id": market.seats["A"].id},
        ("edit-resource", "discard", "approve"): {"resource_id": unit.id},
        ("propose",): {"resource_id": unit.id, **year},
        ("agree", "paper"): {"cost_id": cost.id},
        ("earlier-paper",): {"cost_id": cost.id, "paper_id": cost.earlier_papers.get().id},
        ("adjust",): {"transfer_id": Transfer.objects.get(resource=unit).id},
    }
    return market, {f"capacity:{name}": values for names, values in arguments.items() for name in names}


def block(resource, mw, price):
    return {f"mw-{resource.id}-1": mw, f"price-{resource.id}-1": price}


def check_before_the_window(market, unit, cost):
    own = {"resource_id": unit.id}
    check_post(market, "capacity:add-resource", "bidder", {"kind": Kind.DEMAND})
    check_post(market, "capacity:edit-resource", "bidder", {"name": "Unit 2"}, **own)
    check_post(market, "capacity:propose", "bidder", {"basis": "default"}, code=market.year.code, **own)
    check_post(market, "capacity:agree", "monitor", cost_id=cost.id)
    check_post(market, "capacity:affiliates", "manager")
    with undone():
        waiting = market.resource("A", "Unit 3", 10, approve=False)
        check_post(market, "capacity:approve", "manager", resource_id=waiting.id)
    check_post(market, "capacity:discard", "bidder", **own)
    check_post(market, "capacity:deadlines", "manager", {"meeting": "2099-01-12 10:00"})
    check_post(market, "capacity:cancel", "manager")
    check_post(market, "capacity:open", "manager", {"reason": "Reviewed on paper"})


def check_open_window(market, unit):
    review = market.review("A", ("Unit 1", "300", "120"))
    check_post(market, "capacity:enter", "bidder", block(unit, 300, 120), code=market.year.code)
    check_post(market, "capacity:api-confirm", "bidder", json.dumps({"review": review.token}))
    check_post(market, "capacity:extend", "manager")
    check_post(market, "capacity:timeout", "manager")
    with undone():
        window.call_timeout(actor=market.actor, auction=market.auction, reason="A fault")
        check_post(market, "capacity:resume", "manager")
