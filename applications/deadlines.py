"""When a notice counts as received, and how long its cure may take. Nothing here needs Django."""

from datetime import datetime

from applications.business_days import BusinessDays
from applications.rules import Deadlines


def received(rules: Deadlines, days: BusinessDays, sent: datetime) -> datetime:
    return days.received(sent, opens=rules.day_opens, closes=rules.day_closes)


def cure_deadline(
    rules: Deadlines, days: BusinessDays, *, sent: datetime, form_due: datetime | None, about_security: bool
) -> datetime:
    """The close of business some days after the notice is received, or the form's own deadline if that is later."""
    count = rules.security_cure_days if about_security else rules.cure_days
    allowed = days.deadline(received(rules, days, sent), count, rules.day_closes)
    return max(allowed, form_due) if form_due else allowed


def decision_deadline(rules: Deadlines, days: BusinessDays, form_due: datetime) -> datetime:
    return days.deadline(form_due, rules.decision_days, rules.day_closes)


def uncertified_deadline(rules: Deadlines, days: BusinessDays, form_due: datetime) -> datetime:
    count = rules.decision_days if rules.uncertified_days is None else rules.uncertified_days
    return days.deadline(form_due, count, rules.day_closes)


def first_review_deadline(rules: Deadlines, days: BusinessDays, arrived: datetime) -> datetime | None:
    if rules.first_review_by is None:
        return None
    day = days.day_of(arrived)
    if days.includes(day) and arrived < days.at(day, rules.first_review_by):
        return days.at(day, rules.day_closes)
    return days.deadline(arrived, 1, rules.first_review_by)
