"""The utility's suppliers across its auctions: who is running, who is affiliated, and which agreements are netted."""

from uuid import UUID

from django.db.models import Q

from auction.models import Auction
from contracts.models import Agreement, Assessment
from contracts.selectors.agreements import LOTS, sister_auctions
from contracts.terms import InForce


def assessment_of(agreement: Agreement) -> Assessment | None:
    return getattr(agreement, "assessment", None)


def latest_assessment(auction: Auction, company_id: UUID) -> Assessment | None:
    """In this auction or a sister, by when its facts were given."""
    every = Assessment.objects.filter(
        agreement__seat__company=company_id, agreement__auction__in=sister_auctions(auction)
    )
    return max(every, key=lambda each: each.as_of, default=None)


class Suppliers:
    """The agreements of an auction and its sisters that have not been voided or terminated yet, read once."""

    def __init__(self, terms: InForce) -> None:
        self._terms = {terms.auction.id: terms}
        self._today = terms.today
        self.live = list(
            Agreement.objects.filter(auction__in=sister_auctions(terms.auction))
            .filter(Q(status__in=Agreement.LIVE) | Q(terminated_on__gt=terms.today))
            .select_related("seat", "assessment")
            .prefetch_related("auction", LOTS, "assessment__affiliates")
        )
        self.running = [each for each in self.live if any(lot.ends_on >= terms.today for lot in each.lots.all())]

    def terms_of(self, agreement: Agreement) -> InForce:
        if agreement.auction_id not in self._terms:
            self._terms[agreement.auction_id] = InForce(agreement.auction)
        return self._terms[agreement.auction_id]

    def netted(self, agreement: Agreement) -> list[Agreement]:
        """The agreement first, then the supplier's others with which it shares its exposure and collateral."""
        own = next((each for each in self.live if each == agreement), agreement)
        if not (own.runs_on(self._today) and self._nets(own)):
            return [own]
        others = [each for each in self.live if each != own and each.seat.company_id == own.seat.company_id]
        return [own, *filter(self._nets, others)]

    def affiliated(self, agreement: Agreement) -> list[Agreement]:
        """The running agreements of the supplier and its affiliates. A tie counts whichever side it was entered on."""
        ties = [
            {each.seat.company_id, *(company.id for company in assessment.affiliates.all())}
            for each in self.running
            if (assessment := assessment_of(each))
        ]
        group: set[UUID] = {agreement.seat.company_id}
        while joining := [tie for tie in ties if tie & group and tie - group]:
            group.update(*joining)
        return [each for each in self.running if each.seat.company_id in group]

    def _nets(self, agreement: Agreement) -> bool:
        credit = self.terms_of(agreement).credit
        return credit is not None and credit.nets_agreements
