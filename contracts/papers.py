"""The schedule of awards, statements and statements of account as files."""

from collections.abc import Iterator, Sequence
from datetime import date

from auction.commodities import TRANCHES
from backbone.formatting import day, money
from contracts.arithmetic.figures import Figure
from contracts.models import Account, Agreement, Statement
from contracts.selectors.accounts import Balances, StatementOfAccount
from contracts.selectors.agreements import tranche_fee
from contracts.terms import InForce
from documents import pdf
from documents.cells import Cell, Column, Row
from documents.workbook import Sheet, write_xlsx

SIGNS = "A positive amount is owed to the supplier, and a negative one to the utility."


def schedule_pdf(auction_name: str, agreements: Sequence[Agreement]) -> bytes:
    blocks: list[pdf.Block] = []
    for agreement in agreements:
        terms = InForce(agreement.auction)
        facts: list[tuple[str, Cell]] = [
            ("Agreement", f"{terms.rules.agreement} {agreement.reference}"),
            ("Buyer", agreement.auction.utility),
            ("Status", agreement.get_status_display()),
            ("To be signed by", day(agreement.sign_by)),
        ]
        if agreement.terminated_on:
            facts.append(("Terminated", day(agreement.terminated_on)))
        if fee := tranche_fee(agreement, terms):
            facts.append((fee.label, f"{fee.shown} ({fee.how})"))
        blocks += [pdf.Heading(str(agreement)), pdf.Facts(facts), _lots(agreement)]
    return pdf.render(
        "Schedule of awards",
        blocks or [pdf.Paragraph("Nothing was awarded.")],
        subtitle=auction_name,
        footer="Confidential",
        landscape=True,
    )


def _lots(agreement: Agreement) -> pdf.Table:
    auction, rows = agreement.auction, []
    for lot in agreement.lots.all():
        supply = lot.supply
        row: list[Cell] = [supply.name, day(lot.starts_on), day(lot.ends_on)]
        if auction.uses(TRANCHES):
            row += [int(lot.quantity), supply.share.shown, lot.price, *(each.shown for each in supply.seasonal_prices)]
        else:
            row += [lot.quantity, lot.price]
        rows.append(row)
    seasons = [Column(f"{each.name.capitalize()} price", align="right") for each in auction.rules.seasons]
    energy = [Column("Tranches"), Column("Share of load", align="right"), Column("Price ($/MWh)", 2), *seasons]
    capacity = [Column("MW", 1), Column("Price ($/MW-day)", 2)]
    return pdf.Table(["Product", "From", "To", *(energy if auction.uses(TRANCHES) else capacity)], rows)


def statement_pdf(statement: Statement) -> bytes:
    lines = _lines(statement)
    workings = _workings(statement)
    blocks: list[pdf.Block] = [
        pdf.Facts(_facts(statement)),
        pdf.Table(lines.columns, lines.rows, total=lines.total),
        pdf.Paragraph(SIGNS, small=True),
        pdf.Heading("Workings"),
        pdf.Table(workings.columns, workings.rows),
    ]
    return pdf.render(str(statement), blocks, subtitle=statement.number, footer=f"{statement}, {statement.number}")


def statement_workbook(statement: Statement) -> bytes:
    sheets = [_lines(statement), _workings(statement)]
    if statement.load:
        zone = statement.agreement.auction.zone
        hours: list[Row] = [[start.astimezone(zone), mwh] for start, mwh in sorted(statement.load.hours.items())]
        sheets.append(Sheet("Hourly load", ["Hour beginning", "Load (MWh)"], hours))
    return write_xlsx(sheets)


def account_workbook(accounts: Sequence[StatementOfAccount], today: date) -> bytes:
    money_columns = [Column(f"{name} ($)", places=2) for name in (*(each.value for each in Account), "Net balance")]
    overall = Balances.of(line.entry for each in accounts for line in each.lines)
    rows: list[Row] = [
        [str(each.agreement), each.agreement.reference, *each.balances.in_order, each.balances.net] for each in accounts
    ]
    total: Row = ["Total", "", *overall.in_order, overall.net]
    notes = [f"Statement of account, {day(today)}", SIGNS]
    sheets = [Sheet("Balances", ["Supplier", "Agreement", *money_columns], rows, total=total, notes=notes)]
    columns: list[str | Column] = [
        "Day",
        "Entered",
        "Entry",
        "Entered by",
        "Reason",
        Column("Amount ($)", places=2),
        *money_columns,
    ]
    for account in accounts:
        agreement, balances = account.agreement, account.balances
        entries: list[Row] = [
            [
                *(each.entry.on, each.entry.at.astimezone(agreement.auction.zone), each.entry.label),
                *(each.entry.get_side_display() or "Downtick", each.entry.reason, each.entry.amount),
                *(change or None for change in each.changes.in_order),
                each.net,
            ]
            for each in account.lines
        ]
        total = ["Balance", *[None] * 5, *balances.in_order, balances.net]
        notes = [f"{agreement.auction.utility} and {agreement}, agreement {agreement.reference}", SIGNS]
        sheets.append(Sheet(f"{agreement.reference} {agreement}", columns, entries, total=total, notes=notes))
    return write_xlsx(sheets)


def _facts(statement: Statement) -> list[tuple[str, Cell]]:
    return [
        *((name, statement.heading[name]) for name in ("Utility", "Supplier", "Auction")),
        ("Issued", day(statement.issued_on)),
        ("Payment", f"The {statement.payer} pays {money(abs(statement.figure.value))} by {day(statement.due_on)}"),
        ("Disputes", f"Until {day(statement.dispute_by)}"),
        *([("Reversed", f"{day(reversal.on)}: {reversal.reason}")] if (reversal := statement.reversal) else []),
    ]


def _lines(statement: Statement) -> Sheet:
    net = statement.figure
    notes = [f"{statement}, {statement.number}", *(f"{name}: {value}" for name, value in _facts(statement)), SIGNS]
    rows: list[Row] = [[line.label, line.value] for line in net.parts]
    return Sheet("Statement", ["Line", Column("Amount ($)", places=2)], rows, total=[net.label, net.value], notes=notes)


def _workings(statement: Statement) -> Sheet:
    return Sheet("Workings", ["Figure", Column("Value", align="right"), "How"], list(_nested(statement.figure.parts)))


def _nested(figures: Sequence[Figure], depth: int = 0) -> Iterator[list[Cell]]:
    for figure in figures:
        yield ["· " * depth + figure.label, figure.shown, figure.how]
        yield from _nested(figure.parts, depth + 1)
