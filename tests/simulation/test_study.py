import json
from dataclasses import replace
from decimal import Decimal

import pytest

from auction import rulebook
from bidding.simulation import study
from downtick.cli import main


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


@pytest.mark.parametrize(("options", "cause"), [("atsi-frr", "no rounds"), ("aep-ohio --runs 0", "from 1 to")])
def test_what_cannot_be_simulated_is_refused(options, cause, capsys):
    assert main(["simulate", "--rulebook", *options.split()]) == 2
    assert cause in capsys.readouterr().err
