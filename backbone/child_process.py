"""Long computation in a process of its own, where it cannot hold Python's lock against a web process's bids."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

Result = TypeVar("Result")

LONGEST_SECONDS = 540  # Within the lease of the jobs that use this.
_NICENESS = 5


class ChildFailed(Exception):
    """The process crashed, ran out of memory or took too long. Any traceback is in the log."""


def run_in_child(
    function: Callable[..., Result], *arguments: Any, progress: Callable[[float], None] | None = None
) -> Result:
    """Call a module's function that needs no Django. Given `progress`, the function gets that keyword too."""
    command = [sys.executable, "-P", "-m", __name__]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment) as child:
        assert child.stdin and child.stdout
        timer = threading.Timer(LONGEST_SECONDS, child.kill)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump((function, arguments, progress is not None), child.stdin)
            child.stdin.close()
            while True:
                is_result, value = pickle.load(child.stdout)
                if is_result:
                    return value
                if progress:
                    progress(value)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError) as error:
            raise ChildFailed(function.__name__) from error
        finally:
            timer.cancel()
            child.kill()


def _serve() -> None:
    with suppress(AttributeError):  # Windows has no niceness.
        os.nice(_NICENESS)
    function, arguments, reports = pickle.load(sys.stdin.buffer)
    pipe, sys.stdout = sys.stdout.buffer, sys.stderr

    def send(value: object, is_result: bool = False) -> None:
        pickle.dump((is_result, value), pipe)
        pipe.flush()

    send(function(*arguments, **({"progress": send} if reports else {})), is_result=True)


if __name__ == "__main__":
    _serve()
