import json
from dataclasses import replace
from decimal import Decimal

import pytest

from auction import rulebook
from bidding.simulation import study, tables
from downtick.cli import main

ROW = "{ from_round = 1, from_excess = 0, percent = %s }"


def test_with_exit_prices_and_robots_that_bid_their_costs_the_price_is_the_marginal_cost():
    plan = study.of_rulebook(rulebook.builtin("aep-ohio"), runs=1, seed=3)
    (lot,) = plan.lots
    exact = 0
    for run in range(60):
        _, costs = study.draw_bidders(plan, run)
        curve = sorted(cost for each in costs.values() for cost in each[lot.code])
        (price,) = {award.price for award in study.play(plan, study.Case(), run).awards}
        last_needed, first_spare = curve[lot.target - 1], curve[lot.target]
        # Where the target falls between two bidders, any price between their costs clears the market.
        assert last_needed <= price <= first_spare
        exact += last_needed == first_spare
    assert exact > 40


def test_each_lever_moves_what_it_should():
    plan = study.of_rulebook(rulebook.builtin("aep-ohio"), runs=10, seed=1)

    def measure(key, *case):
        return Decimal(study.run_case(plan, study.Case(*case))[key])

    assert measure("rounds", "decrement", 200) < measure("rounds") < measure("rounds", "price", 120)
    assert measure("price", "volume", 50) < measure("price")
    assert (measure("unfilled_percent"), measure("unfilled_percent", "price", 60)) == (0, 100)


def test_the_cost_is_price_times_share_times_energy():
    plan = study.of_rulebook(rulebook.builtin("aep-ohio"), runs=1, seed=1)
    plan = replace(plan, assumptions=study.Assumptions(bidders=9, least_cost_percent=80, most_cost_percent=80))
    result = study.run_case(plan, study.Case())
    assert (result["price"], Decimal(result["cost"])) == ("48.00", 48 * Decimal("0.25") * 2000 * 8760)


@pytest.mark.parametrize("options", ["--rulebook firstenergy", "--rulebook aes-ohio --products 1"])
def test_the_same_seed_gives_the_same_answer(options, capsys):
    answers = []
    for seed in ("5", "5", "6"):
        assert main(["simulate", *options.split(), "--runs", "1", "--seed", seed, "--json"]) == 0
        answers.append(json.loads(capsys.readouterr().out)["cases"])
    assert answers[0] == answers[1] != answers[2]


def test_the_command_compares_tables_of_another_shape(tmp_path, capsys):
    files = {"steep.toml": f"table = [{ROW % 5}]", "same.toml": rulebook.builtin_text("aep-ohio")}
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-16")
    options = [word for name in files for word in ("--decrements", str(tmp_path / name))]
    assert main(["simulate", "--rulebook", "aep-ohio", "--runs", "2", "--json", *options]) == 0
    as_it_is, *_, steep, same = json.loads(capsys.readouterr().out)["cases"]
    assert steep["name"].endswith("steep.toml") and steep["most_rounds"] <= 8 < as_it_is["most_rounds"]  # 0.95**7 < 0.7
    assert same | {"name": "As it is", "table": None} == as_it_is


@pytest.mark.parametrize("name", ["aep-ohio", "firstenergy"])
def test_a_table_is_read_as_it_is_shown(name):
    clock = rulebook.builtin(name).clock
    assert tables.read(tables.write(clock.decrements), clock) == clock.decrements


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1, 0, 2.5", "Line 1: This is not valid TOML"),
        ('excess_in = "tranches"', "Give the rows"),
        (f"table = [\n{ROW % 9}]", r"Line 2, clock.decrements.table\[1\].percent: This must be between"),
        (f"[clock.decrements]\nmost_percent = 9\ntable = [{ROW % 9}]", "Line 2, .*most_percent: The limits stay"),
        (f"table = [{ROW % 1}, {{ from_round = 1, from_excess = 8, percent = 2 }}]", "splits the published range"),
    ],
)
def test_a_table_that_the_rulebook_could_not_take_is_refused_by_line(text, cause):
    with pytest.raises(rulebook.RulebookError, match=cause):
        tables.read(text, rulebook.builtin("aep-ohio").clock)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("atsi-frr", "These can be simulated: aep-ohio, aes-ohio, firstenergy, firstenergy-2008."),
        ("aep-ohio --runs 0", "from 1 to"),
        ("aep-ohio --decrements missing.toml", "missing.toml: No such file"),
    ],
)
def test_what_cannot_be_simulated_is_refused(options, cause, capsys):
    assert main(["simulate", "--rulebook", *options.split()]) == 2
    assert cause in capsys.readouterr().err
