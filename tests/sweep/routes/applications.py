from accounts.actors import Actor
from applications.selectors.basics import last_version
from applications.services import associations, proposals, reviewing, security
from downtick.demo.applications import sample_paper
from tests.applications.support import applicant, registered, taking_applications
from tests.support.world import make_supplier
from tests.sweep import BIDDERS, MANAGER, OVERSEERS, SUPPLIERS
from tests.sweep.forms import PDF
from tests.sweep.posting import check_post
from tests.sweep.visits import undone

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
READS_ONLY = {"applications:offer-figures"}


def prepare(make_world, travel):
    world = taking_applications(make_world)
    who = apply_step_by_step(world)
    rival = registered(world, world.rival, tranches=7)
    application, third = who.application, applicant(world, make_supplier("Third Party Power")).application
    held = application.instruments.get()
    proposal = proposals.propose(actor=Actor(world.rival), application=rival.application, text="Allow draws by email.")
    check_post(world, "applications:rule", "manager", {"members": [application.id, third.id], "affiliated": "on"})
    group = associations.rule(
        actor=world.actor, auction=world.auction, members=[application, third], reason="One parent", joint_cap=True
    )
    world.secrets = ["Third Party Power", "One parent"]
    one, instrument = {"application_id": application.id}, {"instrument_id": held.id}
    product = world.auction.products.first()
    check_post(world, "applications:cut", "manager", {f"target-{product.code}": product.target - 1})
    with undone():
        world.auction.seats.update(initial_eligibility=1)
        check_post(world, "applications:recompute", "manager")
    with undone():
        reviewing.reject(actor=world.actor, application=third, reason="Late")
        check_post(world, "applications:reinstate", "manager", application_id=third.id)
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


def apply_step_by_step(world):
    """Register `bidder`, and check each act of an application while it is possible."""
    who = applicant(world)
    one = {"application_id": who.application.id}
    who.fill(1)
    check_post(world, "applications:item", "bidder", {"organized_in": "Ohio"}, part=1, key="company")
    check_post(world, "applications:sign", "bidder", part=1)
    who.sign(1)
    check_post(world, "applications:deficiency", "manager", {"item-company": "Give the street."}, part=1, **one)
    check_post(world, "applications:complete", "manager", part=1, **one)
    who.accept(1)
    check_post(world, "applications:contacts", "bidder", {"phone": "614-555-0199"}, key="representative")
    letter = {"amount": "500000", "issuer": "A Bank", "issuer_rating": "AA-", "reference": "LC-9"}
    letter |= {"expires_on": "2099-01-01", "paper": PDF}
    check_post(world, "applications:security", "bidder", letter)
    check_post(world, "applications:enter-security", "manager", letter, **one)
    who.submit(2, 10)
    posted = {"instrument_id": who.application.instruments.get().id}
    check_post(world, "applications:take-back", "bidder", **posted)
    check_post(world, "applications:confirm-security", "manager", **posted)
    with undone():
        security.confirm(actor=world.actor, instrument=who.application.instruments.get(), redacted=sample_paper("Copy"))
        check_post(world, "applications:review-form", "utility", **posted)
    who.confirm_security()
    with undone():
        if who.rules.credit_part == 2:
            reviewing.assess_credit(actor=who.utility, application=who.application, version=1, internal_rating=2)
        check_post(world, "applications:accept", "manager", part=2, **one)
    who.accept(2)
    return who
