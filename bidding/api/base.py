"""What every view of the API is built on.

class Offers(AuctionApiView):  # at api/v1/auctions/<uuid:auction_id>/offers/
    only = CAPACITY_WINDOW

    @extend_schema(request=OffersSerializer, responses=ReceiptSerializer)  # the shared errors are added
    def post(self, request, auction_id):
        data = self.read(OffersSerializer)  # a StrictSerializer
        return Response(submit(actor=self.actor, seat=self.viewer.own_seat, **data))  # a DomainError is handled
"""

from typing import Any
from uuid import UUID

from django.http import Http404
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.views import APIView

from accounts.actors import Actor, actor_of, person_of
from auction.access import Viewer, suits, viewer_or_404
from auction.formats import Trait
from auction.models import Role
from bidding.api.models import Token
from bidding.api.strict import StrictSerializer
from documents.numbers import quote


class ApiView(APIView):
    query_parameters: tuple[str, ...] = ()

    @property
    def actor(self) -> Actor:
        return actor_of(self.request, via="api")

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.admit(**kwargs)  # Before the method is looked at, so a 405 cannot show that something exists.
        if request.method not in SAFE_METHODS:
            if person_of(request).only_views:
                raise PermissionDenied("You are a viewer of your company, and can only read.")
            if isinstance(request.auth, Token) and not request.auth.may_bid:
                raise PermissionDenied("This token can only read.")
        for name in request.query_params:
            if name not in self.query_parameters:
                raise ValidationError(f"This address takes no parameter {quote(name)}.")

    def admit(self, **arguments: Any) -> None:
        """Raise Http404 for what this person may not see."""

    def reaches(self, auction_id: UUID) -> bool:
        """False if the caller's token is held to another auction."""
        return not isinstance(self.request.auth, Token) or self.request.auth.reaches(auction_id)

    def read(self, kind: type[StrictSerializer]) -> Any:
        serializer = kind(data=self.request.data)
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data


class AuctionApiView(ApiView):
    """A route with an `auction_id`. `roles`, `only` and `clock` mean what they do in `auction_view`."""

    roles: tuple[Role, ...] = (Role.BIDDER,)
    only: Trait | None = None
    clock: bool | None = None
    viewer: Viewer

    def admit(self, **arguments: Any) -> None:
        self.viewer = viewer_or_404(person_of(self.request), arguments["auction_id"], *self.roles)
        if not suits(self.viewer.auction, self.only, self.clock) or not self.reaches(self.viewer.auction.id):
            raise Http404
