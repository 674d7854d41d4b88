from collections.abc import Sequence

from django.db import transaction

from accounts.actors import Actor
from auction import record, rulebook
from auction.models import Auction, Product, Program, Role
from auction.services.people import appoint
from auction.services.programs import program_for
from backbone import clock
from backbone.errors import DomainError


def lengths_in(rules: rulebook.Rulebook) -> dict[str, int]:
    """The rulebook's lengths of phases and pauses, by the auction's field."""
    if rules.clock is None:
        return {}
    return {
        "bidding_seconds": rules.clock.schedule.bidding_seconds,
        "calculating_seconds": rules.clock.schedule.calculating_seconds,
        "reporting_seconds": rules.clock.schedule.reporting_seconds,
        "extension_seconds": rules.clock.extensions.seconds,
        "recess_seconds": rules.clock.recesses.seconds,
    }


@transaction.atomic
def create_auction(
    *,
    actor: Actor,
    name: str,
    rulebook_text: str,
    product_count: int | None = None,
    holds_closing_round: bool = False,
    program: Program | None = None,
    products: Sequence[rulebook.Product] = (),
) -> Auction:
    """The products are the rulebook's unless others are given. Whoever creates an auction manages it."""
    if actor.user is None or not actor.user.may_create_auctions:
        raise DomainError("Your account may not create auctions.")
    rules = rulebook.load(rulebook_text)
    if product_count is not None and not 1 <= product_count <= len(rules.products):
        raise DomainError(f"This rulebook describes 1 to {len(rules.products)} products.", field="product_count")
    products = products or rules.products[:product_count]
    auction = Auction(
        name=name,
        created_at=clock.now(),
        rulebook_text=rulebook_text,
        program=program or program_for(actor, rules.utility),
        created_in_program=program is not None,
        utility=program.utility.name if program else rules.utility,
        format=rules.format_for(len(products)),
        time_zone=rules.time_zone,
        holds_closing_round=holds_closing_round,
        **lengths_in(rules),
    )
    auction.save()
    Product.objects.bulk_create(
        Product(auction=auction, position=position, **product.model_dump()) for position, product in enumerate(products)
    )
    record.append(auction, "auction-created", {"name": name, "rulebook": rules.name}, actor=actor)
    appoint(actor=actor, auction=auction, user=actor.user, role=Role.MANAGER)
    return auction
