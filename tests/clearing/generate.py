"""Seeded scenarios with cuts, default bids, ties and, on request, illegal moves. The naive clock steers them."""

import random

from tests.clearing.naive import Clock, Refused, money
from tests.clearing.naive_rfp import replay_rfp

FORMATS = ("exit-price", "rollback", "sealed-finish")


def clock_scenario(seed, format, illegal=False):
    rng = random.Random(f"{format} {seed}")
    names = rng.sample(["17-month", "29-month", "é", "a"], 1 if format == "sealed-finish" else rng.randint(1, 4))
    products = [{"id": name, "target": rng.randint(2, 9)} for name in names]
    for product in products:
        if rng.random() < 0.2:
            product["reservation_price"] = money(rng.randint(4990, 5000))
    volume = sum(product["target"] for product in products)
    bidders = [{"id": b, "eligibility": rng.randint(0, volume + 1)} for b in rng.sample("ABCDEFG", rng.randint(2, 7))]
    scenario = {"format": format, "seed": f"sé {seed}", "products": products, "bidders": bidders, "rounds": []}
    if format == "rollback" and rng.random() < 0.5:
        scenario["closing"] = {"rounds": rng.randint(1, 3), "free_percent": rng.choice(["0", "5", "12.5", "50"])}
    if format == "exit-price" and seed % 2:
        scenario["default_rank"] = "kept"
    clock, slip = Clock(scenario), 0.03 if illegal else 0
    leaving = rng.choice([0.1, 0.3, 0.6])
    try:
        while len(scenario["rounds"]) < 30 and (clock.status == "open" or rng.random() < slip):
            scenario["rounds"].append(_round(rng, clock, leaving, slip))
            clock.play(scenario["rounds"][-1])
    except Refused:
        return scenario
    if rng.random() < (0.9 if clock.status == "sealed-round" else 3 * slip):
        scenario["sealed"] = _sealed(rng, clock, 4 * slip)
    return scenario


