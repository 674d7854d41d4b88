"""A bidder's calls. They read through the portal's selector and write through the same services as its pages."""

from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.request import Request
from rest_framework.response import Response

from auction import feeds
from auction.access import viewers_of
from auction.selectors import messages
from auction.services.messaging import send_message
from backbone.errors import DomainError
from bidding.api import replies, requests
from bidding.api.base import ApiView, AuctionApiView
from bidding.models import PauseRequest
from bidding.portal.selectors import desk_of
from bidding.services import bids, pauses, rounds
from clearing import model


class Auctions(ApiView):
    @extend_schema(operation_id="auctions", summary="Your auctions", responses=replies.AuctionSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The auctions in which your company is a registered bidder, newest first."""
        seated = [
            viewer.auction
            for viewer in viewers_of(self.actor.person)
            if viewer.seat and self.reaches(viewer.auction.id)
        ]
        return Response(replies.AuctionSerializer(seated, many=True).data)


class ClockView(AuctionApiView):
    clock = True


class State(ClockView):
    @extend_schema(operation_id="state", summary="Where you stand", responses=replies.StateSerializer)
    def get(self, request: Request, auction_id: UUID) -> Response:
        """The round, its prices, your position and your bid. Calling it shows the manager that you are connected."""
        rounds.settle_if_due(self.viewer.auction)
        version = feeds.pulse(self.viewer)["version"]
        return Response(replies.StateSerializer(desk_of(self.viewer.own_seat), context={"version": version}).data)


class History(ClockView):
    @extend_schema(operation_id="history", summary="Your rounds", responses=replies.PastRoundSerializer(many=True))
    def get(self, request: Request, auction_id: UUID) -> Response:
        """Every round that you have followed, oldest first, with your bids and your report."""
        rounds.settle_if_due(self.viewer.auction)
        return Response(replies.PastRoundSerializer(desk_of(self.viewer.own_seat).turns, many=True).data)


class Messages(AuctionApiView):
    @extend_schema(operation_id="messages", summary="Your messages", responses=replies.MessageSerializer(many=True))
    def get(self, request: Request, auction_id: UUID) -> Response:
        """Messages to all, and your private thread with the manager, newest first."""
        return Response(replies.MessageSerializer(messages.visible(self.viewer), many=True).data)

    @extend_schema(
        operation_id="write",
        summary="Write to the manager",
        request=requests.NewMessageSerializer,
        responses={201: replies.MessageSerializer},
    )
    def post(self, request: Request, auction_id: UUID) -> Response:
        """The message goes into your private thread."""
        body = self.read(requests.NewMessageSerializer)["body"]
        message = send_message(actor=self.actor, auction=self.viewer.auction, seat=self.viewer.own_seat, body=body)
        return Response(replies.MessageSerializer(message).data, status=201)


class Review(ClockView):
    @extend_schema(
        operation_id="review",
        summary="Review a bid",
        request=requests.OfferSerializer,
        responses=replies.ReviewSerializer,
    )
    def post(self, request: Request, auction_id: UUID) -> Response:
        """Checks a bid and says what it would do. It places nothing."""
        data = self.read(requests.OfferSerializer)
        format_ = self.viewer.auction.format
        for key in ("withdraw", "priorities"):
            if format_ != model.EXIT_PRICE and data.get("bid", {}).get(key):
                raise DomainError(f"A bid in the {format_} format takes no {key}.", rule="format", field=f"bid.{key}")
        offer = requests.offer_from(data)
        review = bids.review(actor=self.actor, seat=self.viewer.own_seat, round_id=data["round_id"], offer=offer)
        return Response(replies.ReviewSerializer(review).data)


class Confirm(ClockView):
    @extend_schema(
        operation_id="confirm",
        summary="Confirm a reviewed bid",
        request=requests.ConfirmSerializer,
        responses=replies.ReceiptSerializer,
    )
    def post(self, request: Request, auction_id: UUID) -> Response:
        """The bid is on disk when this answers. It is safe to repeat, however late: you get the first receipt."""
        token = self.read(requests.ConfirmSerializer)["review"]
        bid = bids.confirm(actor=self.actor, seat=self.viewer.own_seat, token=token)
        return Response(replies.ReceiptSerializer(bid).data)


class PauseView(ClockView):
    kind: str

    def post(self, request: Request, auction_id: UUID) -> Response:
        """Asking twice in one round costs one. No other bidder learns who asked."""
        round_id = self.read(requests.RoundSerializer)["round_id"]
        granted = pauses.request_pause(actor=self.actor, seat=self.viewer.own_seat, kind=self.kind, round_id=round_id)
        return Response(replies.GrantSerializer(granted).data)


def _asks_for(kind: str, summary: str) -> Any:
    post = extend_schema(
        operation_id=kind, summary=summary, request=requests.RoundSerializer, responses=replies.GrantSerializer
    )
    return extend_schema_view(post=post)


@_asks_for("extension", "Ask for an extension")
class Extension(PauseView):
    kind = PauseRequest.Kind.EXTENSION


@_asks_for("recess", "Ask for a recess")
class Recess(PauseView):
    kind = PauseRequest.Kind.RECESS
