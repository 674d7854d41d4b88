"""The report as files."""

from collections.abc import Iterable, Iterator

from auction.models import Auction
from auction.selectors.report import CAPACITY_PRICE, PRICE, Part, capacity_chart, megawatts
from backbone.formatting import day, moment
from documents import pdf
from documents.cells import Column, Sheet
from documents.charts import Chart, Series
from documents.workbook import write_xlsx
from reporting.commission import selectors
from reporting.commission.report import contents

WITHHELD = "This version leaves out the bids, the bidders that won nothing, and all else that the rulebook withholds."


def report_pdf(auction: Auction) -> bytes:
    blocks = [pdf.Facts(contents.summary(auction)), *_blocks(contents.parts(auction))]
    return pdf.render("Post-auction report", blocks, subtitle=auction.name, footer=_marking(auction))


def report_workbook(auction: Auction) -> bytes:
    summary = Sheet("Summary", ["Item", "Value"], contents.summary(auction), notes=[auction.name, _marking(auction)])
    tables = [part for part in contents.parts(auction) if isinstance(part, Sheet)]
    return write_xlsx([summary, *tables, *auction.procedure.appendices(auction)])


def public_pdf(auction: Auction) -> bytes:
    """Built from what the release shows alone, so there is nothing to black out."""
    facts = [("Utility", auction.utility), ("Closed", day(auction.procedure.bidding_ended_at(auction)))]
    if auction.decision:
        facts.append((auction.decision_text, day(auction.decided_at)))
    if auction.certified_at:
        facts.append(("Certified", day(auction.certified_at)))
    facts.append(("Released", moment(auction.released_at) if auction.released_at else "Not yet"))
    blocks: list[pdf.Block] = [pdf.Facts(facts), *_blocks(_public_parts(auction))]
    if selectors.is_rejected(auction):
        blocks.append(pdf.Paragraph(auction.rejection))
    blocks.append(pdf.Paragraph(WITHHELD, small=True))
    footer = "Public version" if auction.released_at else "Draft. Confidential until the result is released."
    return pdf.render("Post-auction report: public version", blocks, subtitle=auction.name, footer=footer)


def _public_parts(auction: Auction) -> Iterator[Part]:
    if totals := auction.procedure.public_totals(auction):
        columns = [Column("Year"), CAPACITY_PRICE, *map(megawatts, ("Offered", "Cleared"))]
        yield Sheet("Delivery years", columns, [[t.product.name, t.price, t.offered_mw, t.cleared_mw] for t in totals])
        yield capacity_chart([(t.product.name, t.offered_mw, t.cleared_mw) for t in totals])
    result = selectors.releasable_result(auction)
    if result is None:
        return
    width = 3 if result.shows_tranches else 2
    rows = [[product.name, price, tranches][:width] for product, price, tranches in result.prices]
    yield Sheet("Prices", [Column("Product"), PRICE, Column("Tranches")][:width], rows)
    if result.winners and result.shows_tranches:
        won = [(name, str(product), tranches) for name, product, tranches in result.winners]
        yield Sheet("Winners", ["Winner", "Product", "Tranches"], won)
        products = dict.fromkeys(product.name for product, _, tranches in result.prices if tranches)
        series = [Series(each, [(name, n) for name, product, n in won if product == each]) for each in products]
        yield Chart("Tranches by winner", "stacked-bar", series, y_label="Tranches")
    elif result.winners:
        yield Sheet("Winners", ["Winner"], [[name] for name, _, _ in result.winners])


def _blocks(parts: Iterable[Part]) -> Iterator[pdf.Block]:
    for part in parts:
        if isinstance(part, Chart):
            yield part
        else:
            yield pdf.Heading(part.name)
            yield from (pdf.Paragraph(note, small=True) for note in part.notes)
            yield pdf.Table(part.columns, part.rows, part.total)


def _marking(auction: Auction) -> str:
    return (
        "Trial auction. Nothing here is binding." if auction.is_trial else "Confidential: manager and commission only"
    )
