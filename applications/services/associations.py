"""Rulings on associated applicants, and the division of a joint cap.

They name several companies, so they go on the auction's chain. Each member is told only what binds it.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from uuid import UUID

from django.db import transaction

from accounts.actors import Actor
from applications.models import Application, Group
from applications.selectors.associations import Ruling, rulings
from applications.selectors.basics import applications_of, rules_of
from applications.services import seating
from applications.services.access import lock_auction, require_role
from applications.services.notices import notify, tell_officials
from auction import record
from auction.models import Auction, Role
from backbone.errors import DomainError, require_reason
from backbone.formatting import counted, money


@transaction.atomic
def rule(
    *,
    actor: Actor,
    auction: Auction,
    members: Sequence[Application],
    reason: str,
    affiliated: bool = False,
    joint_cap: bool = False,
    security_per_tranche: Decimal | None = None,
) -> Group:
    lock_auction(auction)
    require_role(actor, auction)
    chosen = list(applications_of(auction).filter(pk__in=[each.pk for each in members]))
    if len(chosen) < 2:
        raise DomainError("Choose at least two applicants.", field="members")
    if taken := [str(each) for each in chosen if each.group_id]:
        raise DomainError(f"A ruling already covers {', '.join(taken)}. Lift it first.", field="members")
    terms = {"affiliated": affiliated, "joint_cap": joint_cap, "security_per_tranche": security_per_tranche}
    group = Group.objects.create(auction=auction, reason=require_reason(reason), **terms)
    group.members.set(chosen)
    body = {"members": [str(each) for each in chosen], "reason": group.reason, **terms}
    record.append(auction, "association-ruled", body, actor=actor)
    sentences = ["The manager has found you associated with another applicant."]
    if _ruling(group).cap is not None:
        sentences.append("One cap applies to you together, and the manager will tell you your share if it binds.")
    if security_per_tranche is not None:
        sentences.append(f"Your security is {money(security_per_tranche)} a tranche.")
    for member in chosen:
        notify(member, "Ruling on an association", " ".join(sentences))
    tell_officials(auction, [Role.COMMISSION], "The manager has ruled on an association", "applications:associations")
    return group


@transaction.atomic
def divide(*, actor: Actor, group: Group, shares: Mapping[UUID, int]) -> None:
    auction = group.auction
    lock_auction(auction)
    require_role(actor, auction)
    ruling = _ruling(group)
    if ruling.cap is None:
        raise DomainError("No joint cap applies to this group.")
    if set(shares) != {each.id for each in ruling.wanted}:
        raise DomainError("Give every member a share.")
    if sum(shares.values()) > ruling.cap:
        raise DomainError(f"The shares add up to {sum(shares.values())}, above the joint cap of {ruling.cap}.")
    for member in ruling.wanted:
        member.share = shares[member.id]
        member.save()
        notify(member, "Your share of a joint cap", f"Your share is {counted(member.share, 'tranche')}.")
    body = {"cap": ruling.cap, "shares": [{"company": str(each), "tranches": each.share} for each in ruling.wanted]}
    record.append(auction, "joint-cap-divided", body, actor=actor)
    seating.recompute(actor=actor, auction=auction, why="A joint cap was divided.")


@transaction.atomic
def lift(*, actor: Actor, group: Group, reason: str) -> None:
    auction = group.auction
    lock_auction(auction)
    require_role(actor, auction)
    members = _ruling(group).members
    body = {"members": [str(each) for each in members], "reason": require_reason(reason)}
    record.append(auction, "association-ruling-lifted", body, actor=actor)
    group.members.update(share=None)
    group.delete()
    for member in members:
        notify(member, "Ruling on an association lifted", "Its restrictions no longer apply to you.")
    if rules_of(auction).offer:
        seating.recompute(actor=actor, auction=auction, why="A joint cap was lifted.")


def _ruling(group: Group) -> Ruling:
    found = rulings(list(applications_of(group.auction).filter(group=group.pk)))
    if not found:
        raise DomainError("This ruling has been lifted.")
    return found[0]
