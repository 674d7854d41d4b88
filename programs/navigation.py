from collections.abc import Iterator

from django.urls import reverse

from accounts.models import Company
from applications import names
from applications.selectors.debarments import debarred_from
from auction.access import OFFICIALS, OVERSEERS, Viewer
from auction.models import Auction, Role
from auction.navigation import ProgramTab, Todo
from backbone import clock
from programs.selectors.roster import unlinked
from reporting.public.selectors import companies_in

PLANNERS = (*OVERSEERS, Role.UTILITY)

PROGRAM_TABS = [
    ProgramTab("Plan", "programs:plan", PLANNERS, 10),
    ProgramTab("Auctions", "programs:auctions", OFFICIALS, 20),
    ProgramTab("Earlier results", "programs:earlier", PLANNERS, 30),
    ProgramTab("Roster", "programs:roster", OVERSEERS, 40),
    ProgramTab("Name and logo", "programs:settings", (Role.MANAGER,), 90),
]


def link_earlier_winners(viewer: Viewer) -> Iterator[Todo]:
    auction = viewer.auction
    if viewer.role != Role.MANAGER or auction.status != Auction.Status.SETUP or auction.program_id is None:
        return
    results = {each.supplier: each for each in unlinked(auction.program_id, clock.now().date())}
    companies: list[Company] = list(companies_in(auction)) if results else []
    for name, result in results.items():
        if any(names.alike(company.name, name) for company in companies):
            url = reverse("programs:link", args=[auction.program_id, result.id])
            yield Todo(f"Name the account of the earlier winner “{name}”, so that its caps count what it holds", url)


def unseat_debarred(viewer: Viewer) -> Iterator[Todo]:
    auction = viewer.auction
    if viewer.role == Role.MANAGER and auction.status == Auction.Status.SETUP:
        for each in debarred_from(auction).filter(company__seats__auction=auction).select_related("company"):
            text = f"{each.company} is debarred, and the auction cannot open while it is registered"
            yield Todo(text, reverse("programs:roster", args=[auction.program_id]))


TODOS = [link_earlier_winners, unseat_debarred]
