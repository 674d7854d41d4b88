from dataclasses import asdict
from datetime import timedelta

from django.db import transaction

from accounts.actors import Actor
from auction import record
from auction.models import Auction
from auction.services.locking import lock
from backbone import clock, jobs
from backbone.errors import DomainError
from bidding.simulation import study
from bidding.simulation.models import CASES, LOTS, Simulation
from bidding.simulation.tasks import run_case


@transaction.atomic
def start(
    *, actor: Actor, auction: Auction, assumptions: study.Assumptions, cases: list[study.Case], runs: int, seed: int
) -> Simulation:
    lock(auction)
    if auction.status != Auction.Status.SETUP:
        raise DomainError("A simulation can be run only before the auction opens.")
    lots = tuple(map(study.Lot.of, auction.products.all()))
    if not all(lot.price and lot.target for lot in lots):
        raise DomainError("Give each product a target and a range of starting prices first.")
    now = clock.now()
    if any(not each.is_done for each in auction.simulations.filter(created_at__gt=now - timedelta(hours=1))):
        raise DomainError("A simulation is still running. Start the next when it has finished.")
    simulation = Simulation.objects.create(
        auction=auction,
        created_at=now,
        rulebook_text=auction.rulebook_text,
        lots=LOTS.dump_python(lots, mode="json"),
        round_seconds=auction.bidding_seconds + auction.calculating_seconds + auction.reporting_seconds,
        assumptions=asdict(assumptions),
        runs=runs,
        seed=seed,
        cases=CASES.dump_python(cases, mode="json"),
    )
    record.append(auction, "simulation-started", {**asdict(assumptions), "runs": runs, "seed": seed}, actor=actor)
    jobs.enqueue(run_case, simulation_id=str(simulation.id), index=0)
    return simulation
