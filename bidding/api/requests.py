"""What a program sends."""

from typing import Any

from rest_framework import serializers

from auction.services.messaging import LONGEST_MESSAGE
from bidding.api.strict import Amount, ByProduct, Code, Id, StrictSerializer, Text, Whole
from bidding.services.bids import Offer
from clearing import model

MOST_SEALED_PRICES = 1000
MOST_PRODUCTS = 100


class WithdrawalSerializer(StrictSerializer):
    tranches = Whole()
    exit_price = Amount()


class BidSerializer(StrictSerializer):
    tranches = ByProduct(child=Whole(), help_text="Tranches at the going price, by product. One left out is 0.")
    withdraw = ByProduct(child=WithdrawalSerializer(), required=False, help_text="Only in the exit-price format.")
    priorities = serializers.ListField(
        child=Code(),
        required=False,
        max_length=MOST_PRODUCTS,
        help_text="Only in the exit-price format: the increased products of a switch, the most wanted first.",
    )


class SealedOfferSerializer(StrictSerializer):
    tranches = Whole()
    price = Amount(places=12, help_text="It is rounded up to the cent, and the review shows that.")


class RoundSerializer(StrictSerializer):
    round_id = Id(help_text="The id of the round that you are looking at.")


class OfferSerializer(RoundSerializer):
    """Give `bid` in a clock round, and `sealed` in the sealed round."""

    schema = {"oneOf": [{"required": ["bid"]}, {"required": ["sealed"]}]}

    bid = BidSerializer(required=False)
    sealed = serializers.ListField(child=SealedOfferSerializer(), required=False, max_length=MOST_SEALED_PRICES)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("bid" in attrs) == ("sealed" in attrs):
            raise serializers.ValidationError("Give exactly one of bid and sealed.")
        return attrs


class ConfirmSerializer(StrictSerializer):
    review = Text(max_length=50_000, help_text="The `review` that the review call returned.")


class NewMessageSerializer(StrictSerializer):
    body = Text(max_length=LONGEST_MESSAGE)


def offer_from(data: dict[str, Any]) -> Offer:
    if "sealed" in data:
        return [model.SealedOffer(**offer) for offer in data["sealed"]]
    bid = data["bid"]
    withdraw = {product: model.Withdrawal(**entry) for product, entry in bid.get("withdraw", {}).items()}
    return model.Bid(bid["tranches"], withdraw, tuple(bid.get("priorities", ())))
