"""The versions of whatever can be corrected, read from the record and put into words. Newest first."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, NamedTuple

from auction import record
from auction.models import Auction, Seat
from backbone.formatting import figure, money, stamp
from bidding.capacity import counting
from bidding.capacity.models import Cost, Deadline, Finding, Resource, Transfer

Body = dict[str, Any]


class Version(NamedTuple):
    at: datetime
    by: str
    text: str
    kind: str
    body: Body


def of_resource(resource: Resource) -> list[Version]:
    wording: dict[str, Callable[[Body], str]] = {
        "resource-saved": _particulars,
        "resource-approved": lambda body: "Approved.",
        "resource-refused": lambda body: f"Not approved. {body['reason']}",
        "resource-discarded": lambda body: "Discarded.",
    }
    return _of_seat(resource.seat, wording, resource=str(resource.id))


def of_cost(cost: Cost) -> list[Version]:
    wording: dict[str, Callable[[Body], str]] = {
        "cost-proposed": _proposal,
        "cost-agreed": lambda body: f"Agreed at {money(body['cost'])}. {body['note']}",
        "cost-declined": lambda body: f"Declined. {body['grounds']}",
        "cost-lapsed": lambda body: "The agreed cost lapsed, since the resource was changed.",
    }
    return _of_seat(cost.resource.seat, wording, resource=str(cost.resource_id), product=cost.product.code)


def of_finding(finding: Finding) -> list[Version]:
    return _of_seat(finding.resource.seat, {"offer-ruled": _ruling}, finding=str(finding.id))


def of_package(seat: Seat) -> list[Version]:
    wording: dict[str, Callable[[Body], str]] = {
        "package-accepted": lambda body: f"Accepted. {body['reason']}",
        "package-rejected": lambda body: f"Rejected. {body['reason']}",
    }
    return _of_seat(seat, wording)


def of_transfer(transfer: Transfer) -> list[Version]:
    def adjusted(body: Body) -> str:
        installed, short = figure(body["installed_mw"], 1), figure(body["shortfall_mw"], 1)
        return f"{installed} MW to transfer, and {short} MW to replace. {body['reason']}"

    award = transfer.award
    return _of_seat(
        award.seat, {"transfer-adjusted": adjusted}, name=transfer.resource.name, product=award.product.code
    )


def of_affiliates(auction: Auction) -> list[Version]:
    names = {seat.code: str(seat) for seat in auction.seats.select_related("company")}

    def grouped(body: Body) -> str:
        groups: dict[str, list[str]] = {}
        for code, owner in body["owners"].items():
            groups.setdefault(owner, []).append(names.get(code, code))
        return f"{'; '.join(' + '.join(group) for group in groups.values()) or 'No groups'}. {body['reason']}"

    return _versions(auction, {"affiliates-set": grouped})


def of_deadlines(auction: Auction) -> list[Version]:
    def moved(body: Body) -> str:
        return "\n".join(f"{Deadline.Key(key).label}: {_time(at) or 'no date'}." for key, at in body.items())

    return _versions(auction, {"deadlines-set": moved})


def of_cancellation(auction: Auction) -> list[Version]:
    wording: dict[str, Callable[[Body], str]] = {
        "cancellation-requested": lambda body: f"Asked to cancel. {body['reason']}",
        "cancellation-refused": lambda body: f"Did not consent. {body['reason']}",
    }
    return _versions(auction, wording)


def _of_seat(seat: Seat, wording: dict[str, Callable[[Body], str]], **about: str) -> list[Version]:
    return _versions(seat.auction, wording, about, chain=str(seat.company_id))


def _versions(
    auction: Auction, wording: dict[str, Callable[[Body], str]], about: Body | None = None, **where: str
) -> list[Version]:
    found = []
    for entry in record.entries(auction, *wording).filter(**where).reverse():
        by, body = entry.content["actor"].partition(" <")[0], entry.content["body"]
        if all(body[key] == value for key, value in (about or {}).items()):
            found.append(Version(entry.at, by, wording[entry.kind](body).strip(), entry.kind, body))
    return found


def _time(text: str | None) -> str:
    return stamp(datetime.fromisoformat(text)) if text else ""


def _particulars(body: Body) -> str:
    rates = [] if body["outage_percent"] is None else [f"outage rate {figure(body['outage_percent'], 3)}%"]
    rates += [f"{figure(rate, 3)}% in {year}" for year, rate in body.get("outage_by_year", {}).items()]
    facts = [Resource.Kind(body["kind"]).label.lower(), f"{figure(body['installed_mw'], 1)} MW installed", *rates]
    return f"Listed as {body['name']}: {', '.join(facts)}. {body['details']}"


def _proposal(body: Body) -> str:
    asked = "" if body["asked"] is None else f", asking {money(body['asked'])}"
    attached = " A document was attached." if body.get("paper_sha256") else ""
    return f"Proposed: {Cost.Basis(body['basis']).label.lower()}{asked}.{attached} {body['explanation']}"


def _ruling(body: Body) -> str:
    voids = body.get("voids_revision", False)
    text = counting.ruling_text(body["outcome"], body["price"], _time(body["until"]), voids_revision=voids)
    return f"{text} {body['grounds']}"
