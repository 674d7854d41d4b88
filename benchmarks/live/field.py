"""An open auction with any number of bidders. They never reduce their bids, so it lasts any number of rounds."""

import asyncio
import json
import secrets
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

import uvloop
from django.conf import settings
from django.contrib import auth
from django.db import connection, transaction

from accounts.actors import Actor
from accounts.models import Company, Session, User
from accounts.sessions import SessionStore
from auction import record, rulebook
from auction.access import Viewer
from auction.models import Auction, Role, Seat
from auction.services import creation, people
from auction.services.locking import lock
from backbone import clock
from benchmarks.live.clients import PATIENCE_SECONDS, Connection, Person, Reply, Request, route
from benchmarks.live.installation import Site
from benchmarks.live.room import Room
from bidding import state
from bidding.api import tokens
from bidding.api.models import Token
from bidding.confirming import read_review, sign_review
from bidding.models import Round
from bidding.portal import drafts
from bidding.services import bids, opening, rounds, timetable, timing
from clearing import model
from harness.services import wait_until

RULEBOOK = "firstenergy"
HOUR = 3_600


@dataclass(frozen=True)
class Bidder(Person):
    seat: Seat
    token: str
    tranches: dict[str, int]

    def api_post(self, name: str, content: dict[str, Any]) -> Request:
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        return Request(route(name, self.seat.auction_id), headers, json.dumps(content))

    def form_post(self, path: str, fields: dict[str, Any]) -> Request:
        headers = {**self.signed_in, "Content-Type": "application/x-www-form-urlencoded"}
        return Request(path, headers, urlencode(fields), status=302)

    def review_by_api(self, round_: Round) -> Request:
        return self.api_post("api:review", {"round_id": str(round_.id), "bid": {"tranches": self.tranches}})

    def confirm_by_api(self, review: bids.Review) -> Request:
        return self.api_post("api:confirm", {"review": review.token})

    def review_by_form(self, round_: Round) -> Request:
        typed = {f"tranches-{product}": count for product, count in self.tranches.items()}
        return self.form_post(route("portal:floor", self.seat.auction_id), {"round": round_.id, **typed})

    def confirm_by_form(self, review: bids.Review) -> Request:
        draft = drafts.keep_review(Viewer(self.seat.auction, self.user, Role.BIDDER, self.seat), {}, review)
        page = route("portal:review", self.seat.auction_id, draft_id=draft.id)
        return self.form_post(page, {"token": review.token})


