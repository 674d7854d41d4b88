"""The calendar, total eligibility against the target, the lists, a cut in volume, and reopening."""

from decimal import Decimal

from django import forms
from django.db.models import prefetch_related_objects
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.actors import actor_of
from applications import limits, offers
from applications.forms.staff import CalendarForm, CutForm, ListForm, ReopenForm
from applications.selectors import earlier, history, lists, readiness, visibility
from applications.selectors.basics import applications_of, calendar_of, signed_answers
from applications.selectors.credit import volume_of
from applications.services import managing
from applications.views.pages import change_page, form_page, or_404, posted, url
from auction.access import OVERSEERS, Viewer, auction_view
from auction.commodities import TRANCHES
from auction.models import Auction, Role


@auction_view(Role.MANAGER)
def calendar(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction, rules = viewer.auction, visibility.rules_or_404(viewer)
    current = calendar_of(auction)
    late = " What has no deadline of its own is due when the offer window closes." if rules.open_until_close else ""
    return change_page(
        request,
        viewer,
        CalendarForm(rules, *posted(request), initial=model_to_dict(current) if current else {}),
        lambda data: managing.set_calendar(actor=actor_of(request), auction=auction, **data),
        done="The calendar is set.",
        back=url(viewer, "queue"),
        heading="Calendar of applications",
        intro=f"Times are in {auction.time_zone}.{late}",
        button="Save the calendar",
        earlier=earlier.calendars(auction),
    )


@auction_view(*OVERSEERS, only=TRANCHES)
def eligibility(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction, rules = viewer.auction, visibility.rules_or_404(viewer)
    prefetch_related_objects([auction], "products")
    offer, products, volume = or_404(rules.offer), list(auction.products.all()), volume_of(auction)
    signed = {each.company_id: signed_answers(each, "offer") for each in applications_of(auction)}
    seats = list(auction.seats.select_related("company").order_by("company__name"))
    rows = [
        {"seat": seat}
        | {
            end: offers.total(offer, products, signed[seat.company_id], end)
            for end in offers.ENDS
            if signed.get(seat.company_id)
        }
        for seat in seats
    ]
    total, before_opening = sum(seat.initial_eligibility for seat in seats), auction.status == Auction.Status.SETUP
    rosters = visibility.rosters_for(viewer)
    context = {
        "rules": rules,
        "rows": rows,
        "total": total,
        "volume": volume,
        "ratio": Decimal(total) / volume if volume else None,
        "load_cap": limits.load_cap(rules, volume),
        "blocks": readiness.blocks_opening(auction) if before_opening else [],
        "calendar": calendar_of(auction),
        "rosters": rosters,
        "stale_lists": [lists.NAMES[each.part] for each in rosters if before_opening and lists.is_stale(each)],
        "reach": history.reach_of_credit_caps(auction),
        "may_act": viewer.role == Role.MANAGER and before_opening,
    }
    return render(request, "applications/eligibility.html", context)


@auction_view(Role.MANAGER, only=TRANCHES)
def send_list(request: HttpRequest, viewer: Viewer, part: int) -> HttpResponse:
    rules, name = visibility.rules_or_404(viewer), lists.NAMES[part]
    words = {"bidder": f"each of the {name}", "utility": "the utility", "commission": "the commission"}
    companies, total = lists.as_it_stands(viewer.auction, part)
    warnings = readiness.unsettled_ties(viewer.auction) if part == 2 else []
    return form_page(
        request,
        ListForm(warnings, *posted(request)),
        lambda data: managing.send_list(actor=actor_of(request), auction=viewer.auction, part=part),
        done="The list is sent.",
        back=url(viewer, "eligibility"),
        heading=f"Send the list of {name}",
        warnings=warnings,
        effects=[
            f"It names {', '.join(sorted(map(str, companies))) or 'nobody'}.",
            *([f"It gives their total initial eligibility as {total}."] if part == 2 else []),
            f"It goes to {', '.join(words[each] for each in rules.lists_go_to) or 'nobody'}.",
            "A list cannot be taken back, so send it once every form is decided.",
        ],
        button="Send the list",
    )


@auction_view(Role.MANAGER, only=TRANCHES)
def recompute(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    visibility.rules_or_404(viewer)
    return change_page(
        request,
        viewer,
        forms.Form(*posted(request)),
        lambda data: managing.recompute_eligibility(actor=actor_of(request), auction=viewer.auction),
        done="Each registered bidder has what its offer and caps now give.",
        back=url(viewer, "eligibility"),
        heading="Recompute eligibility",
        intro="For when a target, a rating or the tranches already won have changed since registration.",
        effects=["A bidder whose initial eligibility changes gets a notice."],
        button="Recompute",
    )


@auction_view(Role.MANAGER, clock=True)
def cut(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    visibility.rules_or_404(viewer)
    products = list(viewer.auction.products.all())
    return change_page(
        request,
        viewer,
        CutForm(products, *posted(request)),
        lambda data: managing.cut_volume(
            actor=actor_of(request),
            auction=viewer.auction,
            targets={each.code: data[f"target-{each.code}"] for each in products},
            reason=data["reason"],
        ),
        done="The volume is reduced.",
        back=url(viewer, "eligibility"),
        heading="Reduce the volume before opening",
        effects=[
            "Every applicant and bidder is told the new targets, but not your reason.",
            "Any eligibility above the new volume or the new load cap comes down to it.",
        ],
        button="Reduce the volume",
        danger=True,
    )


@auction_view(Role.MANAGER, clock=True)
def reopen(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    title, products = visibility.rules_or_404(viewer).part2.title, list(viewer.auction.products.all())
    return change_page(
        request,
        viewer,
        ReopenForm(products, *posted(request)),
        lambda data: managing.reopen(
            actor=actor_of(request),
            auction=viewer.auction,
            ranges={each.code: (data[f"min-{each.code}"], data[f"max-{each.code}"]) for each in products},
            due_at=data["due_at"],
            starts_at=data["starts_at"],
            reason=data["reason"],
        ),
        done=f"{title} is reopened.",
        back=url(viewer, "eligibility"),
        heading=f"Reopen {title} after an extraordinary event",
        effects=[
            "Every bidder must make a new offer, with security to match, and be registered again.",
            "The starting prices are cleared, for you to set and announce within the new range.",
        ],
        button=f"Reopen {title}",
        danger=True,
    )
