"""Which applications, files and lists each role may have."""

from uuid import UUID

from django.http import Http404

from applications.models import Application, Instrument, Paper, Proposal, Roster, Version
from applications.questions import CREDIT_ITEMS
from applications.rules import Qualification
from applications.selectors import drafts
from applications.selectors.basics import application_of, applications_of, filing_of, find_rules, last_version, rules_of
from auction.access import OVERSEERS, Viewer
from auction.models import Auction, Role


def rules_or_404(viewer: Viewer) -> Qualification:
    rules = find_rules(viewer.auction)
    if rules is None:
        raise Http404
    return rules


def own_application(viewer: Viewer) -> Application:
    application = application_of(viewer.auction, viewer.user.company)
    if application is None:
        raise Http404
    return application


def application_for_staff(viewer: Viewer, application_id: UUID) -> Application:
    application = applications_of(viewer.auction).filter(pk=application_id).first()
    if application is None or viewer.role not in OVERSEERS:
        raise Http404
    return application


def credit_files(viewer: Viewer) -> list[Application]:
    """The applications whose credit this person assesses."""
    rules = rules_or_404(viewer)
    if viewer.role != rules.credit.assessed_by:
        return []
    signed = [each for each in applications_of(viewer.auction) if last_version(each, rules.credit_part)]
    return [each for each in signed if not each.has_ended]


def credit_sections(application: Application) -> drafts.Transcript:
    """All that the utility reads of an application."""
    filing = filing_of(application, rules_of(application.auction).credit_part)
    sections = drafts.latest_with_changes(list(filing.versions.all()))
    return [section for section in sections if section["key"] in CREDIT_ITEMS]


def instruments_for_utility(auction: Auction) -> list[dict[str, object]]:
    """Only the fields that it may read, in an order that says nothing."""
    sees = rules_of(auction).security.utility_sees
    held = Instrument.objects.filter(application__auction=auction, status=Instrument.Status.HELD).order_by("id")
    if sees == "nothing":
        return []
    rows = []
    for each in held.select_related("application__company"):
        row: dict[str, object] = {
            "id": each.id,
            "kind": each.get_kind_display(),
            "expires_on": each.expires_on,
            "approved": each.form_approved,
            "awaits": each.form_approved is None and not each.is_cash,
        }
        if sees == "all":
            rows.append(
                row
                | {
                    "name": str(each.application),
                    "amount": each.amount,
                    "issuer": each.rated_issuer,
                    "paper": each.paper_id,
                }
            )
        elif each.redacted_id:
            # A guarantor's name would give the bidder away, and so might whatever was typed for a bank's.
            rows.append(row | {"paper": each.redacted_id})
    return rows


def paper_for(viewer: Viewer, paper_id: UUID) -> Paper:
    paper = Paper.objects.filter(pk=paper_id, application__auction=viewer.auction).first()
    if paper is None or not _may_read(viewer, paper):
        raise Http404
    return paper


def version_for(viewer: Viewer, version_id: UUID) -> Version:
    versions = Version.objects.filter(pk=version_id, filing__application__auction=viewer.auction)
    if viewer.role not in OVERSEERS:
        versions = versions.filter(filing__application__company__people=viewer.user)
    version = versions.first()
    if version is None:
        raise Http404
    return version


def rosters_for(viewer: Viewer) -> list[Roster]:
    """The latest list of each kind that was sent to this person. A bidder gets only one that it is on."""
    rosters = Roster.objects.filter(auction=viewer.auction).prefetch_related("companies")
    audience = Role.BIDDER if viewer.user.company_id else viewer.role
    if viewer.role != Role.MANAGER and audience not in rules_or_404(viewer).lists_go_to:
        return []
    if viewer.user.company_id:
        rosters = rosters.filter(companies=viewer.user.company_id)
    return sorted({roster.part: roster for roster in rosters}.values(), key=lambda roster: roster.part)


def proposals_of(auction: Auction) -> list[Proposal]:
    return list(Proposal.objects.filter(application__auction=auction).select_related("application__company"))


def _may_read(viewer: Viewer, paper: Paper) -> bool:
    application = paper.application
    if viewer.user.company_id:
        return viewer.user.company_id == application.company_id
    proposed = application.proposals.filter(paper=paper).exists()
    if viewer.role in OVERSEERS:  # Anything that was sent, but nothing from a draft.
        versions = Version.objects.filter(filing__application=application)
        signed = any(str(paper.id) in drafts.paper_ids(version.transcript) for version in versions)
        posted = any(paper.id in (each.paper_id, each.redacted_id) for each in application.instruments.all())
        return signed or posted or proposed
    if viewer.role != Role.UTILITY:
        return False
    credit = application in credit_files(viewer) and str(paper.id) in drafts.paper_ids(credit_sections(application))
    return credit or proposed or any(row["paper"] == paper.id for row in instruments_for_utility(viewer.auction))
