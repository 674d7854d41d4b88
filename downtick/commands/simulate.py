import argparse
import json
import sys
from dataclasses import asdict
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from auction import rulebook
from bidding.simulation import study, tables


class Unusable(Exception):
    """An argument that the command refuses."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rulebook", required=True, choices=rulebook.builtin_names())
    parser.add_argument("--runs", type=int, default=50, metavar="N", help="auctions for each case (default: 50)")
    parser.add_argument("--seed", type=int, default=1, metavar="N")
    parser.add_argument("--products", type=int, metavar="N", help="how many of the rulebook's products to auction")
    parser.add_argument(
        "--decrements",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="another decrement table to compare, written as in a rulebook; may be given more than once",
    )
    parser.add_argument("--json", action="store_true")


def run(args: argparse.Namespace) -> int:
    rules = rulebook.builtin(args.rulebook)
    try:
        clock = _checked(rules, args)
        others = [(str(path), _table(path, clock)) for path in args.decrements]
    except Unusable as error:
        print(f"downtick simulate: {error}", file=sys.stderr)
        return 2
    plan = study.of_rulebook(rules, args.runs, args.seed, args.products)
    cases = study.cases(tables=others)
    results = [study.run_case(plan, case) for case in cases]
    if args.json:
        heading = {"rulebook": rules.name, "runs": args.runs, "seed": args.seed, "note": study.CAVEAT}
        print(json.dumps({**heading, "assumptions": asdict(plan.assumptions), "cases": results}))
    else:
        _print_table(plan, cases, results)
    return 0


def _checked(rules: rulebook.Rulebook, args: argparse.Namespace) -> rulebook.Clock:
    if rules.clock is None:
        clocks = ", ".join(name for name in rulebook.builtin_names() if rulebook.builtin(name).clock)
        raise Unusable(
            f"{rules.name} is one sealed window, with no rounds, starting prices or decrements to compare. "
            f"These can be simulated: {clocks}. To clear a set of sealed offers, use `downtick replay`."
        )
    if not 1 <= args.runs <= study.MOST_RUNS:
        raise Unusable(f"--runs is from 1 to {study.MOST_RUNS:,}.")
    if args.products is not None and not 1 <= args.products <= len(rules.products):
        raise Unusable(f"--products is from 1 to {len(rules.products)} under {rules.name}.")
    return rules.clock


def _table(path: Path, clock: rulebook.Clock) -> rulebook.Decrements:
    try:
        with path.open("rb") as file:
            return tables.read(rulebook.decode(file.read(rulebook.MAX_BYTES + 1)), clock)
    except OSError as error:
        raise Unusable(f"{path}: {error.strerror}.") from None
    except rulebook.RulebookError as error:
        raise Unusable("\n".join(f"{path}: {problem}" for problem in error.problems)) from None


def _print_table(plan: study.Study, cases: list[study.Case], results: list[dict[str, Any]]) -> None:
    assumed = plan.assumptions
    print(f"{plan.rules.title}: the mean of {plan.runs:,} runs for each case, seed {plan.seed}.")
    print(
        f"Assumed: {assumed.bidders} bidders with {assumed.supply_percent}% of the target between them, costs of "
        f"{assumed.least_cost_percent}% to {assumed.most_cost_percent}% of the starting prices, "
        f"and a load of {assumed.average_load_mw:,} MW.\n{study.CAVEAT}\n"
    )
    width = max(len(each["name"]) for each in results)
    row = partial("{:<{width}}{:>8}{:>8}{:>14}{:>18}{:>12}  {}".format, width=width)
    print(row("Case", "Rounds", "Hours", "Price $/MWh", "Cost $ million", "Unfilled %", "Starts from"))
    for case, each in zip(cases, results, strict=True):
        millions = f"{Decimal(each['cost']) / 10**6:,.1f}"
        figures = each["rounds"], each["hours"], each["price"] or "-", millions, each["unfilled_percent"]
        print(row(each["name"], *figures, case.in_figures(plan.lots)).rstrip())
