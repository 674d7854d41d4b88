from accounts.actors import Actor
from applications.selectors.basics import last_version
from applications.services import associations, proposals
from tests.applications.support import applicant, registered, taking_applications
from tests.support.world import make_supplier
from tests.sweep import BIDDERS, MANAGER, OVERSEERS, SUPPLIERS

APPLIED = BIDDERS  # The outsider has not started an application.
UTILITY = {"utility"}
ROUTES = {
    f"applications:{name}": allowed
    for names, allowed in [
        ("mine", SUPPLIERS),
        ("item sign offer-figures withdraw contacts security changes", APPLIED),
        ("certify", BIDDERS),
        ("take-back", {"bidder"}),
        ("version", {"bidder"} | OVERSEERS),
        ("paper", {"bidder"} | OVERSEERS),
        ("queue review ledger associations eligibility", OVERSEERS),
        ("deficiency complete accept reject reinstate enter-security confirm-security send-back", MANAGER),
        ("rule change-ruling divide lift calendar recompute send-list cut reopen", MANAGER),
        ("credit assess review-form decide-change", UTILITY),
    ]
    for name in names.split()
}


def prepare(make_world, travel):
    world = taking_applications(make_world)
    who = registered(world, world.bidder)
    rival = registered(world, world.rival, tranches=7)
    application, third = who.application, applicant(world, make_supplier("Third Party Power")).application
    held = application.instruments.get()
    proposal = proposals.propose(actor=Actor(world.rival), application=rival.application, text="Allow draws by email.")
    group = associations.rule(
        actor=world.actor, auction=world.auction, members=[application, third], reason="One parent", joint_cap=True
    )
    world.secrets = ["Third Party Power", "One parent"]
    one, instrument = {"application_id": application.id}, {"instrument_id": held.id}
    arguments = {
        "item": {"part": 2, "key": "offer"},
        "contacts": {"key": "representative"},
        "version": {"version_id": last_version(application, 2).id},
        "paper": {"paper_id": held.paper_id},
        "decide-change": {"proposal_id": proposal.id},
        **{name: {"part": 1} for name in ("sign", "send-list")},
        **dict.fromkeys(["review", "reject", "reinstate", "enter-security", "assess"], one),
        **dict.fromkeys(["deficiency", "complete", "accept"], one | {"part": 2}),
        **dict.fromkeys(["take-back", "confirm-security", "send-back", "review-form"], instrument),
        **{name: {"group_id": group.id} for name in ("change-ruling", "divide", "lift")},
    }
    return world, {f"applications:{name}": each for name, each in arguments.items()}
