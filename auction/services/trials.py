"""A trial auction: the real one's people, rules and products, and nothing that bidding in it could give away."""

from django.db import transaction

from accounts.actors import Actor
from auction import record
from auction.models import Appointment, Auction, Product, Role
from auction.rulebook import Product as PublishedProduct
from auction.services.locking import lock
from auction.services.people import appoint, seat_bidder
from auction.services.terms import LENGTHS
from backbone import clock
from backbone.errors import DomainError

# Fields are listed by name, so that a secret field added later is not copied by accident.
AUCTION_FIELDS = ("rulebook_text", "utility", "format", "time_zone", "holidays", "help_desk", *LENGTHS)
PRODUCT_FIELDS = ("position", *PublishedProduct.model_fields)


@transaction.atomic
def create_trial(*, actor: Actor, auction: Auction, name: str, eligibility: int = 0) -> Auction:
    """Every bidder gets the same eligibility: the supply reported in a trial would show the sum of the real ones."""
    lock(auction, Auction.Status.SETUP)
    if auction.is_trial:
        raise DomainError("A trial is made from the real auction, not from another trial.")
    if name == auction.name or auction.trials.filter(name=name).exists():
        raise DomainError("The real auction or one of its trials already has this name.", field="name")
    trial = Auction.objects.create(
        name=name,
        trial_of=auction,
        created_at=clock.now(),
        **{field: getattr(auction, field) for field in AUCTION_FIELDS},
    )
    Product.objects.bulk_create(Product(auction=trial, **values) for values in auction.products.values(*PRODUCT_FIELDS))
    record.append(auction, "trial-created", {"trial": trial.id, "name": name}, actor=actor)
    record.append(trial, "auction-created", {"name": name, "rulebook": trial.rules.name, "trial": True}, actor=actor)
    for real in auction.appointments.select_related("user"):
        copy = appoint(actor=actor, auction=trial, user=real.user, role=Role(real.role), may_decide=real.may_decide)
        Appointment.objects.filter(pk=copy.pk).update(undertaking_signed_at=real.undertaking_signed_at)
    for seat in auction.seats.select_related("company"):
        seat_bidder(actor=actor, auction=trial, company=seat.company, eligibility=eligibility)
    return trial
