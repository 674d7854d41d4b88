"""Enter the amounts on file in the ledger, unchanged. Where a balance was wrong, further entries correct it."""

import json
import tomllib
from collections import defaultdict
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any
from uuid import UUID, uuid4
from zoneinfo import ZoneInfo

from django.apps.registry import Apps
from django.db import migrations
from django.utils import timezone

ZERO = Decimal(0)
DUE_AGAIN = (
    "The termination notice read as paid after a dispute over it had failed. "
    "What was withheld is due on the notice's first date, with interest from then."
)
FORFEITED = "A winner whose pre-bid security is forfeited gains nothing from the termination."
RIGHTS_ENDED = "Rights ended by the forfeit"


def value(row: Any) -> Decimal:
    return Decimal(row.workings["value"])


def sign(statement: Any) -> int:
    return -1 if value(statement) < 0 else 1


def subject(statement: Any) -> str:
    return "the termination" if statement.is_termination else f"{statement.month:%B %Y}"


def title(statement: Any) -> str:
    return "Termination notice" if statement.is_termination else f"Statement for {subject(statement)}"


def number(statement: Any) -> str:
    suffix = "TERMINATION" if statement.is_termination else f"{statement.month:%Y-%m}"
    return f"{statement.agreement_id.hex[:8].upper()}-{suffix}"


def named(posting: Any) -> str:
    return f"{posting.get_form_display()} {posting.reference}"


