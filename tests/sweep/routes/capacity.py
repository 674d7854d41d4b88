from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from bidding.capacity.models import Transfer
from tests.bidding.capacity.support import Kind, Market
from tests.sweep import BIDDERS, MANAGER, OVERSEERS, PARTICIPANTS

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


def prepare(make_world, travel):
    market = Market()
    unit = market.resource("A", "Unit 1", 300)
    market.resource("A", "Turbine", 100, Kind.PLANNED)
    market.resource("B", "Stores", 300, Kind.DEMAND)
    for name in ("upkeep.pdf", "costs.pdf"):
        cost = market.propose(unit, "documented", asked=Decimal(80), paper=SimpleUploadedFile(name, b"%PDF-"))
    market.open()
    offer = market.offer("A", ("Unit 1", "300", "120"), ("Turbine", "100", "230"))
    market.offer("B", ("Stores", "250", "95"))
    market.close(travel)
    finding = market.rule("Turbine", "revise", "200")
    travel(hours=25)
    market.clear()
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
