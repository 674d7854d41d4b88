from decimal import Decimal
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auction.access import find_viewer
from auction.models import Auction, Product
from auction.navigation import todos_for
from backbone.errors import DomainError
from bidding.capacity.services import resources
from tests.bidding.capacity.support import Kind
from tests.support.world import signed_in


def test_unforced_capacity_is_rounded_down(market):
    assert market.resource("A", "Unit 2", "333.3", outage="7.25").unforced_mw == Decimal("309.1")  # 309.135
    assert market.stores.unforced_mw == Decimal("309.4")  # 300 x 0.955 x 1.08 = 309.42


def test_a_name_is_unique_to_its_seller_only(market):
    with pytest.raises(DomainError, match="already have"):
        market.resource("A", " unit  1", 10)
    assert market.resource("B", "Unit 1", 10).name == "Unit 1"


def test_a_change_needs_approval_again_and_none_is_taken_once_offers_rest_on_it(market):
    def change():
        bigger = resources.Particulars("Unit 1", Kind.EXISTING, Decimal(400), Decimal(0))
        return resources.save_resource(**market.seller("A"), particulars=bigger, resource=market.unit)

    assert change().status == "waiting"
    with pytest.raises(DomainError, match="has changed"):
        resources.review_resource(actor=market.actor, resource=market.unit, version=1, approve=True)
    resources.review_resource(actor=market.actor, resource=market.unit, version=2, approve=True)
    market.open()
    with pytest.raises(DomainError, match="offers may rest on it"):
        change()


@pytest.mark.parametrize(
    ("basis", "asked", "figures", "agreed"),
    [
        ("default", None, {"default_rate": "150.25", "revenues": "40"}, "110.25"),
        ("default", "90", {"default_rate": "150.25", "revenues": "40"}, "90"),
        ("default", "120", {"default_rate": "150.25", "revenues": "40"}, "110.25"),
        ("default", None, {"default_rate": "30", "revenues": "40"}, "0"),
        ("base-auction", None, {"base_price": "16.46"}, "18.11"),
        ("documented", "201.50", {}, "201.50"),
    ],
)
def test_each_basis_gives_its_cost(market, basis, asked, figures, agreed):
    unit = market.resource("A", "Unit 2", 10, cleared_in_base_auction=True)
    cost = market.propose(unit, basis, asked=asked and Decimal(asked), explanation="Upkeep")
    figures = {name: Decimal(text) for name, text in figures.items()}
    resources.agree_cost(actor=market.watcher, cost=cost, version=1, **figures)
    assert cost.agreed == Decimal(agreed)


def test_the_base_auctions_price_is_only_for_units_that_cleared_in_it(market):
    with pytest.raises(DomainError, match="cleared in the base auction"):
        market.propose(market.unit, "base-auction")


def test_an_agreed_cost_stands_until_another_is_agreed(market):
    cost = market.propose(market.unit, "documented", asked=Decimal(200), explanation="More upkeep")
    with pytest.raises(DomainError, match="changed its proposal"):
        resources.agree_cost(actor=market.watcher, cost=cost, version=1)
    resources.decline_cost(actor=market.watcher, cost=cost, version=2, reason="No invoices.")
    assert (cost.status, cost.agreed) == ("declined", 80)


def test_nothing_changes_after_the_deadline_even_before_the_ticker_notices(opened, travel):
    travel(to=opened.window.closes_at)
    with pytest.raises(DomainError, match="fixed when the window closed"):
        opened.propose(opened.unit, "default")


def test_from_the_form_to_an_agreed_cost(market):
    seller, manager, monitor = map(signed_in, (market.bidder, market.manager, market.monitor))
    typed = {"name": "Big Unit", "kind": Kind.EXISTING, "installed_mw": "1,250.5 MW"}
    refused = seller.post(market.url("capacity:add-resource"), typed)
    assert refused.context["form"].errors == {"outage_percent": ["Generation needs an outage rate."]}
    seller.post(market.url("capacity:add-resource"), typed | {"outage_percent": "10%"})
    unit = market.seats["A"].resources.get(name="Big Unit")
    manager.post(market.url("capacity:approve", resource_id=unit.id), {"version": 1, "verdict": "approve"})
    paper = SimpleUploadedFile("costs.pdf", b"%PDF-1.4 costs")
    proposal = {"basis": "documented", "asked": "$97.31", "paper": paper}
    seller.post(market.url("capacity:propose", resource_id=unit.id, code=market.year.code), proposal)
    cost = unit.costs.get()
    assert monitor.get(market.url("capacity:paper", cost_id=cost.id)).content == b"%PDF-1.4 costs"
    monitor.post(market.url("capacity:agree", cost_id=cost.id), {"version": 1, "verdict": "agree"})
    page = seller.get(market.url("capacity:resources")).text
    assert "$97.31" in page and "1,125.4" in page and "Awaiting approval" not in page
    assert "97.31" not in manager.get(market.url("capacity:resources")).text


def test_the_opening_rates_resources_by_the_rulebook_then_in_force(market):
    text = market.auction.rulebook_text.replace("pool_requirement = 1.08", "pool_requirement = 1.0")
    Auction.objects.update(rulebook_text=text)
    market.open()
    market.stores.refresh_from_db()
    assert market.stores.unforced_mw == Decimal("286.5")


def test_a_cost_does_not_pass_to_a_new_year_with_the_same_code(market, travel):
    Product.objects.filter(pk=market.year.pk).delete()
    market.year.pk = uuid4()
    market.year.save()
    market.open()
    market.offer("A", ("Unit 1", "300", "120"))
    market.close(travel)
    assert market.clear()["price"] == "0.00"


def test_a_seller_is_told_of_a_declined_cost_and_a_refused_resource(market):
    unit = market.resource("B", "Unit 2", 100)
    cost = market.propose(unit, "default")
    resources.decline_cost(actor=market.watcher, cost=cost, version=cost.version, reason="No data")
    resources.review_resource(actor=market.actor, resource=market.stores, version=1, approve=False, reason="No plan")
    told = " ".join(market.auction.messages.filter(seat=unit.seat).values_list("body", flat=True))
    assert "declined your cost-based offer for Unit 2" in told and "has not approved Stores" in told
    todos = todos_for(find_viewer(market.rival, market.auction.id))
    assert "Propose 1 cost-based offer" in [todo.text for todo in todos]
