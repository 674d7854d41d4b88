"""Checking a record or an extract, as docs/record.md specifies. It needs no database and writes nothing."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass

import aliases
from documents.record import keys, receipts
from documents.record.chain import AUCTION_CHAIN
from documents.record.container import ENTRIES, EXTRACT, MANIFEST, RULEBOOK, require_files, unpack
from documents.record.entries import BIDDING_KINDS, CONFIRMATIONS, Chains, Entry, check_ties, moment, read_chains
from documents.record.formats import Checker, checker_for
from documents.record.outcome import Files
from documents.record.problems import Json, RecordError, reading, require


@dataclass(frozen=True)
class Verdict:
    subject: str
    fingerprint: str
    findings: list[str]  # What was seen to hold.
    caveat: str  # What could not be checked.
    receipt: str
    warning: str = ""  # What the record shows that a real auction should not.


def verify(content: bytes, *, receipt: bytes | None = None, key: bytes | None = None) -> Verdict:
    """Raises RecordError with the first thing that is wrong."""
    manifest, files = unpack(content)
    signer = keys.fingerprint(manifest["key"])
    pinned = key is None or signer in keys.pinned_fingerprints(key)
    require(pinned, f"it is signed by another key than the one given, with fingerprint {signer}")
    is_extract = manifest["type"] == EXTRACT
    with reading(MANIFEST):
        moment(manifest["exported_at"])
        trial = "the trial auction " if manifest["trial"] else ""
        owner = f"extract of {manifest['company']} from" if is_extract else "record of"
        subject = f'{owner} {trial}"{manifest["name"]}", exported at {manifest["exported_at"]}'
        require(ENTRIES in files, f"{ENTRIES} is missing")
        chains = read_chains(files[ENTRIES], manifest["auction"])
    with reading("the extract" if is_extract else "the record"):
        findings = ["The manifest is signed, and every file matches it."]
        findings += (_check_extract if is_extract else _check_record)(manifest, files, chains)
        fate = "" if receipt is None else _check_receipt(receipt, manifest, chains)
        return Verdict(subject, signer, findings, _caveat(manifest, chains), fate, _warning(manifest, chains))


def _check_extract(manifest: Json, files: Files, chains: Chains) -> Iterator[str]:
    require_files(set(files), {ENTRIES}, "an extract")
    alone = list(chains) == [manifest["chain"]] and AUCTION_CHAIN not in chains
    require(alone, "an extract must hold its company's chain, and no other")
    confirmed = len(list(chains.of_kind(*CONFIRMATIONS)))
    yield f"The chain is unbroken (entries: {len(chains[manifest['chain']]):,}; confirmations: {confirmed:,})."


def _check_record(manifest: Json, files: Files, chains: Chains) -> Iterator[str]:
    check_ties(chains, sealed=manifest["sealed"])
    require(chains[AUCTION_CHAIN][-1].at == moment(manifest["exported_at"]), "the manifest is of another export")
    size = sum(map(len, chains.values()))
    yield f"Every chain is unbroken and tied into the auction's (chains: {len(chains):,}; entries: {size:,})."

    opened, closed = chains.single("auction-opened"), chains.single("auction-closed")
    require(not (closed and chains.single("auction-cancelled")), "the auction is both closed and canceled")
    if manifest["sealed"]:
        kinds = checker_for(opened.body["format"]).unsealed_by if opened else Checker.unsealed_by
        unsealing = next(chains.of_kind(*kinds), None)
        require(not unsealing, f"the companies' chains are withheld, although {unsealing} leaves nothing sealed")
    if not closed:
        require_files(set(files), {ENTRIES, RULEBOOK}, "an auction that has not closed")
    if not opened:
        early = next(chains.of_kind("auction-closed", *BIDDING_KINDS, *CONFIRMATIONS), None)
        require(not early, f"the auction never opened, and yet has {early}")
        return
    _check_opening(manifest, files, chains, opened)
    yield "The key and the rulebook are those that the auction opened with."

    checker = checker_for(opened.body["format"])
    stray = next(chains.of_kind(*(kind for kind in CONFIRMATIONS if kind != checker.confirmation)), None)
    require(not stray, f"{stray} does not belong in an auction of this format")
    yield from checker.check(files, chains, opened, closed)
    for act in (entry for entry in chains[AUCTION_CHAIN] if entry.kind in BIDDING_KINDS):
        require(act.number > opened.number, f"{act} comes before the auction opened")
        require(not closed or act.number < closed.number, f"{act} comes after the auction closed")


def _check_opening(manifest: Json, files: Files, chains: Chains, opened: Entry) -> None:
    published = chains.single("key-published")
    if published is None or published.number > opened.number:
        raise RecordError("no key was published before the auction opened")
    require(published.body["key"] == manifest["key"], "it is not signed by the key published as the auction opened")
    require(RULEBOOK in files, f"{RULEBOOK} is missing")
    same = hashlib.sha256(files[RULEBOOK]).hexdigest() == opened.body["rulebook_sha256"]
    require(same, f"{RULEBOOK} is not the rulebook that the auction opened with")


def _check_receipt(receipt: bytes, manifest: Json, chains: Chains) -> str:
    signed = receipts.read_receipt(receipt, manifest)
    if manifest["type"] == EXTRACT:
        require(signed.entry.chain == manifest["chain"], "the receipt is another company's")
        void_rounds = manifest["void_rounds"]
    else:
        require(not manifest["sealed"], "the offers are still sealed, so only the seller's extract has the receipt's")
        void_rounds = [entry.body["round_id"] for entry in chains.of_kind("round-voided")]
    exported_at = moment(manifest["exported_at"])
    fate = receipts.check_receipt(signed.entry, chains, exported_at=exported_at, void_rounds=void_rounds)
    receipts.check_terms(signed, chains)
    return fate


def _caveat(manifest: Json, chains: Chains) -> str:
    if manifest["type"] == EXTRACT:
        return "An extract holds one company's acts, so it says nothing of the result."
    if chains.single("auction-closed"):
        return ""
    state = "was canceled" if chains.single("auction-cancelled") else "had not closed"
    sealed = " The offers are sealed: of the companies' chains it holds only the heads." if manifest["sealed"] else ""
    return f"The auction {state}, so this record has no seed and no result.{sealed}"


def _warning(manifest: Json, chains: Chains) -> str:
    """It is no fault: a demo ends phases early, and is not marked as a trial."""
    if manifest["trial"] or not _ended_off_deadline(chains.get(AUCTION_CHAIN, [])):
        return ""
    return (
        "Warning: bidding or another phase did not always end at the announced deadline. "
        "Only a demo or a trial may do that, and this auction is not marked as a trial."
    )


def _ended_off_deadline(acts: list[Entry]) -> bool:
    deadline = None
    for act in acts:
        match act.kind:
            case "phase-ended-early":
                return True
            case "auction-opened" | "window-opened" | "window-extended" | "window-resumed":
                deadline = act.body.get("closes_at")
            case "window-closed" if not deadline or moment(act.body["closed_at"]) != moment(deadline):
                return True
    return False


aliases.keep(__name__)
