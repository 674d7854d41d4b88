"""Who took part, and who won what."""

from dataclasses import dataclass

from auction.models import Auction, Award, Product, Seat


@dataclass(frozen=True)
class ProductResult:
    product: Product
    awards: list[Award]


def awards_by_product(auction: Auction) -> list[ProductResult]:
    awards = list(auction.awards.select_related("seat__company").order_by("-tranches", "seat__company__name", "price"))
    return [
        ProductResult(product, [award for award in awards if award.product_id == product.id])
        for product in auction.products.all()
    ]


def seats_by_name(auction: Auction) -> list[Seat]:
    return sorted(auction.seats.select_related("company"), key=lambda seat: (seat.company.name.casefold(), seat.code))
