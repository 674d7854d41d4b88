import io
from datetime import date, timedelta
from decimal import Decimal as D
from fractions import Fraction as F
from math import floor

import docx
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook
from pypdf import PdfReader

from accounts.actors import SYSTEM
from accounts.models import Company
from auction import record, rulebook
from auction.models import Auction, EarlierResult
from backbone import clock
from bidding.capacity.services import rulings
from bidding.services import interventions, timing
from clearing.model import SealedOffer
from reporting.commission import criteria
from reporting.commission.brief.contents import brief_of
from reporting.commission.brief.flags import open_flags
from reporting.commission.brief.history import history_of
from reporting.commission.report import papers
from tests.bidding.capacity.support import Market
from tests.bidding.console.support import text
from tests.bidding.rfp.support import Rfp
from tests.contracts.support import Deal
from tests.contracts.support import at as eastern
from tests.reporting.commission import market
from tests.reporting.commission.support import accept, closed, report
from tests.reporting.public.support import text_of
from tests.support.accessibility import assert_accessible
from tests.support.live import Live
from tests.support.tables import page_table, sheet_rows
from tests.support.world import World, signed_in

HOLIDAYS_2013 = {(1, 1), (5, 27), (7, 4), (9, 2), (11, 28), (12, 25)}


def rounded(value, places=2):
    return D(floor(abs(value) * 10**places + F(1, 2)) * (1 if value >= 0 else -1)).scaleb(-places)


def paid_by_season(product, price):
    """What the whole load would cost at firstenergy-2008's seasonal prices, which are rounded to the cent."""
    summer, winter = (F(rounded(price * F(factor))) for factor in ("1.1180", "0.9581"))
    return sum(
        mw * (summer if at.month in (6, 7, 8) else winter)
        for year in range(2009, 2013)
        for at, mw in market.hours_of_2013()
        if product.delivery_start <= date(year, at.month, 1) <= product.delivery_end
    )


def by_the_hour(product):
    """The whole load's MWh and the benchmark, with nothing of Downtick's: every hour is priced on its own."""
    mwh = dollars = 0
    for year in range(2009, 2013):
        for at, mw in market.hours_of_2013():
            if product.delivery_start <= date(year, at.month, 1) <= product.delivery_end:
                is_peak = 7 <= at.hour <= 22 and at.weekday() < 5 and (at.month, at.day) not in HOLIDAYS_2013
                mwh += mw
                dollars += mw * market.forward(year, at.month)[0 if is_peak else 1]
    days = [product.delivery_start + timedelta(n) for n in range((product.delivery_end - date(2008, 12, 31)).days)]
    peak = max(mw for _, mw in market.hours_of_2013())
    capacity = sum(peak * (100 + 20 * (day.year - 2008 - (day.month <= 5))) for day in days)
    return mwh, rounded(F(dollars) / mwh) + rounded(F(capacity, mwh)) + D("2.50") - D("0.75")


def bought_earlier(world, held_on, start, end, tranches, price):
    period = {"delivery_start": start, "delivery_end": end}
    EarlierResult.objects.create(
        program=world.auction.program, auction_on=held_on, tranches=tranches, tranche_percent=1, price=price, **period
    )


def bid_rows(world):
    return list(load_workbook(io.BytesIO(papers.report_workbook(world.auction)))["Bid rows"].values)


def two_products(travel, rules=None):
    """A and B win 30 tranches of the first product at $75, and A 12 of the second at $55. Nobody bids on the third."""
    world = World(text=rules, eligibility=[60, 60])
    world.auction.products.filter(code="29-month").update(starting_price=55)
    files = {"forwards": market.forwards_file(), "load": SimpleUploadedFile("2013.csv", market.load_csv())}
    assert signed_in(world.manager).post(world.url("commission:edit-benchmark"), market.typed(**files)).url
    bought_earlier(world, date(2008, 3, 4), date(2008, 6, 1), date(2010, 5, 31), 20, "48.00")
    bought_earlier(world, date(2008, 3, 4), date(2008, 6, 1), date(2009, 5, 31), 10, "43.00")
    bought_earlier(world, date(2008, 9, 9), date(2009, 6, 1), date(2010, 5, 31), 15, "66.40")
    bought_earlier(world, date(2099, 1, 1), date(2009, 6, 1), date(2010, 5, 31), 5, "999.00")
    live = Live(world, travel)
    live.bid("A", 1, 1, 1)
    live.bid("A", 20, 12, 0)
    live.bid("B", 10, 0, 0)
    live.next_round()
    return world


