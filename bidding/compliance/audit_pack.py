"""A company's audit pack: a readable account of who did what and when, with the signed papers that bear it out."""

import io
import zipfile

from accounts import private_log
from auction.access import Viewer
from auction.kinds import KINDS
from auction.models import RecordEntry, Seat
from backbone import clock
from backbone.formatting import stamp
from bidding.compliance import papers
from documents import pdf
from documents.cells import Row

INTRODUCTION = (
    "Sign-ins, people, tokens, limits and approvals come from the company’s private log, which no official sees and "
    "nobody signs. The other acts come from its chain of the auction’s record, which extract.zip holds, signed. Check "
    "a receipt with: downtick verify extract.zip --receipt FILE"
)


def build(viewer: Viewer) -> bytes:
    seat, output = viewer.own_seat, io.BytesIO()
    # Read before the extract is made, so that it holds the entry of every receipt.
    confirmed = papers.confirmations(seat)
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as pack:
        pack.writestr("audit.pdf", _account(viewer))
        for confirmation, entry in confirmed.items():
            pack.writestr(f"receipts/receipt-{confirmation}.json", papers.signed_receipt(entry))
        pack.writestr("extract.zip", papers.signed_extract(seat))
    return output.getvalue()


def _account(viewer: Viewer) -> bytes:
    auction, seat = viewer.auction, viewer.own_seat
    people = [(each.name, each.email, each.get_access_display()) for each in seat.company.people.order_by("name")]
    blocks: list[pdf.Block] = [
        pdf.Facts([("Made", stamp(clock.now())), ("For", str(viewer.user))]),
        pdf.Paragraph(INTRODUCTION, small=True),
        pdf.Heading("People today"),
        pdf.Table(["Name", "Address", "Role"], people),
        pdf.Heading("Who did what, and when"),
        pdf.Table(["When", "Who", "Through", "What"], _acts(seat)),
    ]
    procedure = auction.procedure
    for sheet in (papers.bids_sheet(seat), *procedure.own_rounds(viewer), procedure.own_state(viewer)):
        blocks += [pdf.Heading(sheet.name), pdf.Table(sheet.columns, sheet.rows)]
    subtitle = f"{'Trial, which binds nobody: ' if auction.is_trial else ''}{auction.name}"
    return pdf.render(f"Audit pack of {seat}", blocks, subtitle=subtitle, footer="Confidential", landscape=True)


def _acts(seat: Seat) -> list[Row]:
    log = private_log.entries(seat.company_id, seat.auction_id)
    acts = [(each.at, each.actor, each.via, each.address, each.sentence) for each in log]
    for entry in papers.own_entries(seat):
        content = entry.content
        acts.append((entry.at, content["actor"], content["via"], content["address"], _in_words(entry)))
    acts.sort(key=lambda act: act[0])
    return [(stamp(at), who, f"{via} {address}".strip(), what) for at, who, via, address, what in acts]


def _in_words(entry: RecordEntry) -> str:
    body, kind = entry.content["body"], KINDS.get(entry.kind)
    details = {
        "round": "Round {}.",
        "window": "Window {}.",
        "confirmation": "ID {}.",
        "plan": "ID {}.",
        "person": "{}.",
        "caller": "On a call from {}.",
        "approved_by": "Approved by {}.",
        "sentence": "{}",
        "reason": "Reason: {}",
    }
    told = [form.format(body[key]) for key, form in details.items() if body.get(key)]
    return " ".join([f"{kind.title if kind else entry.kind}.", *told])
