from tests.reporting.commission.support import accept, closed
from tests.sweep import MANAGER, OVERSEERS
from tests.sweep.posting import check_post

ROUTES = {f"commission:{page}": OVERSEERS for page in ("review", "report", "workbook", "public-draft")} | {
    "commission:editable-report": OVERSEERS,
    "commission:send-report": MANAGER,
    "commission:decide": {"decider"},
    "commission:release": {"decider"},
    "commission:notice": {"utility"},
    "commission:public-report": set(),  # Nobody's until the release.
}


def prepare(make_world, travel):
    world = closed("firstenergy-2008", travel, bids=(5, 5))
    check_post(world, "commission:send-report", "manager")
    check_post(world, "commission:decide", "decider")
    accept(world)
    return world, {}
