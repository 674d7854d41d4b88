"""Notifying open pages of changes, with a separate version counter for each audience."""

from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta
from typing import Any
from uuid import UUID

from auction.access import OVERSEERS, Viewer
from auction.models import Auction, Feed, Presence, Role, Seat
from backbone import clock, push
from backbone.queries import fetch

ALL = "all"
STAFF = "staff"
PRIVATE = "private."  # Begins the name of an audience that the staff are no part of.
STAFF_ROLES = (*OVERSEERS, Role.MONITOR)
# A column beside a seat's row: the version of the audience that is named, or NULL.
VERSION = "(SELECT version FROM auction_feed WHERE auction_id = auction_seat.auction_id AND audience = %s)"
PRESENT_WITHIN = timedelta(seconds=30)


def tell_all(auction: Auction, *, unhurried: bool = False) -> None:
    """Pages wait about two seconds with an `unhurried` hint, or until the next."""
    _tell(auction, {ALL: {"unhurried": True} if unhurried else {}})


def tell_staff(auction: Auction) -> None:
    _tell(auction, {STAFF: {}})


def tell_seat(auction: Auction, seat_id: UUID, *, is_handover: bool = False) -> None:
    """Tell one bidder, and the staff, who see what it does."""
    audience = str(seat_id)
    versions = _tell(auction, {audience: {}} | ({handovers(seat_id): {}} if is_handover else {}))
    push.send_gathered(_group(auction.id, STAFF), {"audience": audience, "version": versions[audience]})


def tell_privately(auction: Auction, seat_id: UUID) -> None:
    """Tell one bidder alone. Were it in the staff's version, they could see that a backup bid had passed a limit."""
    _tell(auction, {_private(seat_id): {}}, through=str(seat_id))


def tell_company(company_id: UUID) -> None:
    """Tell one company alone, in every auction in which it has a seat."""
    audience = company_wide(company_id)
    seats = dict(Seat.objects.filter(company_id=company_id).values_list("auction_id", "id"))
    counted = _count([(each, audience) for each in seats])
    push.send(
        (_group(auction_id, str(seats[auction_id])), {"audience": audience, "version": version})
        for auction_id, version in ((UUID(str(row[0])), row[2]) for row in counted)
    )


def tell_new_seat(seat: Seat) -> None:
    """It starts with the news that its company's other seats have had."""
    tell_seat(seat.auction, seat.id)
    audience = company_wide(seat.company_id)
    if Feed.objects.filter(audience=audience).exists():
        _tell(seat.auction, {audience: {}}, through=str(seat.id))


def company_wide(company_id: UUID) -> str:
    """Names the audience of `tell_company`. A page whose versions lack it need not look beyond its own auction."""
    return f"{PRIVATE}c{company_id.hex[:31]}"


def handovers(seat_id: UUID) -> str:
    """Names a counter that grows when one of a company's people replaces another's bid, or dismisses that news.

    It lies among the versions, so that writing it costs a bid no query, and reading it costs a refresh none.
    """
    return f"handovers.{seat_id.hex[:30]}"


def count_handovers(auction: Auction, seat_id: UUID) -> int:
    counter = Feed.objects.filter(auction=auction, audience=handovers(seat_id))
    return counter.values_list("version", flat=True).first() or 0


def tell_each_seat(auction: Auction, news: Mapping[UUID, dict[str, Any]]) -> None:
    """Send each bidder something of its own, in one query however many there are."""
    _tell(auction, {str(seat_id): payload for seat_id, payload in news.items()})


def recheck_seats(auction: Auction, seat_ids: Collection[UUID]) -> None:
    """Make these bidders' sockets check their access again, and their pages refresh."""
    push.recheck(_group(auction.id, str(seat_id)) for seat_id in seat_ids)
    tell_each_seat(auction, {seat_id: {} for seat_id in seat_ids})


def groups_of(viewer: Viewer) -> set[str]:
    return {_group(viewer.auction.id, each) for each in audiences_of(viewer) if not each.startswith(PRIVATE)}


def version_of(viewer: Viewer) -> int:
    """A number that grows with every change that this person may know of, and with no other."""
    return sum(versions_of(viewer).values())


