"""A receipt is one confirmed bid or offer, signed. Its holder can show that a record must contain it."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from documents.record import keys
from documents.record.chain import canonical
from documents.record.container import VERSION, require_version
from documents.record.entries import CONFIRMATIONS, Chains, Entry, entry_of
from documents.record.formats import checker_confirming
from documents.record.problems import Json, RecordError, parse, reading, require, require_same

RECEIPT = "downtick-receipt"
MAX_RECEIPT_BYTES = 10_000_000


@dataclass(frozen=True)
class Receipt:
    entry: Entry
    commitment: str
    prices: Json | None


def write_receipt(facts: Json, entry: Json, key: Ed25519PrivateKey) -> bytes:
    receipt = {"type": RECEIPT, "version": VERSION, **facts, "entry": entry, "key": keys.public_hex(key)}
    signature = key.sign(canonical(receipt).encode()).hex()
    return f"{json.dumps({**receipt, 'signature': signature}, indent=2)}\n".encode()


def read_receipt(content: bytes, manifest: Json) -> Receipt:
    """The key that signed the manifest must have signed it, for the same auction."""
    small = len(content) <= MAX_RECEIPT_BYTES
    require(small, f"the receipt is larger than the limit of {MAX_RECEIPT_BYTES // 10**6} MB")
    receipt = parse(content, "the receipt")
    require(receipt.get("type") == RECEIPT, "the file given as a receipt is not one")
    require_version(receipt, "the receipt")
    with reading("the receipt"):
        signature = bytes.fromhex(receipt.pop("signature"))
        keys.require_signed(receipt["key"], signature, canonical(receipt).encode(), "the receipt")
        signer = keys.fingerprint(receipt["key"])
        require(receipt["key"] == manifest["key"], f"the receipt is signed by another key, with fingerprint {signer}")
        entry = entry_of(receipt["entry"], canonical(receipt["entry"]).encode())
        require(entry.content["auction"] == manifest["auction"], "the receipt is for another auction")
        require(entry.kind in CONFIRMATIONS, "the receipt is not for a confirmed bid or offer")
        return Receipt(entry, receipt["commitment"], receipt["prices"])


def check_terms(receipt: Receipt, chains: Chains) -> None:
    """The whole record must agree with what the bidder was told. Call it once the entry has been found."""
    for opened in chains.of_kind("auction-opened"):
        require(opened.body["commitment"] == receipt.commitment, "the lottery was changed since the receipt")
    for opened in chains.of_kind("round-opened"):
        if opened.body["round_id"] == receipt.entry.body["round_id"]:
            problem = f"the prices of round {opened.body['round']} were changed since the receipt"
            require_same(opened.body["prices"], receipt.prices, problem)


def check_receipt(signed: Entry, chains: Chains, *, exported_at: datetime, void_rounds: list[Any]) -> str:
    """Find the receipt's entry in its chain, and say what became of it."""
    confirmation, noun = signed.body["confirmation"], signed.kind.removesuffix("-confirmed").replace("-", " ")
    name = f"{noun} {confirmation}"
    confirmed = [entry for entry in chains.get(signed.chain, []) if entry.kind == signed.kind]
    found = next((entry for entry in confirmed if entry.body["confirmation"] == confirmation), None)
    if found is None:
        require(signed.at <= exported_at, f"{name} is not here: its receipt is later than this export")
        raise RecordError(f"{name} was dropped: it has a signed receipt, and is not here")
    place = {"number": None, "previous": None}
    require_same(found.content | place, signed.content | place, f"{name} was altered since its receipt")
    require(found.hash == signed.hash, f"an entry before {name} was dropped, added or altered since its receipt")

    checker = checker_confirming(signed.kind)
    subject, slot = checker.subject.format_map(found.body), checker.slot
    opening = f"Receipt: {name} of {found.body['bidder']} for {subject} is here, unchanged"
    if noun == "bid" and found.body["round_id"] in void_rounds:
        return f"{opening}. It does not count: that round was declared void."
    if later := [entry for entry in confirmed if entry.number > found.number and slot(entry.body) == slot(found.body)]:
        last = later[-1]
        replacement = f"{last.body['confirmation']}, confirmed at {last.content['at']} by {last.content['actor']}"
        return f"{opening}. It does not count: it was replaced by {replacement}."
    if checker.fate and (fate := checker.fate(found.body, [entry.content for entry in chains[found.chain]])):
        return f"{opening}. {fate}"
    return f"{opening}, and no later {noun} replaces it."
