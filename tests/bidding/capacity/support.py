"""A small capacity auction: 500 MW needed each year at a Net CONE of $160, so the cap is $240."""

import html
import io
import re
from datetime import timedelta
from decimal import Decimal

from pypdf import PdfReader

from accounts.actors import Actor
from auction import rulebook
from backbone import clock, jobs
from backbone.models import Uptime
from bidding.capacity import export, selectors
from bidding.capacity.models import Resource
from bidding.capacity.services import costs, offers, resources, results, rulings, window
from clearing.replay import replay
from documents.record.capacity import scenarios_from
from documents.record.verifier import verify
from reporting.commission.evidence.archive import build_record
from tests.support.world import World, signed_in

Kind = Resource.Kind


class Market(World):
    def __init__(self, sellers=2, products=1, **options):
        super().__init__("atsi-frr", products=products, eligibility=[0] * sellers, **options)
        self.auction.products.update(requirement_mw=Decimal(500), net_cone=Decimal(160))
        self.year = self.auction.products.first()
        self.watcher = Actor(self.monitor)

    def seller(self, code):
        return {"actor": Actor(self.traders[code]), "seat": self.seats[code]}

    def resource(self, code, name, mw, kind=Kind.EXISTING, *, outage=0, cost=None, approve=True, **more):
        percent = Decimal(outage) if kind in (Kind.EXISTING, Kind.PLANNED) else None
        particulars = resources.Particulars(name, kind, Decimal(mw), percent, **more)
        resource = resources.save_resource(**self.seller(code), particulars=particulars)
        if approve:
            resources.review_resource(actor=self.actor, resource=resource, version=1, approve=True)
        if cost is not None:
            proposal = self.propose(resource, "documented", asked=Decimal(cost), explanation="Upkeep")
            costs.agree_cost(actor=self.watcher, cost=proposal, version=proposal.version)
        return resource

    def propose(self, resource, basis, **more):
        actor = Actor(self.traders[resource.seat.code])
        return costs.propose_cost(actor=actor, resource=resource, product=self.year, basis=basis, **more)

    def open(self):
        return window.open_window(actor=self.actor, auction=self.auction)

    def review(self, code, *rows, source=None, **more):
        return offers.review(**self.seller(code), **{"product": self.year, **more}, source=list(rows) or source)

    def confirm(self, code, review):
        return offers.confirm(**self.seller(code), token=review.token)

    def offer(self, code, *rows, **more):
        return self.confirm(code, self.review(code, *rows, **more))

    def close(self, travel):
        travel(to=self.window.closes_at)
        window.settle(self.auction)

    def rule(self, name, outcome, price=None, **which):
        finding = selectors.findings(self.auction).get(resource__name=name, **which)
        price = price and Decimal(price)
        rulings.rule(actor=self.watcher, finding=finding, outcome=outcome, price=price, grounds="As the tariff says.")
        return finding

    def clear(self):
        """The first year's result, once the record verifies, and it, the tables and a replay agree on every year."""
        results.start_clearing(actor=self.actor, auction=self.auction)
        jobs.run_waiting()
        self.auction.refresh_from_db()
        verify(build_record(self.auction, actor=self.actor))
        return agreed_results(self.auction)[self.year.code]

    def certify(self):
        results.certify(actor=self.watcher, auction=self.auction)

    @property
    def window(self):
        return selectors.window_of(self.auction)

    def entries(self, kind):
        return [entry.content for entry in self.auction.entries.filter(kind=kind).order_by("id")]


def agreed_results(auction):
    scenarios, stored = export.scenarios(auction), export.results(auction)
    assert scenarios_from([entry.content for entry in auction.entries.order_by("-id")]) == scenarios
    assert {code: replay(scenario) for code, scenario in scenarios.items()} == stored
    return stored


def only_outage(began, **length):
    """Rewrite the heartbeats, which `travel` makes unbroken."""
    Uptime.objects.all().delete()
    Uptime.objects.create(started_at=began - timedelta(days=9), last_beat=began)
    Uptime.objects.create(started_at=began + timedelta(**length), last_beat=clock.now() + timedelta(hours=1))


def won(result):
    return {award["offer"]: award["mw"] for award in result["awards"]}


def as_released():
    """The rulebook without the keys that change the released behavior."""
    keys = "mitigation|waits_for|changed_resource|utility_may|cancelling_needs|tell_on|disqualifies"
    return re.sub(rf"(?m)^({keys}).*\n", "", rulebook.builtin_text("atsi-frr"))


def pdf_text(response):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.content)).pages).split())


def read(market, user, route, **arguments):
    """A page's words, without its markup."""
    response = signed_in(user).get(market.url(route, **arguments))
    assert response.status_code == 200
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())
