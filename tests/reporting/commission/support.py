import io

from pypdf import PdfReader

from accounts.actors import Actor
from reporting.commission.review import services
from tests.support.live import Live
from tests.support.world import World

PRICE = "75.00"


def closed(rules, travel, bids=(5, 3, 0), **options):
    """One product, closed in round 1 at the starting price: A and B win what they bid, and C nothing."""
    world = World(rules, products=1, **{"eligibility": [10] * len(bids), **options})
    live = Live(world, travel)
    for code, tranches in zip(world.seats, bids, strict=True):
        live.bid(code, tranches)
    live.next_round()
    assert world.auction.status == "closed"
    return world


def accept(world, accept=True):
    services.decide(actor=Actor(world.decider), auction=world.auction, accept=accept, grounds="Order 27-1")


def report(world, conduct="kept", remarks=""):
    services.send_report(actor=world.actor, auction=world.auction, conduct=conduct, competitive=True, remarks=remarks)


def pdf_text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())
