"""A supplier and its named people. Events go first, so that auctions' locks are taken before the company's."""

from django.db import transaction
from django.db.models import QuerySet

from accounts import events, private_log
from accounts.actors import Actor
from accounts.models import MOST_PEOPLE, MOST_VIEWERS, Access, Company, Invitation, User
from backbone import clock, locks, mail, push, signals
from backbone.errors import DomainError

WITH_ARTICLE: dict[str, str] = {
    Access.ADMINISTRATOR: "an administrator",
    Access.TRADER: "a trader",
    Access.VIEWER: "a viewer",
}


def who_may_bid(company: Company) -> QuerySet[User]:
    return company.people.filter(is_active=True).exclude(access=Access.VIEWER)


def require_administrator(actor: Actor) -> None:
    if not User.objects.filter(pk=actor.person.pk, access=Access.ADMINISTRATOR).exclude(company=None).exists():
        raise DomainError("Only an administrator of your company can do this.", rule="administrator")


def require_room(company: Company, access: str) -> None:
    """For one more person with that access. Open invitations take places too."""
    alike, most = _places(access)
    invited = company.invitations.filter(access__in=alike, expires_at__gt=clock.now())
    if company.people.filter(access__in=alike).count() + invited.count() >= most:
        raise DomainError(
            f"A company has up to {most} {'viewers' if access == Access.VIEWER else 'people who may bid'}, "
            "open invitations included. Remove someone or withdraw an invitation first."
        )


@transaction.atomic
def create_company(*, actor: Actor, name: str) -> Company:
    company = Company.objects.create(name=name)
    join(actor=actor, company=company)
    return company


@transaction.atomic
def join(*, actor: Actor, company: Company, access: str = Access.ADMINISTRATOR) -> None:
    person = actor.person
    events.person_joined.send(Company, company=company, person=person, actor=actor, access=access)
    locks.alone(company.id)
    alike, most = _places(access)
    if company.people.filter(access__in=alike).count() >= most:
        raise DomainError(f"{company} already has its {most} {'viewers' if access == Access.VIEWER else 'people'}.")
    if not User.objects.filter(pk=person.pk, company=None, is_official=False).update(company=company, access=access):
        person.refresh_from_db()
        if person.is_official:
            raise DomainError("You are an official of an auction, and so cannot work for a supplier.")
        raise DomainError(f"You already work for {person.company}, and a person works for one supplier.")
    company.departures.filter(email=person.email).delete()
    person.company, person.access = company, access
    undertaking = ", and gave the confidentiality undertaking" if access == Access.VIEWER else ""
    private_log.write(company.id, "people", f"Joined as {WITH_ARTICLE[access]}{undertaking}.", actor=actor)


@transaction.atomic
def change_access(*, actor: Actor, company: Company, person: User, access: str) -> None:
    events.access_changed.send(Company, company=company, person=person, actor=actor, access=access)
    locks.alone(company.id)
    require_administrator(actor)
    person.refresh_from_db()
    if person.company_id != company.id:
        raise DomainError(f"{person} has left the company.")
    if person.access == access:
        raise DomainError(f"{person} is already {WITH_ARTICLE[access]}.", field="access")
    if Access.VIEWER in (access, person.access):
        require_room(company, access)
    person.access = access
    person.save(update_fields=["access"])
    _require_an_administrator_among(set(company.people.all()))
    company.invitations.filter(invited_by=person).delete()
    sentence = f"{actor.name} made {person} {WITH_ARTICLE[access]} of {company}."
    private_log.write(company.id, "people", sentence, actor=actor)
    mail.send(to=company.people.values_list("email", flat=True), subject=f"{person} has a new role", body=sentence)


@transaction.atomic
def rename(*, actor: Actor, company: Company, name: str) -> None:
    require_administrator(actor)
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
    if person != actor.person:
        require_administrator(actor)
    _require_an_administrator_among(people - {person})
    User.objects.filter(pk=person.pk).update(company=None)
    # Otherwise a person about to be removed could invite a second address of their own.
    Invitation.objects.filter(company=company, invited_by=person).delete()
    act = f"{person} left" if person == actor.person else f"{actor.name} removed {person} from"
    private_log.write(company.id, "people", f"{act} {company}.", actor=actor)
    mail.send(
        to=[each.email for each in people],
        subject=f"{person} no longer acts for {company}",
        body=f"{act} {company} on Downtick. The bids that they confirmed still stand.",
    )
    return people - {person}


def _require_an_administrator_among(people: set[User]) -> None:
    if people and not any(each.is_administrator for each in people):
        raise DomainError("A company keeps at least one administrator. Make a colleague one first.")


def _places(access: str) -> tuple[list[str], int]:
    """Who shares the limit with a person of that access, and the limit."""
    if access == Access.VIEWER:
        return [Access.VIEWER], MOST_VIEWERS
    return [Access.ADMINISTRATOR, Access.TRADER], MOST_PEOPLE
