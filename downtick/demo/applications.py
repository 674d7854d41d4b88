"""Plainly fictional applications for the demo, made through the real services."""

from datetime import time, timedelta
from decimal import Decimal
from functools import cache
from typing import Any

from django.core.files.base import ContentFile
from django.db import transaction

from accounts.actors import Actor
from applications import limits, offers
from applications.business_days import BusinessDays
from applications.models import Application, Instrument
from applications.questions import SECURITY, Item, Question
from applications.selectors import drafts
from applications.selectors.basics import filing_of, last_version, rules_of
from applications.selectors.credit import caps_of
from applications.selectors.security import needs_form_review, requirement
from applications.services import applying, managing, proposals, reviewing, security
from auction.models import Auction, Seat
from backbone import clock
from documents import pdf

RATINGS = {"sp": "BBB+", "moodys": "Baa1", "fitch": "BBB+"}
STAGES = ("part 1 in review", "part 2 in review", "deficient", "registered", "qualified", "draft", "rejected")


def open_applications(auction: Auction, *, manager: Actor) -> None:
    """Both parts opened yesterday, and are due at noon a few business days from now or with the offers."""
    now, days = clock.now(), BusinessDays.of(auction)
    opened = now.replace(minute=0, second=0, microsecond=0) - timedelta(days=1)
    if rules_of(auction).open_until_close:
        managing.set_calendar(actor=manager, auction=auction, part1_opens_at=opened)
        return
    managing.set_calendar(
        actor=manager,
        auction=auction,
        part1_opens_at=opened,
        part1_due_at=days.deadline(now, 3, time(12)),
        part2_opens_at=opened,
        part2_due_at=days.deadline(now, 6, time(12)),
        split=rules_of(auction).credit.split,
    )


@transaction.atomic
def qualify(auction: Auction, *, manager: Actor, utility: Actor, trader: Actor, tranches: int, code: str) -> Seat:
    """From Part 1 to a seat that is ready to bid. The offer is `tranches`, or less where a cap binds."""
    applicant = Applicant(auction, manager=manager, utility=utility, trader=trader, code=code)
    for part in applicant.rules.parts:
        applicant.submit(part, tranches)
        applicant.accept(part)
    seat = auction.seats.get(company=applicant.application.company)
    if seat.certification_due:
        applying.certify_again(actor=trader, seat=seat, signed_name=trader.name)
    return seat


@transaction.atomic
def stage(auction: Auction, *, manager: Actor, utility: Actor, traders: list[Actor]) -> None:
    """Leave the traders' applications in each of STAGES, in that order, as far as the traders go."""
    rules = rules_of(auction)
    for state, trader in zip(STAGES, traders, strict=False):
        applicant = Applicant(auction, manager=manager, utility=utility, trader=trader)
        application = applicant.application
        if state == "draft":
            applicant.fill(1, only=("company", "representative"))
            continue
        applicant.submit(1)
        if state == "deficient":
            remarks = {"company": "Give the street address, not a post office box."}
            reviewing.send_deficiency(actor=manager, application=application, part=1, version=1, remarks=remarks)
        elif state == "rejected":
            reviewing.reject(actor=manager, application=application, reason="The signer cannot bind the company.")
        elif state != "part 1 in review":
            applicant.accept(1)
        elif rules.security.changes_may_be_proposed:
            text = "Let a draw on the letter of credit be presented by email as well as by hand."
            proposals.propose(actor=trader, application=application, text=text)
        if state in ("part 2 in review", "registered"):
            applicant.submit(2, 12)
        if state == "registered":
            applicant.accept(2)
    if rules.lists_go_to and len(traders) > 1:
        managing.send_list(actor=manager, auction=auction, part=1)


