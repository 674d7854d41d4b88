"""Rulings on associated applicants, and the division of a joint cap.

They name several companies, so they go on the auction's chain. Each member is told only what binds it.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from uuid import UUID

from django.db import transaction

from accounts.actors import SYSTEM, Actor
from applications.models import Application, Group
from applications.selectors.associations import Ruling, notices_of_association, rulings, unruled_groups
from applications.selectors.basics import applications_of, rules_of
from applications.services import seating
from applications.services.access import lock_auction, require_role
from applications.services.following import Applicants
from applications.services.notices import notify, tell_officials
from auction import record
from auction.models import Auction, Role
from auction.services.changes import assign
from backbone.errors import DomainError, require_reason
from backbone.formatting import counted, money

LIFTED = "The ruling that covered you is lifted, with any restriction that it had."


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
    replaces: Group | None = None,
) -> Group:
    """With no finding and no remedy, they are independent. One that `replaces` another keeps its shares if it can."""
    lock_auction(auction)
    require_role(actor, auction)
    chosen = list(applications_of(auction).filter(pk__in=[each.pk for each in members]))
    earlier = _ruling(replaces) if replaces else None
    former, group = (earlier.members, earlier.group) if earlier else ([], Group(auction=auction))
    if len(chosen) < 2:
        raise DomainError("Choose at least two applicants.", field="members")
    if taken := [str(each) for each in chosen if each.group_id and each not in former]:
        raise DomainError(f"A ruling already covers {', '.join(taken)}. Lift it first.", field="members")
    give_notice(auction, Role.COMMISSION)
    give_notice(auction, Role.UTILITY)
    applicants = Applicants(auction)
    terms = {"affiliated": affiliated, "joint_cap": joint_cap, "security_per_tranche": security_per_tranche}
    is_new = bool(assign(group, terms)) or chosen != former
    group.reason = require_reason(reason)
    group.save()
    body = {"members": [str(each) for each in chosen], "finding": group.finding, "reason": group.reason, **terms}
    record.append(auction, "association-ruled", body, actor=actor)
    if is_new:
        group.members.update(share=None)
        group.members.set(chosen)
        words = dict.fromkeys(former, LIFTED) | dict.fromkeys(chosen, _in_words(_ruling(group)))
        applicants.tell("Ruling on an association", own={each.company_id: text for each, text in words.items()})
    if is_new and former and rules_of(auction).offer:
        seating.recompute(actor=actor, auction=auction, why="A ruling on an association was changed.")
    if not group.is_independent:
        give_notice(auction, Role.UTILITY, [chosen])  # The manager may know of a tie that no form discloses.
    tell_officials(auction, [Role.COMMISSION], "The manager has ruled on an association", "applications:associations")
    return group


def give_notice(auction: Auction, role: Role, groups: Sequence[Sequence[Application]] = ()) -> None:
    """Once for each possible association. The mail names nobody, and only the commission's page does."""
    if not rules_of(auction).association_notice:
        return
    known = [set(entry.content["body"]["applications"]) for entry in notices_of_association(auction, role)]
    for group in groups or unruled_groups(list(applications_of(auction))):
        ids = {str(each.id) for each in group}
        if not any(ids <= each for each in known):
            body = {"to": role, "members": [str(each) for each in group], "applications": sorted(ids)}
            record.append(auction, "association-notice-given", body, actor=SYSTEM)
            route = "applications:credit" if role == Role.UTILITY else "applications:associations"
            tell_officials(auction, [role], "There is a possible association among applicants", route)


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
    members, applicants = _ruling(group).members, Applicants(auction)
    body = {"members": [str(each) for each in members], "reason": require_reason(reason)}
    record.append(auction, "association-ruling-lifted", body, actor=actor)
    group.members.update(share=None)
    group.delete()
    applicants.tell("Ruling on an association lifted", own={each.company_id: LIFTED for each in members})
    if rules_of(auction).offer:
        seating.recompute(actor=actor, auction=auction, why="A joint cap was lifted.")


def _in_words(ruling: Ruling) -> str:
    if ruling.group.is_independent:
        return "The manager has found you independent. No restriction applies to you."
    sentences = ["The manager has found you associated with another applicant."]
    if ruling.cap is not None:
        sentences.append("One cap applies to you together, and the manager will tell you your share if it binds.")
    if ruling.group.security_per_tranche is not None:
        sentences.append(f"Your security is {money(ruling.group.security_per_tranche)} a tranche.")
    return " ".join(sentences)


def _ruling(group: Group) -> Ruling:
    found = rulings(list(applications_of(group.auction).filter(group=group.pk)))
    if not found:
        raise DomainError("This ruling has been lifted.")
    return found[0]
