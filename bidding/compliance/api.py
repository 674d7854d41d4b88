"""The calls that serve every format."""

from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import (
    BooleanField,
    CharField,
    DateField,
    DateTimeField,
    DecimalField,
    DictField,
    ListField,
    Serializer,
    UUIDField,
)

from backbone.files import download
from bidding import worth
from bidding.api.authentication import SpreadsheetAuthentication
from bidding.api.base import AuctionApiView
from bidding.api.strict import Amount
from bidding.authority import limits, selectors
from bidding.compliance import papers
from documents.workbook import write_csv

CSV = {(200, "text/csv"): OpenApiTypes.STR}


class SizeSerializer(Serializer):
    """Of one tranche or, in a capacity auction, one MW. A figure is null until its source is published."""

    code = CharField(source="product.code")
    name = CharField(source="product.name")
    delivery_start = DateField(source="product.delivery_start")
    delivery_end = DateField(source="product.delivery_end")
    percent = Amount(source="product.tranche_percent", places=4, allow_null=True, help_text="Of the load.")
    mw = Amount(places=1, allow_null=True, help_text="At peak load.")
    expected_mwh = DecimalField(None, 0, source="mwh", allow_null=True, help_text="Over the whole delivery period.")
    collateral = DecimalField(None, 2, allow_null=True, help_text="What winning it would need.")


class SizesSerializer(Serializer):
    products = SizeSerializer(many=True)
    sources = ListField(child=CharField())


class LimitsSerializer(Serializer):
    most = Amount(places=1, allow_null=True, help_text="Tranches in a bid, or MW in a year's offer.")
    lowest_prices = DictField(child=Amount())
    approval = CharField(allow_blank=True, help_text="Which bids need one: `every`, `giving-up`, or empty.")
    set_by = CharField()
    set_at = DateTimeField()


class WaitingSerializer(Serializer):
    id = UUIDField(source="bid.id")
    title = CharField(source="bid.title")
    by = CharField(source="bid.by")
    can_be_approved = BooleanField(source="chance.is_open")
    until = DateTimeField(source="chance.until", allow_null=True, help_text="Null during a pause, and for a plan.")


class AuthoritySerializer(Serializer):
    limits = LimitsSerializer(allow_null=True)
    waiting = WaitingSerializer(many=True, help_text="Bids that do not count, since nobody has approved them.")


class Sizes(AuctionApiView):
    @extend_schema(operation_id="sizes", summary="The size of a tranche", responses=SizesSerializer)
    def get(self, request: Request, auction_id: UUID) -> Response:
        """Each product's MW, expected MWh and collateral, and where those figures come from."""
        sizes = worth.sizes_of(self.viewer.auction)
        return Response(SizesSerializer({"products": sizes.by_product.values(), "sources": sizes.sources}).data)


class Authority(AuctionApiView):
    @extend_schema(operation_id="authority", summary="Your company's limits", responses=AuthoritySerializer)
    def get(self, request: Request, auction_id: UUID) -> Response:
        """With the bids that await a second person. Approving is done on the site."""
        seat = self.viewer.own_seat
        waiting = [{"bid": bid, "chance": chance} for bid, chance in selectors.waiting_bids(seat=seat)]
        return Response(AuthoritySerializer({"limits": limits.mandate_of(seat), "waiting": waiting}).data)


class SignedReceipt(AuctionApiView):
    def admit(self, **arguments: Any) -> None:
        super().admit(**arguments)
        entry = papers.confirmations(self.viewer.own_seat).get(arguments["confirmation"])
        if entry is None:
            raise Http404
        self.entry = entry

    @extend_schema(operation_id="receipt", summary="A signed receipt", responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, auction_id: UUID, confirmation: str) -> HttpResponse:
        """Of one of your confirmed bids or offers, as `downtick verify` takes it."""
        return download(papers.signed_receipt(self.entry), f"receipt-{confirmation}.json")


class CsvView(AuctionApiView):
    authentication_classes = (SpreadsheetAuthentication, *AuctionApiView.authentication_classes)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A spreadsheet may accept only CSV. An error is JSON all the same."""
        return super().perform_content_negotiation(request, force=True)


class StateCsv(CsvView):
    @extend_schema(operation_id="state-csv", summary="Where you stand, as CSV", responses=CSV)
    def get(self, request: Request, auction_id: UUID) -> HttpResponse:
        """A row for each product. The columns stay the same through the auction."""
        return download(write_csv(self.viewer.auction.procedure.own_state(self.viewer)), "state.csv")


class HistoryCsv(CsvView):
    @extend_schema(operation_id="history-csv", summary="Your history, as CSV", responses=CSV)
    def get(self, request: Request, auction_id: UUID) -> HttpResponse:
        """In a clock auction, a row for each round and product. Otherwise one for each line of each of your bids."""
        rounds = self.viewer.auction.procedure.own_rounds(self.viewer)
        return download(write_csv(rounds[0] if rounds else papers.bids_sheet(self.viewer.own_seat)), "history.csv")
