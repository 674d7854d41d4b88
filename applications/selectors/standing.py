"""Where an application stands, whose move it is, and by when. Every page and notice, for either side, reads this."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from applications import deadlines
from applications.business_days import BusinessDays
from applications.models import Application, Calendar, Filing, Version
from applications.questions import CONTACT_ITEMS, Item
from applications.selectors import contacts, drafts, windows
from applications.selectors.basics import (
    active_applications,
    calendar_of,
    filing_of,
    is_accepted,
    is_unseated,
    last_version,
    may_file_part2,
    rules_of,
)
from applications.selectors.security import eligibility_of, shortfalls
from auction.models import Auction

State = Filing.State
TONES = {State.DRAFT: "", State.SUBMITTED: "warn", State.DEFICIENT: "bad", State.ACCEPTED: "good"}


@dataclass(frozen=True)
class FormStanding:
    filing: Filing
    title: str
    version: Version | None
    is_reached: bool  # False for a Part 2 that waits on Part 1.
    due: datetime | None  # For the applicant's move or, once it is submitted, for the manager's.
    first_review_due: datetime | None = None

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


@dataclass(frozen=True)
class Deadline:
    what: str
    at: datetime


@dataclass(frozen=True)
class Named:
    """Whom one item of the forms names today."""

    item: Item
    people: list[contacts.Person]

    @property
    def gone(self) -> list[contacts.Person]:
        return [each for each in self.people if each.has_left]


class Standing:
    """Worked out from the present facts. It stores nothing, and each part is read when it is first asked for."""

    def __init__(self, application: Application, calendar: Calendar | None) -> None:
        self.application, self.calendar = application, calendar
        self.word, self.tone = status_of(application)
        self.is_open = not application.has_ended and windows.is_taking_papers(application.auction)

    @cached_property
    def forms(self) -> list[FormStanding]:
        return forms_of(self.application, self.calendar)

    @cached_property
    def security_gaps(self) -> list[str]:
        """What the security that it has posted fails to cover."""
        application = self.application
        if not self.is_open or not application.instruments.all():
            return []
        is_draft = filing_of(application, 2).state == State.DRAFT
        tranches = drafts.drafted_eligibility(application) if is_draft else eligibility_of(application)
        return shortfalls(application, tranches, confirmed=False)

    @cached_property
    def next_deadline(self) -> Deadline | None:
        """The applicant's own, even if it has passed."""
        found = [
            Deadline(f"the cure of {each.title}" if each.filing.state == State.DEFICIENT else each.title, each.due)
            for each in self.forms
            if each.awaits_applicant and each.due
        ]
        if (due := windows.replacement_due_at(self.application, self.calendar)) and self.security_gaps:
            found.append(Deadline("the replacement of security", due))
        return min(found, key=lambda each: each.at, default=None) if self.is_open else None

    @cached_property
    def named(self) -> list[Named]:
        application = self.application
        return [
            Named(item, contacts.people_in(application, contacts.present_answers(application, item.key)))
            for part in (1, 2)
            if last_version(application, part)
            for item in drafts.items(application.auction, part)
            if item.key in CONTACT_ITEMS
        ]

    @cached_property
    def recipients(self) -> list[str]:
        return contacts.recipients(self.application)


def forms_of(application: Application, calendar: Calendar | None) -> list[FormStanding]:
    rules, days, forms = rules_of(application.auction), BusinessDays.of(application.auction), []
    for part in rules.parts:
        filing, version, first_review = filing_of(application, part), last_version(application, part), None
        due = windows.due_at(filing, calendar) if filing.state != State.ACCEPTED else None
        if filing.state == State.SUBMITTED and version:
            start = max(due or version.signed_at, version.signed_at)
            if part == 2 and drafts.uncertified(version.transcript):
                due = deadlines.uncertified_deadline(rules.deadlines, days, start)
            else:
                due = deadlines.decision_deadline(rules.deadlines, days, start)
            if filing.found_complete != version.number:
                first_review = deadlines.first_review_deadline(rules.deadlines, days, version.signed_at)
        reached = part == 1 or rules.open_until_close or may_file_part2(application) or version is not None
        forms.append(FormStanding(filing, rules.part(part).title, version, reached, due, first_review))
    return forms


def status_of(application: Application) -> tuple[str, str]:
    """A word, and the tone of its tag."""
    if application.has_ended:
        return ("Rejected" if application.rejected_at else "Withdrawn"), "bad"
    if is_unseated(application):
        return "Registration revoked", "bad"
    if may_file_part2(application) and is_accepted(application, 2):
        return "Registered", "good"
    if is_accepted(application, 1) and rules_of(application.auction).offer:
        return "Qualified", "good"
    return "Applying", ""


def next_review_due(auction: Auction) -> datetime | None:
    """The manager's earliest deadline."""
    calendar = calendar_of(auction)
    forms = [form for each in active_applications(auction) for form in forms_of(each, calendar)]
    due = [each.first_review_due or each.due for each in forms if each.filing.state == State.SUBMITTED]
    return min(filter(None, due), default=None)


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
