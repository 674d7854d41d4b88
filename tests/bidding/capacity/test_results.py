import random
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from accounts.actors import Actor
from auction.models import Award
from backbone.errors import DomainError
from bidding.capacity import selectors
from bidding.capacity.models import Transfer
from bidding.capacity.services import results
from documents.record.verifier import verify
from downtick.demo import capacity as demo
from reporting.commission.evidence.archive import build_record
from tests.bidding.capacity.support import Kind, Market, agreed_results, as_released, pdf_text, read, won
from tests.support.accessibility import assert_accessible
from tests.support.rulebooks import edited
from tests.support.snapshots import remembered
from tests.support.world import World, signed_in


@pytest.fixture
@remembered
def cleared(db, travel):
    market = Market()
    market.resource("A", "Unit 1", 330, outage=8, cost=80)
    market.resource("B", "Stores", 300, Kind.DEMAND)
    market.open()
    market.offer("A", ("Unit 1", "300", "120"))
    market.offer("B", ("Stores", "250.5", "95"))
    market.close(travel)
    market.result = market.clear()
    return market


def test_a_pivotal_sellers_unit_clears_at_cost_and_all_are_paid_one_price(cleared):
    assert (cleared.result["price"], cleared.result["failed"]) == ("95.00", ["A", "B"])
    assert won(cleared.result) == {"A/Unit 1": "300.0", "B/Stores": "200.0"}
    page = signed_in(cleared.monitor).get(cleared.url("capacity:analysis", code=cleared.year.code))
    assert page.context["result"].unmitigated_price == 120
    assert [(row["seller"], row["resource"]) for row in page.context["marginal"]] == [("Bramble Energy", "Stores")]


def test_a_job_that_runs_twice_awards_once(cleared):
    results.clear_year(product_id=str(cleared.year.id))
    assert Award.objects.count() == 2 and len(cleared.entries("year-cleared")) == 1


def test_sellers_and_the_utility_are_told_on_clearing_and_the_public_after_the_certification(cleared):
    url, monitor = cleared.url("capacity:result"), signed_in(cleared.monitor)
    ticks = dict.fromkeys(results.CERTIFICATIONS, "on")
    monitor.post(cleared.url("capacity:certify"), ticks | {"competitive": ""})
    for user in (cleared.bidder, cleared.utility):
        page = signed_in(user).get(url).text
        assert "This is not final" in page and "$95.00" in page and "326.1" in page
        assert ("Bramble" in page) == (user == cleared.utility)
        assert "The offers are cleared" in signed_in(user).get(cleared.url("auction:messages")).text
    assert "as not yet final" in signed_in(cleared.commission).get(cleared.url("commission:review")).text
    cleared.auction.refresh_from_db()
    assert selectors.public_totals(cleared.auction) is None
    monitor.post(cleared.url("capacity:certify"), ticks)
    cleared.auction.refresh_from_db()
    assert selectors.public_totals(cleared.auction) == [selectors.Totals(cleared.year, 95, Decimal("550.5"), 500)]
    own = signed_in(cleared.bidder).get(url).text
    assert "$10,431,000.00" in own and "326.1" in own  # 300 MW x $95 x 366 days; 300 / 0.92
    assert "Stores" not in own and "Bramble" not in own
    assert "194.0" in signed_in(cleared.utility).get(url).text  # 200 / (0.955 x 1.08) = 193.91


def test_a_result_that_the_monitor_declines_is_withdrawn_and_cannot_be_certified(cleared):
    monitor, declined = signed_in(cleared.monitor), "The market monitor has declined to certify the result."
    assert cleared.url("capacity:decline") in monitor.get(cleared.url("capacity:result")).text
    assert declined in monitor.post(cleared.url("capacity:decline"), {"reason": "Collusion"}, follow=True).text
    with pytest.raises(DomainError, match="already rejected"):
        cleared.certify()
    told = {cleared.bidder: ("capacity:home", "auction:messages"), cleared.utility: ("commission:notice",)}
    for person, routes in told.items():
        browser = signed_in(person)
        assert browser.get(cleared.url("capacity:result")).status_code == 404
        for page in (browser.get(cleared.url(route)).text for route in routes):
            assert declined in page and "Collusion" not in page and "Bramble" not in page
    review = signed_in(cleared.commission).get(cleared.url("commission:review")).text
    assert declined in review and "Collusion" in review and "commission rejected" not in review
    draft = pdf_text(signed_in(cleared.commission).get(cleared.url("commission:public-draft")))
    assert declined in draft and "Not certified" in draft and "commission rejected" not in draft
    assert "certify it" not in monitor.get("/home/").text
    assert "Not yet" not in monitor.get(cleared.url("capacity:result")).text
    assert not verify(build_record(cleared.auction, actor=Actor(cleared.manager))).caveat


