"""Inviting officials, changing what they may do, and removing them. These work at any stage of an auction."""

from django.db import transaction
from django.db.models import QuerySet

from accounts.actors import Actor
from accounts.models import Invitation, User
from accounts.services import invitations
from auction import record
from auction.models import Appointment, Auction, Nomination, Role
from auction.services.changes import Effects
from auction.services.locking import lock
from auction.services.people import check_role
from backbone import push
from backbone.errors import DomainError, require_reason


@transaction.atomic
def invite_official(
    *, actor: Actor, auction: Auction, name: str, email: str, role: Role, may_decide: bool = False
) -> Effects:
    """Inviting an address again replaces its link."""
    lock(auction)
    email = email.strip().lower()
    check_role(role, may_decide)
    if auction.appointments.filter(user__email=email).exists():
        raise DomainError(f"{email} already has a role in this auction.", field="email")
    if User.objects.filter(email=email).exclude(company=None).exists():
        raise DomainError(f"{email} works for a supplier, and so cannot hold a role in an auction.", field="email")
    _invitations(auction).filter(email=email).delete()
    purpose = f"take the role “{role.label}” in {auction.name}"
    invitation = invitations.invite(actor=actor, email=email, name=name, purpose=purpose)
    Nomination.objects.create(auction=auction, invitation=invitation, role=role, may_decide=may_decide)
    record.append(auction, "official-invited", {"person": email, "role": role, "may_decide": may_decide}, actor=actor)
    return []


@transaction.atomic
def withdraw_invitation(*, actor: Actor, auction: Auction, nomination: Nomination) -> Effects:
    lock(auction)
    email = nomination.invitation.email
    if not _invitations(auction).filter(pk=nomination.invitation_id).delete()[0]:
        raise DomainError("This invitation has already been used or withdrawn.")
    record.append(auction, "invitation-withdrawn", {"person": email}, actor=actor)
    return [f"The link sent to {email} stops working."]


@transaction.atomic
def set_permissions(
    *,
    actor: Actor,
    auction: Auction,
    appointment: Appointment,
    may_decide: bool = False,
    may_create_auctions: bool | None = None,
    reason: str,
) -> Effects:
    lock(auction)
    appointment = _reloaded(auction, appointment)
    person, effects = appointment.user, []
    check_role(Role(appointment.role), may_decide)
    if may_decide != appointment.may_decide:
        auction.appointments.filter(pk=appointment.pk).update(may_decide=may_decide)
        effects.append(f"{person} may {'now' if may_decide else 'no longer'} decide on the result.")
    if may_create_auctions not in (None, person.may_create_auctions):
        if not actor.person.may_create_auctions or person == actor.person:
            raise DomainError("Only somebody else who may create auctions can change this.")
        person.may_create_auctions = bool(may_create_auctions)
        person.save(update_fields=["may_create_auctions"])
        effects.append(f"{person} may {'now' if may_create_auctions else 'no longer'} create auctions.")
    if not effects:
        raise DomainError("This changes nothing.")
    body = {"person": person.email, "may_decide": may_decide, "may_create_auctions": person.may_create_auctions}
    record.append(auction, "permissions-changed", {**body, "reason": require_reason(reason)}, actor=actor)
    return effects


@transaction.atomic
def remove_official(*, actor: Actor, auction: Auction, appointment: Appointment, reason: str) -> Effects:
    lock(auction)
    appointment = _reloaded(auction, appointment)
    person = appointment.user
    if _is_last_manager(appointment):
        raise DomainError("An auction keeps at least one manager. Invite another, and wait until they accept.")
    appointment.delete()
    # Otherwise a person about to be removed could invite a second address of their own.
    _invitations(auction).filter(invited_by=person).delete()
    Invitation.objects.filter(invited_by=person, company__seats__auction=auction).delete()
    body = {"person": person.email, "role": appointment.role, "reason": require_reason(reason)}
    record.append(auction, "official-removed", body, actor=actor)
    push.recheck([push.person_group(person.pk)])
    effects = [f"{person} loses all access to {auction.name} at once. Invitations that they sent stop working."]
    for each in person.appointments.filter(auction__trial_of=auction).order_by("auction_id"):
        if _is_last_manager(each):
            effects.append(f"They keep {each.auction}, which has no other manager.")
        else:
            effects += remove_official(actor=actor, auction=each.auction, appointment=each, reason=reason)
    return effects


def _invitations(auction: Auction) -> QuerySet[Invitation]:
    return Invitation.objects.filter(pk__in=auction.nominations.values("invitation"))


def _is_last_manager(appointment: Appointment) -> bool:
    return not appointment.auction.appointments.filter(role=Role.MANAGER).exclude(pk=appointment.pk).exists()


def _reloaded(auction: Auction, appointment: Appointment) -> Appointment:
    if current := auction.appointments.filter(pk=appointment.pk).first():
        return current
    raise DomainError("This person no longer has a role here.")
