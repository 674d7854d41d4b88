import io
from datetime import timedelta

import pytest
from openpyxl import load_workbook

from accounts.actors import Actor
from accounts.models import Company
from auction.access import find_viewer
from auction.models import Auction
from auction.navigation import todos_for
from backbone.errors import DomainError
from documents.record.verifier import verify
from downtick.demo.decision import accept_and_release
from reporting.commission import selectors, tasks
from reporting.commission.evidence.archive import build_record
from reporting.commission.report import papers
from reporting.commission.review import services
from tests.bidding.capacity.support import Market
from tests.reporting.commission.support import PRICE, accept, closed, pdf_text, report
from tests.reporting.public.support import sent_mail, text_of
from tests.support.rulebooks import edited
from tests.support.world import signed_in

WINNERS = ("Acorn Power", "Bramble Energy")


def release(world):
    services.release(actor=Actor(world.decider), auction=world.auction)


def told(world, code):
    return " ".join(world.seats[code].messages.values_list("body", flat=True))


def todos(world, user):
    return " ".join(todo.text for todo in todos_for(find_viewer(user, world.auction.id)))


def tick(world):
    tasks.look_for_ended_windows()
    sent_mail()
    world.auction.refresh_from_db()


@pytest.mark.parametrize(
    ("rules", "utility_on_report", "bidders_on_report", "shows_tranches"),
    [
        ("firstenergy-2008", True, False, False),
        ("firstenergy", True, True, True),
        ("aes-ohio", True, True, True),
        ("aep-ohio", False, False, True),
    ],
)
def test_each_rulebook_tells_people_in_its_order(
    travel, client, rules, utility_on_report, bidders_on_report, shows_tranches
):
    world = closed(rules, travel)
    utility = signed_in(world.utility)
    assert utility.get(world.url("commission:notice")).status_code == 404
    assert "Send your report" in todos(world, world.manager)
    report(world)
    assert ("Acorn" in text_of(utility.get(world.url("commission:notice")))) == utility_on_report
    assert ("You won 5 tranches" in told(world, "A")) == bidders_on_report
    assert ["sent its report" in told(world, code) for code in "AC"] == [rules == "aep-ohio", False]
    assert ["decide" in todos(world, user) for user in (world.decider, world.commission)] == [True, False]
    with pytest.raises(DomainError, match="until the commission has decided"):
        release(world)

    accept(world)
    assert told(world, "A").count(f"at ${PRICE} per MWh") == told(world, "C").count("You won no tranches") == 1
    assert "has accepted" in told(world, "C")
    assert "Read the notice" in todos(world, world.utility)
    assert world.bidder.email in text_of(utility.get(world.url("commission:notice")))
    assert world.auction.agreements.count() == 2
    letters = sent_mail()
    assert {world.utility.email, world.traders["C"].email} <= {each.to[0] for each in letters}
    assert not [each for each in letters if PRICE in each.body or "Acorn" in each.body]
    assert client.get(world.url("commission:public-report")).status_code == 404
    assert "Acorn" not in text_of(client.get(world.url("public:results")))
    assert "Release the result" in todos(world, world.decider)

    release(world)
    page = text_of(client.get(world.url("public:results")))
    for text in (page, pdf_text(client.get(world.url("commission:public-report")).content)):
        assert all(word in text for word in (*WINNERS, PRICE))
        assert ("Tranches" in text) == shows_tranches
        assert not [word for word in ("Supplier C", "Order 27-1", world.auction.seed) if word in text]
    with pytest.raises(DomainError, match="already released"):
        release(world)
    assert verify(build_record(world.auction, actor=world.actor)).findings


def test_a_rejection_voids_the_agreements_and_releases_no_name_or_price(travel, client):
    world = closed("firstenergy", travel)
    with pytest.raises(DomainError, match="what went wrong"):
        report(world, "invalid")
    report(world, "invalid", "Acorn Power shared its bids.\n" * 340)
    assert pdf_text(papers.report_pdf(world.auction)).count("shared its bids") == 340
    assert not world.auction.utility_told_at
    accept(world, False)
    assert not world.auction.utility_told_at
    assert set(world.auction.agreements.values_list("status", flat=True)) == {"void"}
    assert told(world, "A").endswith("No award stands.")
    bidder = signed_in(world.bidder)
    assert "No award stands" in text_of(bidder.get(world.url("auction:messages")))
    assert "no award stands" in text_of(bidder.get(world.url("portal:floor")))
    with pytest.raises(DomainError, match="already rejected"):
        accept(world)
    release(world)
    for text in (
        text_of(signed_in(world.utility).get(world.url("commission:notice"))),
        text_of(client.get(world.url("public:results"))),
        pdf_text(client.get(world.url("commission:public-report")).content),
    ):
        assert "rejected" in text
        assert not [word for word in (*WINNERS, PRICE) if word in text]


def test_the_windows_end_stays_as_announced_whatever_the_calendar_becomes(travel):
    world = closed("aep-ohio", travel)
    announced = selectors.window_end(world.auction)
    Auction.objects.update(holidays=[str(announced.date() - timedelta(days)) for days in range(5)])
    assert selectors.window_end(Auction.objects.get()) == announced


