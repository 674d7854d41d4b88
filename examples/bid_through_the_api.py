"""Bid in a clock auction through Downtick's API, with nothing but Python's standard library.

    export DOWNTICK_TOKEN=dt_...
    python bid_through_the_api.py URL                                  # list your auctions
    python bid_through_the_api.py URL AUCTION_ID 17-month=8 29-month=6 # review a bid
    python bid_through_the_api.py URL AUCTION_ID 17-month=5@74.20 29-month=6 --confirm
    python bid_through_the_api.py URL AUCTION_ID --follow              # print the state at each change, in any format

A product left out is 0. `@PRICE` withdraws that product's whole reduction at that exit price. Where a switch needs
priorities, they are the order of the arguments.
"""

import argparse
import base64
import csv
import io
import json
import os
import re
import sys
import time
from collections.abc import Iterator
from http.client import HTTPConnection, HTTPSConnection
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

ATTEMPTS = 3
TEXT, CLOSE, PING, PONG = 1, 8, 9, 10  # Kinds of WebSocket frame.


def call(site: str, path: str, body: dict[str, Any] | None = None) -> Any:
    """Every call made here is safe to repeat: a repeated confirmation returns the first one's receipt."""
    headers = {"Authorization": f"Bearer {os.environ['DOWNTICK_TOKEN']}", "Content-Type": "application/json"}
    request = Request(f"{site.rstrip('/')}/api/v1/{path}", json.dumps(body).encode() if body else None, headers)
    for _ in range(ATTEMPTS):
        try:
            with urlopen(request, timeout=20) as reply:
                if reply.headers.get_content_type() == "text/csv":
                    return list(csv.DictReader(io.StringIO(reply.read().decode("utf-8-sig"))))
                return json.load(reply)
        except OSError as error:
            if isinstance(error, HTTPError) and error.headers.get_content_type() == "application/json":
                refusal = json.load(error)
                sys.exit(f"Refused ({refusal['rule']}): {refusal['sentence']}")
            print(f"No answer: {error}", file=sys.stderr)
            time.sleep(1)
    sys.exit("Downtick did not answer. Read the auction's state to learn which bid stands.")


def stream(site: str, path: str) -> Iterator[dict[str, Any]]:
    """The events of one connection. This is as much of a WebSocket as the stream needs: a library does it better."""
    address = urlsplit(site)
    connection = (HTTPSConnection if address.scheme == "https" else HTTPConnection)(address.netloc, timeout=30)
    headers = {"Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Version": "13"}
    headers["Sec-WebSocket-Key"] = base64.b64encode(os.urandom(16)).decode()
    headers["Authorization"] = f"Bearer {os.environ['DOWNTICK_TOKEN']}"
    connection.request("GET", f"/api/v1/{path}stream/", headers=headers)
    with connection.sock as socket, socket.makefile("rb") as incoming:
        if b" 101 " not in incoming.readline():
            return
        while incoming.readline().strip():
            pass
        while len(head := incoming.read(2)) == 2 and head[0] & 15 != CLOSE:
            payload = incoming.read(head[1] if head[1] < 126 else int.from_bytes(incoming.read(2), "big"))
            if head[0] & 15 == PING:
                mask = os.urandom(4)
                masked = bytes(byte ^ mask[place % 4] for place, byte in enumerate(payload))
                socket.sendall(bytes([128 | PONG, 128 | len(payload)]) + mask + masked)
            elif head[0] & 15 == TEXT:
                yield json.loads(payload)


def follow(site: str, path: str) -> None:
    """Until the auction ends. Each connection begins with a `change`, so nothing is missed between two."""
    while True:
        call(site, path + "sizes/")  # It ends the program, with the reason, if the token no longer works.
        try:
            for _ in (event for event in stream(site, path) if event["event"] == "change"):
                rows = call(site, path + "state.csv")
                for row in rows:
                    print(", ".join(f"{title}: {cell}" for title, cell in row.items() if cell), flush=True)
                if any(row["Auction"] in ("Closed", "Canceled") for row in rows):
                    return
        except OSError as error:
            print(f"The stream broke: {error}", file=sys.stderr)
        time.sleep(2)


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
    parser.add_argument("--follow", action="store_true", help="follow the live stream until the auction ends")
    arguments = parser.parse_args()
    if "DOWNTICK_TOKEN" not in os.environ:
        parser.error("set DOWNTICK_TOKEN to a token from your account's page")
    if not arguments.auction:
        for auction in call(arguments.site, "auctions/"):
            print(auction["id"], auction["status"], auction["name"])
        return

    path = f"auctions/{arguments.auction}/"
    if arguments.follow:
        follow(arguments.site, path)
        return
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
