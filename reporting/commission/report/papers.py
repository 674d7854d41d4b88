"""The report as files."""

from collections.abc import Iterable, Iterator

from accounts.models import User
from auction.models import Auction
from auction.selectors.report import CAPACITY_PRICE, PRICE, Part, capacity_chart, megawatts
from backbone.formatting import day, moment
from documents import pdf, word
from documents.cells import Column, Sheet
from documents.charts import Chart, Series
from documents.workbook import write_xlsx
from reporting.commission import criteria, selectors
from reporting.commission.benchmark import tables as benchmark_tables
from reporting.commission.brief.contents import Brief, brief_of
from reporting.commission.report import contents

TITLE = "Post-auction report"
WITHHELD = "This version leaves out the bids, the bidders that won nothing, and all else that the rulebook withholds."


def report_pdf(auction: Auction, reader: User | None = None) -> bytes:
    """Each paper draws on the program's other results only as far as `reader`, or the public, may see them."""
    return pdf.render(TITLE, _report(auction, reader), subtitle=auction.name, footer=_marking(auction))


def report_docx(auction: Auction, reader: User | None = None) -> bytes:
    return word.render(TITLE, _report(auction, reader), subtitle=auction.name, footer=_marking(auction))


def report_workbook(auction: Auction, reader: User | None = None) -> bytes:
    brief = brief_of(auction, reader)
    facts = [("Result", brief.outcome.line), ("Basis", brief.outcome.basis), *brief.conduct, *contents.summary(auction)]
    summary = Sheet("Summary", ["Item", "Value"], facts, notes=[auction.name, _marking(auction)])
    flags = Sheet("Open flags", ["Flag", "Detail"], brief.flags)
    tables = [part for part in contents.parts(auction) if isinstance(part, Sheet)]
    tables += [*auction.procedure.appendices(auction), *_workings(auction, brief)]
    blend = filter(None, [brief.history.blend])
    return write_xlsx([summary, brief.outcome.products, *blend, flags, brief.bidding, *tables])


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


def _report(auction: Auction, reader: User | None) -> Iterator[pdf.Block]:
    brief = brief_of(auction, reader)
    yield from _first_page(auction, brief)
    yield pdf.PageBreak()
    yield pdf.Heading("The auction")
    yield pdf.Facts([*brief.conduct, *contents.summary(auction)])
    yield from _blocks([brief.bidding, *contents.parts(auction), *_workings(auction, brief)])


def _first_page(auction: Auction, brief: Brief) -> Iterator[pdf.Block]:
    yield pdf.Heading(f"{auction.rejection} {brief.outcome.line}".strip(), level=2)
    yield pdf.Table(brief.outcome.products.columns, brief.outcome.products.rows)
    yield pdf.Paragraph(
        " ".join([brief.outcome.market_line, brief.outcome.basis, *brief.outcome.products.notes]).strip(), small=True
    )
    if brief.history.chart:
        yield pdf.SmallChart(brief.history.chart)
    if blend := brief.history.blend:
        yield pdf.Table(blend.columns, blend.rows)
        yield pdf.Paragraph(" ".join(blend.notes), small=True)
    if checks := criteria.checks(auction):
        yield pdf.Paragraph("\n".join(f"{check.state}: {check.criterion} ({check.source})." for check in checks))
    flags = [f"• {flag.kind}: {flag.detail}" for flag in brief.flags]
    yield pdf.Paragraph("Open flags, which are reasons for a closer look:" if flags else "There are no open flags.")
    yield pdf.Paragraph("\n".join(flags), small=True)


def _workings(auction: Auction, brief: Brief) -> list[Sheet]:
    if brief.benchmark is None:
        return []
    return [benchmark_tables.sums(auction, brief.benchmark), *benchmark_tables.details(brief.benchmark)]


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
