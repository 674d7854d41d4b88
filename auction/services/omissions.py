"""What is expected by the opening, and the manager may go without on a recorded reason."""

from accounts.actors import Actor
from auction import record
from auction.models import Auction
from auction.selectors.checklist import steps_for_opening
from backbone.errors import DomainError


def steps_not_done(auction: Auction) -> list[str]:
    return [f"Not done yet: {step.text}." for step in steps_for_opening(auction) if not step.done and not step.optional]


def record_omissions(actor: Actor, auction: Auction, omitted: list[str], reason: str) -> list[str]:
    """The caller holds the auction's lock."""
    if omitted and not reason.strip():
        sentence = " ".join([*omitted, "Do this under Setup, or give a reason for the record."])
        raise DomainError(sentence, rule="omissions", field="reason")
    if omitted:
        body = {"omitted": " ".join(omitted), "reason": reason.strip()}
        record.append(auction, "opened-with-omissions", body, actor=actor)
    return omitted
