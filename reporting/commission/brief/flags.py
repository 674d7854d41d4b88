"""Everything that deserves a look before the decision, in one list."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from accounts.actors import SYSTEM
from auction import record
from auction.kinds import KINDS
from auction.models import Auction
from auction.procedure import Concern
from auction.selectors import acts
from auction.selectors.results import seats_by_name
from backbone.formatting import stamp
from reporting.commission.selectors import findings_of

WINDOW_TIMEOUT = "window-timeout"  # An outage if Downtick called it, and otherwise an intervention.
# The procedure names the packages that stand rejected in the end.
VERDICTS = (KINDS["package-accepted"].title, KINDS["package-rejected"].title)
# An auction cannot open without these, so only a repeat deserves a look.
NEEDED_ONCE = (KINDS["prices-announced"].title, KINDS["benchmarks-set"].title)


def open_flags(auction: Auction) -> list[Concern]:
    return [*_findings(auction), *auction.procedure.concerns(auction), *_outages(auction), *_interventions(auction)]


def _findings(auction: Auction) -> Iterator[Concern]:
    findings = findings_of(auction)
    if findings and (findings.conduct != "kept" or not findings.competitive):
        yield Concern("Manager's findings", findings.summary)


def _outages(auction: Auction) -> Iterator[Concern]:
    for entry in record.entries(auction, "outage-time-out", WINDOW_TIMEOUT, "backup-restored"):
        if entry.kind != WINDOW_TIMEOUT or entry.content["actor"] == SYSTEM.label:
            body = entry.content["body"]
            yield Concern("Outage", _sentence(KINDS[entry.kind].title, body.get("round"), stamp(entry.at), ""))


def _interventions(auction: Auction) -> Iterator[Concern]:
    """Those before the opening are mostly routine, so they share a line. So does an act repeated for one reason."""
    early: Counter[str] = Counter()
    alike: dict[tuple[str, str], list[acts.Act]] = defaultdict(list)
    for act in reversed(acts.interventions(auction, seats_by_name(auction))):
        if act.title in VERDICTS or (act.title == KINDS[WINDOW_TIMEOUT].title and act.by == SYSTEM.label):
            continue
        if auction.opened_at and act.at < auction.opened_at:
            early[act.title] += 1
        else:
            bidder = dict(act.facts).get("Bidder")
            alike[f"{act.title} ({bidder})" if bidder else act.title, act.reason].append(act)
    for (title, reason), (first, *more) in alike.items():
        if more:
            span = f"from {stamp(first.at)} to {stamp(more[-1].at)}"
            yield Concern("Intervention", _sentence(f"{title} {len(more) + 1:,} times", None, span, reason))
        else:
            yield Concern("Intervention", _sentence(title, first.round, stamp(first.at), reason))
    if unusual := [(title, count) for title, count in early.items() if count > 1 or title not in NEEDED_ONCE]:
        listed = "; ".join(title if count == 1 else f"{title} ({count} times)" for title, count in unusual)
        yield Concern("Before the opening", f"{listed}.")


def _sentence(title: str, round_: int | None, at: str, reason: str) -> str:
    return f"{title}{f' in round {round_}' if round_ else ''}, {at}." + (f" Reason: {reason}" if reason else "")
