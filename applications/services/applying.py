"""What an applicant does: start, save a draft, sign, withdraw, and certify again."""

from collections.abc import Mapping
from typing import Any

from django.core.files import File
from django.db import transaction

from accounts.actors import Actor
from applications.models import Application, Filing, Paper, Version
from applications.questions import CERTIFICATIONS, CREDIT_ITEMS, is_given
from applications.selectors import drafts, standing, windows
from applications.selectors.basics import filing_of, last_version, rules_of
from applications.selectors.contacts import present_answers
from applications.selectors.debarments import why_debarred
from applications.selectors.returning import part1_stands
from applications.services import associations, papers, seating
from applications.services.access import lock_application, lock_auction, require_applicant
from applications.services.notices import log, notify, tell_officials
from auction import feeds, record
from auction.formats import formats_sharing_load
from auction.models import Auction, Role, Seat
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError

State = Filing.State
NEVER_CARRIED = (CERTIFICATIONS, "fee", "offer", "associations")


@transaction.atomic
def start(*, actor: Actor, auction: Auction) -> Application:
    """A company that has qualified with this utility before starts from the answers that it signed then."""
    lock_auction(auction)
    company = actor.user.company if actor.user else None
    if company is None:
        raise DomainError("Only a supplier's people may apply.", rule="role")
    if existing := auction.applications.filter(company=company).first():
        return existing
    if refusal := windows.why_not_startable(auction):
        raise DomainError(refusal, rule="late")
    if refusal := why_debarred(auction, company):
        raise DomainError(refusal, rule="debarred")
    earlier = company.applications.filter(auction__utility=auction.utility, rejected_at=None).exclude(qualified_at=None)
    earlier = earlier.order_by("-qualified_at")
    alike = earlier.filter(auction__format__in=formats_sharing_load(auction.format))
    application = auction.applications.create(
        company=company, started_at=clock.now(), carried_from=alike.first() or earlier.first()
    )
    for part in (1, 2):
        application.filings.create(part=part, answers=_carried_answers(application, part))
    log(application, "application-started", {"company": company.name}, actor=actor)
    return application


@transaction.atomic
def save_item(
    *, actor: Actor, application: Application, part: int, item: str, answers: Mapping[str, Any], revision: int
) -> int:
    """Change the answers given, and keep the item's others. `revision` is the one that the person was looking at."""
    lock_application(application)
    require_applicant(actor, application)
    if refusal := windows.why_not_editable(application, part, item):
        raise DomainError(refusal, rule="closed")
    filing = filing_of(application, part)
    last = filing.saves.get(item, {"revision": 0})
    if last["revision"] != revision:
        raise DomainError(f"{last.get('by', 'Someone')} saved this while you had it open.", rule="conflict")
    asked = {each.key for one in drafts.items(application.auction, part) if one.key == item for each in one.questions}
    if not asked or set(answers) - asked:
        raise DomainError("This form does not ask that.")
    changed = {
        key: _reference(papers.store(application, answer)) if isinstance(answer, File) else answer
        for key, answer in answers.items()
    }
    merged = filing.answers.get(item, {}) | changed
    filing.answers[item] = {key: answer for key, answer in merged.items() if is_given(answer)}
    filing.saves[item] = {"revision": revision + 1, "by": actor.name}
    filing.save()
    log(application, "draft-saved", {"part": part, "item": item}, actor=actor)
    return revision + 1


