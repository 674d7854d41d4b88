"""A throwaway PostgreSQL and Redis, each on a free loopback port."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

import psutil
import psycopg

ROOT = Path(__file__).resolve().parent.parent
THROWAWAY = ["--fsync=off", "--synchronous_commit=off", "--full_page_writes=off", "--jit=off"]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_until(condition: Callable[[], object], what: str, seconds: float = 90) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}.")
        time.sleep(0.05)


def postgres_bin() -> Path | None:
    on_path = shutil.which("initdb")
    found = [Path(on_path).resolve()] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return found[-1].parent if found else None


def chromium_path() -> str | None:
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


class Process:
    """A child that can be killed and started again. Its output goes to `log`."""

    def __init__(
        self, command: list[str], log: Path, ready: Callable[[], object] = lambda: True, **options: Any
    ) -> None:
        self.command, self.log, self.ready, self.options = command, log, ready, options
        self.child: subprocess.Popen[bytes] | None = None
        self.started_at = 0.0

    def start(self, wait: bool = True) -> None:
        self.started_at = time.time()
        with self.log.open("ab") as output:
            self.child = subprocess.Popen(
                self.command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, **self.options
            )
        if wait:
            self.wait_ready()

    def wait_ready(self) -> None:
        wait_until(lambda: not self.running or self.ready(), self.log.stem, seconds=240)
        if not self.running:
            raise RuntimeError(f"{self.log.stem} stopped:\n{self.log.read_text()[-3000:]}")

    @property
    def running(self) -> bool:
        return self.child is not None and self.child.poll() is None

    def kill(self) -> None:
        """SIGKILL it and every process under it."""
        if self.child is None or not self.running:
            return
        parent = psutil.Process(self.child.pid)  # Dead or not, it stays until it is waited for.
        parent.suspend()
        children = parent.children(recursive=True)
        _signal([*children, parent], signal.SIGKILL)
        self.child.wait()
        wait_until(lambda: all(_gone(child) for child in children), f"{self.log.stem} to die")

    @contextlib.contextmanager
    def frozen(self) -> Iterator[None]:
        """SIGSTOP it and every process under it, and let them go on afterwards."""
        assert self.child
        parent = psutil.Process(self.child.pid)
        parent.suspend()
        family = [*parent.children(recursive=True), parent]
        try:
            _signal(family, signal.SIGSTOP)
            yield
        finally:
            _signal(family, signal.SIGCONT)


def _signal(processes: list[psutil.Process], number: int) -> None:
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.send_signal(number)


def _gone(process: psutil.Process) -> bool:
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Service(Process):
    folder: Path

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self.child and self.running:
            self.child.send_signal(signal.SIGINT)  # A killed PostgreSQL would leave its shared memory behind.
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.child.wait(10)
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)


class Postgres(Service):
    def __init__(self, durable: bool = True) -> None:
        binaries = postgres_bin()
        if binaries is None:
            raise RuntimeError("PostgreSQL is not installed.")
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="downtick-postgres-")), free_port()
        self.url = f"postgres://postgres@127.0.0.1:{self.port}/postgres"
        options: dict[str, Any] = {"cwd": self.folder}
        if os.geteuid() == 0:  # PostgreSQL does not start as root.
            shutil.chown(self.folder, "postgres")
            options["user"] = "postgres"
        data = str(self.folder / "data")
        initdb = [str(binaries / "initdb"), "-D", data, "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run([*initdb, "--no-locale"], check=True, capture_output=True, **options)
        command = [str(binaries / "postgres"), "-D", data, "-h", "127.0.0.1", "-p", str(self.port)]
        # A Unix socket is quicker than loopback, but its path has to be short.
        sockets = "" if durable or len(str(self.folder)) > 80 else str(self.folder)
        if sockets:
            self.url = self.url.replace("127.0.0.1", quote(sockets, safe=""))
        command += ["-k", sockets, "--max_connections=200", *([] if durable else THROWAWAY)]
        super().__init__(command, self.folder / "postgres.log", self._answers, **options)

    def _answers(self) -> bool:
        try:
            psycopg.connect(self.url, connect_timeout=2).close()
        except psycopg.OperationalError:
            return False
        return True


class Redis(Service):
    """It saves nothing, so a restart empties it."""

    def __init__(self) -> None:
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="downtick-redis-")), free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        super().__init__(command, self.folder / "redis.log", lambda: listening(self.port), cwd=self.folder)
