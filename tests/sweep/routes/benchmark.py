from tests.reporting.commission.market import SOURCE, set_flat_benchmark
from tests.sweep import MANAGER, OVERSEERS

ROUTES = {
    "commission:benchmark": OVERSEERS,
    "commission:benchmark-file": OVERSEERS,
    "commission:edit-benchmark": MANAGER,
}


def prepare(make_world, travel):
    world = make_world(products=1)
    set_flat_benchmark(world)
    world.secrets = [SOURCE]
    return world, {}
