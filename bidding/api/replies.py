"""What a program is told. Each serializer both writes a reply and describes it in the schema."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, ChoiceField, DateTimeField, IntegerField, UUIDField

from auction.models import Auction
from bidding.api.requests import BidSerializer, SealedOfferSerializer
from bidding.api.strict import Amount
from bidding.models import Bid, PauseRequest, Round
from bidding.portal.selectors import Desk, Result, Turn
from clearing import explain, model


def sentences(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=CharField(), **options)


class AuctionSerializer(serializers.Serializer):
    id = UUIDField()
    name = CharField()
    format = ChoiceField([*model.CLOCK_FORMATS, model.CAPACITY])
    status = ChoiceField(Auction.Status.values)
    is_trial = BooleanField(help_text="Nothing in a trial auction is binding.")
    time_zone = CharField()
    starts_at = DateTimeField(allow_null=True)
    decision = ChoiceField(["", *Auction.Decision.values], help_text="If it is `rejected`, no award stands.")


class ProductSerializer(serializers.Serializer):
    code = CharField()
    name = CharField()
    delivery_start = serializers.DateField()
    delivery_end = serializers.DateField()


class ContentSerializer(serializers.Serializer):
    """A bid in the shape in which it is sent: one of `bid` and `sealed` is null."""

    bid = serializers.SerializerMethodField()
    sealed = serializers.SerializerMethodField()

    @extend_schema_field(BidSerializer(allow_null=True))
    def get_bid(self, source: Any) -> Any:
        return source.content if isinstance(source.content, dict) else None

    @extend_schema_field(SealedOfferSerializer(many=True, allow_null=True))
    def get_sealed(self, source: Any) -> Any:
        return source.content if isinstance(source.content, list) else None


class ReceiptSerializer(serializers.Serializer):
    confirmation = CharField()
    confirmed_at = DateTimeField(help_text="The server's time, which decided that the bid was in time.")
    round_id = UUIDField()


class ConfirmedBidSerializer(ReceiptSerializer, ContentSerializer):
    """A bid that one of your people confirmed, or that was entered for you."""

    via = CharField(help_text="web, api, backup (entered on your behalf) or proxy.")
    by = serializers.SerializerMethodField(help_text="Your person who made it, or who called it in.")

    def get_by(self, bid: Bid) -> str:
        return bid.caller or str(bid.by or "")


class ReviewSerializer(ContentSerializer):
    """What the bid would do. Nothing counts until `review` is sent to the confirm call."""

    review = CharField(source="token")
    round_id = UUIDField(source="round.id")
    sentences = sentences()
    cautions = serializers.ListField(
        child=CharField(), help_text="From your company's limits and approvals, or a doubt."
    )
    eligibility_given_up = IntegerField()
    replaces = CharField(source="replaces.confirmation", allow_null=True, help_text="The bid that stands until then.")
    replaces_by = CharField(source="replaces.author", allow_null=True, help_text="Whose that bid is.")


class LotSerializer(serializers.Serializer):
    product = CharField()
    target = IntegerField()
    price = Amount(help_text="The going price. In the sealed round, the highest price allowed.")
    previous_price = Amount(allow_null=True)
    fell = BooleanField()


class HoldSerializer(serializers.Serializer):
    product = CharField()
    kind = ChoiceField(model.HOLD_KINDS)
    price = Amount()
    tranches = IntegerField()
    sentence = serializers.SerializerMethodField()

    def get_sentence(self, hold: model.Hold) -> str:
        return explain.describe_hold(hold)


class EventSerializer(serializers.Serializer):
    kind = ChoiceField(explain.EVENT_KINDS)
    product = CharField(allow_null=True)
    price = Amount(allow_null=True)
    tranches = IntegerField()
    sentence = serializers.SerializerMethodField()

    def get_sentence(self, event: model.Event) -> str:
        return explain.describe_event(event)


class PositionSerializer(serializers.Serializer):
    eligibility = IntegerField()
    free = IntegerField(help_text="The part of the eligibility that is free, and lapses unless it is bid.")
    holds = HoldSerializer(many=True)


class ReportSerializer(serializers.Serializer):
    round = IntegerField(source="round.number")
    published_at = DateTimeField(source="round.published_at")
    outcome = ChoiceField(["open", "sealed-round", "closed"], source="round.report.status")
    range = CharField(source="round.report.range", allow_null=True, help_text="Of the supply named by `range_measure`.")
    range_low = IntegerField(source="round.report.low", allow_null=True)
    range_high = IntegerField(source="round.report.high", allow_null=True)
    next_lots = LotSerializer(many=True, help_text="Empty unless another clock round follows.")
    sealed_ceiling = Amount(source="round.report.sealed_ceiling", allow_null=True)
    defaulted = BooleanField()
    position = PositionSerializer(source="after.position")
    events = EventSerializer(source="after.events", many=True)


class RoundTermsSerializer(serializers.Serializer):
    id = UUIDField(source="round.id")
    number = IntegerField(source="round.number")
    is_sealed = BooleanField(source="round.is_sealed")
    lots = LotSerializer(source="round.lots", many=True)


class CountedBidSerializer(ContentSerializer):
    """The bid that stands for a round."""

    is_default = BooleanField(source="defaulted", help_text="You confirmed none, so this was entered for you.")


class PastRoundSerializer(RoundTermsSerializer):
    is_void = BooleanField(source="round.is_void")
    bids = ConfirmedBidSerializer(many=True, help_text="In order. The last counts, unless the round is void.")
    counted = serializers.SerializerMethodField(help_text="Null in a void round, and while no bid counts.")
    report = serializers.SerializerMethodField()

    @extend_schema_field(CountedBidSerializer(allow_null=True))
    def get_counted(self, turn: Turn) -> Any:
        return None if turn.content is None or turn.round.is_void else CountedBidSerializer(turn).data

    @extend_schema_field(ReportSerializer(allow_null=True))
    def get_report(self, turn: Turn) -> Any:
        return ReportSerializer(turn).data if turn.after else None


class CurrentRoundSerializer(RoundTermsSerializer):
    phase = ChoiceField(Round.Phase.values, source="round.phase")
    phase_ends_at = DateTimeField(source="round.phase_ends_at", allow_null=True, help_text="Null during a pause.")
    takes_bids = BooleanField(source="round.takes_bids")
    is_extended = BooleanField(source="round.is_extended")
    in_recess = BooleanField(source="round.in_recess")
    pause = ChoiceField(["", *Round.Pause.values], source="round.pause")
    resume_expected_at = DateTimeField(source="round.resume_expected_at", allow_null=True)
    bid_due = BooleanField(source="before.owes_bid", help_text="Whether you have anything to bid in this round.")
    tranches_to_price = IntegerField(source="before.dropped", help_text="0 outside the sealed round.")
    confirmed_bid = ConfirmedBidSerializer(source="bid", allow_null=True)
    default_bid = serializers.SerializerMethodField(help_text="What is entered if you confirm no clock bid.")
    default_sentences = sentences()

    @extend_schema_field(BidSerializer(allow_null=True))
    def get_default_bid(self, turn: Turn) -> Any:
        return turn.default_bid


class AllowanceSerializer(serializers.Serializer):
    kind = ChoiceField(PauseRequest.Kind.values)
    allowed = IntegerField()
    left = IntegerField()
    seconds = IntegerField()
    used_this_round = serializers.SerializerMethodField()
    obstacle = CharField(allow_blank=True, help_text="Why none can be asked for now, or empty.")

    def get_used_this_round(self, allowance: Any) -> bool:
        return allowance.request is not None


class GrantSerializer(serializers.Serializer):
    kind = ChoiceField(PauseRequest.Kind.values)
    round_id = UUIDField()


class AwardSerializer(serializers.Serializer):
    product = CharField(source="product.code")
    tranches = IntegerField()
    price = Amount()
    seasonal_prices = serializers.DictField(child=Amount())


class ResultSerializer(serializers.Serializer):
    awards = AwardSerializer(many=True)
    clearing_prices = serializers.SerializerMethodField(help_text="Empty unless the rulebook tells every bidder.")
    reservation_not_met = serializers.SerializerMethodField()

    def get_clearing_prices(self, result: Result) -> dict[str, str]:
        return {product.code: str(price) for product, price in result.clearing_prices.items()}

    def get_reservation_not_met(self, result: Result) -> list[str]:
        return [product.code for product in result.reservation_missed]


class StateSerializer(serializers.Serializer):
    now = DateTimeField(help_text="The server's time. Count down from this, never from your own clock.")
    version = serializers.SerializerMethodField(help_text="Differs after every change that you may know of.")
    auction = AuctionSerializer()
    products = ProductSerializer(many=True)
    range_measure = ChoiceField(["excess", "total"])
    certification_due = BooleanField(source="seat.certification_due")
    removed_at = DateTimeField(source="seat.removed_at", allow_null=True)
    view_lost_at = DateTimeField(source="seat.view_lost_at", allow_null=True)
    position = PositionSerializer(help_text="After the last published round.")
    round = CurrentRoundSerializer(
        source="current", allow_null=True, help_text="Null unless the auction is live and you still follow it."
    )
    last_report = ReportSerializer(allow_null=True)
    pauses = AllowanceSerializer(source="allowances", many=True)
    result = ResultSerializer(allow_null=True)

    def get_version(self, desk: Desk) -> int:
        return int(self.context["version"])


class MessageSerializer(serializers.Serializer):
    id = UUIDField()
    at = DateTimeField()
    sender = CharField()
    is_private = serializers.SerializerMethodField()
    body = CharField()

    def get_is_private(self, message: Any) -> bool:
        return message.seat_id is not None
