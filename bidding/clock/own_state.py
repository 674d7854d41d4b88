"""Where one bidder stands in a clock auction, as a table."""

from bidding.portal import history
from bidding.portal.selectors import Desk
from clearing.model import HOLD_KINDS
from documents.cells import Column, Row, Sheet

COLUMNS: list[str | Column] = [
    *("Product", "Auction", "Round", "Phase", "Phase ends", "Target", Column("Price ($/MWh)", places=2)),
    *("Tranches bid", "Confirmation", "Eligibility", "Tranches held", "Tranches won"),
]


def sheet(desk: Desk) -> Sheet:
    turn, status = desk.current, desk.auction.get_status_display()
    awards = desk.result.awards if desk.result and not desk.auction.rejection else []
    lots = {lot.product: lot for lot in history.lots(turn)} if turn else {}
    held = desk.position.held(*HOLD_KINDS)
    rows: list[Row] = []
    for product in desk.products:
        now: Row = (None,) * 7
        if turn and (lot := lots.get(product.code)):
            round_, ends = turn.round, turn.round.phase_ends_at
            timing = (round_.number, round_.phase_text, ends.astimezone(desk.auction.zone) if ends else None)
            now = (*timing, lot.target, lot.price, lot.bid, turn.bid.confirmation if turn.bid else None)
        won = sum(award.tranches for award in awards if award.product == product) if desk.result else None
        rows.append((product.code, status, *now, desk.position.eligibility, held.get(product.code, 0), won))
    return Sheet("Where you stand", COLUMNS, rows)
