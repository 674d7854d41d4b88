"""Keeping a run short: the long tests start first, and the collector leaves alone what lasts for the whole run."""

import gc

import pytest


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Each worker starts on an equal stretch of the list, and an idle one takes from the end of another's.

    So the long tests lead the stretches, and short ones even out the finish. The stacks, which run in real time, all
    lead the first, so as not to starve each other. The browser's tests stay together, and so share it.
    """
    workers = getattr(config, "workerinput", {}).get("workercount", 1)
    if workers == 1:
        return
    kinds = {"stack": [], "long": [], "chromium": [], None: []}
    for item in items:
        otherwise = "chromium" if "chromium" in item.fixturenames else None
        kinds[next(filter(item.get_closest_marker, ("stack", "long")), otherwise)].append(item)
    stacks, long, in_browser, ordered = kinds.values()
    others = [long[each :: workers - 1] + in_browser[each :: workers - 1] for each in range(workers - 1)]
    for worker, leading in enumerate([stacks, *others]):
        start = sum((len(items) + each) // workers for each in range(worker))
        ordered[start:start] = leading
    items[:] = ordered


def pytest_collection_finish():
    gc.freeze()
