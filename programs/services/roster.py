"""Debarring suppliers, and inviting the others back. The log names none of them, since the utility reads it."""

from datetime import date

from django.db import transaction
from django.urls import reverse

from accounts.actors import Actor
from accounts.models import Company
from applications.models import Debarment
from applications.selectors.basics import calendar_of
from applications.selectors.debarments import debarred_from, in_force
from auction.models import Auction
from auction.program_access import Sight
from auction.services.changes import Effects, mail_companies
from auction.services.programs import lock_program
from backbone import clock, mail
from backbone.errors import DomainError, require_reason
from backbone.formatting import counted, moment
from programs.selectors.roster import roster


@transaction.atomic
def debar(*, actor: Actor, sight: Sight, company: Company, reason: str, last_day: date | None = None) -> Debarment:
    program = sight.program
    lock_program(program)
    if last_day and last_day < sight.today:
        raise DomainError("That day has passed.", field="last_day")
    if in_force(program.id, sight.today).filter(company=company).exists():
        raise DomainError(f"{company} is already debarred.")
    debarment = program.debarments.create(
        company=company, reason=require_reason(reason), last_day=last_day, imposed_at=clock.now(), imposed_by=actor.name
    )
    _tell(debarment, f"{company} may not take part in these auctions {debarment.term}.\n\n{debarment.reason}")
    return debarment


@transaction.atomic
def lift(*, actor: Actor, sight: Sight, debarment: Debarment, reason: str) -> None:
    lock_program(sight.program)
    standing = sight.program.debarments.filter(pk=debarment.pk, lifted_at=None)
    if not standing.update(lifted_at=clock.now(), lifted_by=actor.name, why_lifted=require_reason(reason)):
        raise DomainError("This debarment has already been lifted.")
    _tell(debarment, f"The debarment of {debarment.company} is lifted.\n\n{reason}")


def invite_earlier_bidders(sight: Sight, auction: Auction) -> Effects:
    calendar = calendar_of(auction)
    debarred = set(debarred_from(auction).values_list("company", flat=True))
    earlier = [each.company for each in roster(sight) if each.has_qualified and each.auction != auction]
    invited = [company for company in earlier if company.id not in debarred]
    if not (calendar and invited):
        return []
    text = (
        f"You have taken part in {sight.program}, and are invited to its next auction, on {moment(auction.starts_at)}. "
        f"Applications open on {moment(calendar.part1_opens_at)}. "
        "If you qualified through a form here, yours starts from the answers that you gave then.\n\n"
        + mail.link(reverse("auction:overview", args=[auction.id]))
    )
    mail_companies(auction, invited, "you are invited", text)
    return [f"An invitation goes to {counted(len(invited), 'supplier')} that qualified before."]


def _tell(debarment: Debarment, text: str) -> None:
    people = debarment.company.people.filter(is_active=True).values_list("email", flat=True)
    mail.send(to=people, subject=f"{debarment.program}: debarment", body=text)
