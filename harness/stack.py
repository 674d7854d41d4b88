"""Downtick's own processes, started with the commands in docker-compose.yml."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import Any, Self

import yaml

from downtick.secret import stored_secret
from harness.services import ROOT, Process, free_port, listening


@cache
def compose_services() -> dict[str, Any]:
    services: dict[str, Any] = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    return services


def command_of(service: str) -> list[str]:
    return [sys.executable, "-m", *compose_services()[service]["command"]]


class Stack:
    """Web processes, both workers and a ticker, on a database and a Redis that already run."""

    def __init__(self, *, folder: Path, database_url: str, redis_url: str, webs: int = 1, **environment: str) -> None:
        self.folder = folder
        self.ports = [free_port() for _ in range(webs)]
        self.urls = [f"http://127.0.0.1:{port}" for port in self.ports]
        # What a process of the caller's own needs in order to be part of this installation.
        self.settings = {
            "DJANGO_SETTINGS_MODULE": "downtick.settings",
            "DATABASE_URL": database_url,
            "REDIS_URL": redis_url,
            "DOWNTICK_DATA": str(folder),
            "DOWNTICK_URL": self.urls[0],
            "DOWNTICK_SECRET_KEY": os.environ.get("DOWNTICK_SECRET_KEY") or stored_secret(folder),
            "DOWNTICK_HOST": "127.0.0.1",
            "DOWNTICK_SMTP_URL": "",
            **environment,
        }
        self.environment = {**os.environ, "PYTHONPATH": str(ROOT), **self.settings}
        self.webs = [self._web(port) for port in self.ports]
        self.worker = self._background_process("worker-live")
        self.background_worker = self._background_process("worker-background")
        self.ticker = self._background_process("ticker")
        self.processes = [*self.webs, self.worker, self.background_worker, self.ticker]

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

    def migrate(self) -> None:
        subprocess.run(command_of("migrate"), env=self.environment, check=True, stdout=subprocess.DEVNULL)

    def is_healthy(self, process: Process) -> bool:
        """By the container's own health check."""
        _, *check = compose_services()["web-1"]["healthcheck"]["test"]
        return subprocess.run([sys.executable, "-m", *check], capture_output=True, **process.options).returncode == 0

    def _web(self, port: int) -> Process:
        process = self._process("web-1", f"web-{port}", DOWNTICK_PORT=str(port))
        process.ready = lambda: listening(port)
        return process

    def _background_process(self, service: str) -> Process:
        alive = self.folder / f"{service}.alive"
        process = self._process(service, service, DOWNTICK_ALIVE_FILE=str(alive))
        process.ready = lambda: alive.exists() and alive.stat().st_mtime > process.started_at
        return process

    def _process(self, service: str, name: str, **own: str) -> Process:
        return Process(command_of(service), self.folder / f"{name}.log", env=self.environment | own, cwd=self.folder)
