"""Run a job's trials in a second process, so that a hang or a crash costs only one row.

The worker is a new interpreter, because macOS's system libraries do not survive a fork. It is not
started by `multiprocessing`, which would run the caller's script again and pass Ctrl-C on to it.
"""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection, Pipe
from typing import Any, TypeAlias

Outcome: TypeAlias = dict[str, Any]


def isolated(
    load: Callable[[], Callable[[str], Outcome]], names: Iterable[str], seconds: float
) -> Iterator[Outcome]:
    """`load()(name)` for each name, with `seconds` for each. Only `load` has to be picklable.

    One worker serves them all, and is replaced if it dies.
    """
    waiting = list(names)
    while waiting:
        with _worker() as (process, pipe):
            try:
                pipe.send((load, waiting, seconds))
                while waiting:
                    yield pipe.recv()
                    del waiting[0]
            except (EOFError, ConnectionError):
                yield _death(process.wait())
                del waiting[0]


def _death(code: int) -> Outcome:
    if code == -signal.SIGALRM:
        return {"status": "time_limit", "message": "The run was killed inside an update."}
    return {"status": "error", "message": f"The process ended with code {code}."}


@contextmanager
def _worker() -> Iterator[tuple[subprocess.Popen[bytes], Connection]]:
    ours, theirs = Pipe()
    process = subprocess.Popen(
        [sys.executable, "-Pu", "-c", f"from {__name__} import serve; serve({theirs.fileno()})"],
        stdin=subprocess.PIPE,
        pass_fds=[theirs.fileno()],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C reaches only the caller, which then kills the worker
    )
    theirs.close()
    with process, ours:
        try:
            yield process, ours
        finally:
            process.kill()


def serve(descriptor: int) -> None:
    """The worker's side of `isolated`."""
    threading.Thread(target=_exit_with_caller, daemon=True).start()
    pipe = Connection(descriptor)
    load, names, seconds = pipe.recv()
    task = load()
    for name in names:
        # Nothing handles the timer's signal, so it ends even a hang inside compiled code.
        signal.setitimer(signal.ITIMER_REAL, seconds)
        outcome = task(name)
        signal.setitimer(signal.ITIMER_REAL, 0)
        pipe.send(outcome)


def _exit_with_caller() -> None:
    os.read(0, 1)  # the caller writes nothing, and its end closes however it dies
    os._exit(1)
