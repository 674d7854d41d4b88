"""The drill's verdict, from its evidence alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from drill.evidence import Evidence, Json

LONGEST_GAP = timedelta(seconds=10)  # Stated again, so that a change to the product's limit fails the drill.
PRECISION = timedelta(milliseconds=1)  # Of the times in an entry's body.


def failures(evidence: Evidence) -> list[str]:
    if evidence.stalled:
        return [evidence.stalled, *evidence.surprises]
    checks = (_receipts, _last_bids, _clearing, _outages, _defaults, _screens, _installation)
    return [failure for check in checks for failure in check(evidence)]


def counts(evidence: Evidence) -> dict[str, int]:
    kinds = Counter(entry["kind"] for entry in evidence.entries)
    distinct = {receipt.confirmation for receipt in evidence.receipts}
    return {
        "Faults": len(evidence.faults),
        "Receipts that clients got": len(distinct),
        "  of them in the record": len(
            distinct & {body["confirmation"] for body in _bodies(evidence, "bid-confirmed")}
        ),
        "Confirmations that got no answer at first": sum(receipt.attempts > 1 for receipt in evidence.receipts),
        "Confirmations repeated on purpose": len(evidence.receipts) - len(distinct),
        "Bids refused": kinds["bid-refused"],
        "Rounds closed": kinds["round-closed"],
        "Clearings": kinds["round-cleared"],
        "Extensions": kinds["round-extended"],
        "Time-outs after an outage": kinds["outage-time-out"],
        "Default bids": len(list(_defaults(evidence))),
        "Screens": len(evidence.screens),
        "  of them caught up": sum(screen.version == screen.true_version for screen in evidence.screens),
        "Socket reconnections": sum(screen.connections - 1 for screen in evidence.screens),
        "Records that `downtick verify` passed": int(evidence.verify_complaint is None),
    }


def _bodies(evidence: Evidence, kind: str) -> list[Json]:
    return [entry["body"] for entry in evidence.entries if entry["kind"] == kind]


def _receipts(evidence: Evidence) -> Iterator[str]:
    if not evidence.receipts:
        yield "No client got a receipt."
    recorded = {entry["body"]["confirmation"]: entry for entry in evidence.entries if entry["kind"] == "bid-confirmed"}
    by_review = defaultdict(set)
    for receipt in evidence.receipts:
        by_review[receipt.review].add(receipt.confirmation)
        if not (entry := recorded.get(receipt.confirmation)):
            yield f"Receipt {receipt.confirmation} is not in the record."
            continue
        body = entry["body"]
        kept = (body["bidder"], body["round_id"], body["bid"]["tranches"], datetime.fromisoformat(entry["at"]))
        if kept != (receipt.bidder, receipt.round_id, receipt.bid["tranches"], receipt.confirmed_at):
            yield f"Receipt {receipt.confirmation} differs from the record."
    for confirmations in by_review.values():
        if len(confirmations) > 1:
            yield f"One confirmation got several receipts: {sorted(confirmations)}."
    # A robot repeats a confirmation until it is answered, so it knows of every bid that it made.
    for confirmation in recorded.keys() - {receipt.confirmation for receipt in evidence.receipts}:
        yield f"Bid {confirmation} is in the record, and no client got its receipt."


def _last_bids(evidence: Evidence) -> Iterator[str]:
    numbers = {body["round_id"]: body["round"] for body in _bodies(evidence, "round-opened")}
    last = {(numbers.get(r.round_id, 0), r.bidder): r.bid["tranches"] for r in evidence.receipts}
    counted = {
        (number, bidder): bid["tranches"]
        for number, round_ in enumerate(evidence.scenario["rounds"], 1)
        for bidder, bid in round_["bids"].items()
    }
    for (number, bidder), tranches in last.items():
        if counted.get((number, bidder)) != tranches:
            yield f"Round {number} did not count the last bid of {bidder}."


def _clearing(evidence: Evidence) -> Iterator[str]:
    for kind in ("round-closed", "round-cleared", "round-published"):
        times = Counter(body["round_id"] for body in _bodies(evidence, kind))
        for opened in _bodies(evidence, "round-opened"):
            if times[opened["round_id"]] != 1:
                yield f"Round {opened['round']} has {times[opened['round_id']]} entries of {kind}."


def _outages(evidence: Evidence) -> Iterator[str]:
    """No round is closed or extended on a bidding phase that an outage cut into, and a resumed one runs in full."""
    outages = [(start, end) for start, end in evidence.outages if end - start > LONGEST_GAP]
    if not outages or not _bodies(evidence, "outage-time-out"):
        yield "No outage across a deadline led to a time-out."
    since = deadline = datetime.min.replace(tzinfo=UTC)
    full_length, owed_in_full = timedelta(), False
    for entry in (entry for entry in evidence.entries if entry["chain"] == "auction"):
        kind, at, body = entry["kind"], datetime.fromisoformat(entry["at"]), entry["body"]
        if kind == "round-opened":
            since, deadline = at, datetime.fromisoformat(body["ends_at"])
            full_length = deadline - since
        elif kind == "outage-time-out":
            owed_in_full = True
        elif kind == "resumed":
            since, deadline = at, datetime.fromisoformat(body["phase_ends_at"])
            if owed_in_full and deadline - since < full_length - PRECISION:
                yield f"Round {body['round']} did not reopen in full after its outage."
            owed_in_full = False
        elif kind in ("round-closed", "round-extended"):
            # The deadline counts, not the entry's time: a verdict on an unbroken phase may be stored after an outage.
            if any(start < deadline and since < end for start, end in outages):
                yield f"Round {body['round']} has {kind} in spite of an outage."
            if kind == "round-extended":
                deadline = datetime.fromisoformat(body["ends_at"])


def _defaults(evidence: Evidence) -> Iterator[str]:
    """Every robot tries to bid in every round, so only a fault can leave it with a default bid."""
    for number, round_ in enumerate(evidence.scenario.get("rounds", []), 1):
        for bidder in sorted({each["id"] for each in evidence.scenario["bidders"]} - round_["bids"].keys()):
            yield f"{bidder} got a default bid in round {number}."


def _screens(evidence: Evidence) -> Iterator[str]:
    if len(evidence.screens) != len(evidence.scenario["bidders"]):
        yield "Not every bidder had a screen."
    for screen in evidence.screens:
        if screen.version != screen.true_version:
            yield f"The screen of {screen.bidder} stayed at version {screen.version} of {screen.true_version}."
        if screen.last_pushed_round != len(evidence.scenario["rounds"]):
            yield f"The last result was not pushed to {screen.bidder}, so push did not come back."


def _installation(evidence: Evidence) -> Iterator[str]:
    yield from evidence.surprises
    for name in evidence.unhealthy:
        yield f"{name} fails its health check."
    if evidence.verify_complaint is not None:
        yield f"`downtick verify` did not pass: {evidence.verify_complaint}"
    if any(secret in evidence.logs for secret in evidence.secrets):
        yield "A log holds a bid, a token or the seed."
