import hashlib
from datetime import date
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from auction.selectors.checklist import checklist
from documents.tables import MonthLoad
from reporting.commission.benchmark.inputs import LoadShape
from reporting.commission.benchmark.selectors import benchmark_of
from tests.reporting.commission import market
from tests.reporting.public.support import published_table, text_of
from tests.support.live import Live
from tests.support.world import signed_in


def step_of(world):
    return next(step for step in checklist(world.auction) if "market benchmark" in step.text)


def test_a_load_file_is_bounded_and_its_doubts_are_shown(world, monkeypatch):
    def sent():
        load = SimpleUploadedFile("load.csv", market.load_csv().replace(b"\n2013-01-01,1,", b"\n2013-01-01,1,999"))
        values = market.typed(forwards=market.forwards_file(), load=load)
        return text_of(signed_in(world.manager).post(world.url("commission:edit-benchmark"), values, follow=True))

    assert "times the usual load" in sent()
    monkeypatch.setattr("reporting.commission.benchmark.forms.MOST_CELLS", 1000)
    assert "too large to be read here" in sent()


def test_the_form_names_what_is_lacking_and_keeps_what_it_has(world):
    manager, url = signed_in(world.manager), world.url("commission:edit-benchmark")

    def refusal(**values):
        page = text_of(manager.post(url, market.typed(**values)))
        assert market.SOURCE in page and benchmark_of(world.auction) is None
        return page

    january = SimpleUploadedFile("load.csv", market.load_csv(24 * 40))
    assert "17-month" in (page := refusal(forwards=market.forwards_file(), load=january)).lower()
    assert "at least 95% of the hours for February, March, April, May, June, July and 5 more." in page
    published_table(world, market.load_csv())
    assert "forward prices for January 2010, February" in refusal(forwards=market.forwards_file([2009]))
    assert "Row 2" in refusal(forwards=SimpleUploadedFile("f.csv", b"Month,On-peak,Off-peak\n2009-01,high,3"))
    assert "both a name and a price" in refusal(forwards=market.forwards_file(), **{"adder-2": "Losses"})
    assert "not be above zero" in refusal(forwards=market.forwards_file(), **{"adder-price-3": "-900"})
    assert not step_of(world).done and step_of(world).optional

    assert manager.post(url, market.typed(forwards=market.forwards_file())).status_code == 302
    first = benchmark_of(world.auction)
    assert first.inputs.load.name == "Load" and step_of(world).done
    manager.post(url, market.typed())
    assert world.auction.entries.filter(kind="market-benchmark-set").count() == 1
    manager.post(url, market.typed(**{"adder-price-1": "3.50"}))
    rises = [benchmark_of(world.auction).workings[p].price - was.price for p, was in first.workings.items()]
    assert rises == [1, 1, 1]

    world.auction.products.filter(code="41-month").update(delivery_end=date(2013, 5, 31))
    assert not step_of(world).done and "needs a capacity price for 2012/13" in step_of(world).detail


def test_its_hash_goes_on_the_record_at_the_opening_and_no_bidder_meets_it(make_world, travel):
    world = make_world(products=1)
    market.set_flat_benchmark(world)
    Live(world, travel)
    content = signed_in(world.commission).get(world.url("commission:benchmark-file")).content
    fixed = world.auction.entries.get(kind="market-benchmark-fixed")
    assert fixed.content["body"] == {"sha256": hashlib.sha256(content).hexdigest(), "prices": {"17-month": "61.37"}}
    assert fixed.number < world.auction.entries.get(kind="auction-opened").number

    late = signed_in(world.manager).post(world.url("commission:edit-benchmark"), market.typed())
    assert "is already open" in late.text and benchmark_of(world.auction).text.encode() == content
    assert {e.chain for e in world.auction.entries.all() if market.SOURCE in e.line or "61.37" in e.line} == {"auction"}
    bidder = signed_in(world.bidder)
    for route in ("portal:floor", "auction:messages", "auction:rules", "public:auction"):
        assert "benchmark" not in bidder.get(world.url(route)).text.lower()


def test_a_month_with_a_few_missing_hours_is_scaled_and_a_part_counts_by_days():
    def month(year, hours, mwh):
        return MonthLoad(date(year, 6, 1), hours, 720 - hours, Decimal(mwh), Decimal(2 * mwh), Decimal(9))

    shape = LoadShape.of("Load", [month(2012, 700, 7000), month(2011, 720, 1), month(2013, 100, 5)])
    assert shape.mwh(date(2027, 6, 1), date(2027, 6, 30)) == 21_600
    assert shape.mwh(date(2027, 6, 16), date(2027, 6, 30)) == 10_800
