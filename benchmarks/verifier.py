"""The verifier's page against `downtick verify`, on a record of 100 bidders by 100 rounds."""

import hashlib
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from playwright.sync_api import sync_playwright

from benchmarks.measure import Work, result
from clearing.lottery import commitment
from clearing.replay import replay
from documents.record import container, keys
from documents.record.chain import AUCTION_CHAIN, GENESIS, canonical, digest
from documents.verifier.page import FILE_NAME, verifier_page
from harness.services import chromium_path

TARGET = 3
PRODUCTS = ("12-month", "24-month", "36-month")
SEED = "benchmark"
START = datetime(2030, 1, 7, 15, tzinfo=UTC)


def scenario_of(bidders: int, rounds: int) -> dict[str, Any]:
    """Everyone bids on every product in every round. In the last they all reduce, so the lottery fills the targets."""
    ids = [f"bidder-{number}" for number in range(bidders)]
    return {
        "format": "rollback",
        "seed": SEED,
        "products": [{"id": product, "target": 2 * bidders} for product in PRODUCTS],
        "bidders": [{"id": each, "eligibility": 12} for each in ids],
        "rounds": [
            {
                "prices": dict.fromkeys(PRODUCTS, f"{50 + left}.00"),
                "bids": {each: {"tranches": dict.fromkeys(PRODUCTS, 4 if left else 1)} for each in ids},
            }
            for left in reversed(range(rounds))
        ],
    }


class Chains:
    """Entries as docs/record.md has them. Playing 10,000 bids through the services would take minutes."""

    def __init__(self) -> None:
        self.lines: list[bytes] = []
        self.last: dict[str, dict[str, Any]] = {}
        self.now = START

    def stamp(self, minutes: int = 0) -> str:
        return f"{self.now + timedelta(minutes=minutes):%Y-%m-%dT%H:%M:%S.%f}Z"

    def add(self, kind: str, chain: str = AUCTION_CHAIN, **body: Any) -> None:
        head = self.last.get(chain, {"number": 0, "hash": GENESIS})
        place = {"auction": "benchmark", "chain": chain, "number": head["number"] + 1, "previous": head["hash"]}
        who = {"actor": "A Trader <trader@demo.example>", "address": "192.0.2.1", "via": "web", "on_behalf_of": None}
        entry = {**place, **who, "kind": kind, "body": body, "at": self.stamp()}
        self.lines.append(container.json_file(entry))
        self.last[chain] = {"number": place["number"], "hash": digest(canonical(entry))}

    def tie(self, kind: str, **body: Any) -> None:
        self.add(kind, heads={chain: head for chain, head in self.last.items() if chain != AUCTION_CHAIN}, **body)


def record_of(scenario: dict[str, Any]) -> bytes:
    key, chains, outcome, rulebook = Ed25519PrivateKey.generate(), Chains(), replay(scenario), b"# None\n"
    ids = [bidder["id"] for bidder in scenario["bidders"]]
    committed = commitment(SEED, ids, PRODUCTS)
    chains.add("key-published", key=keys.public_hex(key))
    chains.tie(
        "auction-opened",
        format=scenario["format"],
        commitment=committed,
        rulebook_sha256=hashlib.sha256(rulebook).hexdigest(),
        seats=[{"id": each, "chain": each, "name": each} for each in ids],
        setup={name: scenario[name] for name in ("format", "products", "bidders")},
    )
    targets = {product["id"]: product["target"] for product in scenario["products"]}
    next_prices = [played["prices"] for played in scenario["rounds"][1:]] + [None]
    for number, played in enumerate(scenario["rounds"], 1):
        names: dict[str, Any] = {"round": number, "round_id": f"round-{number}"}
        chains.add(
            "round-opened", **names, sealed=False, prices=played["prices"], targets=targets, ends_at=chains.stamp(5)
        )
        for bidder, bid in played["bids"].items():
            chains.add(
                "bid-confirmed", bidder, **names, bidder=bidder, bid=bid, caller="", confirmation=f"{bidder}-{number}"
            )
        chains.now += timedelta(minutes=5)
        chains.tie("round-closed", **names, deadline=chains.stamp())
        report = {"next_prices": next_prices[number - 1]}
        chains.add("round-published", **names, cut={}, report=report, result=outcome["rounds"][number - 1])
    chains.tie("auction-closed", awards=outcome["awards"], unfilled=outcome["unfilled"])
    chains.tie("record-exported")

    manifest = {"type": "downtick-record", "version": 1, "auction": "benchmark", "name": "Benchmark"}
    manifest |= {"trial": True, "sealed": False, "exported_at": chains.stamp()}
    derived = {"seed.json": {"seed": SEED, "commitment": committed}, "scenario.json": scenario, "result.json": outcome}
    files = {"entries.jsonl": b"".join(chains.lines), "rulebook.toml": rulebook}
    return container.pack(manifest, files | {name: container.json_file(each) for name, each in derived.items()}, key)


def _seconds(work: Work) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def run(bidders: int = 100, rounds: int = 100, repeats: int = 3) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        record, html = Path(folder, "record.zip"), Path(folder, FILE_NAME)
        record.write_bytes(record_of(scenario_of(bidders, rounds)))
        html.write_bytes(verifier_page())
        browser = playwright.chromium.launch(executable_path=chromium_path())

        def by_command() -> None:
            subprocess.run([sys.executable, "-m", "downtick", "verify", record], check=True, capture_output=True)

        def by_page() -> None:
            page = browser.new_page(offline=True)
            page.goto(html.as_uri())
            page.set_input_files("#files", record)
            verdict = page.locator("[data-verdict]")
            if verdict.get_attribute("data-verdict", timeout=120_000) != "verified":
                raise RuntimeError(verdict.inner_text())
            page.close()

        turns = [(_seconds(by_page), _seconds(by_command)) for _ in range(repeats)]
        browser.close()
    page, command = map(min, zip(*turns, strict=True))
    name = f"The verifier's page against the command, {bidders} bidders by {rounds} rounds"
    return [result(name, page / command, TARGET, f"{page:.2f} s against {command:.2f} s")]