class Field:
    def __init__(self, site: Site, bidders: int) -> None:
        self.site, self.ports = site, site.stack.ports
        self.manager, self.commission = _official(may_create_auctions=True), _official()
        self.actor = Actor(self.manager.user)
        self.auction = self._create()
        self.bidders = self._seat(bidders)
        opening.open_auction(actor=self.actor, auction=self.auction)
        rounds.settle(self.auction)
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")  # As autovacuum would have, between seating the bidders and auction day.

    @property
    def round(self) -> Round:
        return self.auction.rounds.get(is_current=True)

    def room(self, page: str = "portal:floor", count: int | None = None) -> Room:
        return Room(self.bidders[:count], route(page, self.auction.id), self.ports)

    def ask_all(self, requests: Sequence[Request]) -> list[Reply]:
        """The clients share the requests out, each sending its next as soon as it has a reply."""
        waiting, replies = iter(list(enumerate(requests))), {}

        async def work(number: int) -> None:
            with Connection(self.ports[number % len(self.ports)]) as connection:
                for place, request in waiting:
                    replies[place] = await connection.ask(request)

        async def work_together() -> None:
            await asyncio.gather(*map(work, range(self.site.size.clients)))

        uvloop.run(work_together())
        return [replies[place] for place in range(len(requests))]

    def reviews(self, count: int | None = None) -> Iterator[tuple[Bidder, bids.Review]]:
        """Reviewing is not what is timed, so one bidder's review is signed again with each one's own bid."""
        first = self.bidders[0]
        offer = model.Bid(first.tranches)
        review = bids.review(actor=Actor(first.user), seat=first.seat, round_id=self.round.id, offer=offer)
        reviewed = read_review(first.seat, bids.REVIEW_KIND, review.token)
        for bidder in self.bidders[:count]:
            content = {"tranches": bidder.tranches}
            token = sign_review(bidder.seat, bids.REVIEW_KIND, reviewed | {"bid": content})
            yield bidder, replace(review, content=content, token=token)

    @transaction.atomic
    def bid_for_the_rest(self, but_the_first: int = 0) -> None:
        """Store a bid, with its entry in the record, for whoever has none."""
        lock(self.auction)
        round_, now = self.round, clock.now()
        missing = set(state.seats_missing(round_).values_list("id", flat=True))
        for bidder in self.bidders[but_the_first:]:
            if bidder.seat.id in missing:
                content, actor = {"tranches": bidder.tranches}, Actor(bidder.user)
                bids.store(actor=actor, round_=round_, seat=bidder.seat, content=content, at=now, bid_id=uuid.uuid4())

    def end_phase(self) -> None:
        timing.skip_ahead(actor=self.actor, auction=self.auction)

    @transaction.atomic
    def end_in(self, seconds: int) -> datetime:
        """Bring the deadline forward, for the ticker to enforce."""
        lock(self.auction)
        round_ = self.round
        round_.ends_at = clock.now() + timedelta(seconds=seconds)
        timetable.save(round_)
        return round_.ends_at

    def await_close(self, deadline: datetime) -> str:
        """Wait for the deadline's verdict, see the round through to its report, and say what the verdict was."""
        wait_until(lambda: self.round.ends_at != deadline or not self.round.takes_bids, "a verdict", PATIENCE_SECONDS)
        verdict = "closed"
        if self.round.phase == Round.Phase.BIDDING:
            verdict = "went into a time-out" if self.round.pause else "was extended"
            if self.round.pause:
                timing.resume(actor=self.actor, auction=self.auction, reason="The benchmark goes on.")
            self.bid_for_the_rest()
            self.end_phase()
        self.await_report()
        return verdict

    def await_report(self) -> None:
        wait_until(lambda: self.round.published_at, "the round's report", PATIENCE_SECONDS)

    def next_round(self) -> None:
        self.end_phase()
        self.await_report()
        self.end_phase()

    def reach_round(self, number: int) -> None:
        while self.round.number < number:
            self.bid_for_the_rest()
            self.next_round()

    def counted(self, round_: Round) -> dict[str, datetime]:
        """The time of each confirmation that is in the record and is what the round's result holds."""
        recorded = {entry.content["body"]["confirmation"] for entry in record.entries(self.auction, "bid-confirmed")}
        held = {standing.seat_id: standing.position.held("bid") for standing in round_.standings.all()}
        return {
            bid.confirmation: bid.confirmed_at
            for bid in round_.bids.all()
            if bid.confirmation in recorded and held[bid.seat_id] == bid.content["tranches"]
        }

    def _create(self) -> Auction:
        text = rulebook.builtin_text(RULEBOOK)
        auction = creation.create_auction(actor=self.actor, name="Benchmark", rulebook_text=text)
        people.appoint(actor=self.actor, auction=auction, user=self.commission.user, role=Role.COMMISSION)
        auction.appointments.update(undertaking_signed_at=clock.now())
        auction.products.update(starting_price=Decimal(900), target=4)
        # Phases end when the benchmark says, and results go out as soon as they are calculated.
        auction.bidding_seconds, auction.calculating_seconds, auction.reporting_seconds = HOUR, 0, HOUR
        auction.starts_at, auction.reporting_floor = clock.now(), 7
        auction.save()
        return auction

    def _seat(self, count: int) -> list[Bidder]:
        products, now = [product.code for product in self.auction.products.all()], clock.now()
        bidders, sessions, api_tokens = [], [], []
        companies = Company.objects.bulk_create(Company(name=f"Supplier {number}") for number in range(count))
        for number, company in enumerate(companies):
            user = User(email=f"{company.id}@example.com", name=f"Trader {number}", company=company)
            tranches = {product: 3 + (number >> place) % 2 for place, product in enumerate(products)}
            seat = Seat(
                auction=self.auction, company=company, code=f"B{number:04}", initial_eligibility=sum(tranches.values())
            )
            secret = tokens.PREFIX + secrets.token_urlsafe(32)
            times = {"created_at": now, "last_used_at": now}  # A token that confirms has just been used to review.
            api_tokens.append(Token(user=user, company=company, digest=tokens.digest(secret), **times))
            sessions.append(_session(user))
            bidders.append(Bidder(user, sessions[-1].session_key, seat, secret, tranches))
        User.objects.bulk_create(bidder.user for bidder in bidders)
        Seat.objects.bulk_create(bidder.seat for bidder in bidders)
        Session.objects.bulk_create(sessions)
        Token.objects.bulk_create(api_tokens)
        return bidders


def full_room(site: Site) -> tuple[Field, Room]:
    """The crowd at the start of a round, each at its bidding page. It stays open for the next benchmark."""
    if "room" not in site.kept:
        crowd = Field(site, site.size.crowd)
        site.kept["room"] = crowd, site.exits.enter_context(crowd.room())
    crowd, room = site.kept["room"]
    if crowd.round.published_at:
        crowd.end_phase()
    return crowd, room


def _official(**fields: Any) -> Person:
    email = f"{uuid.uuid4()}@example.com"
    user = User.objects.create(email=email, name="Official", is_official=True, has_second_factor=True, **fields)
    session = _session(user)
    session.save()
    return Person(user, session.session_key)


def _session(user: User) -> Session:
    """What signing in would store."""
    content = {
        auth.SESSION_KEY: str(user.pk),
        auth.BACKEND_SESSION_KEY: settings.AUTHENTICATION_BACKENDS[0],
        auth.HASH_SESSION_KEY: user.get_session_auth_hash(),
    }
    data, expires = SessionStore().encode(content), clock.now() + timedelta(days=1)
    return Session(session_key=secrets.token_hex(16), session_data=data, expire_date=expires, user=user)
