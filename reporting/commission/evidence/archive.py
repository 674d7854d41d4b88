"""Exporting the record, a company's extract and a receipt."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.db import transaction

from accounts.actors import Actor
from auction import record
from auction.models import Auction, RecordEntry, Seat
from auction.services.locking import lock
from backbone import clock
from documents.record import container
from documents.record.chain import AUCTION_CHAIN, timestamp
from documents.record.receipts import write_receipt
from reporting.commission.evidence.signing import signing_key


def build_record(auction: Auction, *, actor: Actor) -> bytes:
    """record.zip, for the manager and the commission alone. The export itself goes on the record."""
    return _export(auction, actor, keep=True)


def draft_record(auction: Auction, *, actor: Actor) -> bytes:
    """What `build_record` would give, leaving no entry. It is for checking, and must not be handed out."""
    return _export(auction, actor, keep=False)


def build_extract(seat: Seat) -> bytes:
    """One company's chain. Nothing in it depends on what another company did."""
    auction, chain = seat.auction, str(seat.company_id)
    with transaction.atomic():
        # A bid holds this row from its stamp to its commit, so every bid stamped before `now` is read below.
        Seat.objects.select_for_update(no_key=True).get(pk=seat.pk)
        now = clock.now()
    lines = auction.entries.filter(chain=chain).order_by("number").values_list("line", flat=True)
    void = auction.procedure.void_steps_of(seat)
    facts = {"chain": chain, "company": seat.company.name, "void_rounds": sorted({str(each) for each in void})}
    files = {container.ENTRIES: _lines_file(lines)}
    return container.pack(_facts(container.EXTRACT, auction, now) | facts, files, signing_key())


def build_receipt(entry: RecordEntry) -> bytes:
    """It also holds what the bidder had been told, so that neither the lottery nor the prices can be changed later."""
    auction, prices = entry.auction, None
    if round_id := entry.content["body"].get("round_id"):
        prices = auction.entries.get(kind="round-opened", line__contains=round_id).content["body"]["prices"]
    facts = {"name": auction.name, "trial": auction.is_trial, "commitment": auction.seed_commitment, "prices": prices}
    return write_receipt(facts, entry.content, signing_key())


def _export(auction: Auction, actor: Actor, *, keep: bool) -> bytes:
    key = signing_key()
    # Bids wait only while each chain's last entry is read. Earlier entries cannot change.
    with transaction.atomic():
        lock(auction)
        sealed, heads = auction.procedure.is_sealed(auction), record.heads(auction)
        last = record.append(auction, "record-exported", {"heads": heads}, actor=actor)
        transaction.set_rollback(not keep)
    reach = {AUCTION_CHAIN: last.number - 1} | ({} if sealed else {c: head["number"] for c, head in heads.items()})
    rows = auction.entries.order_by("chain", "number").values_list("chain", "number", "line")
    lines = [line for chain, number, line in rows if number <= reach.get(chain, 0)]
    files = {container.RULEBOOK: auction.rulebook_text.encode(), container.ENTRIES: _lines_file([*lines, last.line])}
    if auction.status == Auction.Status.CLOSED:
        files |= {name: container.json_file(value) for name, value in _outcome(auction).items()}
    return container.pack(_facts(container.RECORD, auction, last.at) | {"sealed": sealed}, files, key)


def _outcome(auction: Auction) -> dict[str, Any]:
    files: dict[str, Any] = {container.SEED: {"seed": auction.seed, "commitment": auction.seed_commitment}}
    replays = auction.procedure.replays(auction)
    for key, replay in replays.items():
        for kind, data in replay._asdict().items():
            files[container.file_of(kind, key, several=len(replays) > 1)] = data
    return files


def _facts(kind: str, auction: Auction, at: datetime) -> dict[str, Any]:
    return {
        "type": kind,
        "auction": str(auction.id),
        "name": auction.name,
        "trial": auction.is_trial,
        "exported_at": timestamp(at),
    }


def _lines_file(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()
