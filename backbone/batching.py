"""Batching many coroutines' lookups into one database call."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from channels.db import database_sync_to_async

Question = TypeVar("Question")
Answer = TypeVar("Answer")


class Batcher(Generic[Question, Answer]):
    """A lone question is answered at once. Those that follow within `seconds` wait, and are answered together.

    Every answer is read after its question was asked, so it is never staler than a query of its own would be.
    """

    def __init__(self, answer_all: Callable[[list[Question]], Sequence[Answer]], seconds: float) -> None:
        # Not on the one thread that Channels shares, where sockets queue to have their sessions read.
        self._answer_all, self._seconds = database_sync_to_async(answer_all, thread_sensitive=False), seconds
        self._waiting: WeakKeyDictionary[object, list[tuple[Question, asyncio.Future[Answer]]]] = WeakKeyDictionary()
        # Kept here, since the event loop holds only a weak reference to a task.
        self._servers: set[asyncio.Task[None]] = set()

    async def ask(self, question: Question) -> Answer:
        loop = asyncio.get_running_loop()
        if loop not in self._waiting:
            self._waiting[loop] = []
            server = loop.create_task(self._serve(loop))
            self._servers.add(server)
            server.add_done_callback(self._servers.discard)
        future: asyncio.Future[Answer] = loop.create_future()
        self._waiting[loop].append((question, future))
        return await future

    async def _serve(self, loop: asyncio.AbstractEventLoop) -> None:
        try:
            while batch := self._waiting[loop]:
                self._waiting[loop] = []
                await self._answer(batch)
                await asyncio.sleep(self._seconds)
        finally:
            del self._waiting[loop]

    async def _answer(self, batch: list[tuple[Question, asyncio.Future[Answer]]]) -> None:
        try:
            answers = await self._answer_all([question for question, _ in batch])
            for (_, future), answer in zip(batch, answers, strict=True):
                if not future.done():  # Whoever asked may have been cancelled.
                    future.set_result(answer)
        except Exception as error:
            for _, future in batch:
                if not future.done():
                    future.set_exception(error)
