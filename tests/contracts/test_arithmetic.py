import csv
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from applications.business_days import BusinessDays
from applications.ratings import parse
from auction import rulebook
from contracts.arithmetic import billing, credit, ladder
from contracts.arithmetic.exposure import Market, Peaks, mark_to_market, market_value, month_exposure
from contracts.arithmetic.figures import Figure, MissingData
from contracts.arithmetic.interest import Rates, interest
from contracts.arithmetic.periods import Period, month_of
from contracts.arithmetic.portfolio import Holding, cover
from contracts.arithmetic.supply import Supply, fee
from contracts.rules import ContractRules, rules_of
from tests.contracts.support import EASTERN, at, hour

D = Decimal
AEP = rules_of(rulebook.builtin("aep-ohio"))
AHEAD = BusinessDays(EASTERN).add
YEARS = Period(date(2013, 7, 1), date(2015, 5, 31))
# AEP Ohio's Attachment C-2, Tables 1 to 3. Values are in thousands of dollars.
with (Path(__file__).parent / "attachment_c2.csv").open() as table:
    C2 = {row.pop("month"): {name: D(text) for name, text in row.items()} for row in csv.DictReader(table)}
SOUND = [month for month in C2 if month not in ("Jan-14", "Aug-14")]


def supply(name="aep-ohio", tranches=3, period=YEARS, price="60.00", percent="1"):
    book = rulebook.builtin(name)
    return Supply("P", period, D(tranches), D(price), percent and D(percent), book, rules_of(book).round_seasonal_price)


def flat(price, mwh=500, discount=0, months=YEARS.months):
    year = range(1, 13)
    prices = dict.fromkeys(months, Peaks(D(price), D(price)))
    return Market(
        prices, dict.fromkeys(year, Peaks(D(mwh), D(mwh))), dict.fromkeys(year, Peaks(D(1), D(1))), D(discount)
    )


def c2_market(name, prices, volume=1, factors=None):
    row, month = C2[name], datetime.strptime(f"{name} +0000", "%b-%y %z").date()
    mwh = Peaks(row["mwh_on"] * volume, row["mwh_off"] * volume)
    forwards = {month: Peaks(row[f"{prices}_on"], row[f"{prices}_off"])}
    return month, Market(forwards, {month.month: mwh}, {month.month: factors or Peaks(D(1), D(1))}), mwh


@pytest.mark.parametrize("name", SOUND)
def test_attachment_c2_tables_1_and_3(name):
    row = C2[name]
    month, initial, mwh = c2_market(name, "adjusted")
    _, now, _ = c2_market(name, "later", row["volume_factor"])
    assert round(market_value("", month, initial, mwh).value / 1000) == row["value"]
    assert round(market_value("", month, now, mwh).value / 1000) == row["later_value"]
    change = month_exposure(month, D(1), Period.of_month(month), date(2013, 5, 31), initial, now).value / 1000
    # The filing subtracts rounded thousands in some rows and exact values in others.
    assert row["adjusted_change"] in (round(change), row["later_value"] - row["value"])
    assert abs(change - row["adjusted_change"]) < 1


@pytest.mark.parametrize("name", SOUND)
def test_attachment_c2_table_2(name):
    row = C2[name]
    month, market, _ = c2_market(name, "forward", factors=Peaks(row["factor_on"], row["factor_off"]))
    # The filing prints forward prices to ten cents and factors to three places, and multiplied longer ones.
    assert tuple(market.adjusted(month)) == pytest.approx((row["adjusted_on"], row["adjusted_off"]), abs=D("0.07"))


def test_exposure_covers_what_remains_scaled_by_volume_and_discounted():
    period = Period(date(2013, 7, 1), date(2013, 10, 31))
    figure = mark_to_market([supply(period=period)], date(2013, 9, 21), flat(50), flat(60, mwh=550, discount=12))
    assert [month.value for month in figure.parts[0].parts] == [D("11000.00"), D("32673.27")]  # 33,000 × 10/30; ÷ 1.01
    assert figure.value == D("43673.27")
    assert Figure.from_json(figure.as_json()) == figure


