"""A second implementation of the capacity format, in fractions, sharing no code with the engine."""

import math
from fractions import Fraction

TENTH = Fraction(1, 10)


def clear(blocks, prices, requirement, cap):
    taken, dearest = [Fraction(0)] * len(blocks), None
    for price in sorted(set(prices)):
        left = requirement - sum(taken)
        if left == 0 or price > cap:
            break
        tied = [i for i in range(len(blocks)) if prices[i] == price]
        offered = sum(blocks[i]["mw"] for i in tied)
        exact = {i: blocks[i]["mw"] * min(1, left / offered) for i in tied}
        for i in tied:
            taken[i] = math.floor(exact[i] / TENTH) * TENTH
        for i in sorted(tied, key=lambda i: (taken[i] - exact[i], i)):
            if sum(taken[j] for j in tied) < min(left, offered):
                taken[i] += TENTH
        dearest = price
    return taken, dearest


def text(number, places):
    return None if number is None else f"{float(number):.{places}f}"


def replay_capacity(scenario):
    requirement, cap = Fraction(scenario["requirement"]), Fraction(scenario["net_cone"]) * 3 / 2
    blocks = []
    for offer in scenario["offers"]:
        for block in offer["blocks"]:
            existing = offer["type"] == "existing-generation"
            cost = Fraction(block.get("cost", 0) if existing else block["price"])
            price = Fraction(block.get("price", cost))
            if scenario.get("mitigation") == "lesser" and cost > price:
                cost = price
            blocks.append({**offer, "mw": Fraction(block["mw"]), "price": price, "cost": cost, "existing": existing})
    _, at_cost = clear(blocks, [b["cost"] for b in blocks], requirement, cap)
    failed = []
    if at_cost is not None:
        relevant = [b for b in blocks if b["cost"] <= cap and b["cost"] <= at_cost * 3 / 2]
        supply = {o["seller"]: sum(b["mw"] for b in relevant if b["seller"] == o["seller"]) for o in scenario["offers"]}
        for seller, own in supply.items():
            others = sorted(mw for other, mw in supply.items() if other != seller)
            if own and sum(others[:-2]) <= requirement:
                failed.append(seller)
    prices = [b["cost"] if b["existing"] and b["seller"] in failed else b["price"] for b in blocks]
    taken, price = clear(blocks, prices, requirement, cap)
    awards = [
        {"offer": offer["id"], "seller": offer["seller"], "mw": text(mw, 1)}
        for offer in scenario["offers"]
        if (mw := sum(t for b, t in zip(blocks, taken, strict=True) if b["id"] == offer["id"]))
    ]
    result = {"status": "closed", "price": text(price, 2), "cost_based_price": text(at_cost, 2), "failed": failed}
    return {**result, "awards": awards, "unfilled": text(requirement - sum(taken), 1)}
