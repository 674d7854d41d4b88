from functools import partial
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from auction.access import OVERSEERS
from auction.models import Role
from auction.program_access import Sight, program_view
from backbone.forms import ReasonForm, posted
from programs.forms import DebarForm
from programs.selectors.roster import roster, unlinked
from programs.services import roster as services
from programs.views.pages import act_page


@program_view(*OVERSEERS)
def index(request: HttpRequest, sight: Sight) -> HttpResponse:
    context = {
        "suppliers": roster(sight),
        "unlinked": {each.supplier: each for each in unlinked(sight.program.id, sight.today)}.values(),
        "debarments": sight.program.debarments.select_related("company"),
    }
    return render(request, "programs/roster.html", context)


@program_view(Role.MANAGER)
def debar(request: HttpRequest, sight: Sight, company_id: UUID) -> HttpResponse:
    company = next((each.company for each in roster(sight) if each.company.id == company_id), None)
    if company is None:
        raise Http404
    return act_page(
        request,
        sight,
        DebarForm(posted(request)),
        partial(services.debar, company=company),
        heading=f"Debar {company}",
        intro="It is told by mail. It cannot apply or be registered, and no auction opens while it is registered. "
        "Its contracts, and its place in an auction that is already open, stay as they are.",
        button="Debar",
        danger=True,
        done=f"{company} is debarred.",
        back="roster",
    )


@program_view(Role.MANAGER)
def lift(request: HttpRequest, sight: Sight, debarment_id: UUID) -> HttpResponse:
    debarment = get_object_or_404(sight.program.debarments, pk=debarment_id)
    return act_page(
        request,
        sight,
        ReasonForm(posted(request)),
        partial(services.lift, debarment=debarment),
        heading=f"Lift the debarment of {debarment.company}",
        intro="It is told by mail, with your reason.",
        button="Lift it",
        done="The debarment is lifted.",
        back="roster",
    )
