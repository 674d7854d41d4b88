"""The manager's queue, and one application under review. The commission may read both."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.actors import actor_of
from applications.forms.staff import AcceptForm, DeficiencyForm, VersionForm
from applications.models import Application, Filing
from applications.selectors import drafts, history, readiness, security, standing, visibility, windows
from applications.selectors.basics import applications_of, calendar_of, filing_of, is_unseated, last_version
from applications.selectors.credit import caps_of, rating_of
from applications.services import reviewing
from applications.views.pages import form_page, or_404, posted, url
from auction.access import OVERSEERS, Viewer, auction_view
from auction.models import Auction, Role
from backbone import clock
from backbone.forms import ReasonForm


@auction_view(*OVERSEERS)
def queue(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    rules, calendar = visibility.rules_or_404(viewer), calendar_of(viewer.auction)
    applications = sorted(applications_of(viewer.auction), key=lambda each: not standing.awaits_review(each))
    rows = [standing.Standing(each, calendar) for each in applications]
    context = {"rules": rules, "calendar": calendar, "rows": rows, "now": clock.now(), "may_act": _may_act(viewer)}
    doubt = history.why_utility_is_in_doubt(viewer.auction) if viewer.auction.status == Auction.Status.SETUP else ""
    return render(request, "applications/queue.html", context | {"utility_doubt": doubt})


@auction_view(*OVERSEERS)
def review(request: HttpRequest, viewer: Viewer, application_id: UUID) -> HttpResponse:
    application, rules = visibility.application_for_staff(viewer, application_id), visibility.rules_or_404(viewer)
    tranches, stands = security.eligibility_of(application), standing.Standing(application, calendar_of(viewer.auction))
    context = {
        "rules": rules,
        "application": application,
        "standing": stands,
        "forms": [_under_review(application, each) for each in stands.forms],
        "has_credit": last_version(application, rules.credit_part) is not None,
        "rating": rating_of(application),
        "caps": caps_of(application),
        "namesakes": history.namesake_winners(application, viewer.user),
        "offered": security.offered(application),
        "eligibility": tranches,
        "needed": security.requirement(application, tranches),
        "instruments": application.instruments.all(),
        "notices": application.notices.all(),
        "may_reinstate": _may_act(viewer) and (application.has_ended or is_unseated(application)),
        "may_act": _may_act(viewer) and not application.has_ended,
    }
    return render(request, "applications/review.html", context)


@auction_view(Role.MANAGER)
def deficiency(request: HttpRequest, viewer: Viewer, application_id: UUID, part: int) -> HttpResponse:
    application = visibility.application_for_staff(viewer, application_id)
    filing = filing_of(application, part)
    remarks = {f"item-{key}": text for key, text in filing.deficiencies.items()}
    given = (
        filing.cure_due_at
        if filing.cure_due_at and filing.cure_due_at > windows.earliest_cure(application, part, filing.deficiencies)
        else None
    )
    initial = {"version": _version_read(request, application, part), "due_at": given, **remarks}
    form = DeficiencyForm(drafts.items(viewer.auction, part), *posted(request), initial=initial)
    return form_page(
        request,
        form,
        lambda data: reviewing.send_deficiency(
            actor=actor_of(request),
            application=application,
            part=part,
            version=data["version"],
            remarks=form.remarks(),
            due_at=data["due_at"],
        ),
        done="The deficiency notice is sent.",
        back=url(viewer, "review", application.id),
        heading=f"Deficiency notice to {application}",
        intro="Say what is wrong beside each deficient item. The applicant can change only those, within the time "
        "that the rulebook allows.",
        button="Send the notice",
    )


@auction_view(Role.MANAGER)
def complete(request: HttpRequest, viewer: Viewer, application_id: UUID, part: int) -> HttpResponse:
    application, title = (
        visibility.application_for_staff(viewer, application_id),
        visibility.rules_or_404(viewer).part(part).title,
    )
    return form_page(
        request,
        VersionForm(*posted(request), initial={"version": _version_read(request, application, part)}),
        lambda data: reviewing.find_complete(actor=actor_of(request), application=application, part=part, **data),
        done="The result of the first review is sent.",
        back=url(viewer, "review", application.id),
        heading=f"Find {title} of {application} complete",
        effects=["It is told that the form is complete and is being considered. This decides nothing."],
        button="Send the notice",
    )


@auction_view(Role.MANAGER)
def accept(request: HttpRequest, viewer: Viewer, application_id: UUID, part: int) -> HttpResponse:
    application, rules = visibility.application_for_staff(viewer, application_id), visibility.rules_or_404(viewer)
    verb = "Accept" if rules.offer is None else "Qualify" if part == 1 else "Register"
    effects = [f"{rules.part(part).title} is accepted as signed, and the applicant gets a notice."]
    if verb == "Register":
        effects.append(
            f"It becomes a registered bidder, with an initial eligibility of {security.eligibility_of(application)}."
        )
    return form_page(
        request,
        AcceptForm(rules, part, *posted(request), initial={"version": _version_read(request, application, part)}),
        lambda data: reviewing.accept(actor=actor_of(request), application=application, part=part, **data),
        done=f"{rules.part(part).title} of {application} is accepted.",
        back=url(viewer, "review", application.id),
        heading=f"{verb} {application}",
        effects=effects,
        button=verb,
    )


@auction_view(Role.MANAGER)
def reject(request: HttpRequest, viewer: Viewer, application_id: UUID) -> HttpResponse:
    application = visibility.application_for_staff(viewer, application_id)
    auction, effects = viewer.auction, ["It takes no part in this auction.", "It gets a notice with your reason."]
    if auction.status == Auction.Status.SETUP and auction.seats.filter(company=application.company).exists():
        effects.append(
            "It loses its registration. Any resources, proxy plans and practice auctions are deleted for good."
        )
    return form_page(
        request,
        ReasonForm(*posted(request)),
        lambda data: reviewing.reject(actor=actor_of(request), application=application, **data),
        done="The application is rejected.",
        back=url(viewer, "review", application.id),
        heading=f"Reject {application}",
        effects=effects,
        button="Reject",
        danger=True,
    )


@auction_view(Role.MANAGER)
def reinstate(request: HttpRequest, viewer: Viewer, application_id: UUID) -> HttpResponse:
    application = visibility.application_for_staff(viewer, application_id)
    return form_page(
        request,
        ReasonForm(*posted(request)),
        lambda data: reviewing.reinstate(actor=actor_of(request), application=application, **data),
        done="The application is active again.",
        back=url(viewer, "review", application.id),
        heading=f"Reinstate {application}",
        effects=[
            "It gets a notice with your reason.",
            "A form that had made it a registered bidder goes back into review.",
        ],
        button="Reinstate",
    )


def _may_act(viewer: Viewer) -> bool:
    return viewer.role == Role.MANAGER and windows.is_taking_papers(viewer.auction)


def _version_read(request: HttpRequest, application: Application, part: int) -> object:
    """The review page's links name the version that it showed."""
    return request.GET.get("version") or or_404(last_version(application, part)).number


def _under_review(application: Application, form: standing.FormStanding) -> dict[str, object]:
    versions = list(form.filing.versions.all())
    sections = drafts.latest_with_changes(versions)
    in_review = form.filing.state == Filing.State.SUBMITTED and not application.has_ended
    titles = {section["key"]: section["title"] for section in sections}
    return {
        "standing": form,
        "sections": sections,
        "changed": [section["title"] for section in sections if section.get("changed")],
        "uncertified": drafts.uncertified(sections),
        "deficiencies": [(titles.get(key, key), remark) for key, remark in form.filing.deficiencies.items()],
        "blocks": readiness.blocks_acceptance(application, form.filing.part) if in_review else [],
    }
