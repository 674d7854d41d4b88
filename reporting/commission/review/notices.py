"""Telling bidders and the utility the result. Callers hold the auction's lock.

Mail says only that something is waiting: it has no price and no name, and reads the same for winners and losers.
"""

from collections import defaultdict
from uuid import UUID

from django.db.models import QuerySet
from django.urls import reverse

from accounts.actors import SYSTEM
from accounts.models import User
from auction import feeds, record
from auction.commodities import TRANCHES
from auction.models import Auction, Award, Role, Seat
from auction.services.messaging import LONGEST_MESSAGE, send_message
from backbone import mail
from backbone.formatting import counted, figure, money
from contracts.services.agreements import announce_agreements
from reporting.commission import selectors
from reporting.commission.rules import rules_of

WAITING = "A notice about the result is waiting for you."


def on_report(auction: Auction, *, is_valid: bool, is_first: bool) -> None:
    rules = rules_of(auction)
    tell_officials(auction, Role.COMMISSION, "The manager's report is ready", "commission:review")
    if rules.advise_winners and is_first:
        for seat in auction.seats.filter(pk__in=auction.awards.values("seat")):
            _tell_seat(auction, seat, "The auction manager has sent its report to the commission.")
    if is_valid and rules.tell_utility == "report":
        _name_winners_to_utility(auction)
    if is_valid and rules.tell_bidders == "report":
        _give_bidders_their_result(auction, "The commission may still reject the result.")
    if is_valid:
        announce_agreements(auction)


def on_final(auction: Auction) -> None:
    """Whoever has not had the result gets it now, even if the manager never reported."""
    news = _final_news(auction)
    if not _name_winners_to_utility(auction):
        tell_officials(auction, Role.UTILITY, "The result is final", "commission:notice")
    if not _give_bidders_their_result(auction, news):
        _tell_every_seat(auction, news)
    announce_agreements(auction)
    if not auction.approver.certifies:
        tell_officials(auction, Role.MANAGER, f"The result is {auction.decision_text.lower()}", "commission:review")


def on_rejection(auction: Auction) -> None:
    _tell_every_seat(auction, auction.rejection)
    news = f"The {auction.approver.name} has decided on the result"
    tell_officials(auction, Role.UTILITY, news, "commission:notice")
    tell_officials(auction, Role.MANAGER, news, "commission:review")


def tell_officials(auction: Auction, role: Role, news: str, route: str) -> None:
    _mail(auction, User.objects.filter(appointments__auction=auction, appointments__role=role), news, route)


def _final_news(auction: Auction) -> str:
    ruling = selectors.ruling_of(auction)
    if ruling is None:
        return "The result is certified and final."
    if ruling.deemed:
        return "The commission's window has ended, so the result is deemed accepted."
    return "The commission has accepted the result."


def _name_winners_to_utility(auction: Auction) -> bool:
    if auction.utility_told_at:
        return False
    auction.utility_told_at = record.append(auction, "utility-notified", {}, actor=SYSTEM).at
    auction.save(update_fields=["utility_told_at"])
    feeds.tell_all(auction)
    tell_officials(auction, Role.UTILITY, WAITING, "commission:notice")
    return True


def _give_bidders_their_result(auction: Auction, standing: str) -> bool:
    if selectors.bidders_told_at(auction):
        return False
    won: dict[UUID, list[Award]] = defaultdict(list)
    for award in auction.awards.select_related("product"):
        won[award.seat_id].append(award)
    for seat in auction.seats.all():
        _tell_seat(auction, seat, f"{_own_result(auction, won[seat.id])} {standing}")
    record.append(auction, "bidders-notified", {}, actor=SYSTEM)
    return True


def _own_result(auction: Auction, awards: list[Award]) -> str:
    if not awards:
        return auction.commodity.nothing_won
    lots: dict[tuple[str, str], list[Award]] = defaultdict(list)
    for award in awards:
        lots[award.product.name, money(award.price)].append(award)
    parts = [
        f"{counted(sum(each.tranches for each in lot), 'tranche')} of {product} at {price} per MWh"
        if auction.uses(TRANCHES)
        else f"{figure(sum(each.mw or 0 for each in lot), 1)} MW for {product} at {price} per MW-day"
        for (product, price), lot in lots.items()
    ]
    text = f"You won {'; '.join(parts)}."
    # A message that is too long would be refused, and take the decision down with it.
    return text if len(text) < LONGEST_MESSAGE // 2 else f"You won {len(parts):,} lots, which your result page lists."


def _tell_every_seat(auction: Auction, text: str) -> None:
    """One by one, since a bidder that has left the bidding gets no general messages."""
    for seat in auction.seats.all():
        _tell_seat(auction, seat, text)


def _tell_seat(auction: Auction, seat: Seat, text: str) -> None:
    send_message(actor=SYSTEM, auction=auction, body=text, seat=seat)
    _mail(auction, User.objects.filter(company_id=seat.company_id), WAITING, "auction:messages")


def _mail(auction: Auction, people: QuerySet[User], news: str, route: str) -> None:
    news = news.rstrip(".")
    mail.send(
        to=people.filter(is_active=True).values_list("email", flat=True),
        subject=f"{auction.name}: {news}",
        body=f"{news}.\n\n{mail.link(reverse(route, args=[auction.id]))}\n",
    )
