"""Disclosed ties, the manager's rulings on them, and the joint caps that follow."""

from collections.abc import Sequence
from dataclasses import dataclass

from applications import limits, names, ties
from applications.models import Application, Group
from applications.selectors.basics import has_signed, rules_of, signed_answers
from applications.selectors.credit import caps_of
from applications.selectors.security import offered
from auction import record
from auction.models import Auction, RecordEntry, Role


@dataclass(frozen=True)
class Ruling:
    group: Group
    members: list[Application]
    cap: int | None
    wanted: dict[Application, int]  # What each member's offer and own caps would give it alone.

    @property
    def allotted(self) -> dict[Application, int]:
        return {each: n if each.share is None else min(n, each.share) for each, n in self.wanted.items()}

    @property
    def is_undivided(self) -> bool:
        return self.cap is not None and sum(self.allotted.values()) > self.cap

    @property
    def names(self) -> str:
        return names_of(self.members)


def names_of(applications: Sequence[Application]) -> str:
    *others, last = [str(each) for each in applications] or ["Nobody"]
    return f"{', '.join(others)} and {last}" if others else last


def own_names(application: Application) -> list[str]:
    return [application.company.name, signed_answers(application, "company").get("legal_name", "")]


def disclosed(application: Application) -> list[dict[str, str]]:
    """Each disclosure that it has signed, as `kind`, `names` and `nature`."""
    kinds = {"arrangements": "Bidding arrangement", "associations": "Association"}
    answers = {kind: signed_answers(application, item) for item, kind in kinds.items()}
    found = [
        {"kind": kind, "names": each["names"], "nature": each.get("nature", "")}
        for kind, each in answers.items()
        if each.get("names")
    ]
    guarantor = signed_answers(application, "guarantor").get("name")
    return found + ([{"kind": "Guarantor", "names": guarantor, "nature": ""}] if guarantor else [])


def unruled_groups(applications: Sequence[Application]) -> list[list[Application]]:
    """The groups that follow from the disclosures, other than those that one ruling already covers."""
    seated = set(applications[0].auction.seats.values_list("company_id", flat=True)) if applications else set()
    disclosures = {
        each: ties.Disclosure(own_names(each), [name for one in disclosed(each) for name in one["names"].splitlines()])
        for each in applications
        if not each.has_ended and (has_signed(each) or each.company_id in seated)  # A draft ties nobody.
    }
    return [
        group
        for group in ties.groups(disclosures)
        if group[0].group_id is None or any(each.group_id != group[0].group_id for each in group)
    ]


def unmatched_associates(applications: Sequence[Application]) -> list[tuple[Application, str]]:
    """An association is with another applicant, so a line that names none is probably misspelt."""
    return [
        (each, line)
        for each in applications
        if not each.has_ended and each.group_id is None
        for line in signed_answers(each, "associations").get("names", "").splitlines()
        if line.strip()
        and not any(names.mentions(line, name) for other in applications if other != each for name in own_names(other))
    ]


def notices_of_association(auction: Auction, role: Role) -> list[RecordEntry]:
    return [each for each in record.entries(auction, "association-notice-given") if each.content["body"]["to"] == role]


def rulings(applications: Sequence[Application]) -> list[Ruling]:
    groups = dict.fromkeys(each.group for each in applications if each.group)
    return [_ruling(group, [each for each in applications if each.group_id == group.id]) for group in groups]


def _ruling(group: Group, members: list[Application]) -> Ruling:
    caps = {each: caps_of(each, shared=False) for each in members if not each.has_ended}
    one_credit_cap = group.joint_cap or (group.affiliated and rules_of(members[0].auction).credit.shared_by_affiliates)
    cap = limits.joint_cap(caps.values(), credit=one_credit_cap, load=group.joint_cap)
    if cap is None and group.joint_cap and caps and rules_of(members[0].auction).offer:
        cap = next(iter(caps.values())).volume  # Without caps, together they may still hold no more than one bidder.
    return Ruling(group, members, cap, {each: own.eligibility(offered(each)) for each, own in caps.items()})
