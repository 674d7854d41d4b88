"""What a seller's program sends and is told."""

from typing import Any

from rest_framework.serializers import (
    BooleanField,
    CharField,
    ChoiceField,
    DateTimeField,
    ListField,
    Serializer,
    SerializerMethodField,
    UUIDField,
    ValidationError,
)

from auction.models import Auction
from bidding.api.errors import ErrorSerializer
from bidding.api.strict import Amount, Code, Id, StrictSerializer, Text
from bidding.capacity.counting import FATES
from bidding.capacity.models import Finding, Package, Resource, Window


class SellBlockSerializer(StrictSerializer):
    resource = Text(max_length=80, help_text="The name of one of your approved resources.")
    mw = Amount(places=1)
    price = Amount(help_text="In $/MW-day.")


class SellOfferSerializer(StrictSerializer):
    product = Code(help_text="The delivery year.")
    blocks = SellBlockSerializer(many=True, help_text="Your whole offer. An empty list withdraws it.")
    revises = Id(required=False, help_text="A ruling's id, to revise its resource alone after the close.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "revises" in attrs and not attrs["blocks"]:
            raise ValidationError({"blocks": ["A revision needs at least one block."]})
        return attrs


class SellConfirmSerializer(StrictSerializer):
    # Longer than a clock bid's: the token carries every block.
    review = Text(help_text="The `review` that the review call returned.")


class FaultSerializer(Serializer):
    field = CharField(help_text="Such as `blocks.0.mw`.")
    sentence = CharField()


class FaultyOfferSerializer(ErrorSerializer):
    faults = FaultSerializer(many=True, required=False, help_text="Every fault in the blocks.")


class LotBlockSerializer(Serializer):
    mw = Amount(places=1)
    price = Amount()


class ResourceLotSerializer(Serializer):
    resource = CharField(source="name")
    blocks = LotBlockSerializer(many=True)


class SellReviewSerializer(Serializer):
    review = CharField(source="token", help_text="Send this to confirm.")
    product = CharField(source="product.code")
    lots = ResourceLotSerializer(many=True)
    total_mw = CharField()
    warnings = ListField(child=CharField(), help_text="They do not stop the offer, but read them.")
    replaces = CharField(source="replaces.confirmation", allow_null=True, help_text="Your standing offer's ID.")
    replaces_by = CharField(source="replaces.author", allow_null=True, help_text="Whose that offer is.")


class SellReceiptSerializer(Serializer):
    confirmation = CharField()
    confirmed_at = DateTimeField(help_text="The server's time, which decided that the offer was in time.")
    product = CharField(source="product.code")
    lots = ResourceLotSerializer(many=True)
    total_mw = CharField()


class WindowSerializer(Serializer):
    state = ChoiceField(Window.State.values)
    closes_at = DateTimeField()


class CountedSerializer(Serializer):
    status = ChoiceField(list(FATES), help_text="`confirmed` unless a verdict, a ruling or a revision changed it.")
    lots = ResourceLotSerializer(many=True)
    total_mw = CharField()
    changes = ListField(child=CharField())


class DeliveryYearSerializer(Serializer):
    code = CharField(source="product.code")
    name = CharField(source="product.name")
    requirement_mw = CharField(source="product.requirement_mw")
    net_cone = CharField(source="product.net_cone")
    cap = Amount(help_text="The highest price that can clear.")
    offer = SellReceiptSerializer(allow_null=True, help_text="Your last confirmed offer of the window.")
    counted = CountedSerializer(allow_null=True, help_text="What goes into the clearing, before any mitigation.")


class ResourceSerializer(Serializer):
    name = CharField()
    kind = ChoiceField(Resource.Kind.values)
    status = ChoiceField(Resource.Status.values)
    unforced_mw = CharField(help_text="At the resource's general outage rate.")
    unforced_mw_by_year = SerializerMethodField(help_text="The most that you may offer, by the year's code.")

    def get_unforced_mw_by_year(self, resource: Resource) -> dict[str, str]:
        return {year.code: str(resource.unforced_mw_in(year)) for year in self.context["years"]}


class AgreedCostSerializer(Serializer):
    resource = CharField(source="resource.name")
    product = CharField(source="product.code")
    cost = Amount(source="agreed")


class RulingSerializer(Serializer):
    id = UUIDField()
    resource = CharField(source="resource.name")
    product = CharField(source="product.code")
    outcome = ChoiceField(Finding.Outcome.values)
    price = Amount(allow_null=True, help_text="The limit of a revision, the floor, or the replacement price.")
    grounds = CharField()
    revise_until = DateTimeField(allow_null=True)


class PackageSerializer(Serializer):
    verdict = ChoiceField(Package.Verdict.values)
    reason = CharField()


class CapacityAwardSerializer(Serializer):
    product = CharField(source="award.product.code")
    resource = CharField(source="resource.name")
    mw = CharField()
    price = Amount(source="award.price")
    installed_mw = CharField(help_text="The installed capacity to transfer.")


class SellerStateSerializer(Serializer):
    now = CharField(help_text="The server's time.")
    status = ChoiceField(Auction.Status.values)
    certified = BooleanField()
    window = WindowSerializer(allow_null=True, help_text="Null until it opens.")
    years = DeliveryYearSerializer(many=True)
    resources = ResourceSerializer(many=True)
    costs = AgreedCostSerializer(many=True)
    rulings = RulingSerializer(many=True)
    package = PackageSerializer(allow_null=True, help_text="Null unless the manager has judged your package.")
    awards = CapacityAwardSerializer(many=True, help_text="Empty until the result is certified.")
    provisional_awards = CapacityAwardSerializer(many=True, help_text="Cleared, and awaiting the certification.")