def test_a_missing_forward_price_is_named():
    with pytest.raises(MissingData, match="latest forward prices have no price for April 2015; May 2015"):
        mark_to_market([supply()], date(2014, 1, 1), flat(50), flat(60, months=YEARS.months[:-2]))


def test_the_requirement_follows_attachment_c1():
    months = [date(2013, 2, 1), *YEARS.months, date(2015, 6, 1)]
    found = [credit.requirement([supply(tranches=1)], month, AEP.credit).value / 100_000 for month in months]
    assert found == [9] * 5 + [8] * 4 + [6] * 4 + [5] * 4 + [3] * 4 + [2] * 3 + [0]


@pytest.mark.parametrize(
    ("rating", "worth", "threshold", "limit"),
    [
        ("AA", 1000, 160, 75),
        ("A-", 100, 16, 16),
        ("BBB+", 1000, 100, 50),
        ("Baa2", 1000, 100, 40),
        ("BBB-", 1000, 80, 30),
        ("BB+", 1000, 3, 10),
        ("BB", 1000, "1.5", 5),
        ("BB", 100, 1, 1),
        ("BB-", 1000, 0, 0),
        ("A", -5, 0, 0),
    ],
)
def test_thresholds_and_limits_in_millions(rating, worth, threshold, limit):
    group = [credit.Standing(parse(rating), D(worth) * 10**6)]
    found = [credit.unsecured(kind, group, AEP.credit).value / 10**6 for kind in ("threshold", "limit")]
    assert found == [D(threshold), limit]


@pytest.mark.parametrize(
    ("received", "cash", "letter"),
    [
        (at(2031, 3, 4, 13), 5, 6),
        (at(2031, 3, 4, 13, 0, 1), 6, 6),
        (at(2031, 3, 7, 9), 10, 11),  # A Friday.
        (at(2031, 3, 8, 18), 11, 12),  # A Saturday counts as Monday morning.
    ],
)
def test_margin_is_due_as_section_5_7_says(received, cash, letter):
    due = credit.collateral_due(received, AEP.credit, AHEAD)
    assert (due.cash.day, due.letter.day) == (cash, letter)


def test_seasonal_prices_and_share_of_example_1():
    won = supply("firstenergy-2008", percent="0.87")
    assert [(each.label, each.value) for each in won.seasonal_prices] == [
        ("Summer price", D("67.08")),
        ("Winter price", D("57.49")),
    ]
    assert won.share.shown == "2.61%"
    assert [fee(D(3), D(each), D(2500)).value for each in (1000, 500)] == [500, 0]


@pytest.mark.parametrize(("month", "hours"), [(date(2014, 3, 1), 743), (date(2013, 11, 1), 721)])
def test_a_month_with_a_clock_change_bills_each_hour_once(month, hours):
    load = dict.fromkeys(billing.hours_of(YEARS.in_month(month), EASTERN), D(1000))
    assert billing.energy_line(supply(), month, load, EASTERN).value == hours * 30 * D("58.50")


def test_the_repeated_hour_is_named_when_it_is_missing():
    month = date(2013, 11, 1)
    load = dict.fromkeys(billing.hours_of(Period.of_month(month), EASTERN), D(1))
    del load[hour(2013, 11, 3, 1) + timedelta(hours=1)]
    with pytest.raises(MissingData, match=r"November 2013 has no load for 2013-11-03 01:00 EST to .* \(1 hour\)"):
        billing.energy_line(supply(), month, load, EASTERN)


@pytest.mark.parametrize(
    ("month", "issued", "net", "due"),
    [
        (date(2013, 7, 1), date(2013, 8, 5), 1, date(2013, 8, 20)),
        (date(2013, 6, 1), date(2013, 7, 5), 1, date(2013, 7, 22)),  # The 20th is a Saturday.
        (date(2013, 12, 1), date(2014, 1, 5), 1, date(2014, 1, 21)),  # The 20th is a bank holiday.
        (date(2013, 7, 1), date(2013, 8, 25), 1, date(2013, 8, 20)),
        (date(2013, 7, 1), date(2013, 8, 25), -1, date(2013, 9, 20)),
    ],
)
def test_payment_due(month, issued, net, due):
    assert billing.payment_due(month, issued, D(net), AEP.billing, AHEAD) == due


