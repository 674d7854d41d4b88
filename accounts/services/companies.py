"""A supplier and its named people. Events go first, so that auctions' locks are taken before the company's."""

from django.db import transaction

from accounts import events
from accounts.actors import Actor
from accounts.models import MOST_PEOPLE, Company, Invitation, User
from backbone import locks, mail, push, signals
from backbone.errors import DomainError


@transaction.atomic
def create_company(*, actor: Actor, name: str) -> Company:
    company = Company.objects.create(name=name)
    join(actor=actor, company=company)
    return company


@transaction.atomic
def join(*, actor: Actor, company: Company) -> None:
    person = actor.person
    events.person_joined.send(Company, company=company, person=person, actor=actor)
    locks.alone(company.id)
    if company.people.count() >= MOST_PEOPLE:
        raise DomainError(f"{company} already has its {MOST_PEOPLE} people.")
    if not User.objects.filter(pk=person.pk, company=None, is_official=False).update(company=company):
        person.refresh_from_db()
        if person.is_official:
            raise DomainError("You are an official of an auction, and so cannot work for a supplier.")
        raise DomainError(f"You already work for {person.company}, and a person works for one supplier.")
    company.departures.filter(email=person.email).delete()
    person.company = company


@transaction.atomic
def rename(*, actor: Actor, company: Company, name: str) -> None:
    company.refresh_from_db()
    was, company.name = company.name, name
    if was == name:
        return
    events.company_renamed.send(Company, company=company, was=was, actor=actor)
    company.save()
    company.invitations.update(purpose=f"act for {company}")
    mail.send(
        to=company.people.exclude(pk=actor.person.pk).values_list("email", flat=True),
        subject=f"{was} is renamed",
        body=f"{actor.name} changed the name of {was} on Downtick to {name}.",
    )


@transaction.atomic
def remove_person(*, actor: Actor, company: Company, person: User) -> None:
    if not _remove_person(actor, company, person):
        raise DomainError("A company keeps at least one person. Invite your successor first.")
    person.sessions.all().delete()


@transaction.atomic
def leave(*, actor: Actor, company: Company) -> None:
    """Even the last person may leave a company that nothing binds, such as one that was added twice."""
    person = actor.person
    is_last = not company.people.exclude(pk=person.pk).exists()
    if is_last:
        events.company_emptied.send(Company, company=company, actor=actor)
        company.invitations.all().delete()
    if bool(_remove_person(actor, company, person)) == is_last:
        raise DomainError("The company's people have just changed. Look at them, and try again.")
    person.company = None
    push.recheck([push.person_group(person.pk)])


def effects_of_leaving(company: Company, person: User) -> list[str]:
    return signals.joined_answers(events.leaving_asked, Company, company=company, person=person)


def _remove_person(actor: Actor, company: Company, person: User) -> set[User]:
    """Returns the people who stay."""
    company.departures.create(email=person.email)  # First, so that what the event sends does not go to them.
    events.person_left.send(Company, company=company, person=person, actor=actor)
    locks.alone(company.id)
    people = set(company.people.all())
    if not {person, actor.person} <= people:
        raise DomainError("One of you has already left the company.")
    User.objects.filter(pk=person.pk).update(company=None)
    # Otherwise a person about to be removed could invite a second address of their own.
    Invitation.objects.filter(company=company, invited_by=person).delete()
    act = f"{person} left" if person == actor.person else f"{actor.name} removed {person} from"
    mail.send(
        to=[each.email for each in people],
        subject=f"{person} no longer acts for {company}",
        body=f"{act} {company} on Downtick. The bids that they confirmed still stand.",
    )
    return people - {person}
