from collections.abc import Iterable, Mapping
from typing import Any

from django import forms

from accounts.models import User
from auction import events
from auction.models import Auction
from backbone import signals
from backbone.errors import DomainError
from backbone.forms import AmountField, PriceField, ReasonForm, WholeField
from bidding.rfp import selectors
from bidding.rfp.selectors import Lot
from bidding.rfp.services.bids import IllegalOffer
from clearing.sealed_bid import RfpOffer

Pair = tuple[forms.BoundField, forms.BoundField]


class BenchmarksForm(forms.Form):
    def __init__(self, data: Any, *, auction: Auction, user: User) -> None:
        super().__init__(data)
        current, is_published = selectors.benchmarks(auction), selectors.rules_of(auction).benchmark == "published"
        for product in auction.products.all():
            offers = signals.answers(
                events.benchmark_asked, Auction, product=product, user=user, is_published=is_published
            )
            offered, basis = offers[0] if offers else (None, "")
            field = PriceField(label=f"{product}, $/MWh", initial=current.get(product.id, offered), help_text=basis)
            self.fields[f"price-{product.code}"] = field


class RemovalForm(ReasonForm):
    def __init__(self, data: Any, *, auction: Auction) -> None:
        super().__init__(data)
        seats = auction.seats.select_related("company").order_by("company__name")
        self.fields["seat"] = forms.ModelChoiceField(seats, label="Bidder", empty_label="Choose a bidder")
        self.order_fields(["seat"])


class BidForm(forms.Form):
    """Lines of tranches and a price, for each product that the window buys. Empty lines are left out."""

    def __init__(
        self, data: Any, *, lots: Iterable[Lot], most_lines: int, offers: Iterable[Mapping[str, Any]] = ()
    ) -> None:
        super().__init__(data)
        self.lines = {lot: range(1, min(most_lines, lot.wanted) + 1) for lot in lots if lot.wanted}
        self.offers: list[RfpOffer] = []
        self.places: list[str] = []  # Where each of `offers` was typed.
        given = list(offers)
        for lot, numbers in self.lines.items():
            own = iter(offer for offer in given if offer["product"] == lot.product.code)
            for number in numbers:
                place, offer = f"{lot.product.code}-{number}", next(own, None) or {}
                name = f"{lot.product}, offer {number}"
                # The service refuses a price that is out of bounds, so that the attempt goes on the record.
                self.fields[f"tranches-{place}"] = WholeField(
                    label=f"{name}: tranches", required=False, initial=offer.get("tranches")
                )
                self.fields[f"price-{place}"] = AmountField(
                    label=f"{name}: price", required=False, initial=offer.get("price")
                )

    def tables(self) -> list[tuple[Lot, list[Pair]]]:
        return [
            (lot, [(self[f"tranches-{lot.product.code}-{n}"], self[f"price-{lot.product.code}-{n}"]) for n in numbers])
            for lot, numbers in self.lines.items()
        ]

    def clean(self) -> None:
        for lot, numbers in self.lines.items():
            for number in numbers:
                self._read_line(lot.product.code, f"{lot.product.code}-{number}")
        if not self.offers and not self.errors:
            raise forms.ValidationError("Give at least one offer: a number of tranches, and their price.")

    def refuse(self, refusal: DomainError) -> None:
        field = f"{refusal.part}-{self.places[refusal.line]}" if isinstance(refusal, IllegalOffer) else ""
        self.add_error(field if field in self.fields else None, refusal.sentence)

    def _read_line(self, code: str, place: str) -> None:
        if f"tranches-{place}" in self.errors or f"price-{place}" in self.errors:
            return
        tranches, price = self.cleaned_data[f"tranches-{place}"], self.cleaned_data[f"price-{place}"]
        if tranches and price is not None:
            self.offers.append(RfpOffer(code, tranches, price))
            self.places.append(place)
        elif tranches:
            self.add_error(f"price-{place}", "Give the price of these tranches.")
        elif price is not None:
            self.add_error(f"tranches-{place}", "Give at least 1 tranche for this price, or clear the price.")