def test_silence_is_acceptance_from_the_windows_end_whenever_it_is_noticed(travel):
    world = closed("aep-ohio", travel)
    end = selectors.window_end(world.auction)
    travel(to=end - timedelta(minutes=5))
    tick(world)
    assert not world.auction.decision
    travel(to=end + timedelta(hours=5))
    late = {"decision": "rejected", "grounds": "Too few bidders", "understood": "on"}
    page = text_of(signed_in(world.decider).post(world.url("commission:decide"), late))
    assert "and this came at" in page
    assert "Too few bidders" in page
    with pytest.raises(DomainError, match="is deemed accepted"):
        accept(world)
    tasks.look_for_ended_windows()
    tick(world)
    assert (world.auction.decision, world.auction.decided_at) == ("accepted", end)
    assert told(world, "A").count("deemed accepted") == 1
    assert world.auction.utility_told_at


def test_without_deemed_acceptance_a_late_commission_can_only_approve(travel):
    world = closed("aes-ohio", travel)
    travel(hours=48)
    tick(world)
    with pytest.raises(DomainError, match="can no longer be rejected"):
        accept(world, False)
    accept(world)
    assert not selectors.ruling_of(world.auction).deemed


def test_each_act_needs_its_permission_and_a_real_auction(travel, make_world):
    world = closed("aep-ohio", travel, text=edited("aep-ohio", released_by='"commission"\nembargo_days = 3'))
    auction, staff = world.auction, Actor(world.commission)
    for actor in (staff, world.actor):
        with pytest.raises(DomainError, match="permission to decide"):
            services.decide(actor=actor, auction=auction, accept=True, grounds="Fine")
        with pytest.raises(DomainError, match="the commission releases"):
            services.release(actor=actor, auction=auction)
    with pytest.raises(DomainError, match="Only the auction manager"):
        services.send_report(actor=staff, auction=auction, conduct="kept", competitive=True)
    with pytest.raises(DomainError, match="Give the grounds"):
        services.decide(actor=Actor(world.decider), auction=auction, accept=True, grounds=" ")

    Auction.objects.filter(pk=auction.pk).update(trial_of=auction)
    with pytest.raises(DomainError, match="trial"):
        accept(world)
    travel(days=30)
    tick(world)
    assert not auction.decision
    assert "no decision" in text_of(signed_in(world.decider).get(world.url("commission:review")))

    travel(days=-30)
    Auction.objects.filter(pk=auction.pk).update(trial_of=None)
    accept_and_release(auction, manager=world.actor, commission=Actor(world.decider))
    assert auction.released_at >= selectors.embargo_end(auction) > auction.decided_at


def test_capacity_is_certified_and_then_released_by_the_manager_after_the_embargo(travel, client):
    market = Market(sellers=3)
    for code, mw, cost in (("A", 300, "81.17"), ("B", 400, "93.21")):
        market.resource(code, f"Plant {code}", mw, cost=cost)
    market.open()
    market.offer("A", ("Plant A", "300", "81.17"))
    market.offer("B", ("Plant B", "400", "93.21"))
    market.close(travel)
    market.clear()
    manager, tick_box = signed_in(market.manager), {"understood": "on"}
    assert "Not yet known" in text_of(manager.get(market.url("commission:review")))
    assert "monitor has certified" in text_of(manager.post(market.url("commission:release"), tick_box))
    full = pdf_text(manager.get(market.url("commission:report")).content)
    assert "Acorn Power Plant A 300.0 93.21" in full
    assert "81.17" not in full
    sheets = load_workbook(io.BytesIO(papers.report_workbook(market.auction))).sheetnames
    assert "Awards" in sheets and "Pivotal" not in full + "".join(sheets)
    with pytest.raises(DomainError, match="market monitor certifies"):
        accept(market)

    market.certify()
    assert "You won 200.0 MW" in told(market, "B")
    assert "None of your capacity cleared" in told(market, "C")
    winner, loser, result = signed_in(market.rival), signed_in(market.traders["C"]), market.url("capacity:result")
    assert ["93.21" in seller.get(result).text for seller in (winner, loser)] == [True, False]
    assert market.rival.email in text_of(signed_in(market.utility).get(market.url("commission:notice")))
    assert "under embargo until" in text_of(manager.post(market.url("commission:release"), tick_box))
    travel(days=7)
    assert manager.post(market.url("commission:release"), tick_box).status_code == 302
    public = pdf_text(client.get(market.url("commission:public-report")).content)
    assert "93.21 700.0 500.0" in public
    assert "93.21" in signed_in(market.traders["C"]).get(result).text
    assert not [word for word in (*WINNERS, "Plant", "81.17") if word in public]


def test_odd_company_names_stay_text(travel, client):
    world = closed("aep-ohio", travel)
    names = ["=SUM(A1)", "<b>"]
    for user, name in zip((world.bidder, world.rival), names, strict=True):
        Company.objects.filter(pk=user.company_id).update(name=name)
    accept_and_release(world.auction, manager=world.actor, commission=Actor(world.decider))
    staff = signed_in(world.commission)
    book = load_workbook(io.BytesIO(staff.get(world.url("commission:workbook")).content))
    assert [[cell.value for cell in row][1:] for row in book["Awards"]["2:3"]] == [[names[0], 5, 75], [names[1], 3, 75]]
    assert [cell.value for cell in book["Bids"]["C"]] == ["Bidder", *names, "Supplier C"]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    for reader, route in ((staff, "commission:report"), (client, "commission:public-report")):
        text = pdf_text(reader.get(world.url(route)).content)
        assert all(name in text for name in names)
    pages = {"commission:review": staff, "commission:notice": signed_in(world.utility), "public:results": client}
    for route, reader in pages.items():
        html = reader.get(world.url(route)).content.decode()
        assert "&lt;b&gt;" in html
        assert "<b>" not in html
