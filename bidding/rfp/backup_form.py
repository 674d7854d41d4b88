"""The paper form on which a bidder writes a backup bid. It serves for either window, and shows no benchmark."""

from auction.models import Auction, Seat
from bidding import paper_bid
from bidding.paper_bid import BLANK
from bidding.rfp import selectors
from documents import pdf


def render(auction: Auction, seat: Seat | None) -> bytes:
    most = selectors.rules_of(auction).most_offers
    blocks: list[pdf.Block] = [
        pdf.Paragraph("Give your whole bid, with one line for each price. It replaces any that stands.", small=True)
    ]
    for product in auction.products.all():
        rows = [[str(number), BLANK, BLANK] for number in range(1, min(most, product.target) + 1)]
        blocks += [pdf.Heading(product.name), pdf.Table(["Offer", "Tranches", "Price ($/MWh)"], rows)]
    blocks.append(pdf.Paragraph("[   ]  We withdraw our bid, and offer nothing in this window."))
    return paper_bid.render(auction, seat, blocks, otherwise="your last confirmed bid of the window stands")