def test_the_figures_equal_a_separate_calculation(travel):
    world = two_products(
        travel, rulebook.builtin_text("firstenergy-2008").replace("[review]", "[review]\nmonthly_kwh = 900")
    )
    world.auction.seats.update(is_utility=False)
    world.auction.seats.filter(code="B").update(is_utility=True)
    staff = signed_in(world.commission)
    page, products = staff.get(world.url("commission:review")), list(world.auction.products.all())
    (mwh_1, mark_1), (mwh_2, mark_2), (_, mark_3) = map(by_the_hour, products)
    first, second = mwh_1 * 30 * F("0.0087"), mwh_2 * 12 * F("0.0087")
    cost = first * 75 + second * 55
    price = rounded(cost / (first + second))
    line = (
        f"Bought up to 36.54% of the load at an average of ${price} per MWh, for an expected cost of "
        f"${rounded(cost, 0):,}. Unfilled: 8 tranches of {products[0]}; 27 tranches of {products[1]}; 38 tranches of"
    )
    assert line in text_of(page)
    paid = (30 * paid_by_season(products[0], 75) + 12 * paid_by_season(products[1], 55)) * F("0.0087")
    assert f"suppliers would be paid ${rounded(paid, 0):,}." in text_of(page)
    mark = rounded((first * F(mark_1) + second * F(mark_2)) / (first + second))
    tile = f"Against the market {rounded(100 * F(price - mark) / F(mark), 1)}% above benchmark ${mark}"
    for route in ("commission:dashboard", "commission:review", "commission:decide"):
        shown = text(signed_in(world.decider).get(world.url(route)))
        assert line in shown and tile in shown

    def against(mark, paid=None):
        difference = str(rounded(100 * (paid - F(mark)) / F(mark), 1)) if paid else "–"
        return [str(mark), f"{rounded(F(mark) * F('0.92'))} to {rounded(F(mark) * F('1.08'))}", difference]

    assert [row[1:] for row in page_table(page, "Against the market")] == [
        ["30", "75.00", *against(mark_1, 75), "Above the range"],
        ["12", "55.00", *against(mark_2, 55), "Within the range"],
        ["0", "–", *against(mark_3), "–"],
    ]

    def year(label, earlier, own):
        """Each lot is a percentage of the load, its days in the year, and a price."""
        was, now = (
            lots and rounded(sum(p * d * F(price) for p, d, price in lots) / sum(p * d for p, d, _ in lots))
            for lots in (earlier, earlier + own)
        )
        share, bill = rounded(F(sum(p * d for p, d, _ in earlier + own), 365), 1), rounded(F(now) * F(9, 10))
        old_bill = was and rounded(F(was) * F(9, 10))
        return [str(each or "–") for each in (label, share, was, now, old_bill, bill, was and bill - old_bill)]

    one, two = F("26.1"), F("10.44")
    assert page_table(page, "Blended price") == [
        year("2008/09", [(20, 365, 48), (10, 365, 43)], [(one, 151, 75), (two, 151, 55)]),
        year("2009/10", [(20, 365, 48), (15, 365, "66.40")], [(one, 365, 75), (two, 365, 55)]),
        year("2010/11", [], [(two, 365, 55)]),
    ]
    assert "900 kWh" in page.text and "wholesale part of a bill" in page.text
    assert f"Mar 4, 2008: $47.00; Sep 9, 2008: $66.40; This auction: ${price}." in page.text
    assert [row[1:] for row in page_table(page, "Bidding by product")] == [
        ["38", "30", "0.78", "2", "52.6"],
        ["39", "12", "0.30", "1", "30.7"],
        ["38", "0", "0.00", "0", "0.0"],
    ]
    sums = page_table(staff.get(world.url("commission:benchmark")), "Market benchmark")
    assert sums[4] == ["Benchmark", *map(str, (mark_1, mark_2, mark_3))]
    assert sum(D(row[1]) for row in sums[:4]) == mark_1

    pages = PdfReader(io.BytesIO(staff.get(world.url("commission:report")).content)).pages
    front = " ".join(pages[0].extract_text().split())
    assert line in front and "Sep 9, 2008" in front and "2010/11" in front and "One network address" in front
    assert world.auction.seed_commitment not in front and "The auction" in pages[1].extract_text()
    document = docx.Document(io.BytesIO(staff.get(world.url("commission:editable-report")).content))
    assert line in document.paragraphs[2].text and len(document.inline_shapes) == 3
    assert [cell.text for cell in document.tables[0].rows[1].cells][1:4] == ["30", "75.00", str(mark_1)]
    book = staff.get(world.url("commission:workbook")).content
    assert sheet_rows(book, "Against the market", "Product")[0]["Benchmark"] == float(mark_1)
    rows = [row for row in sheet_rows(book, "Bid rows", "Time") if row["Fate"] == "Counts"]
    assert [sum(row["Tranches"] for row in rows if row["Product"] == p.name) for p in products] == [30, 12, 0]
    assert len(sheet_rows(book, "Bid rows", "Time")) == 9


