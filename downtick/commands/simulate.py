import argparse
import json
import sys
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from auction import rulebook
from bidding.simulation import study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rulebook", required=True, choices=rulebook.builtin_names())
    parser.add_argument("--runs", type=int, default=50, metavar="N", help="auctions for each case (default: 50)")
    parser.add_argument("--seed", type=int, default=1, metavar="N")
    parser.add_argument("--products", type=int, metavar="N", help="how many of the rulebook's products to auction")
    parser.add_argument("--json", action="store_true")


def run(args: argparse.Namespace) -> int:
    rules = rulebook.builtin(args.rulebook)
    if problem := _problem(rules, args):
        print(f"downtick simulate: {problem}", file=sys.stderr)
        return 2
    plan = study.of_rulebook(rules, args.runs, args.seed, args.products)
    results = [study.run_case(plan, case) for case in study.cases()]
    if args.json:
        heading = {"rulebook": rules.name, "runs": args.runs, "seed": args.seed, "note": study.CAVEAT}
        print(json.dumps({**heading, "assumptions": asdict(plan.assumptions), "cases": results}))
    else:
        _print_table(plan, results)
    return 0


def _problem(rules: rulebook.Rulebook, args: argparse.Namespace) -> str:
    if rules.clock is None:
        return f"{rules.name} is one sealed window, with no rounds, starting prices or decrements to compare."
    if not 1 <= args.runs <= study.MOST_RUNS:
        return f"--runs is from 1 to {study.MOST_RUNS:,}."
    if args.products is not None and not 1 <= args.products <= len(rules.products):
        return f"--products is from 1 to {len(rules.products)} under {rules.name}."
    return ""


def _print_table(plan: study.Study, results: list[dict[str, Any]]) -> None:
    assumed = plan.assumptions
    print(f"{plan.rules.title}: the mean of {plan.runs:,} runs for each case, seed {plan.seed}.")
    print(
        f"Assumed: {assumed.bidders} bidders with {assumed.supply_percent}% of the target between them, costs of "
        f"{assumed.least_cost_percent}% to {assumed.most_cost_percent}% of the starting prices, "
        f"and a load of {assumed.average_load_mw:,} MW.\n{study.CAVEAT}\n"
    )
    row = "{:<26}{:>8}{:>8}{:>14}{:>18}{:>12}".format
    print(row("Case", "Rounds", "Hours", "Price $/MWh", "Cost $ million", "Unfilled %"))
    for each in results:
        millions = f"{Decimal(each['cost']) / 10**6:,.1f}"
        print(
            row(each["name"], each["rounds"], each["hours"], each["price"] or "-", millions, each["unfilled_percent"])
        )
