"""The applicant's checklist, its forms' items, and signing."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from accounts.actors import actor_of
from applications import offers
from applications.forms.applicant import ContactsForm, ItemForm, SignatureForm, SubmitForm
from applications.models import Application
from applications.questions import CONTACT_ITEMS, SECURITY, Item
from applications.selectors import contacts, drafts, earlier, security, standing, visibility, windows
from applications.selectors.basics import application_of, calendar_of, filing_of, last_version, rules_of
from applications.selectors.credit import caps_of, rating_of
from applications.selectors.debarments import why_debarred
from applications.services import applying, people
from applications.views.pages import SUPPLIERS, form_page, or_404, posted, url
from auction.access import Viewer, auction_view
from auction.models import Role
from backbone.errors import DomainError


@auction_view(*SUPPLIERS)
def mine(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction, rules = viewer.auction, visibility.rules_or_404(viewer)
    if request.method == "POST":
        try:
            applying.start(actor=actor_of(request), auction=auction)
        except DomainError as error:
            messages.error(request, error.sentence)
        return redirect(url(viewer, "mine"))
    application, calendar = application_of(auction, viewer.user.company), calendar_of(auction)
    context: dict[str, Any] = {"rules": rules, "calendar": calendar, "rosters": visibility.rosters_for(viewer)}
    if application is None:
        assert viewer.user.company is not None
        closed = windows.why_not_startable(auction) or why_debarred(auction, viewer.user.company)
        return render(request, "applications/start.html", context | {"closed": closed})
    stands = standing.Standing(application, calendar)
    context |= {
        "application": application,
        "standing": stands,
        "forms": [
            {
                "standing": each,
                "lines": standing.checklist(application, each.filing.part),
                "locked": windows.why_not_editable(application, each.filing.part),
                "refusal": windows.why_not_submittable(application, each.filing.part),
                "unsigned": standing.has_unsigned_changes(application, each.filing.part),
            }
            for each in stands.forms
        ],
        "security_gaps": [] if rules.offer else security.shortfalls(application, 0, confirmed=True),
        "notices": application.notices.all(),
    }
    context["next_step"] = _where_to_continue(viewer, context["forms"])
    return render(request, "applications/mine.html", context)


def _where_to_continue(viewer: Viewer, forms: list[dict[str, Any]]) -> dict[str, Any] | None:
    """In the first form that waits for the applicant: its first open item, or else its signing."""
    for form in forms:
        if form["locked"] or not (form["standing"].awaits_applicant or form["unsigned"]):
            continue
        part, lines = form["standing"].filing.part, [line for line in form["lines"] if line.is_editable]
        left = [line.item for line in lines if line.problems or (line.remark and not form["unsigned"])]
        return {
            "form": form["standing"].title,
            "item": left[0] if left else None,
            "done": len(lines) - len(left),
            "items": len(lines),
            "refusal": form["refusal"],
            "url": url(viewer, "item", part, left[0].key) if left else url(viewer, "sign", part),
        }
    return None


@auction_view(*SUPPLIERS)
def item(request: HttpRequest, viewer: Viewer, part: int, key: str) -> HttpResponse:
    application = visibility.own_application(viewer)
    items = drafts.items(viewer.auction, part)
    asked = or_404(next((each for each in items if each.key == key), None))
    if key == SECURITY:
        return redirect(url(viewer, "security"))
    form = _item_form(application, part, asked, *posted(request))
    theirs = None
    if form.is_bound:
        answers = form.readable_answers()
        try:
            applying.save_item(
                actor=actor_of(request),
                application=application,
                part=part,
                item=key,
                answers=answers,
                revision=form.cleaned_data.get("revision", -1),
            )
        except DomainError as error:
            refusal, conflict = error.sentence, error.rule == "conflict"
        else:
            if not form.errors:
                messages.success(request, f"{asked.title}: saved in the draft.")
                return redirect(_next_step(viewer, application, part, key))
            refusal, conflict = "The other answers are saved. Correct what is marked below.", False
        # Keep what was typed, but on the draft as it now is, so that saving again is a choice.
        typed = request.POST.copy()
        typed["revision"] = str(_revision(application, part, key))
        # The other files are stored, and their temporary copies may be gone.
        refused = {name: file for name, file in request.FILES.items() if name in form.errors}
        form = _item_form(application, part, asked, typed, refused)
        form.is_valid()
        form.add_error(None, refusal)
        if conflict:
            theirs = [each for each in drafts.transcript(application, part) if each["key"] == key]
    context = {
        "form": form,
        "item": asked,
        "part": part,
        "title": rules_of(viewer.auction).part(part).title,
        "position": f"{items.index(asked) + 1} of {len(items)}",
        "locked": windows.why_not_editable(application, part, key),
        "names_contacts": key in CONTACT_ITEMS and last_version(application, part) is not None,
        "remark": filing_of(application, part).deficiencies.get(key),
        "theirs": theirs,
    }
    if key == "offer":
        context |= _offer_figures(application, form.readable_answers() if form.is_bound else form.saved)
    return render(request, "applications/item.html", context)


@auction_view(*SUPPLIERS)
def offer_figures(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """What the offer being typed would give. It stores nothing."""
    application = visibility.own_application(viewer)
    asked = or_404(next((each for each in drafts.items(viewer.auction, 2) if each.key == "offer"), None))
    form = _item_form(application, 2, asked, request.POST)
    figures = _offer_figures(application, form.readable_answers())
    unread = [str(error) for name, errors in form.errors.items() if name != "revision" for error in errors]
    return render(request, "applications/offer_figures.html", figures | {"unread": unread})


@auction_view(*SUPPLIERS)
def sign(request: HttpRequest, viewer: Viewer, part: int) -> HttpResponse:
    application = visibility.own_application(viewer)
    sections, title = drafts.transcript(application, part), rules_of(viewer.auction).part(part).title
    form = SubmitForm(*posted(request))
    if not applying.must_confirm_carried(application, part):
        del form.fields["confirms_carried"]
    return form_page(
        request,
        form,
        lambda data: applying.submit(actor=actor_of(request), application=application, part=part, **data),
        done=f"{title} is submitted.",
        back=url(viewer, "mine"),
        template="applications/sign.html",
        title=title,
        part=part,
        sections=sections,
        seen=drafts.fingerprint(sections),
        lacking=[line for line in standing.checklist(application, part) if line.problems],
        refusal=windows.why_not_submittable(application, part),
    )


@auction_view(*SUPPLIERS)
def name_contacts(request: HttpRequest, viewer: Viewer, key: str) -> HttpResponse:
    visibility.rules_or_404(viewer)
    application = visibility.own_application(viewer)
    named = standing.Standing(application, calendar_of(viewer.auction)).named
    asked = or_404(next((each.item for each in named if each.item.key == key), None))
    return form_page(
        request,
        ContactsForm(asked, *posted(request), initial=contacts.present_answers(application, key)),
        lambda data: people.name_contacts(
            actor=actor_of(request), application=application, item=asked, answers=data, signed_name=data["signed_name"]
        ),
        done="Notices go to those whom you have named.",
        back=url(viewer, "mine"),
        heading=f"Change your {asked.title.lower()}",
        effects=["It takes effect at once, and the manager is told. The form that you signed stays as it is."],
        earlier=earlier.contacts(application, key),
        button="Sign the change",
    )


@auction_view(*SUPPLIERS)
def withdraw(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    application = visibility.own_application(viewer)
    return form_page(
        request,
        forms.Form(*posted(request)),
        lambda data: applying.withdraw(actor=actor_of(request), application=application),
        done="The application is withdrawn.",
        back=url(viewer, "mine"),
        heading="Withdraw the application",
        effects=["You take no part in this auction, and give up any registration.", "Only the manager can undo this."],
        button="Withdraw",
        danger=True,
    )


@auction_view(Role.BIDDER)
def certify(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    seat, onward = viewer.own_seat, request.GET.get("next", "")
    if not url_has_allowed_host_and_scheme(onward, allowed_hosts=None):
        onward = reverse("auction:overview", args=[viewer.auction.id])
    if not seat.certification_due:
        return redirect(onward)
    return form_page(
        request,
        SignatureForm(*posted(request)),
        lambda data: applying.certify_again(actor=actor_of(request), seat=seat, **data),
        done="Your certification is on the record.",
        back=onward,
        template="applications/certify.html",
        statement=visibility.rules_or_404(viewer).certify_again,
    )


def _revision(application: Application, part: int, key: str) -> int:
    return int(filing_of(application, part).saves.get(key, {}).get("revision", 0))


def _item_form(application: Application, part: int, asked: Item, *data: Any) -> ItemForm:
    saved = filing_of(application, part).answers.get(asked.key, {})
    return ItemForm(asked, saved, _revision(application, part, asked.key), *data)


def _next_step(viewer: Viewer, application: Application, part: int, key: str) -> str:
    """The next item that needs attention, and after the last of them the signature."""
    lines = standing.checklist(application, part)
    position = next(index for index, line in enumerate(lines) if line.item.key == key)
    if lines[position].problems:
        return url(viewer, "mine")
    saved = filing_of(application, part).answers
    for line in lines[position + 1 :]:
        unseen = bool(line.item.questions) and line.item.key not in saved
        if line.is_editable and (line.problems or line.remark or unseen):
            return url(viewer, "item", part, line.item.key)
    return url(viewer, "sign", part)


def _offer_figures(application: Application, answers: Any) -> dict[str, Any]:
    rules, products = rules_of(application.auction).offer, list(application.auction.products.all())
    if rules is None:
        raise Http404
    caps, offered = caps_of(application), offers.total(rules, products, answers)
    return {
        "products": products,
        "caps": caps,
        "rating": rating_of(application),
        "offered": offered,
        "eligibility": caps.eligibility(offered),
        "needed": security.requirement(application, caps.eligibility(offered)),
        "problems": offers.problems(rules, products, answers, caps) if offered else [],
    }
