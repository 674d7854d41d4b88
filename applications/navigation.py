from collections.abc import Iterator

from applications.models import Filing, Instrument
from applications.selectors import security, standing, visibility, windows
from applications.selectors.basics import application_of, calendar_of, filing_of, find_rules, rules_of
from applications.views.pages import SUPPLIERS, url
from auction.access import Viewer
from auction.models import Auction, Role
from auction.navigation import Tab, Todo
from auction.stages import Stage
from backbone import clock
from backbone.formatting import counted


def _takes_applications(viewer: Viewer) -> bool:
    return calendar_of(viewer.auction) is not None


def _is_open(viewer: Viewer) -> bool:
    return find_rules(viewer.auction) is not None and windows.is_taking_papers(viewer.auction)


def _manager_needs_it(viewer: Viewer) -> bool:
    return _is_open(viewer) or _takes_applications(viewer)


def _monitor_may_see(viewer: Viewer) -> bool:
    rules = find_rules(viewer.auction)
    return rules is not None and rules.monitor_sees_associations and _takes_applications(viewer)


def _forms_in_review(viewer: Viewer) -> int:
    if not _is_open(viewer):
        return 0
    active = viewer.auction.applications.filter(rejected_at=None, withdrawn_at=None)
    return Filing.objects.filter(application__in=active, state=Filing.State.SUBMITTED).count()


TABS = [
    Tab("Application", "applications:mine", SUPPLIERS, 30, when=_takes_applications),
    Tab(
        "Applications",
        "applications:queue",
        (Role.MANAGER,),
        30,
        when=_manager_needs_it,
        badge=_forms_in_review,
        stage=Stage.QUALIFY,
    ),
    Tab("Applications", "applications:queue", (Role.COMMISSION,), 30, when=_takes_applications),
    Tab("Credit review", "applications:credit", (Role.UTILITY,), 30, when=_takes_applications),
    Tab("Associations", "applications:associations", (Role.MONITOR,), 30, when=_monitor_may_see),
]


def applicant_todos(viewer: Viewer) -> Iterator[Todo]:
    auction = viewer.auction
    if viewer.seat and viewer.seat.certification_due and auction.status in (Auction.Status.SETUP, Auction.Status.LIVE):
        yield Todo("Certify again before you bid", url(viewer, "certify"), auction.starts_at)
    calendar = calendar_of(auction) if viewer.role in SUPPLIERS and _is_open(viewer) else None
    if calendar is None:
        return
    application, now = application_of(auction, viewer.user.company), clock.now()
    if application is None:
        if viewer.seat is None and now <= (calendar.part1_due_at or now):
            yield Todo("Apply to take part", url(viewer, "mine"), calendar.part1_due_at)
    elif not application.has_ended:
        stands = standing.Standing(application, calendar)
        for named in (each for each in stands.named if each.gone):
            yield Todo(
                f"Change your {named.item.title.lower()}: somebody has left", url(viewer, "contacts", named.item.key)
            )
        if stands.security_gaps and rules_of(auction).offer and filing_of(application, 2).state != Filing.State.DRAFT:
            yield Todo(
                "Replace or add security", url(viewer, "security"), windows.replacement_due_at(application, calendar)
            )
        for form in stands.forms:
            if form.awaits_applicant and now <= (form.due or now):
                verb = "Cure the deficiency in" if form.filing.state == Filing.State.DEFICIENT else "Complete and sign"
                yield Todo(f"{verb} {form.title}", url(viewer, "mine"), form.due)
        if application.internal_rating and security.shortfalls(application, 0, confirmed=False):
            yield Todo("Post pre-bid security", url(viewer, "security"), calendar.security_due_at)


def manager_todos(viewer: Viewer) -> Iterator[Todo]:
    if viewer.role != Role.MANAGER or not _is_open(viewer):
        return
    if viewer.auction.is_published and not _takes_applications(viewer) and not viewer.auction.seats.exists():
        yield Todo("Set the calendar of applications", url(viewer, "calendar"))
    if (calendar := calendar_of(viewer.auction)) and windows.awaits_split(viewer.auction, calendar):
        yield Todo("Confirm which rating counts, so that the forms open", url(viewer, "calendar"), calendar.opens_at(1))
    if forms := _forms_in_review(viewer):
        yield Todo(f"Review {counted(forms, 'form')}", url(viewer, "queue"), standing.next_review_due(viewer.auction))
    if posted := Instrument.objects.filter(
        application__auction=viewer.auction, status=Instrument.Status.POSTED
    ).count():
        yield Todo(f"Confirm {counted(posted, 'instrument')} of security", url(viewer, "ledger"))


def utility_todos(viewer: Viewer) -> Iterator[Todo]:
    if viewer.role != Role.UTILITY or not _is_open(viewer):
        return
    waiting: dict[str, tuple[str, list[object]]] = {
        "Assess the credit of {}": ("applicant", [not each.assessed_at for each in visibility.credit_files(viewer)]),
        "Review {}": (
            "credit instrument",
            [row["awaits"] for row in visibility.instruments_for_utility(viewer.auction)],
        ),
        "Decide on {}": ("proposed change", [not each.decided_at for each in visibility.proposals_of(viewer.auction)]),
    }
    for text, (noun, flags) in waiting.items():
        if count := sum(map(bool, flags)):
            yield Todo(text.format(counted(count, noun)), url(viewer, "credit"))


TODOS = [applicant_todos, manager_todos, utility_todos]
