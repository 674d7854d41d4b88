"""A second implementation of docs/clearing.md that shares no code with the engine.

It is slow on purpose: a list entry for each tranche, a ticket for each of them, and every product refilled from
nothing until nothing changes.
"""

import hashlib
import hmac
import math
from collections import Counter, namedtuple
from fractions import Fraction

Tranche = namedtuple("Tranche", "bidder product kind price")
Queued = namedtuple("Queued", "rank tranche new_switch old")
KINDS = ["bid", "withdrawal", "switch", "rollback"]


class Refused(Exception):
    pass


def cents(text):
    return math.ceil(Fraction(text) * 100)


def money(amount):
    return f"{'-' if amount < 0 else ''}{abs(amount) // 100}.{abs(amount) % 100:02}"


class Clock:
    def __init__(self, scenario):
        self.scenario = scenario
        self.format = scenario["format"]
        self.targets = {p["id"]: p["target"] for p in scenario["products"]}
        self.eligibility = {b["id"]: b["eligibility"] for b in scenario["bidders"]}
        self.free = dict.fromkeys(self.eligibility, 0)
        self.held, self.over, self.rounds, self.won, self.dropped = [], [], [], [], {}
        self.prices = self.previous = {}
        self.tally, self.last_default = Counter(), {}
        self.status, self.number = "open", 0

    def ticket(self, product, step, bidder, k):
        message = "\n".join([str(self.number), product, step, bidder, str(k)])
        return hmac.new(self.scenario["seed"].encode(), message.encode(), hashlib.sha256).digest()

    def count(self, bidder, product, *kinds):
        return sum(self.tally[bidder, product, kind] for kind in kinds)

    def standing(self, bidder, product):
        return self.count(bidder, product, "bid", "rollback")

    def moves(self, bidder, bid):
        change = {p: bid["tranches"].get(p, 0) - self.standing(bidder, p) for p in self.targets}
        return {p: max(0, -n) for p, n in change.items()}, {p: max(0, n) for p, n in change.items()}

    def broken_rule(self, bidder, bid):
        down, up = self.moves(bidder, bid)
        total = {p: bid["tranches"].get(p, 0) + self.count(bidder, p, "switch") for p in self.targets}
        rules = {
            "no-eligibility": self.eligibility[bidder] == 0,
            "over-eligibility": sum(total.values()) > self.eligibility[bidder],
            "over-target": any(total[p] > self.targets[p] for p in total),
            "price-did-not-fall": any(down[p] and p not in self.over for p in down),
        }
        withdraw = bid.get("withdraw", {})
        if self.format == "exit-price" and self.number == 1:
            rules["withdrawal-mismatch"] = bool(withdraw)
        elif self.format == "exit-price":
            s = sum(down.values()) - sum(w["tranches"] for w in withdraw.values())
            raised = sorted(p for p in up if up[p])
            rules["withdrawal-mismatch"] = not (
                all(0 < w["tranches"] <= down[p] for p, w in withdraw.items())
                and s <= sum(up.values()) <= s + self.free[bidder]
            )
            rules["exit-price"] = any(
                not self.prices[p] < cents(w["exit_price"]) <= self.previous[p] for p, w in withdraw.items()
            )
            rules["priorities"] = s > 0 and len(raised) >= 2 and sorted(bid.get("priorities", [])) != raised
        return next((rule for rule, broken in rules.items() if broken), None)

    def default_bid(self, bidder):
        return {
            "tranches": {p: self.standing(bidder, p) for p in self.targets if p not in self.over},
            "withdraw": {
                p: {"tranches": self.standing(bidder, p), "exit_price": money(self.previous[p])} for p in self.over
            },
        }

    def play(self, entry):
        self.number += 1
        if self.status != "open":
            raise Refused(self.number, None, "auction-closed")
        self.previous, self.prices = self.prices, {p: cents(text) for p, text in entry["prices"].items()}
        for p, before in self.previous.items():
            if not (self.prices[p] < before if p in self.over else self.prices[p] == before):
                raise Refused(self.number, None, "going-price")
        for bidder in self.eligibility:
            if bidder in entry["bids"] and (rule := self.broken_rule(bidder, entry["bids"][bidder])):
                raise Refused(self.number, bidder, rule)
        default = {b: b not in entry["bids"] and self.eligibility[b] > 0 for b in self.eligibility}
        bids = {b: entry["bids"].get(b) or self.default_bid(b) for b in self.eligibility}
        self.targets.update(entry.get("targets", {}))
        before = self.held
        self.last_default |= {b: default[b] for b in default if self.eligibility[b]}
        self.fill(bids, default | self.last_default if self.scenario.get("default_rank") == "kept" else default)
        self.tally = Counter(t[:3] for t in self.held)
        surplus = {p: sum(t.product == p and t.kind == "bid" for t in self.held) - n for p, n in self.targets.items()}
        self.over = [p for p in surplus if surplus[p] > 0]
        excess = sum(surplus[p] for p in self.over) + sum(self.free.values())
        bidders = {}
        for b in self.eligibility:
            counted = sum(t.bidder == b and t.kind != "withdrawal" for t in self.held)
            self.eligibility[b] = min(counted + self.free[b], sum(self.targets.values()))
            bidders[b] = {"eligibility": self.eligibility[b], "free": self.free[b], "default": default[b]}
            bidders[b]["holds"] = self.holds(b)
        self.rounds.append(
            {"round": self.number, "excess_supply": excess, "over_subscribed": self.over, "bidders": bidders}
        )
        if excess == 0 or self.second_closing_rule():
            self.stop(before)

    def holds(self, bidder):
        mine = Counter(t for t in self.held if t.bidder == bidder)
        order = sorted(mine, key=lambda t: (list(self.targets).index(t.product), KINDS.index(t.kind), t.price))
        return [{"product": t.product, "kind": t.kind, "price": money(t.price), "tranches": mine[t]} for t in order]

    def fill(self, bids, default):
        going, queue, undo_order = {}, [], {}
        for b, bid in bids.items():
            for p in self.targets:
                going[b, p] = bid["tranches"].get(p, 0)
            if self.number > 1 and self.format == "exit-price":
                undo_order[b] = self.queue_exit_price(b, bid, default[b], going, queue)
            elif self.number > 1 and self.format == "rollback":
                undo_order[b] = self.queue_rollback(b, bid, going, queue)
        queue.sort(key=lambda q: q.rank)
        undone = Counter()
        while True:
            now, kept, let_go = dict(going), [], []
            for b, n in undone.items():
                for i in range(n):
                    now[b, undo_order[b][i]] -= 1
            for p, target in self.targets.items():
                need = max(0, target - sum(now[b, p] for b in bids))
                line = [q for q in queue if q.tranche.product == p]
                kept += line[:need]
                let_go += line[need:]
            again = Counter(q.tranche.bidder for q in kept if q.new_switch)
            if again == undone:
                break
            undone = again
        self.held = [Tranche(b, p, "bid", self.prices[p]) for (b, p), n in now.items() for _ in range(n)]
        self.held += [q.tranche for q in kept]
        freed = [q.tranche.bidder for q in let_go if q.old and q.tranche.kind != "withdrawal"]
        self.free = {b: freed.count(b) for b in bids}

    def queue_exit_price(self, b, bid, default, going, queue):
        down, up = self.moves(b, bid)
        waiting = []
        for t in self.held:
            if t.bidder == b and t.kind == "switch" and up[t.product]:
                going[b, t.product] += 1
            elif t.bidder == b and t.kind != "bid":
                waiting.append((t, True))
        for p, w in bid.get("withdraw", {}).items():
            waiting += [(Tranche(b, p, "withdrawal", cents(w["exit_price"])), False)] * w["tranches"]
            down[p] -= w["tranches"]
        for p, n in down.items():
            waiting += [(Tranche(b, p, "switch", self.previous[p]), False)] * n
        k = Counter()
        for t, old in waiting:
            k[t] += 1
            rank = (KINDS.index(t.kind), t.price, default, self.ticket(t.product, t.kind, b, k[t]))
            queue.append(Queued(rank, t, t.kind == "switch" and not old, old))
        raised = [p for p in up if up[p]]
        ranked = bid["priorities"] if sum(down.values()) and len(raised) > 1 else raised
        return [p for p in reversed(ranked) for _ in range(up[p])]

    def by_ticket(self, b, step, numbers):
        tickets = [(self.ticket(p, step, b, k + 1), p) for p, n in numbers.items() for k in range(n)]
        return [p for _, p in sorted(tickets)]

    def queue_rollback(self, b, bid, going, queue):
        down, up = self.moves(b, bid)
        s = max(0, sum(up.values()) - self.free[b])
        labelled = self.by_ticket(b, "label", down)
        waiting = [("keep", t) for t in self.held if t.bidder == b and t.kind == "rollback"]
        for i, p in enumerate(labelled):
            waiting.append(("switch" if i < s else "reduction", Tranche(b, p, "rollback", self.previous[p])))
        k = Counter()
        for step, t in waiting:
            going[b, t.product] -= step == "keep"
            k[step, t.product] += 1
            rank = (step == "switch", self.ticket(t.product, step, b, k[step, t.product]))
            queue.append(Queued(rank, t, step == "switch", step == "keep"))
        return self.by_ticket(b, "undo", up)

    def second_closing_rule(self):
        rule = self.scenario.get("closing")
        if not rule or len(self.rounds) < rule["rounds"]:
            return False
        calm = not any(r["over_subscribed"] for r in self.rounds[-rule["rounds"] :])
        return calm and sum(self.free.values()) <= Fraction(rule["free_percent"]) / 100 * sum(self.targets.values())

    def stop(self, before):
        self.status = "closed"
        if self.format != "sealed-finish":
            for t in self.held:
                self.won.append(t._replace(price=max(u.price for u in self.held if u.product == t.product)))
            return
        (p,) = self.targets
        self.won = list(self.held)
        short = self.targets[p] - len(self.held)
        dropped = Counter(t.bidder for t in before) - Counter(t.bidder for t in self.held)
        if short and self.number > 1 and len(dropped) == 1:
            self.won += [Tranche(*dropped, p, "bid", self.previous[p])] * short
        elif short and self.number > 1:
            self.status, self.dropped = "sealed-round", dropped

    def play_sealed(self, sealed):
        self.number += 1
        if self.status != "sealed-round":
            raise Refused(self.number, None, "no-sealed-round")
        (p,) = self.targets
        line = []
        for b in self.eligibility:
            prices = [self.previous[p]] * self.dropped[b]
            if b in sealed:
                prices = [cents(o["price"]) for o in sealed[b] for _ in range(o["tranches"])]
                if len(prices) != self.dropped[b] or not self.dropped[b]:
                    raise Refused(self.number, b, "sealed-quantity")
                if not all(0 < cents(o["price"]) <= self.previous[p] for o in sealed[b]):
                    raise Refused(self.number, b, "sealed-price")
            for i, price in enumerate(prices):
                line.append((price, self.ticket(p, "sealed", b, prices[: i + 1].count(price)), b))
        self.won += [Tranche(b, p, "bid", price) for price, _, b in sorted(line)[: self.targets[p] - len(self.held)]]
        self.status = "closed"

    def result(self):
        result = {"status": self.status, "rounds": self.rounds}
        if self.status == "closed":
            result["awards"], result["unfilled"] = [], {}
            for product in self.scenario["products"]:
                p, limit = product["id"], cents(product.get("reservation_price", "1000000"))
                bought = [t for t in self.won if t.product == p and t.price <= limit]
                result["unfilled"][p] = self.targets[p] - len(bought)
                for b in self.eligibility:
                    for price, n in sorted(Counter(t.price for t in bought if t.bidder == b).items()):
                        result["awards"].append({"product": p, "bidder": b, "price": money(price), "tranches": n})
        return result


def replay_clock(scenario):
    clock = Clock(scenario)
    try:
        for entry in scenario["rounds"]:
            clock.play(entry)
        if "sealed" in scenario:
            clock.play_sealed(scenario["sealed"])
    except Refused as refusal:
        return {"status": "refused", "refusal": dict(zip(("round", "bidder", "rule"), refusal.args, strict=True))}
    return clock.result()
