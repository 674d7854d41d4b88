"""Every route against every role.

Each module in `routes/` covers one area:

- `ROUTES` maps each route's name to the personas (below) that may reach it;
- `prepare(make_world, travel)` builds a world in which all of them exist, and returns it with each route's URL
  arguments other than `auction_id`, as `(world, {name: {...}})`. Objects that belong to a company are `bidder`'s;
- `prepare` may set `world.secrets` (texts that no supplier or visitor may meet) and `world.headers`
  (`{persona: {...}}`, for routes that take a token).

Every route that takes a POST is also sent a valid body, by everyone. The sweep fills in the page's form by itself, and
proves the body by seeing the rightful role's post change something. Where that needs other values or another stage of
the auction, `prepare` calls `posting.check_post` at that stage. `READS_ONLY` names routes whose POST only calculates.
A supplier's body is also sent as a trader, as a viewer and with each kind of token (`lesser_rights.py`).
"""

import importlib
import pkgutil
from functools import cache

MANAGER = {"manager"}
COMMISSION = {"commission", "decider"}
OVERSEERS = MANAGER | COMMISSION
OFFICIALS = OVERSEERS | {"monitor", "utility"}
BIDDERS = {"bidder", "rival"}
SUPPLIERS = BIDDERS | {"outsider"}
PARTICIPANTS = OFFICIALS | BIDDERS
SIGNED_IN = PARTICIPANTS | {"outsider", "stranger"}
ANYONE = SIGNED_IN | {"anonymous"}


@cache
def areas():
    package = importlib.import_module("tests.sweep.routes")
    names = [module.name for module in pkgutil.iter_modules(package.__path__)]
    return {name: importlib.import_module(f"{package.__name__}.{name}") for name in names}
