"""Changes that applicants propose to the standard credit instruments."""

from django.core.files import File
from django.db import transaction

from accounts.actors import Actor
from applications import names
from applications.models import Application, Proposal
from applications.selectors import windows
from applications.selectors.associations import own_names
from applications.selectors.basics import active_applications
from applications.selectors.credit import profile_of
from applications.services import papers
from applications.services.access import lock_application, lock_auction, require_applicant, require_role
from applications.services.notices import log, notify, tell_officials
from auction import record
from auction.models import Role
from backbone import clock
from backbone.errors import DomainError


@transaction.atomic
def propose(*, actor: Actor, application: Application, text: str, paper: File | None = None) -> Proposal:
    lock_application(application)
    require_applicant(actor, application)
    if refusal := windows.why_changes_are_closed(application.auction):
        raise DomainError(refusal, rule="late")
    if not text.strip():
        raise DomainError("Describe the change.", field="text")
    log(application, "change-proposed", {"text": text}, actor=actor)
    tell_officials(
        application.auction, [Role.UTILITY], "A change to a credit instrument is proposed", "applications:credit"
    )
    stored = papers.store(application, paper, papers.nameless(paper, "redline")) if paper else None
    return application.proposals.create(text=text.strip(), paper=stored, made_at=clock.now())


@transaction.atomic
def decide(*, actor: Actor, proposal: Proposal, accepted: bool, published_text: str) -> None:
    """Every applicant gets the decision, and may use a change that is accepted."""
    application = proposal.application
    auction = application.auction
    lock_auction(auction)
    require_role(actor, auction, Role.UTILITY)
    proposal.refresh_from_db()
    if proposal.decided_at:
        raise DomainError("This change has already been decided.")
    text = published_text.strip()
    if not text:
        raise DomainError("Give the wording to publish.", field="published_text")
    if any(names.mentions(text, name) for name in [*own_names(application), profile_of(application).guarantor]):
        raise DomainError(
            "This wording names the applicant or its guarantor. Take the name out.", field="published_text"
        )
    proposal.accepted, proposal.published_text = accepted, text
    proposal.decided_at = record.append(auction, "change-decided", {"accepted": accepted, "text": text}, actor=actor).at
    proposal.save()
    verdict = "accepted" if accepted else "declined"
    for each in active_applications(auction):
        notify(each, f"A change to the credit instruments was {verdict}", text)
