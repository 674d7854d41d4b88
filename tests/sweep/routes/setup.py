from decimal import Decimal

from accounts.actors import Actor
from accounts.models import Invitation
from accounts.services import invitations
from auction.models import Role
from auction.services import officials, terms
from auction.services.messaging import send_message
from tests.support.world import make_user
from tests.sweep import ANYONE, MANAGER, OFFICIALS, OVERSEERS, PARTICIPANTS, SIGNED_IN, SUPPLIERS

CREATORS = {"manager", "stranger"}
SET_UP = "setup rulebook schedule secrets publish discard prices trial add-product people seat seat-new invite-official"
BY_OBJECT = {
    "product_id": "product remove-product",
    "seat_id": "eligibility invite-to-seat unseat",
    "nomination_id": "withdraw-invitation",
    "appointment_id": "permissions remove-official",
}
ROUTES = {
    "accounts:account": SIGNED_IN,
    "accounts:end-sessions": SIGNED_IN,
    "accounts:company": SUPPLIERS,
    "accounts:invite": SUPPLIERS,
    "accounts:rename": SUPPLIERS,
    "accounts:leave": SUPPLIERS,
    "accounts:withdraw": {"bidder"},
    "accounts:remove": {"bidder"},
    "accounts:invitation": ANYONE,  # Anyone who holds the link.
    "auction:home": SIGNED_IN,
    "auction:create": CREATORS,
    "auction:create-own": CREATORS,
    "auction:builtin-file": CREATORS,
    "auction:overview": PARTICIPANTS | {"outsider"},
    "auction:rules": PARTICIPANTS | {"outsider"},
    "auction:rulebook-file": OVERSEERS,
    "auction:undertaking": OFFICIALS,
    "auction:messages": PARTICIPANTS,
    "auction:thread": OVERSEERS,
    "auction:changes": OVERSEERS,
    "auction:help-desk": MANAGER,
    **{f"auction:{name}": MANAGER for name in " ".join([SET_UP, *BY_OBJECT.values()]).split()},
}


def prepare(make_world, travel):
    world = make_world("firstenergy")
    auction, actor, company = world.auction, world.actor, world.bidder.company
    auction.products.update(reservation_price=Decimal("61.37"))
    terms.set_secrets(actor=actor, auction=auction, reporting_floor=98765, cut_criteria="Cut when supply is thin")
    world.secrets = ["61.37", "98765", "98,765", "supply is thin"]
    send_message(actor=actor, auction=auction, body="For Acorn Power", seat=world.seats["A"])
    officials.invite_official(actor=actor, auction=auction, name="New", email="new@example.com", role=Role.UTILITY)
    Invitation.objects.update(token_hash=invitations.fingerprint("known"))
    invited = invitations.invite_to_company(
        actor=Actor(world.bidder), company=company, name="Al", email="al@example.com"
    )
    ids = {
        "product_id": auction.products.first().id,
        "seat_id": world.seats["A"].id,
        "nomination_id": auction.nominations.get().id,
        "appointment_id": world.commission.appointments.get().id,
    }
    return world, {
        **{f"auction:{name}": {key: ids[key]} for key, names in BY_OBJECT.items() for name in names.split()},
        "auction:thread": {"seat_id": ids["seat_id"]},
        "auction:builtin-file": {"name": "firstenergy"},
        "accounts:withdraw": {"invitation_id": invited.id},
        "accounts:remove": {"person_id": make_user("Acorn Colleague", company=company).id},
        "accounts:invitation": {"token": "known"},
    }