def _round(rng, clock, leaving, slip):
    prices = {p: clock.prices.get(p, 5000) - (rng.randint(1, 3) if p in clock.over else 0) for p in clock.targets}
    bids = {}
    for bidder in rng.sample(list(clock.eligibility), len(clock.eligibility)):
        if rng.random() < (0.93 if clock.eligibility[bidder] else slip):
            bids[bidder] = _bid(rng, clock, bidder, prices, leaving)
            for _ in range(rng.randint(1, 2) if rng.random() < slip else 0):
                _spoil(rng, bids[bidder], prices)
            if len(bids[bidder].get("priorities", ())) > 1 and rng.random() < 2 * slip:
                bids[bidder]["priorities"].pop()
            if clock.number == 0 and rng.random() < slip / 2:
                bids[bidder]["tranches"] = {p: n + 1 for p, n in list(clock.targets.items())[:1]}
    if rng.random() < slip / 2:
        prices[rng.choice(list(prices))] += rng.choice([-1, 1, 2])
    entry = {"prices": {p: money(price) for p, price in prices.items()}, "bids": bids}
    if rng.random() < 0.12:
        entry["targets"] = {p: rng.randint(n // 2, n) for p, n in clock.targets.items() if rng.random() < 0.7}
    return entry


def _bid(rng, clock, bidder, prices, leaving):
    first = clock.number == 0
    room = {p: n - clock.count(bidder, p, "switch") for p, n in clock.targets.items()}
    most = clock.eligibility[bidder] - sum(clock.count(bidder, p, "switch") for p in room)
    tranches = {p: min(clock.standing(bidder, p), room[p]) for p in room}
    for p in clock.over:
        if rng.random() < 0.5:
            tranches[p] = rng.randint(0, tranches[p])
    while sum(tranches.values()) > most:
        tranches[rng.choice([p for p in clock.over if tranches[p]])] -= 1
    for _ in range(most - sum(tranches.values())):
        open_products = [p for p in room if tranches[p] < room[p]]
        if open_products and (first or rng.random() > leaving):
            tranches[rng.choice(open_products)] += 1
    bid = {"tranches": {p: n for p, n in tranches.items() if n or rng.random() < 0.5}}
    if clock.format == "exit-price" and not first:
        down, up = clock.moves(bidder, bid)
        reduced = [p for p, n in down.items() for _ in range(n)]
        switched = rng.randint(max(0, sum(up.values()) - clock.free[bidder]), min(len(reduced), sum(up.values())))
        withdrawn = rng.sample(reduced, len(reduced) - switched)
        bid["withdraw"] = {
            p: {"tranches": withdrawn.count(p), "exit_price": money(rng.randint(prices[p] + 1, clock.prices[p]))}
            for p in dict.fromkeys(withdrawn)
        }
        raised = [p for p in up if up[p]]
        ranked = raised if switched and len(raised) > 1 else rng.choice([[], list(room)])
        bid["priorities"] = rng.sample(ranked, len(ranked))
    return bid


def _spoil(rng, bid, prices):
    p = rng.choice(list(bid.get("withdraw") or prices))
    withdrawal = bid.get("withdraw", {}).get(p, {"tranches": 1, "exit_price": money(prices[p] + 1)})
    match rng.randrange(6):
        case 0 | 1:
            p = rng.choice(list(prices))
            bid["tranches"][p] = max(0, bid["tranches"].get(p, 0) + rng.choice([-2, -1, 1, 1, 5]))
        case 2:
            bid.setdefault("withdraw", {})[p] = {**withdrawal, "tranches": rng.randint(0, 3)}
        case 3:
            bid.setdefault("withdraw", {})[p] = {**withdrawal, "exit_price": money(prices[p] + rng.choice([0, 4]))}
        case 4:
            bid["priorities"] = rng.sample(list(prices), rng.randint(0, len(prices)))
        case 5:
            bid.pop("withdraw", None)


def _sealed(rng, clock, slip):
    ceiling = next(iter(clock.previous.values()), 5000)
    sealed = {}
    for bidder in clock.eligibility:
        left = clock.dropped.get(bidder, 0)
        if rng.random() < (0.8 if left else slip):
            sealed[bidder] = []
            left += rng.choice([-1, 1]) if rng.random() < slip else 0
            while left > 0:
                tranches = rng.randint(0, left)
                price = money(ceiling - rng.randint(1, 3)) + rng.choice(["", "0", "01", "9"])
                if rng.random() < slip:
                    price = rng.choice(["0", "-1.00", "0.001", "-0.001", money(ceiling) + "1"])
                sealed[bidder].append({"tranches": tranches, "price": price})
                left -= tranches
    return sealed


def capacity_scenario(seed):
    rng = random.Random(seed)
    levels = ["0.00", "10.00", "20.00", "30.00", "30.01", "45.00", "45.01", "60.00", "60.01"]
    offers = []
    for number in range(rng.randint(0, 14)):
        type = rng.choice(["existing-generation"] * 3 + ["planned-generation", "demand", "efficiency"])
        blocks = []
        for _ in range(rng.randint(0, 3)):
            block = {"mw": f"{rng.choice([1, 20, 20, rng.randint(1, 90)]) / 10:.1f}", "price": rng.choice(levels)}
            if type == "existing-generation":
                block["cost"] = rng.choice(levels)
                block = {key: value for key, value in block.items() if key == "mw" or rng.random() < 0.8}
            blocks.append(block)
        offers.append({"id": f"r{number}", "seller": rng.choice("ABCDEFGHI"), "type": type, "blocks": blocks})
    requirement = f"{rng.randint(0, rng.choice([40, 300])) / 10:.1f}"
    net_cone = rng.choice(["40.00", "40.01", "20.00"])
    mitigation = rng.choice([{}, {"mitigation": "cost"}, {"mitigation": "lesser"}, {"mitigation": "lesser"}])
    return {"format": "capacity", "requirement": requirement, "net_cone": net_cone, "offers": offers, **mitigation}


def rfp_scenario(seed):
    """Few prices, so that ties are common. An offer is kept only if it is legal, or by a rare slip."""
    rng = random.Random(seed)
    products = [{"id": p, "target": rng.randint(0, 7)} for p in rng.sample("PQR", rng.randint(1, 3))]
    for product in products:
        if rng.random() < 0.8:
            product["benchmark"] = money(rng.randint(7000, 7004))
    bidders = [{"id": b, "eligibility": rng.randint(0, 7)} for b in rng.sample("ABCDÉF", rng.randint(1, 6))]
    scenario = {"format": "sealed-bid", "seed": f"seed {seed}", "products": products, "bidders": bidders, "windows": []}
    scenario |= rng.choice([{}, {"pricing": "pay-as-bid"}, {"pricing": "uniform"}, {"pricing": "uniform"}])
    scenario |= rng.choice([{}, {"supplemental": False}, *[{"supplemental": True}] * 4])
    while rng.random() < {"refused": 0, "closed": 0.04}.get(replay_rfp(scenario)["status"], 0.95):
        bids = {}
        scenario["windows"].append({"bids": bids})
        for bidder in rng.sample(bidders, rng.randint(len(bidders) // 2, len(bidders))):
            for _ in range(rng.randint(1, 5)):
                before = dict(bids)
                price = money(rng.randint(7000, 7003) if rng.random() < 0.93 else 0)
                offer = {"product": rng.choice(products)["id"], "tranches": rng.randint(1, 3), "price": price}
                bids[bidder["id"]] = [*bids.get(bidder["id"], []), offer] if rng.random() < 0.95 else []
                if replay_rfp(scenario)["status"] == "refused":
                    if rng.random() < 0.03:
                        return scenario
                    bids.clear()
                    bids.update(before)
    return scenario
