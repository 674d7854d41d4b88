"""Bid in a clock auction through Downtick's API, with nothing but Python's standard library.

    export DOWNTICK_TOKEN=dt_...
    python bid_through_the_api.py URL                                  # list your auctions
    python bid_through_the_api.py URL AUCTION_ID 17-month=8 29-month=6 # review a bid
    python bid_through_the_api.py URL AUCTION_ID 17-month=5@74.20 29-month=6 --confirm

A product left out is 0. `@PRICE` withdraws that product's whole reduction at that exit price. Where a switch needs
priorities, they are the order of the arguments.
"""

import argparse
import json
import os
import re
import sys
import time
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

ATTEMPTS = 3


def call(site: str, path: str, body: dict[str, Any] | None = None) -> Any:
    """Every call made here is safe to repeat: a repeated confirmation returns the first one's receipt."""
    headers = {"Authorization": f"Bearer {os.environ['DOWNTICK_TOKEN']}", "Content-Type": "application/json"}
    request = Request(f"{site.rstrip('/')}/api/v1/{path}", json.dumps(body).encode() if body else None, headers)
    for _ in range(ATTEMPTS):
        try:
            with urlopen(request, timeout=20) as reply:
                return json.load(reply)
        except OSError as error:
            if isinstance(error, HTTPError) and error.headers.get_content_type() == "application/json":
                refusal = json.load(error)
                sys.exit(f"Refused ({refusal['rule']}): {refusal['sentence']}")
            print(f"No answer: {error}", file=sys.stderr)
            time.sleep(1)
    sys.exit("Downtick did not answer. Read the auction's state to learn which bid stands.")


def write_bid(state: dict[str, Any], quantities: list[str]) -> dict[str, Any]:
    bid: dict[str, Any] = {"tranches": {}, "withdraw": {}, "priorities": []}
    for quantity in quantities:
        parts = re.fullmatch(r"(.+)=([0-9]+)(?:@(.+))?", quantity)
        if not parts or parts[1] in bid["tranches"]:
            sys.exit(f"Cannot read {quantity}: name each product once, as 17-month=8 or 17-month=5@74.20.")
        product, tranches, exit_price = parts[1], int(parts[2]), parts[3]
        holds = state["position"]["holds"]
        held = sum(hold["tranches"] for hold in holds if (hold["product"], hold["kind"]) == (product, "bid"))
        bid["tranches"][product] = tranches
        if exit_price:
            bid["withdraw"][product] = {"tranches": max(0, held - tranches), "exit_price": exit_price}
        if tranches > held and state["auction"]["format"] == "exit-price":
            bid["priorities"].append(product)
    return bid


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("site")
    parser.add_argument("auction", nargs="?")
    parser.add_argument("quantities", nargs="*")
    parser.add_argument("--confirm", action="store_true", help="place the bid after its review")
    arguments = parser.parse_args()
    if "DOWNTICK_TOKEN" not in os.environ:
        parser.error("set DOWNTICK_TOKEN to a token from your account's page")
    if not arguments.auction:
        for auction in call(arguments.site, "auctions/"):
            print(auction["id"], auction["status"], auction["name"])
        return

    path = f"auctions/{arguments.auction}/"
    state = call(arguments.site, path)
    if not (round_ := state["round"]):
        sys.exit("You have no round to bid in.")
    prices = ", ".join(f"{lot['product']} at {lot['price']}" for lot in round_["lots"])
    print(f"Round {round_['number']}, {round_['phase']}: {prices}. Eligibility: {state['position']['eligibility']}.")
    if not arguments.quantities:
        return
    offer = {"round_id": round_["id"], "bid": write_bid(state, arguments.quantities)}
    review = call(arguments.site, path + "review/", offer)
    print(*review["sentences"], sep="\n")
    if arguments.confirm:
        receipt = call(arguments.site, path + "confirm/", {"review": review["review"]})
        print(f"Confirmed as {receipt['confirmation']} at {receipt['confirmed_at']}.")
    else:
        print("Not confirmed. Add --confirm to place this bid.")


if __name__ == "__main__":
    main()