def test_prices_are_a_flag_only_when_they_were_announced_again(make_world, travel):
    def flags_after(announcements):
        world = make_world(products=1)
        for _ in range(announcements):
            record.append(world.auction, "prices-announced", {"prices": {}, "reason": "As planned"}, actor=world.actor)
        travel(to=clock.now() + timedelta(seconds=1))
        Live(world, travel)
        world.auction.refresh_from_db()
        return " ".join(flag.detail for flag in open_flags(world.auction))

    assert "Prices announced" not in flags_after(1)
    assert "Prices announced (2 times)" in flags_after(2)


def test_one_list_of_flags_is_on_the_review_and_on_decide(make_world, travel):
    world = make_world(products=1, eligibility=[30, 20, 5])
    live = Live(world, travel)
    for code, tranches in (("A", 30), ("B", 20), ("C", 5)):
        live.bid(code, tranches)
    live.next_round()
    timing.call_time_out(actor=world.actor, auction=world.auction, reason="Fire <drill>", expected_minutes=5)
    timing.resume(actor=world.actor, auction=world.auction, reason="All clear")
    record.append(world.auction, "outage-time-out", {"round": 2}, actor=world.actor)
    live.bid("A", 30)
    live.bid("C", 5)
    live.next_round()
    report(world, conduct="breached", remarks="A late call")
    flags = open_flags(world.auction)
    kinds = ["Manager's findings", "One network address", "Default bid set a price", "Outage", *["Intervention"] * 2]
    assert [flag.kind for flag in flags if flag.kind != "Before the opening"][-6:] == kinds
    assert "Bramble Energy made no bid in round 2. Its default bid set $75.00" in flags[2].detail
    for route in ("commission:review", "commission:decide"):
        page = signed_in(world.decider).get(world.url(route))
        assert all(flag.detail in text_of(page) for flag in flags) and "Fire &lt;drill&gt;" in page.text
    assert [row[1:3] + row[6:] for row in bid_rows(world) if row[3] == "Default bid"] == [
        (2, "Bramble Energy", 0, float(live.round.prices["17-month"]), 20, 75)
    ]


def test_a_volume_reduction_is_named_and_a_repeated_act_takes_one_line(make_world, travel):
    world = make_world(products=1, eligibility=[10, 5])
    Auction.objects.update(cut_criteria="Thin supply")
    live, control = Live(world, travel), {"actor": world.actor, "auction": world.auction, "reason": "Thin"}
    for _ in range(3):
        timing.call_time_out(**control, expected_minutes=5)
        timing.resume(**control)
    live.bid("A", 10)
    live.bid("B", 5)
    interventions.hold_results(**control)
    live.reach_deadline()
    interventions.cut_volume(**control, targets={live.products[0]: 15})
    interventions.release_results(**control)
    live.next_round()
    brief = brief_of(world.auction)
    assert brief.outcome.line.endswith("per MWh. Not bought, after a volume reduction: 23 tranches of 17-month.")
    (time_outs,) = (flag.detail for flag in brief.flags if "Time-out" in flag.detail)
    assert time_outs.startswith("Time-out called 3 times, from ") and time_outs.endswith("Reason: Thin")


