"""The first steps of every service here: lock, read afresh, and check who is acting."""

from accounts.actors import Actor
from applications.models import Application
from applications.selectors.windows import is_taking_papers
from auction.models import Auction, Role
from auction.services.locking import lock
from backbone.errors import DomainError
from backbone.queries import refresh


def lock_auction(auction: Auction) -> None:
    """Refuse once bidding has begun, or where the forms may come later, once it has ended."""
    lock(auction)
    if not is_taking_papers(auction):
        # One sentence for every status: an outsider may not learn whether bidding is still going on.
        raise DomainError("Applications to this auction can no longer be made or changed.", rule="auction-status")


def lock_application(application: Application) -> None:
    auction = application.auction
    lock_auction(auction)
    refresh(application)
    application.auction = auction
    if application.has_ended:
        raise DomainError(f"This application was {'rejected' if application.rejected_at else 'withdrawn'}.")


def has_role(actor: Actor, auction: Auction, role: str) -> bool:
    return auction.appointments.filter(user=actor.user, role=role).exists()


def require_role(actor: Actor, auction: Auction, role: str = Role.MANAGER) -> None:
    if not has_role(actor, auction, role):
        raise DomainError(f"Only the {Role(role).label.lower()} may do this.", rule="role")


def require_applicant(actor: Actor, application: Application) -> None:
    if actor.user is None or actor.user.company_id != application.company_id:
        raise DomainError("Only the applicant's own people may do this.", rule="role")