class Applicant:
    """One company's application, taken a step at a time."""

    def __init__(self, auction: Auction, *, manager: Actor, utility: Actor, trader: Actor, code: str = "") -> None:
        self.manager, self.utility, self.trader, self.code = manager, utility, trader, code
        self.rules = rules_of(auction)
        self.application: Application = applying.start(actor=trader, auction=auction)

    def save(self, part: int, item: str, answers: dict[str, Any]) -> None:
        self.application.refresh_from_db()
        revision = filing_of(self.application, part).saves.get(item, {}).get("revision", 0)
        applying.save_item(
            actor=self.trader, application=self.application, part=part, item=item, answers=answers, revision=revision
        )

    def fill(self, part: int, tranches: int = 1, only: tuple[str, ...] = ()) -> None:
        for item in drafts.items(self.application.auction, part):
            if item.key != SECURITY and (not only or item.key in only):
                answers = self._offer(tranches) if item.key == "offer" else self._answers(item)
                if answers:
                    self.save(part, item.key, answers)

    def sign(self, part: int, note: str = "") -> None:
        self.application.refresh_from_db()
        applying.submit(
            actor=self.trader,
            application=self.application,
            part=part,
            signed_name=self.trader.name,
            seen=drafts.fingerprint(drafts.transcript(self.application, part)),
            note=note,
            confirms_carried=True,
            seat_code=self.code,
        )

    def submit(self, part: int, tranches: int = 1) -> None:
        self.fill(part, tranches)
        if part == 2 and self.rules.offer:
            self.post(requirement(self.application, drafts.drafted_eligibility(self.application)).amount)
        self.sign(part)

    def post(self, amount: Decimal, **changes: Any) -> Instrument:
        letter: dict[str, Any] = {
            "kind": Instrument.Kind.LETTER_OF_CREDIT,
            "issuer": "Make-Believe Bank",
            "issuer_rating": "AA-",
            "reference": f"LC-{self.application.instruments.count() + 1}",
            "expires_on": requirement(self.application, 0).valid_through + timedelta(days=120),
            "paper": sample_paper("Letter of credit"),
        }
        return security.post(actor=self.trader, application=self.application, amount=amount, **letter | changes)

    def confirm_security(self) -> None:
        for instrument in self.application.instruments.filter(status=Instrument.Status.POSTED):
            security.confirm(actor=self.manager, instrument=instrument, redacted=sample_paper("Redacted letter"))
            if needs_form_review(self.application.auction, instrument):
                security.review_form(actor=self.utility, instrument=instrument, approved=True)

    def accept(self, part: int) -> None:
        version = last_version(self.application, part)
        assert version is not None
        if part == self.rules.credit_part and self.rules.credit.assessed_by == "utility":
            reviewing.assess_credit(
                actor=self.utility, application=self.application, version=version.number, internal_rating=2
            )
        self.confirm_security()
        reviewing.accept(
            actor=self.manager,
            application=self.application,
            part=part,
            version=version.number,
            fee_received=True,
            seat_code=self.code,
        )

    def _offer(self, tranches: int) -> dict[str, Any]:
        assert self.rules.offer is not None
        total = caps_of(self.application).eligibility(tranches)
        if not self.rules.offer.priced:
            return {offers.key("max"): total}
        products = list(self.application.auction.products.all())
        highs = {} if self.rules.offer.by_product else {None: total}
        shares = limits.divide(total, {product: product.target for product in products})
        lines = highs | shares if self.rules.offer.by_product or self.rules.offer.interest_by_product else highs
        return {
            offers.key(end, product): high // divisor
            for product, high in lines.items()
            for end, divisor in (("max", 1), ("min", 2))
        }

    def _answers(self, item: Item) -> dict[str, Any]:
        answers: dict[str, Any] = {}
        for question in item.questions:
            if question in item.asked(answers) and (question.required or question.kind == "rating"):
                answers[question.key] = self._answer(item, question)
        return answers

    def _answer(self, item: Item, question: Question) -> Any:
        assert self.trader.user is not None
        if question.kind == "paper":
            return sample_paper(question.label)
        if question.kind == "choice":
            return {"is_rated": "yes", "standing": "member"}.get(question.key, "no")
        known = {
            "legal_name": self.application.company.name,
            "organized_in": "Delaware",
            "address": "1 Imaginary Way\nNowhere, Ohio",
            "name": "Fictional Agents" if item.key == "agent" else self.trader.name,
            "title": "Head of trading",
            "email": self.trader.user.email,
            "phone": "614-555-0100",
            "net_worth": "900000000.00",
        }
        return question.kind == "certify" or (known | RATINGS).get(question.key, "Made up for the demo")


def sample_paper(title: str) -> ContentFile:
    return ContentFile(_sample_pdf(title), name=f"{title[:60]}.pdf")


@cache
def _sample_pdf(title: str) -> bytes:
    return pdf.render(title, [pdf.Paragraph("A made-up paper for the demo. It has no force.")])
