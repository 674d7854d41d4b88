import re
from dataclasses import replace
from decimal import Decimal
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auction.access import find_viewer
from auction.models import Auction, Product
from auction.navigation import todos_for
from backbone.errors import DomainError
from bidding.capacity.services import costs, resources
from tests.bidding.capacity.support import Kind, Market, as_released, read, won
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
    costs.agree_cost(actor=market.watcher, cost=cost, version=1, **figures)
    assert cost.agreed == Decimal(agreed)


def test_the_base_auctions_price_is_only_for_units_that_cleared_in_it(market):
    with pytest.raises(DomainError, match="cleared in the base auction"):
        market.propose(market.unit, "base-auction")


def test_an_agreed_cost_stands_until_another_is_agreed(market):
    cost = market.propose(market.unit, "documented", asked=Decimal(200), explanation="More upkeep")
    with pytest.raises(DomainError, match="changed its proposal"):
        costs.agree_cost(actor=market.watcher, cost=cost, version=1)
    costs.decline_cost(actor=market.watcher, cost=cost, version=2, reason="No invoices.")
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
    cost = market.propose(unit, "documented", asked=Decimal(90), explanation="Upkeep")
    costs.decline_cost(actor=market.watcher, cost=cost, version=cost.version, reason="No data")
    resources.review_resource(actor=market.actor, resource=market.stores, version=1, approve=False, reason="No plan")
    told = " ".join(market.auction.messages.filter(seat=unit.seat).values_list("body", flat=True))
    assert "declined your cost-based offer for Unit 2" in told and "has not approved Stores" in told
    todos = todos_for(find_viewer(market.rival, market.auction.id))
    assert "Propose 1 cost-based offer" in [todo.text for todo in todos]


def change(market, resource, **changes):
    particulars = replace(resources.particulars_of(resource), **changes)
    resources.save_resource(**market.seller("A"), particulars=particulars, resource=resource)
    resources.review_resource(actor=market.actor, resource=resource, version=resource.version, approve=True)


@pytest.mark.parametrize(("text", "price"), [(None, "0.00"), (as_released(), "200.00")], ids=["built-in", "released"])
def test_a_changed_resource_goes_back_to_the_monitor(db, travel, text, price):
    market = Market(text=text)
    unit = market.resource("A", "Unit 1", 10, cost=200)
    change(market, unit)
    assert unit.costs.get().agreed == 200
    warned = "$200.00 agreed for" in read(market, market.bidder, "capacity:edit-resource", resource_id=unit.id)
    change(market, unit, installed_mw=Decimal(900))
    assert warned == (unit.costs.get().status == "proposed") == (text is None)
    market.open()
    market.offer("A", ("Unit 1", "900", "220"))
    market.close(travel)
    assert market.clear()["price"] == price


def test_the_clearing_waits_for_the_figure_of_an_elected_cost(market, travel):
    unit = market.resource("A", "Unit 2", 200, cleared_in_base_auction=True)
    cost = market.propose(unit, "base-auction")
    market.propose(market.resource("A", "Idle", 10), "default")
    claim = market.propose(market.resource("A", "Unit 3", 10), "documented", asked=Decimal(99), explanation="Upkeep")
    market.open()
    review = market.review("A", ("Unit 1", "300", "120"), ("Unit 2", "200", "200"), ("Unit 3", "10", "230"))
    assert review.warnings[0].startswith("Unit 2: The market monitor has yet to give its cost.")
    market.confirm("A", review)
    market.close(travel)
    with pytest.raises(DomainError, match="its figure for 1 elected cost"):
        market.clear()
    with pytest.raises(DomainError, match="fixed when the window closed"):
        costs.agree_cost(actor=market.watcher, cost=claim, version=1)
    costs.decline_cost(actor=market.watcher, cost=cost, version=1, reason="It did not clear there.")
    with pytest.raises(DomainError, match="a right to the default cost"):
        costs.decline_cost(actor=market.watcher, cost=cost, version=2, reason="No data")
    monitor, url = signed_in(market.monitor), market.url("capacity:agree", cost_id=cost.id)
    for rate in ("1500", "150"):
        monitor.post(url, {"version": 2, "verdict": "agree", "default_rate": rate, "revenues": "40"})
    page = monitor.get(url)
    assert Decimal(page.context["form"].initial["default_rate"]) == 150 and "Agreed at $1,460.00" in page.text
    result = market.clear()
    assert (result["price"], won(result)["A/Unit 3"]) == ("110.00", "10.0")


def test_every_cost_document_stays(market):
    for name in ("first", "second"):
        paper = SimpleUploadedFile(f"{name}.pdf", f"%PDF-{name}".encode())
        cost = market.propose(market.unit, "documented", asked=Decimal(90), paper=paper)
    monitor = signed_in(market.monitor)
    links = re.findall(r'href="([^"]*/paper/[^"]*)"', monitor.get(market.url("capacity:agree", cost_id=cost.id)).text)
    assert [monitor.get(link).content for link in links] == [b"%PDF-second", b"%PDF-first"]


def test_a_mistaken_resource_is_discarded_unless_it_is_on_offer_and_can_be_listed_again(opened):
    url, seller = opened.url("capacity:discard", resource_id=opened.unit.id), signed_in(opened.bidder)
    opened.offer("A", ("Unit 1", "300", "120"))
    assert "Confirm an offer without it first" in seller.post(url).text
    opened.offer("A")
    stale = opened.review("A", ("Unit 1", "300", "120"))
    assert seller.post(url).status_code == 302
    assert "Discarded Unit 1" in read(opened, opened.bidder, "capacity:resources")
    with pytest.raises(DomainError, match="has been discarded"):
        resources.review_resource(actor=opened.actor, resource=opened.unit, version=2, approve=True)
    change(opened, opened.unit, installed_mw=Decimal(30))
    with pytest.raises(DomainError, match="discarded or changed after this review"):
        opened.confirm("A", stale)
    assert opened.offer("A", ("Unit 1", "30", "120")).total_mw == 30


def test_each_year_has_its_own_outage_rate(db, travel):
    market = Market(products=2)
    first, second = market.auction.products.all()
    seller = signed_in(market.bidder)
    typed = {
        "name": "Unit",
        "kind": Kind.EXISTING,
        "installed_mw": "100",
        "outage_percent": "5",
        "outage-2012-13": "20",
    }
    seller.post(market.url("capacity:add-resource"), typed)
    unit = market.seats["A"].resources.get()
    assert (
        seller.get(market.url("capacity:edit-resource", resource_id=unit.id)).context["form"]["outage-2012-13"].value()
        == 20
    )
    resources.review_resource(actor=market.actor, resource=unit, version=1, approve=True)
    market.open()
    assert "up to 80.0 MW" in read(market, market.bidder, "capacity:enter", code=second.code)
    with pytest.raises(DomainError, match=r"80\.0"):
        market.review("A", ("Unit", "80.1", "50"), product=second)
    for year in (first, second):
        market.offer("A", ("Unit", "76", "50"), product=year)
    market.close(travel)
    market.clear()
    assert {each.award.product: each.installed_mw for each in unit.transfers.all()} == {first: 80, second: 95}
