import asyncio
from concurrent.futures import ThreadPoolExecutor

from backbone.batching import Batcher


def run(coroutine):
    """On a thread of its own, since a browser test may have left a loop running in this one."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, coroutine).result(30)


def test_questions_are_answered_together_and_a_failure_spoils_only_its_batch(db):
    batches = []

    def invert(numbers):
        batches.append(numbers)
        return [1 / number for number in numbers]

    batcher = Batcher(invert, 0)

    async def ask(*numbers):
        return await asyncio.gather(*map(batcher.ask, numbers), return_exceptions=True)

    async def play():
        leaving = asyncio.create_task(batcher.ask(5))
        asyncio.get_running_loop().call_soon(leaving.cancel)
        assert await ask(1, 2) == [1, 0.5]
        assert [type(answer) for answer in await ask(0, 2)] == [ZeroDivisionError] * 2
        assert await ask(4) == [0.25]

    run(play())
    assert run(ask(8)) == [0.125]
    assert batches == [[5, 1, 2], [0, 2], [4], [8]]