def test_a_rejected_result_bought_nothing_and_changes_no_bill(travel):
    world = closed("aep-ohio", travel)
    accept(world, accept=False)
    world.auction.refresh_from_db()
    brief = brief_of(world.auction)
    assert brief.outcome.line.startswith("It would have bought 8% of the load") and brief.history.blend is None


@pytest.mark.parametrize(
    ("default_day", "share", "before", "after"), [(10, 25, "60.00", "68.00"), (30, 35, "60.00", "65.71")]
)
def test_the_blend_leaves_out_what_was_lost_by_default_before_the_close(
    make_world, travel, default_day, share, before, after
):
    """25 tranches at $60, of which A loses 10. On April 20 a second auction buys 10 at $80."""
    first = Deal(make_world, travel).close().decide().sign()
    second = Deal(make_world, travel)
    Auction.objects.filter(pk=second.auction.pk).update(program=first.auction.program)
    second.auction.refresh_from_db()
    acts = {default_day: lambda: first.default("A", on=date(2031, 4, 30)), 20: lambda: second.close("80.00", 15, B=10)}
    for day in sorted(acts):
        travel(to=eastern(2031, 4, day, 10))
        acts[day]()
    blend = history_of(second.auction, D(80), first.world.commission).blend
    assert [row[1:4] for row in blend.rows] == [[share, D(before), D(after)]] * 2


def test_a_default_bid_in_the_sealed_round_is_flagged_once(make_world, travel):
    world = make_world("aes-ohio", products=1, eligibility=[10, 6, 4])
    live = Live(world, travel)
    for code, tranches in (("A", 10), ("B", 6), ("C", 4)):
        live.bid(code, tranches)
    live.next_round()
    live.bid("A", 10)
    live.next_round()
    live.bid("C", offer=[SealedOffer(4, D("74.00"))])
    live.next_round()
    (flag,) = (flag for flag in open_flags(world.auction) if flag.kind == "Default bid set a price")
    assert flag.detail.startswith("Bramble Energy made no bid in") and "sealed round" in flag.detail
    assert sorted(row[2:3] + row[6:8] for row in bid_rows(world) if row[1] == 3) == [
        ("Bramble Energy", 6, 75),
        ("Supplier C", 4, 74),
    ]


def test_a_window_s_time_out_is_an_outage_only_if_downtick_called_it(travel):
    rfp = Rfp(travel).open()
    for actor in (SYSTEM, rfp.actor):
        record.append(rfp.auction, "window-timeout", {"reason": "Unreachable"}, actor=actor)
    assert [flag.kind for flag in open_flags(rfp.auction)][:2] == ["Outage", "Intervention"]
    assert sum("Time-out" in flag.detail for flag in open_flags(rfp.auction)) == 2


def test_a_default_bid_that_wins_nothing_is_no_flag_and_the_report_has_a_deadline(travel):
    world = closed("aep-ohio", travel, bids=(5, 3, 0))
    brief = brief_of(world.auction)
    assert "Default bid set a price" not in [flag.kind for flag in brief.flags]
    assert brief.outcome.cost is None and "no expected cost" in brief.outcome.basis
    assert brief.history.chart is None and brief.history.blend.rows[0][2:] == [75, D("56.25")]
    assert brief.bidding.rows[0][-1].startswith("At most") and "first four items" in brief.bidding.notes[-1]
    assert brief.conduct[0][1].endswith("24 hours after the close. Not sent yet.")
    travel(hours=24, seconds=1)
    assert brief_of(world.auction).conduct[0][1].endswith("Overdue.")
    report(world)
    assert "Sent late" in brief_of(world.auction).conduct[0][1]


@pytest.mark.parametrize(("name", "more"), [("firstenergy", 3), ("aep-ohio", 2), ("firstenergy-2008", 0)])
def test_any_clock_rulebook_can_show_the_three_criteria(db, name, more):
    rules = rulebook.builtin_text(name)
    auction = World(name, eligibility=()).auction
    own = len(criteria.checks(auction))
    auction.rulebook_text = rules.replace("[review]", "[review]\nmarket_rate_criteria = true")
    shown = [check.criterion for check in criteria.checks(auction)]
    assert len(shown) == own + more
    assert set(shown) >= {
        "Every product drew more bids than its target",
        "There were 4 or more bidders",
        "Others than the utility bid on at least 25% of the load",
    }


