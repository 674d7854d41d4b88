"""An applicant's people change: it names new contacts, somebody leaves, or the last of them does."""

from collections.abc import Iterator

from django.db import transaction

from accounts.actors import Actor
from accounts.models import Company, User
from applications.models import Application, Instrument
from applications.questions import Answers, Item, is_given
from applications.selectors import contacts, drafts
from applications.selectors.basics import calendar_of, find_rules, has_signed, signed_answers
from applications.selectors.standing import Standing
from applications.services.access import require_applicant
from applications.services.notices import log, notify, tell_officials
from auction.models import Auction, Role
from auction.services.locking import lock
from backbone.errors import DomainError


@transaction.atomic
def name_contacts(*, actor: Actor, application: Application, item: Item, answers: Answers, signed_name: str) -> None:
    """At any stage, since notices about security come even after the auction. The signed form stays as it is."""
    lock(application.auction)
    require_applicant(actor, application)
    given = {each.key: answers[each.key] for each in item.questions if is_given(answers.get(each.key))}
    if problems := drafts.problems(application, item, given):
        raise DomainError(" ".join(problems))
    if given == contacts.present_answers(application, item.key):
        raise DomainError("This changes nothing.")
    entry = log(
        application, "contacts-named", {"item": item.key, "answers": given, "signed_name": signed_name}, actor=actor
    )
    replaces = signed_answers(application, item.key)
    application.contacts.create(
        item=item.key, answers=given, replaces=replaces, signed_name=signed_name, signed_at=entry.at
    )
    names = ", ".join(each.name for each in contacts.people_in(application, given)) or "nobody"
    notify(application, "Contacts changed", f"{item.title}: {signed_name} has named {names}.")
    _tell_manager(application, "An applicant has named other contacts")


def ask_for_successor(*, company: Company, person: User) -> None:
    for application, title in _forms_naming(company, person):
        lock(application.auction)
        notify(application, "Name another contact", f"{title}: {person} has left, and gets no more notices.")
        _tell_manager(application, "An applicant's contact has left")


def effects_of_leaving(company: Company, person: User) -> list[str]:
    effects = [
        f"{each.auction}: {person} is named under “{title}”, and gets no more notices. The company names another."
        for each, title in _forms_naming(company, person)
    ]
    if company.people.count() == 1:
        drafted = [each for each in _active(company) if not has_signed(each)]
        effects += [f"{each.auction}: the unsigned application is withdrawn." for each in drafted]
    return effects


def abandon_drafts(*, actor: Actor, company: Company) -> None:
    """Refuses if anything binds the company, since nobody would be left to answer for it."""
    standing = (Instrument.Status.POSTED, Instrument.Status.HELD)
    if posted := company.applications.filter(instruments__status__in=standing).first():
        raise DomainError(f"{company} has security posted in {posted.auction}. Invite your successor first.")
    for application in _active(company):
        lock(application.auction)
        if has_signed(application) and application.auction.status == Auction.Status.SETUP:
            raise DomainError(f"{company} has signed an application to {application.auction}. Withdraw it first.")
        if not has_signed(application):
            application.withdrawn_at = log(application, "application-withdrawn", {}, actor=actor).at
            application.save()


def _active(company: Company) -> list[Application]:
    return list(company.applications.filter(rejected_at=None, withdrawn_at=None).order_by("auction_id"))


def _forms_naming(company: Company, person: User) -> Iterator[tuple[Application, str]]:
    """Where forms name them, in the auctions that the company is still in. Without a seat it is out at the opening."""
    for application in _active(company):
        auction = application.auction
        is_bidding = auction.status == Auction.Status.LIVE and company.seats.filter(auction=auction).exists()
        if find_rules(auction) and (auction.status == Auction.Status.SETUP or is_bidding):
            for named in Standing(application, calendar_of(auction)).named:
                if any(each.email == person.email for each in named.people):
                    yield application, named.item.title


def _tell_manager(application: Application, subject: str) -> None:
    tell_officials(application.auction, [Role.MANAGER], subject, "applications:queue")
