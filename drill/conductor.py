"""One auction with a fault in each round, and then the gathering of the evidence."""

import json
import random
import subprocess
import sys
import threading
from contextlib import suppress

from accounts.actors import Actor
from auction import feeds
from auction.access import find_viewer
from auction.models import Auction
from bidding.models import Round
from bidding.services import opening
from documents.record import container
from drill import faults, stage
from drill.evidence import Evidence, Screen
from drill.faults import Drill
from drill.robots import Orders, Robot
from harness.services import Postgres, Redis, wait_until
from harness.stack import Stack
from reporting.commission.evidence.archive import build_record

CATCH_UP_SECONDS = 30


def run(stack: Stack, postgres: Postgres, redis: Redis, manager: Actor, *, seed: int, short: bool) -> Evidence:
    evidence, orders = Evidence(), Orders(confirming={url: threading.Event() for url in stack.urls})
    auction = stage.create_auction(manager, "aep-ohio", stage.TIMES, starts_in=5)
    robots = stage.seat_robots(auction, manager, stack.urls, seed, orders, evidence)
    drill = Drill(stack, postgres, redis, auction, manager, orders, evidence, random.Random(seed))
    with stack:
        threads = [thread for robot in robots for thread in robot.start()]
        try:
            _play(drill, robots, short)
            _inspect(drill, robots)
        except TimeoutError as error:
            evidence.stalled = str(error)
        finally:
            orders.stop.set()
        for thread in threads:
            thread.join(CATCH_UP_SECONDS)
    if not evidence.stalled:
        _export(drill)
    return evidence


def _play(drill: Drill, robots: list[Robot], short: bool) -> None:
    plan = list(faults.SHORT if short else faults.ALL)
    drill.rng.shuffle(plan)
    # What the full stop restarts proves nothing about recovering by itself, so it never comes last.
    if plan[-1] is faults.everything:
        plan.insert(0, plan.pop())
    wait_until(lambda: all(robot.connections for robot in robots), "the sockets")
    number = 1
    for fault in plan:
        drill.orders.held_round = number if fault is faults.everything else None
        if fault is plan[0]:
            opening.open_auction(actor=drill.manager, auction=drill.auction)
        _wait_for_bidding(drill, number)
        fault(drill)
        number = drill.round.number + 1
    drill.orders.last_round = number
    drill.wait(lambda round_: round_.phase == Round.Phase.OVER, "the auction to close")
    drill.say(f"the auction closed in {drill.round}")


def _wait_for_bidding(drill: Drill, number: int) -> None:
    drill.wait(lambda round_: round_.number >= number and round_.takes_bids, f"bidding in round {number}")


def _inspect(drill: Drill, robots: list[Robot]) -> None:
    """Look at the screens and the processes, without helping either."""

    def screens() -> list[Screen]:
        found = []
        for robot in robots:
            trader = drill.auction.seats.get(code=robot.code).company.people.get()
            viewer = find_viewer(trader, drill.auction.id)
            assert viewer
            shown = robot.state["version"] if robot.state["result"] else 0
            found.append(
                Screen(robot.code, shown, feeds.version_of(viewer), robot.last_pushed_round, robot.connections)
            )
        return found

    def are_current() -> bool:
        drill.evidence.screens = screens()
        return all(screen.version == screen.true_version for screen in drill.evidence.screens)

    with suppress(TimeoutError):
        wait_until(are_current, "the screens", CATCH_UP_SECONDS)
    drill.evidence.unhealthy = [each.log.stem for each in drill.stack.processes if not drill.stack.is_healthy(each)]


def _export(drill: Drill) -> None:
    evidence, path = drill.evidence, drill.stack.folder / "record.zip"
    auction = Auction.objects.get(pk=drill.auction.pk)
    path.write_bytes(build_record(auction, actor=drill.manager))
    _, files = container.unpack(path.read_bytes())
    evidence.entries = [json.loads(line) for line in files[container.ENTRIES].splitlines()]
    evidence.scenario = json.loads(files["scenario.json"])
    command = [sys.executable, "-m", "downtick", "verify", str(path)]
    verified = subprocess.run(command, env=drill.stack.environment, capture_output=True, text=True)
    evidence.verify_complaint = verified.stderr if verified.returncode else None
    evidence.logs = "".join(process.log.read_text() for process in drill.stack.processes)
    evidence.secrets += [auction.seed, drill.stack.settings["DOWNTICK_SECRET_KEY"], "exit_price", '"tranches']
    evidence.secrets += [receipt.confirmation for receipt in evidence.receipts]
