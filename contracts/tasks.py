"""Deadlines that pass without anyone acting."""

from datetime import timedelta

from backbone import clock, jobs, ticker
from contracts.models import Agreement, Offer, Posting
from contracts.selectors.collateral import expiring
from contracts.services import collateral, contingency
from contracts.terms import InForce


def look_for_deadlines() -> None:
    """Reads only, and leaves the locks to a job: the ticker's thread also runs the auction clock."""
    tomorrow = clock.now().date() + timedelta(days=1)
    for offer in Offer.objects.filter(state=Offer.State.OPEN, answer_by__lt=tomorrow):
        jobs.enqueue(lapse_offer, offer_id=str(offer.id))
    letters = Posting.objects.filter(expires_on__isnull=False, warned_at=None, agreement__status__in=Agreement.LIVE)
    agreements = Agreement.objects.filter(pk__in=letters.values("agreement")).select_related("auction")
    for agreement in agreements.prefetch_related("postings__entries"):
        if any(expiry.posting.warned_at is None for expiry in expiring(agreement, InForce(agreement.auction))):
            jobs.enqueue(warn_of_expiry, agreement_id=str(agreement.id))


def lapse_offer(*, offer_id: str) -> None:
    contingency.lapse_offer(offer=Offer.objects.get(pk=offer_id))


def warn_of_expiry(*, agreement_id: str) -> None:
    collateral.warn_of_expiry(agreement=Agreement.objects.get(pk=agreement_id))


def register() -> None:
    jobs.add("contracts.lapse-offer", lapse_offer)
    jobs.add("contracts.warn-of-expiry", warn_of_expiry)
    ticker.add(look_for_deadlines, seconds=900)
