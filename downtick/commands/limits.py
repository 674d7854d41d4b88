"""`downtick limits`: what a bidder with given ratings may bid, from a rulebook alone."""

import argparse
import json

from applications import limits, ratings
from applications.rules import Qualification
from auction import rulebook
from documents.numbers import NumberError, parse_whole


def add_arguments(parser: argparse.ArgumentParser) -> None:
    names = rulebook.builtin_names()
    parser.add_argument("--rulebook", required=True, choices=names, metavar="NAME", help=", ".join(names))
    parser.add_argument("--tranches", required=True, type=_tranches, metavar="N", help="the auction's total target")
    for agency, name in ratings.AGENCIES.items():
        parser.add_argument(f"--{agency}", type=_rating, metavar="R", help=f"the {name} rating, if there is one")
    parser.add_argument(
        "--split", choices=ratings.SPLITS, help="which of differing ratings counts, if not the rulebook's"
    )


def run(args: argparse.Namespace) -> int:
    rules = rulebook.builtin(args.rulebook).section(Qualification)
    assert rules is not None  # Every built-in rulebook has the table.
    rating = limits.rating_used(rules, {agency: getattr(args, agency) for agency in ratings.AGENCIES}, args.split)
    rate = rules.security.per_tranche
    answer = {
        "credit_cap": limits.credit_cap(rules, rating),
        "load_cap": limits.load_cap(rules, args.tranches),
        "security_per_tranche": None if rate is None else f"{rate:.2f}",
    }
    print(json.dumps(answer))
    return 0


def _tranches(text: str) -> int:
    try:
        tranches = parse_whole(text)
    except NumberError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if not 1 <= tranches <= 1_000_000:
        raise argparse.ArgumentTypeError("An auction has 1 to 1,000,000 tranches.")
    return tranches


def _rating(text: str) -> ratings.Rating | None:
    try:
        return ratings.parse(text)
    except ratings.RatingError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