class Book:
    """One agreement's entries. The record tells when each act happened, and which rows it made."""

    def __init__(self, apps: Apps, agreement: Any, entries: list[Any]) -> None:
        self.apps, self.agreement, self.entries = apps, agreement, entries
        self.zone = ZoneInfo(agreement.auction.time_zone)
        chain = apps.get_model("auction", "RecordEntry").objects.filter(
            auction=agreement.auction_id, chain=str(agreement.seat.company_id)
        )
        acts = ((each.at, each.kind, json.loads(each.line)["body"]) for each in chain.order_by("at", "number"))
        self.record = [act for act in acts if act[2].get("agreement") == str(agreement.id)]
        self.found: dict[int, UUID] = {}  # By place in the record: the act in the ledger.
        self.statements = list(agreement.statements.all())

    def enter(
        self,
        kind: str,
        amount: Decimal,
        label: str,
        at: datetime,
        *,
        key: UUID | None = None,
        act: UUID | None = None,
        on: date | None = None,
        side: str = "utility",
        **more: Any,
    ) -> None:
        key = key or uuid4()
        entry = self.apps.get_model("contracts", "Entry")(
            id=key,
            agreement=self.agreement,
            act=act or key,
            kind=kind,
            amount=amount,
            label=label,
            on=on or at.astimezone(self.zone).date(),
            at=at,
            position=len(self.entries),
            side=side,
            **more,
        )
        self.entries.append(entry)

    def when(self, kind: str, day: date, act: UUID, **body: Any) -> datetime:
        """The moment of the first such act on the record that has not been claimed yet, or else noon of `day`."""
        for place, (at, its_kind, its_body) in enumerate(self.record):
            if its_kind == kind and place not in self.found and all(same(its_body.get(k), v) for k, v in body.items()):
                self.found[place] = act
                return at
        return datetime.combine(day, time(12), self.zone)

    def next_act(self, at: datetime, *kinds: str) -> tuple[UUID | None, datetime]:
        """An act writes its rows and then its line in the record."""
        later = (place for place, act in enumerate(self.record) if act[0] >= at and (not kinds or act[1] in kinds))
        place = next(later, None)
        return (self.found[place], self.record[place][0]) if place in self.found else (None, at)

    def enter_all(self) -> None:
        self.enter_collateral()
        for statement in self.statements:
            self.enter_statement(statement)
            for dispute in statement.disputes.all():
                self.enter_dispute(statement, dispute)
        self.enter_lines()

    def enter_collateral(self) -> None:
        cashed: dict[tuple[str, date, Decimal], list[tuple[UUID, datetime]]] = defaultdict(list)
        postings = list(self.agreement.postings.all())
        for posting in postings:
            for each in posting.releases.all():
                at = self.when(
                    f"collateral-{each.kind}", each.on, each.id, reference=posting.reference, amount=each.amount
                )
                label = f"{named(posting)} {each.kind}"
                self.enter(each.kind, each.amount, label, at, key=each.id, on=each.on, posting=posting)
                if each.kind == "cashed":
                    cashed[f"Drawn on {posting.reference}"[:200], each.on, each.amount].append((each.id, at))
        for each in postings:
            source = cashed.get((each.reference, each.received_on, each.amount))
            act, at = (
                source.pop()
                if source
                else (each.id, self.when("collateral-posted", each.received_on, each.id, reference=each.reference))
            )
            kind = "carried-over" if each.reference.startswith("Pre-bid security") else "posted"
            label = f"{named(each)} received"
            self.enter(kind, each.amount, label, at, key=each.id, act=act, on=each.received_on, posting=each)
        for each in self.agreement.interest_payments.all():
            at = self.when("collateral-interest-paid", each.paid_on, each.id, until=each.until)
            label = f"Interest on cash paid, up to {each.until:%b} {each.until.day}, {each.until.year}"
            self.enter("interest-paid", value(each), label, at, key=each.id, on=each.paid_on)

    def enter_statement(self, statement: Any) -> None:
        its = {"statement": statement}
        at = self.when("statement-issued", statement.issued_on, statement.id, statement=number(statement))
        self.enter("billed", value(statement), title(statement), at, key=statement.id, on=statement.issued_on, **its)
        for item in statement.items.all():
            label = f"{item.workings['label']}, billed on {number(statement)}"
            self.enter("line-billed", value(item), label, at, act=statement.id, item=item, **its)
        notices = self.apps.get_model("contracts", "Statement").objects.filter(
            is_termination=True, agreement__seat__company=self.agreement.seat.company_id
        )
        netted = {f"Netted in {number(each)}": each.id for each in notices}
        for each in statement.payments.all():
            facts = {"statement": number(statement), "amount": each.amount}
            if act := netted.get(each.reference):
                kind, label = "netted", f"{title(statement)}, n{each.reference[1:]}"
                at = self.when("statement-netted", each.paid_on, act, **facts)
            else:
                kind, label = "paid", f"Payment for {subject(statement)} ({each.reference})"
                at = self.when("payment-recorded", each.paid_on, each.id, paid_on=each.paid_on, **facts)
                if each.reference.startswith("Drawn on "):
                    act, at = self.next_act(at, "collateral-drawn")
                    self.found = {place: act if one == each.id and act else one for place, one in self.found.items()}
            self.enter(kind, each.amount * sign(statement), label, at, key=each.id, act=act, on=each.paid_on, **its)

    def enter_dispute(self, statement: Any, dispute: Any) -> None:
        its, name = {"statement": statement, "dispute": dispute}, number(statement)
        at = self.when("statement-disputed", dispute.raised_on, dispute.id, statement=name, amount=dispute.amount)
        label = f"The {dispute.side}'s dispute over {subject(statement)}"
        self.enter("disputed", dispute.amount, label, at, key=dispute.id, side=dispute.side, **its)
        if dispute.withheld:
            amount = dispute.withheld * sign(statement)
            self.enter("withheld", amount, f"Withheld from {name}", at, act=dispute.id, side=dispute.side, **its)
        if dispute.resolved_on is None:
            return
        act, kept = uuid4(), min(dispute.upheld, dispute.withheld)
        at = self.when("dispute-resolved", dispute.resolved_on, act, statement=name, upheld=dispute.upheld)
        label = f"Resolution of the dispute over {subject(statement)}"
        self.enter("resolved", dispute.upheld, label, at, key=act, reason=dispute.resolution, **its)
        if kept:
            self.enter("upheld", kept * sign(statement), f"Rightly withheld from {name}", at, act=act, **its)
        if rest := dispute.withheld - kept:
            self.enter("carried", rest * sign(statement), f"Carried forward from {name}", at, act=act, **its)

    def enter_lines(self) -> None:
        for item in self.agreement.items.all():
            act, at = self.next_act(item.at)
            self.enter("line", value(item), item.workings["label"], at, key=item.id, act=act, item=item)

    def enter_demands(self, sources: dict[Any, Decimal]) -> None:
        """`sources` are the supplier's margin in and out, each with what of it has met no demand yet."""
        for demand in self.agreement.demands.all():
            name, is_call = demand.get_kind_display(), demand.kind == "call"
            its = {"demand": demand, "side": "utility" if is_call else "supplier"}
            self.enter("demanded", value(demand), name, demand.at, key=demand.id, **its)
            met = value(demand) - demand.outstanding
            for source in sorted(sources, key=lambda each: (each.agreement_id != self.agreement.id, each.at)):
                fits = source.kind == ("posted" if is_call else "returned") and source.at >= demand.at
                if fits and (used := min(met, sources[source])):
                    self.enter("met", used, f"Toward the {name.lower()}", source.at, act=source.act, demand=demand)
                    sources[source] -= used
                    met -= used
            if met:
                self.enter("met", met, f"Toward the {name.lower()}", demand.at, demand=demand)
            if demand.state == "withdrawn":
                said = (
                    act for act in self.record if act[2].get("demand") == str(demand.id) and not act[2]["extend_to"]
                )
                at, _, body = next(said, (demand.at, "", {"grounds": ""}))
                self.enter("withdrawn", demand.outstanding, f"{name} withdrawn", at, reason=body["grounds"], **its)

    def now(self) -> datetime:
        """Never before the entries that it corrects."""
        return max([timezone.now(), *(each.at for each in self.entries)])

    def correct(self) -> None:
        for notice in (each for each in self.statements if each.is_termination):
            self.make_due_again(notice)
            if self.has_lost_its_rights():
                self.take_back_gain(notice)

    def make_due_again(self, notice: Any) -> None:
        """Unless a later statement has already taken in the dispute's outcome."""
        for carried in [each for each in self.entries if each.kind == "carried" and each.statement == notice]:
            lines = [each for each in self.entries if each.kind == "line" and each.act == carried.act]
            if not lines or any(each.item.statement_id for each in lines):
                continue
            now = self.now()
            its: dict[str, Any] = {"side": "", "reason": DUE_AGAIN}
            for each in (carried, *lines):
                subjects = {"statement": each.statement, "dispute": each.dispute, "item": each.item}
                self.enter(each.kind, -each.amount, f"Reversed: {each.label}", now, reverses=each, **subjects, **its)
            its |= {"act": carried.act, "statement": notice, "dispute": carried.dispute}
            self.enter("due-again", carried.amount, f"Due again on {number(notice)}", now, **its)

    def has_lost_its_rights(self) -> bool:
        agreement = self.agreement
        forfeited = self.apps.get_model("applications", "Instrument").objects.filter(
            application__auction=agreement.auction_id,
            application__company=agreement.seat.company_id,
            status="forfeited",
        )
        rules = tomllib.loads(agreement.auction.rulebook_text.lstrip("\ufeff")).get("contract", {}).get("security", {})
        return rules.get("forfeit_ends_agreement") and not agreement.is_takeover and forfeited.exists()

    def take_back_gain(self, notice: Any) -> None:
        own = [
            each
            for each in notice.workings["parts"]
            if each["label"].startswith(("Default damages", "Settlement amount"))
        ]
        gain = max(sum((Decimal(each["value"]) for each in own), ZERO), ZERO)
        moves = {"billed": 1, "due-again": 1, "paid": -1, "netted": -1, "withheld": -1}
        due = sum(each.amount * moves.get(each.kind, 0) for each in self.entries if each.statement_id == notice.id)
        now, its = self.now(), {"side": "", "reason": FORFEITED, "act": notice.id}
        if unpaid := min(gain, max(due, ZERO)):
            self.enter("not-owed", unpaid, RIGHTS_ENDED, now, statement=notice, **its)
        if rest := gain - unpaid:
            line = {
                "label": RIGHTS_ENDED,
                "value": str(-rest),
                "shown": f"−${rest:,.2f}",
                "how": FORFEITED,
                "parts": [],
            }
            item = self.agreement.items.create(workings=line, at=now)
            self.enter("line", -rest, RIGHTS_ENDED, now, key=item.id, item=item, **its)

    def date_assessment(self) -> None:
        """One that was copied from an application is as old as the application."""
        if any(kind == "contract-credit-assessed" for _, kind, _ in self.record):
            return
        seat = self.agreement.seat
        versions = self.apps.get_model("applications", "Version").objects.filter(
            filing__application__auction=seat.auction_id, filing__application__company=seat.company_id
        )
        stated = (each for each in versions.order_by("filing__part", "-number") if "financials" in each.answers)
        if version := next(stated, None):
            assessments = self.apps.get_model("contracts", "Assessment").objects
            assessments.filter(agreement=self.agreement).update(stated_at=version.signed_at)


def same(recorded: Any, wanted: Any) -> bool:
    return Decimal(str(recorded)) == wanted if isinstance(wanted, Decimal) else recorded == str(wanted)


def enter_stored_amounts(apps: Apps, editor: Any) -> None:
    by_supplier = defaultdict(list)
    for agreement in apps.get_model("contracts", "Agreement").objects.select_related("auction", "seat"):
        by_supplier[agreement.seat.company_id, agreement.auction.utility].append(agreement)
    for agreements in by_supplier.values():
        entries: list[Any] = []
        books = [Book(apps, agreement, entries) for agreement in agreements]
        for book in books:
            book.enter_all()
        margin = [each for each in entries if each.act == each.id and each.posting and each.posting.purpose == "margin"]
        sources = {each: each.amount for each in margin}
        for book in books:
            book.enter_demands(sources)
            book.correct()
            book.date_assessment()
        apps.get_model("contracts", "Entry").objects.bulk_create(entries)


class Migration(migrations.Migration):
    dependencies = [("contracts", "0003_ledger"), ("applications", "0002_versions_are_frozen")]
    operations = [migrations.RunPython(enter_stored_amounts)]