def test_interest_counts_the_first_day_not_the_last_and_follows_the_rate():
    rates = Rates("rate", {date(2020, 1, 1): D("3.6"), date(2020, 1, 11): D(9)}, 360, cap=D("7.2"))
    assert interest("", D(10_000), date(2020, 1, 6), date(2020, 1, 14), rates).value == 5 + 3 * 2
    with pytest.raises(MissingData, match="no rate for Dec 31, 2019"):
        interest("", D(1), date(2019, 12, 31), date(2020, 1, 2), rates)


@given(st.integers(0, 2000), st.integers(0, 2000))
def test_two_corrections_come_to_the_same_as_the_last_alone(first, last):
    start = hour(2014, 1, 5, 3)

    def change(final, so_far):
        revision = billing.revise(
            {start: D(1000)}, {start: so_far}, {start: D(final)}, date(2014, 2, 1), AEP.billing, EASTERN
        )
        return revision.changes.get(start, 0)

    earlier = change(first, D(0))
    assert earlier + change(last, earlier) == (0 if 800 <= last <= 1200 else last - 1000)


@given(st.integers(0, 30), st.integers(1, 100), st.integers(1, 20_000))
def test_a_month_split_between_two_suppliers_costs_what_one_would(split, tranches, cents):
    month, whole = date(2014, 3, 1), Period.of_month(date(2014, 3, 1))
    load = {start: D(900 + start.hour) for start in billing.hours_of(whole, EASTERN)}
    periods = [whole, Period(whole.first, month + timedelta(split - 1)), whole.since(month + timedelta(split))]
    one, early, late = (
        billing.energy_line(supply(tranches=tranches, period=each, price=D(cents) / 100), month, load, EASTERN).value
        for each in periods
    )
    assert abs(one - early - late) <= D("0.01")


def test_which_auctions_may_take_open_tranches():
    aes = rules_of(rulebook.builtin("aes-ohio")).contingency
    assert ladder.obstacle(YEARS, date(2013, 6, 1), aes, defaulted=False) is None
    assert "30 days" in ladder.obstacle(YEARS, date(2013, 6, 2), aes, defaulted=False)
    assert ladder.obstacle(YEARS, date(2014, 11, 30), AEP.contingency, defaulted=True) is None
    assert "6 months" in ladder.obstacle(YEARS, date(2014, 12, 1), AEP.contingency, defaulted=True)
    assert ladder.obstacle(YEARS, date(2014, 12, 1), AEP.contingency, defaulted=False) is None
    assert "Delivery ends" in ladder.obstacle(YEARS, date(2015, 4, 1), AEP.contingency, defaulted=False)
    assert ladder.period_at_auction(YEARS, date(2014, 1, 31), AEP.contingency).first == date(2014, 3, 1)


def test_the_blended_price_weighs_shares_and_days():
    june = date(2014, 6, 1)
    half = supply("aes-ohio", price="90", period=Period(YEARS.first, date(2014, 6, 15)))
    first, empty = cover(
        [Holding("A", supply("aes-ohio"), D(20)), Holding("B", half, D(20))], [june, month_of(june, 24)]
    )
    assert (first.shares, first.uncovered.value, first.price.value) == ({"A": 20, "B": 10}, 70, 70)
    assert (empty.uncovered.value, empty.price) == (100, None)


def test_which_rulebooks_bring_their_own_credit_and_billing_terms():
    books = {
        name: rulebook.check(rulebook.builtin_text(name)).section(ContractRules) for name in rulebook.builtin_names()
    }
    assert [name for name, rules in books.items() if rules.credit] == ["aep-ohio"]
    assert [name for name, rules in books.items() if rules.billing] == ["aep-ohio", "ohio-pipp"]


def test_a_ladder_must_end_in_the_market():
    text = rulebook.builtin_text("aep-ohio").replace('["next-auction", "spot-market"]', '["next-auction"]')
    with pytest.raises(rulebook.RulebookError, match="The last step"):
        rulebook.check(text)