@transaction.atomic
def submit(
    *,
    actor: Actor,
    application: Application,
    part: int,
    signed_name: str,
    seen: str,
    note: str = "",
    confirms_carried: bool = False,
    seat_code: str = "",
) -> Version:
    """Freeze the draft. `seen` is the fingerprint of the transcript that the signer read."""
    lock_application(application)
    require_applicant(actor, application)
    assert actor.user is not None
    auction, filing, last = application.auction, filing_of(application, part), last_version(application, part)
    rules, sections, note = rules_of(auction), drafts.transcript(application, part), note.strip()
    signed = [*sections, _note_section(note)] if note else sections
    if last and filing.state == State.SUBMITTED and last.transcript == signed:
        return last  # A double click.
    if refusal := windows.why_not_submittable(application, part):
        raise DomainError(refusal, rule="late")
    if refusal := why_debarred(auction, application.company):
        raise DomainError(refusal, rule="debarred")
    lacking = [
        f"{line.item.title}: {' '.join(line.problems)}"
        for line in standing.checklist(application, part)
        if line.problems
    ]
    if lacking:
        raise DomainError(" ".join(["Not submitted; your draft is kept.", *lacking]), rule="incomplete")
    if seen != drafts.fingerprint(sections):
        raise DomainError(
            "The answers changed after you opened this page. Read them again, then sign.", rule="conflict"
        )
    if not signed_name.strip():
        raise DomainError("Type your full name to sign.", field="signed_name")
    if must_confirm_carried(application, part) and not confirms_carried:
        raise DomainError("Confirm that the answers carried over are still true.", field="confirms_carried")
    if last and filing.state == State.DEFICIENT and not note and _without_note(last) == sections:
        raise DomainError("Nothing has changed. Correct the items, or explain why they are right.", field="note")

    version = filing.versions.create(
        number=last.number + 1 if last else 1,
        answers=drafts.answers_to_sign(application, part),
        transcript=signed,
        price_ranges=drafts.price_ranges(auction) if part == 2 and rules.offer and rules.offer.priced else {},
        sha256=drafts.fingerprint(signed),
        signed_name=signed_name.strip(),
        signed_by=actor.user,
        signed_at=clock.now(),
    )
    filing.state, filing.deficiencies, filing.cure_due_at = State.SUBMITTED, {}, None
    filing.save()
    body = {"part": part, "version": version.number, "signed_name": version.signed_name, "sha256": version.sha256}
    log(application, "form-submitted", body, actor=actor)
    if part == rules.credit_part and (last is None or _credit(last) != _credit(version)):
        application.assessed_at = application.internal_rating = None
        application.save()
        if rules.credit.assessed_by == Role.UTILITY:
            tell_officials(auction, [Role.UTILITY], "An applicant's credit awaits assessment", "applications:credit")
    if part == 1 and rules.open_until_close and not application.registered_at:
        seating.seat(actor=actor, application=application, eligibility=0, code=seat_code)
    title, when = rules.part(part).title, windows.local(auction, version.signed_at)
    notify(application, f"{title} received", f"Version {version.number} was signed by {version.signed_name} on {when}.")
    tell_officials(auction, [Role.MANAGER], "A form awaits your review", "applications:queue")
    associations.give_notice(auction, Role.COMMISSION)
    return version


@transaction.atomic
def withdraw(*, actor: Actor, application: Application) -> None:
    lock_application(application)
    require_applicant(actor, application)
    if application.auction.status != Auction.Status.SETUP:
        raise DomainError("An application cannot be withdrawn once the offer window is open, since offers bind.")
    application.withdrawn_at = log(application, "application-withdrawn", {}, actor=actor).at
    application.save()
    seating.unseat(actor=actor, application=application)
    notify(application, "Application withdrawn", f"{actor.name} withdrew the application.")
    tell_officials(application.auction, [Role.MANAGER], "An applicant has withdrawn", "applications:queue")


@transaction.atomic
def certify_again(*, actor: Actor, seat: Seat, signed_name: str) -> None:
    auction = seat.auction
    lock(auction)
    if actor.user is None or actor.user.company_id != seat.company_id:
        raise DomainError("Only the bidder's own people may certify.", rule="role")
    if not signed_name.strip():
        raise DomainError("Type your full name to sign.", field="signed_name")
    if Seat.objects.filter(pk=seat.pk, certification_due=True).update(certification_due=False):
        body = {"statement": rules_of(auction).certify_again, "signed_name": signed_name.strip()}
        record.append(auction, "certified-again", body, actor=actor, company_id=seat.company_id)
        feeds.tell_seat(auction, seat.id)
    seat.certification_due = False


def must_confirm_carried(application: Application, part: int) -> bool:
    carried = set(rules_of(application.auction).part(part).asks) - set(NEVER_CARRIED)
    return bool(application.carried_from_id and carried and last_version(application, part) is None)


def _carried_answers(application: Application, part: int) -> dict[str, Any]:
    earlier, answers = application.carried_from, {}
    afresh = ("fee",) if part == 1 and part1_stands(application) else NEVER_CARRIED
    for item in drafts.items(application.auction, part):
        given = present_answers(earlier, item.key) if earlier and item.key not in afresh else {}
        if given:
            answers[item.key] = {
                each.key: _copy_paper(application, given[each.key]) if each.kind == "paper" else given[each.key]
                for each in item.questions
                if each.key in given and isinstance(given[each.key], dict) == (each.kind == "paper")
            }
    return answers


def _copy_paper(application: Application, reference: dict[str, str]) -> dict[str, str]:
    old = Paper.objects.get(pk=reference["id"])
    return _reference(application.papers.create(file=old.file.name, name=old.name, sha256=old.sha256))


def _reference(paper: Paper) -> dict[str, str]:
    return {"id": str(paper.id), "name": paper.name, "sha256": paper.sha256}


def _note_section(note: str) -> dict[str, Any]:
    return {"key": "note", "title": "Note to the reviewer", "rows": [{"key": "note", "label": "Note", "answer": note}]}


def _without_note(version: Version) -> drafts.Transcript:
    return [section for section in version.transcript if section["key"] != "note"]


def _credit(version: Version) -> list[Any]:
    return [version.answers.get(item) for item in CREDIT_ITEMS]
