"""Anyone asks in private; the manager answers in public."""

from django.db import transaction

from accounts.actors import Actor
from auction import record
from auction.models import Auction
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError
from reporting.public import limits, selectors
from reporting.public.mailing import tell
from reporting.public.models import Answer, Inquiry
from reporting.public.services.names import refuse_names
from reporting.public.services.postings import lock_standing


@transaction.atomic
def ask(*, actor: Actor, auction: Auction, text: str, email: str = "") -> Inquiry:
    """This is no act of the auction and takes no lock on it, so that visitors can never hold up a bid."""
    user = actor.user
    if not limits.QUESTIONS_A_SENDER.admit(user.id if user else limits.network_of(actor.address)):
        most = limits.QUESTIONS_A_SENDER.most
        raise DomainError(f"We take {most} questions an hour from one sender. Please send this later.", rule="limit")
    if user is None and not limits.VISITOR_QUESTIONS_AN_AUCTION.admit(auction.id):
        raise DomainError("We have had too many questions today. Sign in, or send this tomorrow.", rule="limit")
    return Inquiry.objects.create(
        auction=auction, text=text, email=email.lower(), company=user.company if user else None, asked_at=clock.now()
    )


@transaction.atomic
def publish_answer(
    *,
    actor: Actor,
    auction: Auction,
    question: str,
    answer: str,
    inquiry: Inquiry | None = None,
    allow_names: bool = False,
) -> Answer:
    """Without an `inquiry`, this posts a question from elsewhere, such as an information session."""
    lock(auction)
    if not allow_names:
        asker = [inquiry.email, inquiry.company.name if inquiry.company else ""] if inquiry else []
        refuse_names(auction, question, answer, also=asker)
    if inquiry and not selectors.waiting_inquiries(auction).filter(pk=inquiry.pk).update(settled_at=clock.now()):
        raise DomainError("This question has been answered or set aside in the meantime.")
    if not inquiry and selectors.published(Answer, auction).filter(question=question, answer=answer).exists():
        raise DomainError("This question and answer are already published.")
    number = Answer.objects.filter(auction=auction).count() + 1
    posted = Answer.objects.create(
        auction=auction, number=number, question=question, answer=answer, published_at=clock.now()
    )
    _record_and_announce(actor, posted, "answer-published", "is answered", asker=inquiry.email if inquiry else "")
    return posted


@transaction.atomic
def revise_answer(*, actor: Actor, posted: Answer, question: str, answer: str, allow_names: bool = False) -> None:
    lock_standing(posted)
    if (question, answer) == (posted.question, posted.answer):
        return
    if not allow_names:
        refuse_names(posted.auction, question, answer)
    posted.question, posted.answer, posted.revised_at = question, answer, clock.now()
    posted.save()
    _record_and_announce(actor, posted, "answer-revised", "has a revised answer")


@transaction.atomic
def set_aside(*, actor: Actor, auction: Auction, inquiries: list[Inquiry]) -> int:
    """The manager need not publish a question that tells bidders nothing (AEP Ohio, Exhibit D)."""
    lock(auction)
    waiting = selectors.waiting_inquiries(auction).filter(pk__in=[inquiry.pk for inquiry in inquiries])
    if ids := list(waiting.values_list("id", flat=True)):
        waiting.update(settled_at=clock.now())
        record.append(auction, "questions-set-aside", {"ids": ids}, actor=actor)
    return len(ids)


def _record_and_announce(actor: Actor, posted: Answer, kind: str, news: str, asker: str = "") -> None:
    body = {"id": posted.id, "number": posted.number, "question": posted.question, "answer": posted.answer}
    record.append(posted.auction, kind, body, actor=actor)
    text = f"Question: {posted.question}\n\nAnswer: {posted.answer}"
    tell(posted.auction, f"{posted.title} {news}", text, "public:questions", asker=asker)
