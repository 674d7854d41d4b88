from datetime import timedelta
from decimal import Decimal

from accounts.actors import Actor
from accounts.models import Company, Invitation
from accounts.services import invitations
from auction import rulebook
from auction.models import Auction, Role
from auction.services import officials, people, terms
from auction.services.messaging import send_message
from backbone import clock
from tests.support.rulebooks import edited
from tests.support.world import World, make_user, signed_in
from tests.sweep import ANYONE, MANAGER, OFFICIALS, OVERSEERS, PARTICIPANTS, SIGNED_IN, SUPPLIERS
from tests.sweep.posting import check_post
from tests.sweep.visits import undone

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
    "auction:closing-hold": MANAGER,
    "auction:help-desk": MANAGER,
    "auction:utility-seats": MANAGER,
    **{f"auction:{name}": MANAGER for name in " ".join([SET_UP, *BY_OBJECT.values()]).split()},
}


def prepare(make_world, travel):
    world = make_world(text=edited("firstenergy", floor_told_with_several_products="false"))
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
    check_posts(world, ids)
    return world, {
        **{f"auction:{name}": {key: ids[key]} for key, names in BY_OBJECT.items() for name in names.split()},
        "auction:thread": {"seat_id": ids["seat_id"]},
        "auction:builtin-file": {"name": "firstenergy"},
        "accounts:withdraw": {"invitation_id": invited.id},
        "accounts:remove": {"person_id": make_user("Acorn Colleague", company=company).id},
        "accounts:invitation": {"token": "known"},
    }


def check_posts(world, ids):
    auction = world.auction
    signed_in(world.bidder)
    check_post(world, "accounts:end-sessions", "bidder", {"session": "others"})
    check_post(world, "auction:closing-hold", "manager", {"holds_closing_round": "on"})
    check_post(world, "accounts:rename", "outsider", {"name": "Inside Supply"})
    check_post(world, "auction:create-own", "manager", {"text": rulebook.builtin_text("aep-ohio")})
    check_post(world, "auction:rulebook", "manager", {"text": edited("firstenergy", title='"Another title"')})
    check_post(world, "auction:schedule", "manager", {"name": "Another name"})
    check_post(world, "auction:secrets", "manager", {"cut_last_round": 4})
    new_product = {"code": "new", "delivery_start": "2040-06-01", "delivery_end": "2041-05-31"}
    check_post(world, "auction:add-product", "manager", new_product)
    check_post(world, "auction:product", "manager", {"name": "Another name"}, product_id=ids["product_id"])
    check_post(world, "auction:eligibility", "manager", {"eligibility": 5}, seat_id=ids["seat_id"])
    check_post(world, "auction:permissions", "manager", {"may_decide": "on"}, appointment_id=ids["appointment_id"])
    with undone():
        empty = Company.objects.create(name="Empty Energy")
        seat = people.seat_bidder(actor=world.actor, auction=auction, company=empty, eligibility=5)
        check_post(world, "auction:invite-to-seat", "manager", seat_id=seat.id)
    with undone():
        Auction.objects.update(is_published=False, starts_at=clock.now() + timedelta(days=60))
        check_post(world, "auction:publish", "manager")
    with undone():
        draft = World(eligibility=(), published=False)
        check_post(draft, "auction:discard", "manager")
    with undone():
        world.utility.appointments.update(undertaking_signed_at=None)
        check_post(world, "auction:undertaking", "utility")
    auction.refresh_from_db()
