"""Who speaks for an applicant today, and who gets its notices."""

from dataclasses import dataclass

from applications.models import Application, Contact
from applications.questions import CONTACT_ITEMS, Answers
from applications.selectors.basics import signed_answers


@dataclass(frozen=True)
class Person:
    name: str
    email: str
    has_left: bool


def present_answers(application: Application, item: str) -> Answers:
    """The signed answers to any item, unless the company has since named other people for it."""
    signed = signed_answers(application, item)
    change: Contact | None = application.contacts.filter(item=item).last() if item in CONTACT_ITEMS else None
    return change.answers if change and change.replaces == signed else signed


def people_in(application: Application, answers: Answers) -> list[Person]:
    gone = _departed(application)
    return [
        Person(answers.get(key.replace("email", "name"), address), address.lower(), address.lower() in gone)
        for key, address in sorted(answers.items())
        if key.startswith("email")
    ]


def recipients(application: Application) -> list[str]:
    """The company's people and whoever its forms name, but nobody who has left it."""
    named = [each for item in CONTACT_ITEMS for each in people_in(application, present_answers(application, item))]
    people = application.company.people.filter(is_active=True).values_list("email", flat=True)
    return sorted({*(each.email for each in named), *map(str.lower, people)} - _departed(application))


def _departed(application: Application) -> set[str]:
    return set(application.company.departures.values_list("email", flat=True))
