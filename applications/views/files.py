from uuid import UUID

from django.http import HttpRequest, HttpResponse

from applications.selectors import visibility
from applications.selectors.basics import rules_of
from applications.views.pages import SUPPLIERS
from auction.access import OVERSEERS, Viewer, auction_view
from auction.models import Role
from backbone.files import download
from backbone.formatting import stamp
from documents import pdf


@auction_view(*SUPPLIERS, *OVERSEERS, Role.UTILITY)
def paper(request: HttpRequest, viewer: Viewer, paper_id: UUID) -> HttpResponse:
    found = visibility.paper_for(viewer, paper_id)
    with found.file.open("rb") as file:
        return download(file.read(), found.name)


@auction_view(*SUPPLIERS, *OVERSEERS)
def version(request: HttpRequest, viewer: Viewer, version_id: UUID) -> HttpResponse:
    signed = visibility.version_for(viewer, version_id)
    title = f"{rules_of(viewer.auction).part(signed.filing.part).title}, version {signed.number}"
    signature = [
        ("Signed by", signed.signed_name),
        ("Account", signed.signed_by.email),
        ("Signed at", stamp(signed.signed_at)),
        ("SHA-256 on the record", signed.sha256),
    ]
    blocks: list[pdf.Block] = [pdf.Facts(signature)]
    for section in signed.transcript:
        rows = [[row["label"], row["answer"]] for row in section["rows"]]
        blocks += [pdf.Heading(section["title"], 2), pdf.Table(["Asked", "Answer"], rows)]
    subtitle = f"{signed.filing.application} · {viewer.auction.name}"
    return download(pdf.render(title, blocks, subtitle=subtitle, footer=f"Confidential · {title}"), f"{title}.pdf")
