"""Two programs of rival utilities. The stranger manages the rival's, and may learn nothing of this one."""

from accounts.actors import Actor
from auction import rulebook
from auction.models import Program
from auction.services import creation, people
from programs.services import roster
from tests.contracts.support import Deal
from tests.programs.support import TABLE, bought_earlier, planned, sight, url
from tests.support.world import signed_in
from tests.sweep import ANYONE, MANAGER, OFFICIALS, OVERSEERS
from tests.sweep.posting import check_post

PLANNERS = OVERSEERS | {"utility"}
MANAGED = "next pipp settings plan-product change-planned remove-planned add-result upload link remove-result"
SITE = ("", "-results", "-documents", "-data", "-questions", "-logo")
ROUTES = {
    "programs:start": MANAGER | {"stranger"},
    "programs:home": OFFICIALS,
    "programs:auctions": OFFICIALS,
    "programs:plan": PLANNERS,
    "programs:earlier": PLANNERS,
    "programs:roster": OVERSEERS,
    **{f"programs:{name}": MANAGER for name in [*MANAGED.split(), "debar", "lift"]},
    **{f"public:program{page}": ANYONE for page in SITE},
}
PERIOD = {"delivery_start": "2032-06-01", "delivery_end": "2033-05-31", "tranches": "5"}


def prepare(make_world, travel):
    deal = Deal(make_world, travel, "aes-ohio").close(price="63.41").decide()
    world, own = deal.world, {"program_id": deal.auction.program_id}
    rivals = creation.create_auction(
        actor=Actor(world.stranger), name="Rival’s draft", rulebook_text=rulebook.builtin_text("firstenergy")
    )
    people.sign_undertaking(actor=Actor(world.stranger), appointment=rivals.appointments.get(), signed_name="Signed")
    people.seat_bidder(actor=Actor(world.stranger), auction=rivals, company=world.outsider.company, eligibility=1)
    Program.objects.update(logo=b"\x89PNG")
    result, line = bought_earlier(world, 10, supplier="Gone Generation"), planned(world, 10)
    debarment = roster.debar(actor=world.actor, sight=sight(world), company=world.rival.company, reason="It colluded")
    world.secrets = ["63.41", "Gone Generation", "It colluded"]
    arguments = {route: own for route in ROUTES if route != "programs:start"} | {
        "programs:change-planned": own | {"line_id": line.id},
        "programs:remove-planned": own | {"line_id": line.id},
        "programs:link": own | {"result_id": result.id},
        "programs:remove-result": own | {"result_id": result.id},
        "programs:debar": own | {"company_id": world.bidder.company_id},
        "programs:lift": own | {"debarment_id": debarment.id},
    }
    keep_rivals_apart(world, rivals, arguments)
    for route, values in {
        "plan-product": PERIOD | {"auction_on": "2032-03-02"},
        "add-result": PERIOD | {"auction_on": "2024-03-05", "price": "70"},
        "upload": {"file": ("results.csv", TABLE)},
        "pipp": {"auction_on": "2031-05-06"},
        "debar": {"last_day": ""},
    }.items():
        check_post(world, f"programs:{route}", "manager", values, **arguments[f"programs:{route}"])
    return world, arguments


def keep_rivals_apart(world, rivals, arguments):
    """Neither manager meets the other's affairs at home, even by naming their objects there."""
    stranger, manager = signed_in(world.stranger), signed_in(world.manager)
    for route, given in arguments.items():
        if route.startswith("programs:"):
            theirs = stranger.get(url(world, route, **given | {"program_id": rivals.program_id}), follow=True)
            assert theirs.status_code == (404 if len(given) > 1 else 200), route
            assert not [text for text in (*world.secrets, "Acorn", "Test Auction") if text in theirs.text], route
            ours = manager.get(url(world, route, **given), follow=True).text
            assert "Rival’s draft" not in ours and "Outside Supply" not in ours, route
