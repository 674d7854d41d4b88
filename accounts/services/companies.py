"""A supplier and its named people. Events go first, so that auctions' locks are taken before the company's."""

from django.db import transaction

from accounts import events
from accounts.actors import Actor
from accounts.models import MOST_PEOPLE, Company, Invitation, User
from backbone import locks, mail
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
    person.company = company


@transaction.atomic
def remove_person(*, actor: Actor, company: Company, person: User) -> None:
    events.person_left.send(Company, company=company, person=person, actor=actor)
    locks.alone(company.id)
    people = set(company.people.all())
    if not {person, actor.person} <= people:
        raise DomainError("One of you has already left the company.")
    if len(people) == 1:
        raise DomainError("A company keeps at least one person. Invite your successor first.")
    User.objects.filter(pk=person.pk).update(company=None)
    # Or somebody about to be removed could leave a way back in.
    Invitation.objects.filter(company=company, invited_by=person).delete()
    person.sessions.all().delete()
    mail.send(
        to=[each.email for each in people],
        subject=f"{person} no longer acts for {company}",
        body=f"{actor.name} removed {person} from {company} on Downtick. The bids that they confirmed still stand.",
    )
