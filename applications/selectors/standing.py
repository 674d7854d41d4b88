"""Where an application stands, whose move it is, and by when."""

from dataclasses import dataclass
from datetime import datetime

from applications import deadlines
from applications.business_days import BusinessDays
from applications.models import Application, Calendar, Filing, Version
from applications.questions import Item
from applications.selectors import drafts, windows
from applications.selectors.basics import filing_of, is_accepted, last_version, may_file_part2, rules_of

State = Filing.State
TONES = {State.DRAFT: "", State.SUBMITTED: "warn", State.DEFICIENT: "bad", State.ACCEPTED: "good"}


@dataclass(frozen=True)
class FormStanding:
    filing: Filing
    title: str
    version: Version | None
    is_reached: bool  # False for a Part 2 that waits on Part 1.
    due: datetime | None  # For the applicant's move or, once it is submitted, for the manager's.

    @property
    def tone(self) -> str:
        return TONES[State(self.filing.state)]

    @property
    def awaits_applicant(self) -> bool:
        return self.is_reached and self.filing.state in (State.DRAFT, State.DEFICIENT)


@dataclass(frozen=True)
class Line:
    item: Item
    problems: list[str]
    remark: str
    is_editable: bool


def forms_of(application: Application, calendar: Calendar | None) -> list[FormStanding]:
    rules, forms = rules_of(application.auction), []
    for part in rules.parts:
        filing, version = filing_of(application, part), last_version(application, part)
        due = windows.due_at(filing, calendar) if filing.state != State.ACCEPTED else None
        if filing.state == State.SUBMITTED and version:
            start = max(due or version.signed_at, version.signed_at)
            due = deadlines.decision_deadline(rules.deadlines, BusinessDays.of(application.auction), start)
        reached = part == 1 or rules.open_until_close or may_file_part2(application) or version is not None
        forms.append(FormStanding(filing, rules.part(part).title, version, reached, due))
    return forms


def status_of(application: Application) -> tuple[str, str]:
    """A word, and the tone of its tag."""
    if application.has_ended:
        return ("Rejected" if application.rejected_at else "Withdrawn"), "bad"
    if may_file_part2(application) and is_accepted(application, 2):
        return "Registered", "good"
    if is_accepted(application, 1) and rules_of(application.auction).offer:
        return "Qualified", "good"
    return "Applying", ""


def awaits_review(application: Application) -> bool:
    return not application.has_ended and any(each.state == State.SUBMITTED for each in application.filings.all())


def checklist(application: Application, part: int) -> list[Line]:
    filing, lines = filing_of(application, part), []
    for item in drafts.items(application.auction, part):
        editable = not windows.why_not_editable(application, part, item.key)
        problems = drafts.problems(application, item, filing.answers.get(item.key, {})) if editable else []
        lines.append(Line(item, problems, filing.deficiencies.get(item.key, ""), editable))
    return lines


def has_unsigned_changes(application: Application, part: int) -> bool:
    version = last_version(application, part)
    return version is not None and version.answers != drafts.answers_to_sign(application, part)
