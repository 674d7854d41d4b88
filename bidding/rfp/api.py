"""A bidder's program gets the same selectors and services as its pages."""

from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BooleanField, CharField, DateTimeField, IntegerField, ListField, Serializer

from auction import feeds
from auction.formats import RFP_WINDOWS
from bidding.api.base import AuctionApiView
from bidding.api.strict import Amount, Code, StrictSerializer, Text, Whole
from bidding.rfp import selectors
from bidding.rfp.services import bids
from clearing.sealed_bid import RfpOffer


class RfpOfferSerializer(StrictSerializer):
    product = Code()
    tranches = Whole(min_value=1)
    price = Amount(help_text="In $/MWh.")


class RfpBidSerializer(StrictSerializer):
    window = Whole(min_value=1, max_value=2, help_text="The number of the window that the bid is meant for.")
    offers = RfpOfferSerializer(many=True, help_text="Your whole bid. An empty list withdraws it.")


class RfpConfirmSerializer(StrictSerializer):
    review = Text(help_text="The `review` that the review call returned.")


class RfpLineSerializer(Serializer):
    product = CharField(source="product.code")
    tranches = IntegerField()
    price = Amount()


class RfpReceiptSerializer(Serializer):
    confirmation = CharField()
    window = IntegerField(source="window.number")
    offers = RfpOfferSerializer(many=True)
    confirmed_at = DateTimeField()
    confirmed_by = CharField(source="author")
    hash = CharField(source="entry.hash", help_text="Of its entry in your chain of the record.")


class RfpReviewSerializer(Serializer):
    review = CharField(source="token", help_text="Send this to confirm the bid.")
    window = IntegerField(source="window.number")
    offers = RfpLineSerializer(source="lines", many=True)
    warnings = ListField(child=CharField())
    replaces = RfpReceiptSerializer(allow_null=True)


class RfpWindowSerializer(Serializer):
    number = IntegerField(help_text="2 is the supplemental window.")
    state = CharField(help_text="`open`, `timeout`, `clearing` or `cleared`.")
    closes_at = DateTimeField()


class RfpLotSerializer(Serializer):
    code = CharField(source="product.code")
    name = CharField(source="product.name")
    wanted = IntegerField(help_text="The tranches that this window buys, or that the supplemental one will.")
    benchmark = Amount(allow_null=True, help_text="Null unless it is published and applies to this window.")


class RfpStateSerializer(Serializer):
    now = DateTimeField()
    status = CharField(help_text="`setup`, `live`, `closed` or `cancelled`.")
    decision = CharField(help_text="The commission's: `accepted`, `rejected`, or empty.")
    window = RfpWindowSerializer(allow_null=True, help_text="The latest.")
    awaits_supplemental = BooleanField()
    products = RfpLotSerializer(many=True)
    eligibility = IntegerField(help_text="What you may offer in this window or, once it is cleared, have left.")
    bid = RfpReceiptSerializer(allow_null=True, help_text="The one that stands in this window.")
    awards = RfpLineSerializer(many=True, help_text="Of all windows so far. They stand once the commission accepts.")


class RfpView(AuctionApiView):
    only = RFP_WINDOWS


class State(RfpView):
    @extend_schema(operation_id="rfp-state", summary="Where you stand in an RFP", responses=RfpStateSerializer)
    def get(self, request: Request, auction_id: UUID) -> Response:
        """The latest window and what it buys, with your eligibility, bid and awards."""
        viewer, auction = self.viewer, self.viewer.auction
        window = selectors.latest_window(auction)
        state = {
            "now": feeds.pulse(viewer)["now"],
            "status": auction.status,
            "decision": auction.decision,
            "window": window,
            "awaits_supplemental": selectors.awaits_supplemental(auction, window),
            "products": selectors.lots(viewer, window),
            "eligibility": selectors.eligibility_of(viewer.own_seat, window),
            "bid": selectors.standing_bid(viewer.own_seat, window),
            "awards": selectors.own_awards(viewer),
        }
        return Response(RfpStateSerializer(state).data)


class Review(RfpView):
    @extend_schema(
        operation_id="rfp-review",
        summary="Review a sealed bid",
        request=RfpBidSerializer,
        responses=RfpReviewSerializer,
    )
    def post(self, request: Request, auction_id: UUID) -> Response:
        """Checks a bid and gives its warnings. It places nothing."""
        data = self.read(RfpBidSerializer)
        offers = [RfpOffer(**offer) for offer in data["offers"]]
        review = bids.review(actor=self.actor, seat=self.viewer.own_seat, window=data["window"], offers=offers)
        return Response(RfpReviewSerializer(review).data)


class Confirm(RfpView):
    @extend_schema(
        operation_id="rfp-confirm",
        summary="Confirm a reviewed sealed bid",
        request=RfpConfirmSerializer,
        responses=RfpReceiptSerializer,
    )
    def post(self, request: Request, auction_id: UUID) -> Response:
        """The bid is on disk when this answers. It is safe to repeat, however late: you get the first receipt."""
        token = self.read(RfpConfirmSerializer)["review"]
        return Response(
            RfpReceiptSerializer(bids.confirm(actor=self.actor, seat=self.viewer.own_seat, token=token)).data
        )
