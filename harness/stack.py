"""Downtick's own processes, started with the commands that production uses."""

import os
import sys
from pathlib import Path
from typing import Self

from harness.services import ROOT, Process, free_port, listening


class Stack:
    """Web processes, a worker and a ticker, on a database and a Redis that already run."""

    def __init__(self, *, folder: Path, database_url: str, redis_url: str, webs: int = 1, **environment: str) -> None:
        self.folder = folder
        self.ports = [free_port() for _ in range(webs)]
        self.urls = [f"http://127.0.0.1:{port}" for port in self.ports]
        self.environment = {
            **os.environ,
            "DJANGO_SETTINGS_MODULE": "downtick.settings",
            "PYTHONPATH": str(ROOT),
            "DATABASE_URL": database_url,
            "REDIS_URL": redis_url,
            "DOWNTICK_DATA": str(folder),
            "DOWNTICK_URL": self.urls[0],
            **environment,
        }
        self.webs = [self._web(port) for port in self.ports]
        self.worker = self._process("worker", "worker")
        self.ticker = self._process("ticker", "ticker")
        self.processes = [*self.webs, self.worker, self.ticker]

    def __enter__(self) -> Self:
        try:
            for process in self.processes:
                process.start(wait=False)
            for process in self.processes:
                process.wait_ready()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        for process in self.processes:
            process.kill()

    def _web(self, port: int) -> Process:
        process = self._process(f"web-{port}", "serve", "--port", str(port))
        process.ready = lambda: listening(port)
        return process

    def _process(self, name: str, *words: str) -> Process:
        command = [sys.executable, "-m", "downtick", *words]
        return Process(command, self.folder / f"{name}.log", env=self.environment, cwd=self.folder)
