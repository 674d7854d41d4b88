"""A form that corrects something opens with what was entered, so that sending it again drops nothing."""

from datetime import date

from backbone import clock
from tests.bidding.capacity.support import Kind, Market
from tests.contracts.support import Deal
from tests.support.world import signed_in
from tests.sweep.forms import PostForms
from tests.sweep.posting import MOST_STEPS, complaints


def check(world, user, route, typed, **arguments):
    """Enter `typed`, which is spelled as the page spells it, and open the form again."""
    client, url = signed_in(user), world.url(route, **arguments)
    before = PostForms(client.get(url)).to(url)
    assert not typed.items() <= before.items(), f"{route} shows these values already"
    response = client.post(url, before | typed)
    for _ in range(MOST_STEPS):
        if response.status_code == 200:
            response = client.post(url, PostForms(response).to(url))
    assert response.status_code == 302, (route, complaints(response))
    after = PostForms(client.get(url)).to(url)
    assert {name: after.get(name) for name in typed} == typed, route


def test_the_forms_of_the_set_up(make_world):
    world = make_world("firstenergy", products=1)
    year, product = clock.now().year + 1, world.auction.products.get()
    times = {
        f"part{part}_{end}_at": f"{year}-03-0{day + part}T12:00"
        for part in (1, 2)
        for end, day in (("opens", 0), ("due", 5))
    }
    schedule = {"name": "Spring", "starts_at": f"{year}-04-08T09:00", "holidays": f"{year}-03-20"}
    for route, typed, arguments in [
        ("auction:schedule", schedule | {"time_zone": "America/Chicago", "bidding_minutes": "15"}, {}),
        ("auction:help-desk", {"help_desk": "555-0100"}, {}),
        ("auction:secrets", {"reporting_floor": "7", "cut_criteria": "If thin", "cut_last_round": "3"}, {}),
        ("auction:product", {"name": "Long", "target": "40"}, {"product_id": product.id}),
        ("auction:prices", {f"price-{product.code}": f"{product.max_starting_price - 1}"}, {}),
        ("auction:eligibility", {"eligibility": "4", "ratings": "BBB, Baa1"}, {"seat_id": world.seats["A"].id}),
        ("auction:utility-seats", {"seats": [str(world.seats["B"].id)]}, {}),
        ("applications:calendar", times | {"split": ["worst"]}, {}),
    ]:
        check(world, world.manager, route, typed, **arguments)


def test_the_forms_of_a_capacity_auction(db, travel):
    market = Market()
    unit = market.resource("A", "Unit", 300, approve=False)
    turbine = market.resource("B", "Turbine", 250, Kind.PLANNED)
    check(market, market.manager, "capacity:approve", {"verdict": ["approve"], "reason": "Sound"}, resource_id=unit.id)
    asked = {"basis": ["default"], "asked": "90.00", "explanation": "Upkeep"}
    check(market, market.bidder, "capacity:propose", asked, resource_id=unit.id, code=market.year.code)
    answer = {"verdict": ["agree"], "default_rate": "110.00", "revenues": "30.00", "reason": "By the table"}
    check(market, market.monitor, "capacity:agree", answer, cost_id=unit.costs.get().id)
    market.open()
    market.offer("B", ("Turbine", "200", "230"))
    market.close(travel)
    ruling = {"outcome": ["revise"], "price": "201.50", "reason": "Too high"}
    check(market, market.monitor, "capacity:rule", ruling, finding_id=turbine.findings.get().id)
    check(market, market.monitor, "capacity:affiliates", {f"group-{seat.id}": "Oak" for seat in market.seats.values()})
    verdict = {"verdict": ["reject"], "reason": "Unsigned"}
    check(market, market.manager, "capacity:judge", verdict, seat_id=market.seats["B"].id)


def test_the_forms_of_a_contract(make_world, travel):
    deal = Deal(make_world, travel).close().decide().sign()
    world = deal.world
    deal.assess(guarantor="Parent", limit_guaranty=1)
    deal.value(60)
    # Left empty, this form would withdraw the call.
    check(world, world.utility, "contracts:demand", {"extend_to": f"{date(2031, 3, 7)}"}, demand_id=deal.call().id)
    credit = {"net_worth": "2000000.00", "guarantor": "Holdings"}
    check(world, world.utility, "contracts:assess", credit, agreement_id=deal.agreement("B").id)
