from bidding.simulation import services, study
from tests.sweep import MANAGER
from tests.sweep.posting import check_post

ROUTES = {"simulation:index": MANAGER, "simulation:result": MANAGER}


def prepare(make_world, travel):
    world = make_world("aep-ohio")
    check_post(world, "simulation:index", "manager")
    simulation = services.start(
        actor=world.actor, auction=world.auction, assumptions=study.Assumptions(), cases=study.cases(), runs=1, seed=1
    )
    return world, {"simulation:result": {"simulation_id": simulation.id}}
