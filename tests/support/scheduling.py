"""Keeping a run short: the long tests start first, and the collector leaves alone what lasts for the whole run."""

import gc

import pytest


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Each worker starts on an equal stretch of the list, and an idle one takes from the end of another's.

    So the long tests lead the stretches, and short ones even out the finish. The stacks, which run in real time, all
    lead the first, so as not to starve each other.
    """
    workers = getattr(config, "workerinput", {}).get("workercount", 1)
    if workers == 1:
        return
    kinds = {"stack": [], "long": [], None: []}
    for item in items:
        kinds[next(filter(item.get_closest_marker, ("stack", "long")), None)].append(item)
    stacks, long, ordered = kinds.values()
    for worker, leading in enumerate([stacks, *(long[each :: workers - 1] for each in range(workers - 1))]):
        start = sum((len(items) + each) // workers for each in range(worker))
        ordered[start:start] = leading
    items[:] = ordered


def pytest_collection_finish():
    gc.freeze()
    gc.set_threshold(150_000, 20, 20)