@pytest.mark.browser
def test_the_monitor_declines_in_a_browser_and_the_seller_is_told(server, visit, cleared):
    monitor = visit(server, cleared.monitor, cleared.url("capacity:result"))
    monitor.get_by_role("link", name="Decline to certify").click()
    assert_accessible(monitor, "monitor-decline")
    monitor.locator("[name=reason]").fill("Two sellers' offers moved together.")
    monitor.get_by_role("button", name="Decline to certify").click()
    seller = visit(server, cleared.bidder, cleared.url("capacity:home"))
    for name, page in {"monitor-declined": monitor, "seller-declined": seller}.items():
        expect(page.locator("main")).to_contain_text("The market monitor has declined to certify the result.")
        assert_accessible(page, name)


def test_a_certified_result_cannot_be_declined(cleared):
    cleared.certify()
    with pytest.raises(DomainError, match="already certified"):
        results.decline(actor=Actor(cleared.monitor), auction=cleared.auction, reason="Second thoughts")


@pytest.mark.parametrize(
    ("name", "figures", "installed", "short"),
    [
        ("Unit 1", {"outage_percent": "4"}, "312.5", "0"),
        ("Unit 1", {"outage_percent": "10"}, "326.1", "6.6"),
        ("Stores", {"demand_factor": "1", "pool_requirement": "1.25"}, "160", "0"),
        ("Stores", {"demand_factor": "0.9", "pool_requirement": "1"}, "194", "25.4"),
    ],
)
def test_final_figures_lower_the_transfer_or_show_a_shortfall(cleared, name, figures, installed, short):
    cleared.certify()
    url = cleared.url("capacity:adjust", transfer_id=Transfer.objects.get(resource__name=name).id)
    signed_in(cleared.manager).post(url, figures | {"reason": "Final"})
    again = signed_in(cleared.manager).get(url)
    assert all(Decimal(again.context["form"].initial[key]) == Decimal(typed) for key, typed in figures.items())
    assert f"{Decimal(installed):.1f} MW to transfer" in again.text
    transfer = Transfer.objects.get(resource__name=name)
    assert (transfer.installed_mw, transfer.shortfall_mw) == (Decimal(installed), Decimal(short))


def test_nothing_is_cleared_or_certified_while_the_window_is_open(opened):
    for act in (opened.clear, opened.certify):
        with pytest.raises(DomainError):
            act()
    assert opened.window.state == "open"


def test_the_demo_fills_both_years_and_its_record_replays(db):
    world = World("atsi-frr", eligibility=[0] * 5)
    auction, rng = world.auction, random.Random(7)
    officials = {"manager": world.actor, "monitor": Actor(world.monitor)}
    sellers = [Actor(user) for user in world.traders.values()]
    demo.prepare(auction, **officials, sellers=sellers, rng=rng)
    demo.open_window(auction, manager=world.actor, seed="7")
    demo.robots_offer(auction, sellers=sellers[:2], rng=rng)
    demo.robots_offer(auction, sellers=sellers, rng=rng)
    demo.finish(auction, **officials)
    assert auction.entries.filter(kind="offer-confirmed").count() == 10
    assert [result["unfilled"] for result in agreed_results(auction).values()] == ["0.0", "0.0"]
    assert [str(totals.cleared_mw) for totals in selectors.public_totals(auction)] == ["12583.2", "13038.7"]


@pytest.mark.parametrize(("mitigation", "price"), [("lesser", "20.00"), ("cost", "160.00")])
def test_an_agreed_cost_is_a_ceiling_where_the_rulebook_says_so(db, travel, mitigation, price):
    market = Market(text=edited("atsi-frr", mitigation=f'"{mitigation}"'))
    assert ("below your price" in read(market, market.bidder, "auction:rules")) == (mitigation == "lesser")
    market.resource("A", "One", 300, cost=150)
    market.resource("B", "Two", 300, cost=160)
    market.open()
    review = market.review("A", ("One", "300", "10"))
    assert any("the cost applies all the same" in warning for warning in review.warnings) == (mitigation == "cost")
    market.confirm("A", review)
    market.offer("B", ("Two", "300", "20"))
    market.close(travel)
    result = market.clear()
    assert (result["price"], result["failed"]) == (price, ["A", "B"])


def test_under_a_rulebook_without_the_key_nobody_is_told_before_the_certification(db, travel):
    market = Market(text=as_released())
    market.open()
    market.close(travel)
    market.clear()
    url = market.url("capacity:result")
    assert [signed_in(user).get(url).status_code for user in (market.bidder, market.utility)] == [404, 404]
