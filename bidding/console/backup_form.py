"""The paper form on which a bidder writes a backup bid. It holds no price and nothing that changes by round."""

from auction.models import Auction, Seat
from bidding import paper_bid, state
from bidding.paper_bid import BLANK
from clearing.model import EXIT_PRICE, SEALED_FINISH
from documents import pdf

SEALED_ROWS = 4


def render(auction: Auction, seat: Seat | None) -> bytes:
    """With a seat, the bidder's name is filled in."""
    blocks = [*_clock_bid(auction), *_sealed_bid(auction), *_pauses(auction)]
    otherwise = "your last confirmed bid of the round stands, or else the default bid"
    return paper_bid.render(auction, seat, blocks, otherwise=otherwise)


def _clock_bid(auction: Auction) -> list[pdf.Block]:
    products = list(auction.products.all())
    columns = ["Going price ($/MWh)", "Tranches bid"]
    advice = "Give every product a number, with 0 for none."
    if auction.format == EXIT_PRICE:
        columns += ["Tranches withdrawn", "Exit price ($/MWh)"]
        advice += " Every withdrawal needs an exit price, above the going price and at most the last round's."
        if len(products) > 2:
            columns.append("Priority")
            advice += " If you switch into several products, rank them, with 1 for the one that you want most."
    rows = [[product.name, *[BLANK] * len(columns)] for product in products]
    return [pdf.Heading("Bid"), pdf.Paragraph(advice, small=True), pdf.Table(["Product", *columns], rows)]


def _sealed_bid(auction: Auction) -> list[pdf.Block]:
    if auction.format != SEALED_FINISH:
        return []
    return [
        pdf.Heading("Sealed round only"),
        pdf.Paragraph("Price every tranche that you dropped in the last clock round.", small=True),
        pdf.Table(["Tranches", "Price ($/MWh)"], [[BLANK, BLANK]] * SEALED_ROWS),
    ]


def _pauses(auction: Auction) -> list[pdf.Block]:
    rules = state.clock_rules(auction)
    kinds = {"an extension": rules.extensions.allowed, "a recess": rules.recesses.allowed}
    boxes = [pdf.Paragraph(f"[   ]  We ask for {kind}.") for kind, allowed in kinds.items() if allowed]
    return [pdf.Heading("Requests"), *boxes] if boxes else []
