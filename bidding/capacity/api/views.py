"""The same selectors and services as the seller's pages."""

from uuid import UUID

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from auction import feeds
from auction.formats import CAPACITY_WINDOW
from backbone.errors import DomainError
from bidding.api import errors
from bidding.api.base import AuctionApiView
from bidding.capacity import boards, selectors
from bidding.capacity.api import serializers
from bidding.capacity.models import Package, Resource
from bidding.capacity.services import offers
from documents.tables import Problem


class CapacityView(AuctionApiView):
    only = CAPACITY_WINDOW


class State(CapacityView):
    @extend_schema(
        operation_id="capacity-state",
        summary="Where you stand as a seller",
        responses=serializers.SellerStateSerializer,
    )
    def get(self, request: Request, auction_id: UUID) -> Response:
        """A capacity auction's window and years, with your resources, costs, offers, rulings and awards."""
        viewer, auction = self.viewer, self.viewer.auction
        won = selectors.transfers_for(viewer)
        state = {
            "now": feeds.pulse(viewer)["now"],
            "status": auction.status,
            "certified": auction.certified_at is not None,
            "window": selectors.window_of(auction),
            "years": boards.deliveries(viewer),
            "resources": selectors.resources_for(viewer).exclude(status=Resource.Status.DISCARDED),
            "costs": selectors.costs_for(viewer)
            .exclude(agreed=None)
            .exclude(resource__status=Resource.Status.DISCARDED),
            "rulings": selectors.findings_for(viewer),
            "package": Package.objects.filter(seat=viewer.own_seat).exclude(verdict="").first(),
            "awards": won if auction.certified_at else [],
            "provisional_awards": [] if auction.certified_at else won,
        }
        return Response(serializers.SellerStateSerializer(state, context={"years": auction.products.all()}).data)


class Review(CapacityView):
    @extend_schema(
        operation_id="capacity-review",
        summary="Review a capacity offer",
        request=serializers.SellOfferSerializer,
        responses={200: serializers.SellReviewSerializer, 422: serializers.FaultyOfferSerializer},
    )
    def post(self, request: Request, auction_id: UUID) -> Response:
        """Checks one year's offer and gives its warnings. It places nothing."""
        data, viewer = self.read(serializers.SellOfferSerializer), self.viewer
        product = viewer.auction.products.filter(code=data["product"]).first()
        if product is None:
            raise DomainError("This auction has no such delivery year.", rule="unknown-product", field="product")
        revises = None
        if "revises" in data:
            revises = get_object_or_404(selectors.findings_for(viewer), pk=data["revises"], product=product)
        rows = [(block["resource"], str(block["mw"]), str(block["price"])) for block in data["blocks"]]
        try:
            review = offers.review(
                actor=self.actor, seat=viewer.own_seat, product=product, source=rows or None, revises=revises
            )
        except offers.FaultyOffer as error:
            faults = [{"field": _place(problem), "sentence": problem.cause} for problem in error.problems]
            first = errors.body(error.rule, faults[0]["sentence"], faults[0]["field"], product.code)
            return Response({**first, "faults": faults}, status=422)
        return Response(serializers.SellReviewSerializer(review).data)


class Confirm(CapacityView):
    @extend_schema(
        operation_id="capacity-confirm",
        summary="Confirm a reviewed capacity offer",
        request=serializers.SellConfirmSerializer,
        responses=serializers.SellReceiptSerializer,
    )
    def post(self, request: Request, auction_id: UUID) -> Response:
        """The offer is on disk when this answers. It is safe to repeat, however late: you get the first receipt."""
        token = self.read(serializers.SellConfirmSerializer)["review"]
        offer = offers.confirm(actor=self.actor, seat=self.viewer.own_seat, token=token)
        return Response(serializers.SellReceiptSerializer(offer).data)


def _place(problem: Problem) -> str:
    return "blocks" if problem.row is None else f"blocks.{problem.row - 1}.{problem.column}"
