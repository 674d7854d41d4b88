from django.db import transaction

from backbone import jobs
from bidding.simulation import study
from bidding.simulation.models import Simulation

LEASE_SECONDS = 300
PROGRESS_STEPS = 10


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

    result = study.run_case(stored.plan, stored.compared[index], progress)
    with transaction.atomic():
        results = rows.select_for_update().get().results
        if len(results) == index:
            rows.update(results=[*results, result])
            if index + 1 < len(stored.cases):
                jobs.enqueue(run_case, simulation_id=simulation_id, index=index + 1)


def register() -> None:
    jobs.add("simulate", run_case, lease_seconds=LEASE_SECONDS, atomic=False)
