"""What every printable backup form has around its bid."""

from auction.models import Auction, Seat
from documents import pdf

LINE = "_" * 48
BLANK = "_" * 12


def render(auction: Auction, seat: Seat | None, bid: list[pdf.Block], *, otherwise: str) -> bytes:
    """With a seat, the bidder's name is filled in. `otherwise` says what counts until this bid is confirmed."""
    blocks: list[pdf.Block] = [
        pdf.Paragraph(
            "Use this form if you cannot bid on the website. Read it to the auction manager over the telephone, or "
            "send it the way the manager has told you. Only your company's authorized people can give a bid."
        ),
        pdf.Facts(
            [
                ("Help desk", auction.help_desk or LINE),
                ("Bidder", str(seat) if seat else LINE),
                ("Authorized person", LINE),
                ("Telephone, for the read-back", LINE),
                (auction.procedure.step.capitalize(), BLANK),
            ]
        ),
        *bid,
        pdf.Heading("Signature"),
        pdf.Facts([("Signed", LINE), ("Date and time", LINE), ("Confirmation ID, from the manager", LINE)]),
        pdf.Paragraph(
            "The bid counts only if the manager confirms it before bidding ends, and you bear the risk that it comes "
            f"too late. Until you have a confirmation ID, {otherwise}.",
            small=True,
        ),
    ]
    trial = "TRIAL, not binding: " if auction.is_trial else ""
    return pdf.render(f"{trial}Backup bid form", blocks, subtitle=auction.name, footer=f"{trial}{auction.name}")