def versions_of(viewer: Viewer) -> dict[str, int]:
    """The parts of `version_of`, by audience."""
    sql, audiences = "SELECT audience, version FROM auction_feed WHERE auction_id = %s", audiences_of(viewer)
    if viewer.role in STAFF_ROLES:
        versions = dict(fetch(sql, viewer.auction.id))
        return {audience: versions[audience] for audience in _heard_by_staff(versions)}
    places = ", ".join(["%s"] * len(audiences))
    return dict(fetch(f"{sql} AND audience IN ({places})", viewer.auction.id, *audiences)) if audiences else {}


def pulse(viewer: Viewer) -> dict[str, Any]:
    """Note that the person is here, and give their page the server's time and the version that it should show."""
    return pulses([viewer])[0]


def pulses(viewers: Sequence[Viewer]) -> list[dict[str, Any]]:
    """`pulse` for different people in one auction."""
    if not viewers:
        return []
    now = clock.now()
    # In one order, or two web processes that note the same people could wait for each other.
    people = sorted(viewer.user.pk for viewer in viewers)
    Presence.objects.bulk_create(
        [Presence(auction_id=viewers[0].auction.id, user_id=person, seen_at=now) for person in people],
        update_conflicts=True,
        update_fields=["seen_at"],
        unique_fields=["auction", "user"],
    )
    return [{"now": now.isoformat(), "version": version} for version in _versions(viewers)]


def connected_companies(auction: Auction) -> set[UUID]:
    present = Presence.objects.filter(auction=auction, seen_at__gte=clock.now() - PRESENT_WITHIN)
    return {company for company in present.values_list("user__company_id", flat=True) if company}


def _versions(viewers: Sequence[Viewer]) -> list[int]:
    feeds = Feed.objects.filter(auction=viewers[0].auction)
    if not any(viewer.role in STAFF_ROLES for viewer in viewers):
        feeds = feeds.filter(audience__in={audience for viewer in viewers for audience in audiences_of(viewer)})
    versions = dict(feeds.values_list("audience", "version"))
    heard = (_heard_by_staff(versions) if viewer.role in STAFF_ROLES else audiences_of(viewer) for viewer in viewers)
    return [sum(versions.get(audience, 0) for audience in audiences) for audiences in heard]


def _heard_by_staff(audiences: Collection[str]) -> list[str]:
    return [each for each in audiences if not each.startswith(PRIVATE)]


def _private(seat_id: UUID) -> str:
    return PRIVATE + seat_id.hex


def audiences_of(viewer: Viewer) -> list[str]:
    audiences = [ALL] if viewer.follows_bidding else []
    if viewer.role in STAFF_ROLES:
        audiences.append(STAFF)
    if viewer.seat:
        audiences += [str(viewer.seat.id), _private(viewer.seat.id), company_wide(viewer.seat.company_id)]
    return audiences


def _group(auction_id: UUID, audience: str) -> str:
    return f"auction.{auction_id}.{audience}"


def _tell(auction: Auction, news: Mapping[str, dict[str, Any]], through: str = "") -> dict[str, int]:
    """`through` is the audience whose group carries the hints, if not their own."""
    if not news:
        return {}
    versions = {audience: version for _, audience, version in _count([(auction.id, each) for each in news])}
    push.send(
        (_group(auction.id, through or audience), {"audience": audience, "version": versions[audience], **payload})
        for audience, payload in news.items()
    )
    return versions


def _count(feeds: Collection[tuple[UUID, str]]) -> Sequence[tuple[Any, ...]]:
    """Add one to each auction's audience, in one order so that two writers cannot wait for each other."""
    # The ORM cannot insert-or-increment and read the result in one statement.
    counting = (
        f"INSERT INTO auction_feed (auction_id, audience, version) VALUES {', '.join(['(%s, %s, 1)'] * len(feeds))} "
        "ON CONFLICT (auction_id, audience) DO UPDATE SET version = auction_feed.version + 1 "
        "RETURNING auction_id, audience, version"
    )
    return fetch(counting, *(value for feed in sorted(feeds) for value in feed))
