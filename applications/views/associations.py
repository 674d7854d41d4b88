from uuid import UUID

from django.forms.models import model_to_dict
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.actors import actor_of
from applications.forms.staff import RulingForm, SharesForm
from applications.selectors import earlier, visibility, windows
from applications.selectors.associations import (
    Ruling,
    disclosed,
    names_of,
    rulings,
    unmatched_associates,
    unruled_groups,
)
from applications.selectors.basics import applications_of
from applications.services import associations
from applications.views.pages import change_page, or_404, posted, url
from auction.access import OVERSEERS, Viewer, auction_view
from auction.models import Role
from backbone.forms import ReasonForm


@auction_view(*OVERSEERS, Role.MONITOR)
def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    rules = visibility.rules_or_404(viewer)
    if viewer.role == Role.MONITOR and not rules.monitor_sees_associations:
        raise Http404
    everyone = list(applications_of(viewer.auction))
    context = {
        "rules": rules,
        "disclosures": [{"application": each, **one} for each in everyone for one in disclosed(each)],
        "unruled": [{"names": names_of(group), "members": group} for group in unruled_groups(everyone)],
        "unmatched": unmatched_associates(everyone),
        "rulings": rulings(everyone),
        "earlier": earlier.rulings(viewer.auction),
        "may_act": viewer.role == Role.MANAGER and windows.is_taking_papers(viewer.auction),
    }
    return render(request, "applications/associations.html", context)


@auction_view(Role.MANAGER)
def rule(request: HttpRequest, viewer: Viewer, group_id: UUID | None = None) -> HttpResponse:
    rules, standing = visibility.rules_or_404(viewer), _ruling(viewer, group_id) if group_id else None
    group, members = (standing.group, standing.members) if standing else (None, request.GET.getlist("member"))
    initial = {"members": members, **(model_to_dict(group) if group else {})}
    return change_page(
        request,
        viewer,
        RulingForm(viewer.auction, rules, *posted(request), group=group, initial=initial),
        lambda data: associations.rule(actor=actor_of(request), auction=viewer.auction, replaces=group, **data),
        done="The ruling is on the record.",
        back=url(viewer, "associations"),
        heading="Change a ruling" if group else "Rule on an association",
        intro="With no finding and no remedy, you find them independent. To keep one out, reject its application.",
        button="Record the ruling",
    )


@auction_view(Role.MANAGER)
def divide(request: HttpRequest, viewer: Viewer, group_id: UUID) -> HttpResponse:
    ruling = _ruling(viewer, group_id)
    return change_page(
        request,
        viewer,
        SharesForm(ruling, *posted(request)),
        lambda data: associations.divide(
            actor=actor_of(request), group=ruling.group, shares={UUID(key): share for key, share in data.items()}
        ),
        done="The joint cap is divided.",
        back=url(viewer, "associations"),
        heading="Divide a joint cap",
        intro=f"Together they may hold {ruling.cap} tranches. The shares first shown follow their offers.",
        button="Divide",
    )


@auction_view(Role.MANAGER)
def lift(request: HttpRequest, viewer: Viewer, group_id: UUID) -> HttpResponse:
    ruling = _ruling(viewer, group_id)
    return change_page(
        request,
        viewer,
        ReasonForm(*posted(request)),
        lambda data: associations.lift(actor=actor_of(request), group=ruling.group, **data),
        done="The ruling is lifted.",
        back=url(viewer, "associations"),
        heading=f"Lift the ruling on {ruling.names}",
        button="Lift it",
    )


def _ruling(viewer: Viewer, group_id: UUID) -> Ruling:
    return or_404(rulings(list(applications_of(viewer.auction).filter(group=group_id))))[0]
