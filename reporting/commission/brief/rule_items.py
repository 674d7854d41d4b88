"""What Ohio Administrative Code 4901:1-35-08(B) asks of the manager's report."""

from collections.abc import Iterator
from decimal import ROUND_DOWN, Decimal

from auction.models import Auction
from backbone import clock
from backbone.formatting import counted, moment
from documents.cells import Column, Row, Sheet
from reporting.commission import selectors

RULE = "Ohio Administrative Code 4901:1-35-08(B)"
NOT_ALL = f"Downtick covers only the first four items of {RULE}. We have not read the rest, so check the rule itself."


def conduct(auction: Auction, flags: int) -> list[tuple[str, str]]:
    """Nothing for an auction whose manager sends no report."""
    if auction.is_trial or auction.approver.certifies:
        return []
    sent, due = selectors.findings_sent(auction), selectors.report_due(auction)
    if sent:
        standing = f"Sent {'on time' if sent[-1].at <= due else 'late'}, {moment(sent[-1].at)}."
    else:
        standing = "Overdue." if clock.now() > due else "Not sent yet."
    remarks = "The manager's remarks follow its findings." if sent and sent[0].remarks else "No remarks by the manager."
    return [
        ("Report due", f"{moment(due)}, 24 hours after the close. {standing}"),
        ("Conduct of the bidding", sent[0].summary if sent else "The manager has not reported yet."),
        ("What may have harmed the outcome", f"{counted(flags, 'open flag')}. {remarks}"),
    ]


def bidding_by_product(auction: Auction) -> Sheet:
    offers, is_energy = auction.procedure.first_offers(auction), auction.commodity.is_energy
    is_utility = dict(auction.seats.values_list("code", "is_utility"))
    is_known = None not in is_utility.values()
    rows: list[Row] = []
    for product in auction.products.all():
        wanted = Decimal(product.target if is_energy else product.requirement_mw or 0)
        bids = {code: amount for code, bid in offers.items() if (amount := bid.get(product.code))}
        total, outside = sum(bids.values()), sum(amount for code, amount in bids.items() if not is_utility[code])
        # Rounded down, so that a figure just short of a limit never reads as the limit.
        times = (total / wanted).quantize(Decimal("0.01"), ROUND_DOWN)
        percent = (100 * min(outside / wanted, Decimal(1))).quantize(Decimal("0.1"), ROUND_DOWN)
        rows.append([product.name, wanted, total, times, len(bids), percent if is_known else f"At most {percent}"])
    places, unit = (0, "tranches") if is_energy else (1, "MW")
    columns = [
        Column("Product"),
        *(Column(f"{title} ({unit})", places=places) for title in ("Wanted", "Bid")),
        Column("Times subscribed", places=2),
        Column("Bidders"),
        Column("Bid on by others than the utility (%)", places=1),
    ]
    return Sheet("Bidding by product", columns, rows, notes=list(_notes(auction, is_known)))


def _notes(auction: Auction, is_known: bool) -> Iterator[str]:
    yield f"These are the bids that counted in the first {auction.procedure.step}."
    if not is_known:
        yield "The manager did not say which bidders, if any, are the utility's own."
    if not auction.approver.certifies:
        yield NOT_ALL
