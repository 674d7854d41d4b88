"""Each of the drill's checks fails on evidence doctored to show its fault."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from drill import checks
from drill.evidence import Evidence, Receipt, Screen

BID = {"tranches": {"p": 5}}


def at(seconds):
    return datetime(2030, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)


def entry(kind, seconds, chain="auction", **body):
    body = {"round": 1, "round_id": "r1"} | {
        k: v.isoformat() if isinstance(v, datetime) else v for k, v in body.items()
    }
    return {"chain": chain, "kind": kind, "at": at(seconds).isoformat(), "body": body}


def sound():
    return Evidence(
        receipts=[Receipt("A", "review", "r1", "ID-1", at(2), BID), Receipt("A", "review", "r1", "ID-1", at(2), BID)],
        outages=[(at(4), at(16))],
        screens=[Screen("A", 9, 9, 1, 2)],
        entries=[
            entry("round-opened", 0, ends_at=at(6)),
            entry("outage-time-out", 17),
            entry("resumed", 20, phase_ends_at=at(25.9995)),
            entry("round-closed", 26),
            entry("round-cleared", 27),
            entry("round-published", 27),
            entry("bid-confirmed", 2, "company", bidder="A", confirmation="ID-1", bid=BID),
        ],
        scenario={"bidders": [{"id": "A"}], "rounds": [{"bids": {"A": BID}}]},
        verify_complaint=None,
        logs="nothing much",
        secrets=["dt_token"],
    )


def test_sound_evidence_passes():
    assert checks.failures(sound()) == []
    assert checks.counts(sound())["Receipts that clients got"] == 1


def test_a_late_verdict_on_an_unbroken_phase_passes():
    evidence = sound()
    evidence.outages = [(at(6.5), at(17))]
    evidence.entries.insert(1, entry("round-extended", 17, ends_at=at(9)))
    assert checks.failures(evidence) == []


DOCTORINGS = {
    "No client got a receipt": lambda e: e.receipts.clear(),
    "ID-1 is not in the record": lambda e: e.entries.pop(),
    "differs from the record": lambda e: e.entries[-1]["body"].update(bid={"tranches": {"p": 4}}),
    "ID-1 differs": lambda e: e.entries[-1].update(at=at(3).isoformat()),
    "several receipts": lambda e: e.receipts.append(replace(e.receipts[0], confirmation="ID-2")),
    "no client got its receipt": lambda e: e.entries.append(entry("bid-confirmed", 3, "c", confirmation="ID-3")),
    "did not count the last bid": lambda e: e.scenario["rounds"][0]["bids"].update(A={"tranches": {"p": 4}}),
    "2 entries of round-cleared": lambda e: e.entries.append(entry("round-cleared", 28)),
    "0 entries of round-published": lambda e: e.entries.pop(5),
    "No outage across a deadline": lambda e: e.entries.pop(1),
    "round-closed in spite of an outage": lambda e: e.entries.pop(2),
    "round-extended in spite of an outage": lambda e: e.entries.insert(1, entry("round-extended", 17, ends_at=at(9))),
    "did not reopen in full": lambda e: e.entries[2]["body"].update(phase_ends_at=at(22).isoformat()),
    "A got a default bid": lambda e: e.scenario["rounds"][0]["bids"].clear(),
    "stayed at version 8 of 9": lambda e: setattr(e.screens[0], "version", 8),
    "push did not come back": lambda e: setattr(e.screens[0], "last_pushed_round", 0),
    "Not every bidder had a screen": lambda e: e.screens.clear(),
    "ticker fails its health check": lambda e: e.unhealthy.append("ticker"),
    "did not pass": lambda e: setattr(e, "verify_complaint", ""),
    "A log holds": lambda e: setattr(e, "logs", "Bearer dt_token"),
    "Robot A stopped": lambda e: e.surprises.append("Robot A stopped"),
    "Waited 90 s": lambda e: setattr(e, "stalled", "Waited 90 s for a close."),
}


@pytest.mark.parametrize("complaint", DOCTORINGS)
def test_doctored_evidence_fails(complaint):
    evidence = sound()
    DOCTORINGS[complaint](evidence)
    assert complaint in "\n".join(checks.failures(evidence))
