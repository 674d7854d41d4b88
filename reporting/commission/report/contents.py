"""The confidential report's tables and charts, in order. The PDF and the workbook both come from these."""

from collections.abc import Iterator

import aliases
from auction.models import Auction
from auction.selectors import acts
from auction.selectors.report import Part
from auction.selectors.results import seats_by_name
from backbone.formatting import moment, stamp
from documents.cells import Cell, Sheet
from reporting.commission import criteria, selectors


def summary(auction: Auction) -> list[tuple[str, Cell]]:
    facts: list[tuple[str, Cell]] = [
        ("Utility", auction.utility),
        ("Rulebook", auction.rules.name),
        ("Opened", moment(auction.opened_at)),
        ("Closed", moment(auction.procedure.bidding_ended_at(auction))),
        ("Registered bidders", auction.seats.count()),
        ("Lottery commitment", auction.seed_commitment),
    ]
    if auction.is_trial:
        return facts
    if auction.approver.certifies:
        facts.append(("Cleared", moment(auction.closed_at)))
        if refusal := selectors.ruling_of(auction):
            return [*facts, ("Certified", f"Declined, {moment(auction.decided_at)}"), ("Grounds", refusal.grounds)]
        return [*facts, ("Certified", moment(auction.certified_at) if auction.certified_at else "Not yet")]
    if findings := selectors.findings_of(auction):
        facts += [("Manager's findings", findings.summary), ("Sent", f"{moment(findings.at)} by {findings.by}")]
        facts.append(("Problems and sanctions", findings.remarks or "None reported."))
        for earlier in selectors.findings_sent(auction)[1:]:
            facts.append((f"Replaced findings, {stamp(earlier.at)}", f"{earlier.summary} {earlier.remarks}".strip()))
    else:
        facts.append(("Manager's findings", "Not yet sent."))
    if ruling := selectors.ruling_of(auction):
        decided = f"{auction.decision_text}, {moment(auction.decided_at)}"
        return [*facts, ("Decision", decided), ("Grounds", ruling.grounds)]
    return [*facts, ("Decision", f"None yet. The window ends {moment(selectors.window_end(auction))}.")]


def parts(auction: Auction) -> Iterator[Part]:
    seats = seats_by_name(auction)
    rows = [[c.criterion, c.source, str(c.state), "\n".join(c.evidence)] for c in criteria.checks(auction)]
    yield Sheet("Criteria", ["Criterion", "Source", "Outcome", "Evidence"], rows)
    yield from auction.procedure.report(auction)
    yield _acts("Interventions", acts.interventions(auction, seats))
    yield _acts("Pauses", acts.pauses(auction, seats))


def _acts(title: str, found: list[acts.Act]) -> Sheet:
    rows = [
        [stamp(act.at), act.title, act.by, "\n".join(f"{label}: {value}" for label, value in act.facts), act.reason]
        for act in reversed(found)
    ]
    columns = ["Time", "Act", "By", "Details", "Reason"]
    if any(act.round for act in found):
        columns.insert(1, "Round")
        for row, act in zip(rows, reversed(found), strict=True):
            row.insert(1, act.round_name)
    return Sheet(title, columns, rows)


aliases.keep(__name__)