def test_an_rfp_averages_its_prices_and_is_compared_with_rfps_that_the_reader_may_see(travel):
    earlier = Rfp(travel).both_windows()
    rfp = Rfp(travel)
    market.set_flat_benchmark(rfp)
    rfp.both_windows()
    Auction.objects.filter(pk=earlier.auction.pk).update(program=rfp.auction.program)
    brief = brief_of(rfp.auction, rfp.commission)
    paid = 2 * D("68.11") + D("69.53") + 2 * D("73.41")
    share = rfp.auction.products.get().tranche_percent
    assert (brief.outcome.price, brief.outcome.cost) == (D("70.51"), paid * 12_000_000 * share / 100)
    assert brief.outcome.products.rows[0][3:5] == [D("61.37"), "55.23 to 67.51"]
    assert brief.bidding.rows[0][1:5] == [5, 6, D("1.20"), 2]
    assert brief.history.chart is None
    earlier.auction.appointments.filter(user=earlier.commission).update(user=rfp.commission)
    assert [y for _, y in brief_of(rfp.auction, rfp.commission).history.chart.series[0].points] == [D("70.51")]
    assert [(row[1], *row[-4:-3], *row[-2:]) for row in bid_rows(rfp)[-3:]] == [
        (2, "Replaced", 2, 73.07),
        (2, "Counts", 2, 75.83),
        (2, "Counts", 2, 73.41),
    ]


def test_capacity_is_priced_by_the_mw_day_and_flags_a_rejected_package(travel):
    world = Market(sellers=3)
    values = {"source": "Base auction", "range_percent": "5", "capacity-2011": "110.00"}
    assert signed_in(world.manager).post(world.url("commission:edit-benchmark"), values).status_code == 302
    offers = (("A", "300", "81.17"), ("B", "100", "93.21"), ("C", "50", "10.00"))
    for code, mw, price in offers:
        world.resource(code, f"Plant {code}", mw, cost=price)
    world.open()
    for code, mw, price in offers:
        world.offer(code, (f"Plant {code}", mw, price))
    world.close(travel)
    rulings.judge_package(actor=world.actor, seat=world.seats["C"], accept=False, reason="No signature")
    price = D(world.clear()["price"])
    Company.objects.filter(pk=world.bidder.company_id).update(name="<b>&\x0b")
    brief = brief_of(world.auction)
    assert brief.outcome.line == (
        f"Bought 80% of the requirement at an average of ${price} per MW-day, for an expected cost of "
        f"${rounded(F(price) * 400 * 366, 0):,}. Unfilled: 100.0 MW of {world.year}."
    )
    assert brief.outcome.products.rows[0][3:5] == [110, "104.50 to 115.50"]
    assert brief.bidding.rows[0][1:5] == [500, 400, D("0.80"), 2] and not brief.conduct
    assert [f for f in brief.flags if "No signature" in f.detail] == [
        ("Rejected package", "Supplier C. Reason: No signature")
    ]
    fates = [(row[3], *row[-2:]) for row in bid_rows(world)[1:]]
    assert fates == [("Counts", 300, 81.17), ("Counts", 100, 93.21), ("Rejected", 50, 10)]
    tables = docx.Document(io.BytesIO(papers.report_docx(world.auction))).tables
    assert "<b>&\ufffd" in [cell.text for table in tables for row in table.rows for cell in row.cells]


@pytest.mark.browser
def test_an_analyst_goes_from_the_brief_to_the_workings_and_the_log_on_a_phone(server, visit, travel):
    world = two_products(travel)
    page = visit(server, world.commission, world.url("commission:review"), viewport={"width": 390, "height": 800})
    assert_accessible(page, "brief")
    page.get_by_role("link", name="How the benchmark was worked out").click()
    page.get_by_role("heading", name="How it adds up").wait_for()
    assert_accessible(page, "benchmark")
    page.goto(world.url("commission:record"))
    page.get_by_role("link", name="Read the log").click()
    page.get_by_label("Kind").select_option(label="Bid confirmed")
    page.get_by_label("Search").fill("bramble")
    page.get_by_role("button", name="Show").click()
    page.get_by_text("1 to 1 of 1").wait_for()
    assert_accessible(page, "log")
