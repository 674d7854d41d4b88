"""Every route against every role.

Each module in `routes/` covers one area:

- `ROUTES` maps each route's name to the personas (below) that may reach it;
- `prepare(make_world, travel)` builds a world in which all of them exist, and returns it with each route's URL
  arguments other than `auction_id`, as `(world, {name: {...}})`. Objects that belong to a company are `bidder`'s;
- `prepare` may set `world.secrets` (texts that no supplier or visitor may meet) and `world.headers`
  (`{persona: {...}}`, for routes that take a token).
"""

MANAGER = {"manager"}
COMMISSION = {"commission", "decider"}
OVERSEERS = MANAGER | COMMISSION
OFFICIALS = OVERSEERS | {"monitor", "utility"}
BIDDERS = {"bidder", "rival"}
SUPPLIERS = BIDDERS | {"outsider"}
PARTICIPANTS = OFFICIALS | BIDDERS
SIGNED_IN = PARTICIPANTS | {"outsider", "stranger"}
ANYONE = SIGNED_IN | {"anonymous"}
