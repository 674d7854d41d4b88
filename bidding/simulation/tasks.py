from dataclasses import asdict
from datetime import timedelta

from django.db import transaction
from pydantic import TypeAdapter

from accounts.actors import Actor
from auction import record, rulebook
from auction.models import Auction
from auction.services.locking import lock
from backbone import clock, jobs
from backbone.errors import DomainError
from bidding.simulation import study
from bidding.simulation.models import Simulation

LOTS = TypeAdapter(tuple[study.Lot, ...])
LEASE_SECONDS = 300
PROGRESS_STEPS = 10


@transaction.atomic
def start(
    *, actor: Actor, auction: Auction, assumptions: study.Assumptions, cases: list[study.Case], runs: int, seed: int
) -> Simulation:
    lock(auction)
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
        cases=[[case.lever, case.percent] for case in cases],
    )
    record.append(auction, "simulation-started", {**asdict(assumptions), "runs": runs, "seed": seed}, actor=actor)
    jobs.enqueue(run_case, simulation_id=str(simulation.id), index=0)
    return simulation


@jobs.job("simulate", lease_seconds=LEASE_SECONDS, atomic=False)
def run_case(*, simulation_id: str, index: int) -> None:
    """One case a job, each starting the next, so that mail and reports get their turn in between."""
    rows = Simulation.objects.filter(pk=simulation_id)
    stored = rows.get()
    if len(stored.results) != index:
        return

    def progress(done: int) -> None:
        if done % max(1, stored.runs // PROGRESS_STEPS) == 0 or done == stored.runs:
            total = index * stored.runs + done
            rows.filter(runs_done__lt=total).update(runs_done=total)

    plan = study.Study(
        rules=rulebook.load(stored.rulebook_text),
        lots=LOTS.validate_python(stored.lots),
        round_seconds=stored.round_seconds,
        assumptions=study.Assumptions(**stored.assumptions),
        runs=stored.runs,
        seed=stored.seed,
    )
    result = study.run_case(plan, study.Case(*stored.cases[index]), progress)
    with transaction.atomic():
        results = rows.select_for_update().get().results
        if len(results) == index:
            rows.update(results=[*results, result])
            if index + 1 < len(stored.cases):
                jobs.enqueue(run_case, simulation_id=simulation_id, index=index + 1)
