"""A second implementation of the sealed-bid format, with a list entry and a ticket for every tranche."""

import hashlib
import hmac
from collections import Counter

from tests.clearing.naive import cents, money


def broken_rule(offers, eligibility, wanted):
    tranches = [offer["product"] for offer in offers for _ in range(offer["tranches"])]
    rules = {
        "no-eligibility": eligibility == 0,
        "over-eligibility": len(tranches) > eligibility,
        "over-target": any(tranches.count(product) > n for product, n in wanted.items()),
        "sealed-price": any(cents(offer["price"]) <= 0 for offer in offers),
    }
    return next((rule for rule, broken in rules.items() if broken), None)


def winners(scenario, number, bids, product, wanted):
    line = []
    for bidder, offers in bids.items():
        prices = [cents(o["price"]) for o in offers if o["product"] == product["id"] for _ in range(o["tranches"])]
        for i, price in enumerate(prices):
            message = f"{number}\n{product['id']}\nsealed\n{bidder}\n{prices[: i + 1].count(price)}"
            ticket = hmac.new(scenario["seed"].encode(), message.encode(), hashlib.sha256).digest()
            if number == 2 or "benchmark" not in product or price < cents(product["benchmark"]):
                line.append((price, ticket, bidder))
    taken = sorted(line)[:wanted]
    uniform = scenario.get("pricing") == "uniform"
    return [(product["id"], bidder, taken[-1][0] if uniform else price) for price, _, bidder in taken]


def unfilled(scenario, won):
    return {p["id"]: p["target"] - sum(tranche[0] == p["id"] for tranche in won) for p in scenario["products"]}


def refused(number, bidder, rule):
    return {"status": "refused", "refusal": {"round": number, "bidder": bidder, "rule": rule}}


def replay_rfp(scenario):
    status, won = "open", []
    for number, window in enumerate(scenario["windows"], 1):
        if status == "closed":
            return refused(number, None, "auction-closed")
        wanted, bids = unfilled(scenario, won), window["bids"]
        for b in scenario["bidders"]:
            left = b["eligibility"] - sum(tranche[1] == b["id"] for tranche in won)
            if b["id"] in bids and (rule := broken_rule(bids[b["id"]], left, wanted)):
                return refused(number, b["id"], rule)
        for product in scenario["products"]:
            won += winners(scenario, number, bids, product, wanted[product["id"]])
        again = number == 1 and scenario.get("supplemental") and sum(unfilled(scenario, won).values()) > 0
        status = "supplemental-window" if again else "closed"
    if status != "closed":
        return {"status": status}
    awards = [
        {"product": p["id"], "bidder": b["id"], "price": money(price), "tranches": n}
        for p in scenario["products"]
        for b in scenario["bidders"]
        for price, n in sorted(Counter(t[2] for t in won if t[:2] == (p["id"], b["id"])).items())
    ]
    return {"status": status, "awards": awards, "unfilled": unfilled(scenario, won)}
