"""What a form said before it was corrected, newest first."""

from collections.abc import Iterable
from datetime import datetime

from applications.models import Application
from applications.ratings import SPLITS
from applications.selectors.basics import rules_of
from auction import record
from auction.models import Auction, RecordEntry
from auction.selectors.acts import EarlierVersion
from backbone.formatting import moment, money


def calendars(auction: Auction) -> list[EarlierVersion]:
    rules, versions = rules_of(auction), []
    labels = {
        f"part{part}_{end}_at": f"{rules.part(part).title} {verb}"
        for part in rules.parts
        for end, verb in (("opens", "opens"), ("due", "is due"))
    } | {"security_due_at": "Pre-bid security is due"}
    for entry in record.entries(auction, "application-calendar-set").reverse()[1:]:
        body = entry.content["body"]
        times = [
            f"{label} {moment(datetime.fromisoformat(body[key]))}" for key, label in labels.items() if body.get(key)
        ]
        versions.append(_version(entry, ["\n".join(times), SPLITS.get(body.get("split"), "")]))
    return versions


def rulings(auction: Auction) -> list[EarlierVersion]:
    """Every ruling and lifting, the standing ones too."""
    versions = []
    for entry in record.entries(auction, "association-ruled", "association-ruling-lifted").reverse():
        body = entry.content["body"]
        terms = [
            "affiliates" if body.get("affiliated") else "",
            "a joint cap" if body.get("joint_cap") else "",
            f"security of {money(body['security_per_tranche'])} a tranche" if body.get("security_per_tranche") else "",
        ]
        what = (", ".join(filter(None, terms)) or "independent") if entry.kind == "association-ruled" else "lifted"
        versions.append(_version(entry, [f"{', '.join(body['members'])}: {what}. {body['reason']}"]))
    return versions


def assessments(application: Application) -> list[EarlierVersion]:
    versions = []
    for entry in record.entries(application.auction, "credit-assessed").filter(chain=application.company_id).reverse():
        body = entry.content["body"]
        findings = [
            f"Internal rating {body['internal_rating']}." if body["internal_rating"] else "",
            "A guaranty is required." if body["needs_guaranty"] else "",
            "A bank's reference is required." if body["needs_reference"] else "",
            body["assessment"],
        ]
        versions.append(_version(entry, findings if any(findings) else ["Nothing more is required."]))
    return versions


def contacts(application: Application, item: str) -> list[EarlierVersion]:
    """Those named since the signed form, other than the last."""
    return [
        EarlierVersion(each.signed_at, each.signed_name, [", ".join(sorted(each.answers.values())) or "Nobody"])
        for each in application.contacts.filter(item=item).reverse()[1:]
    ]


def _version(entry: RecordEntry, lines: Iterable[str]) -> EarlierVersion:
    return EarlierVersion(entry.at, entry.content["actor"], [line for line in lines if line])
