"""Shares tasks between this process and helper processes. Threads would only queue for Python's lock."""

import multiprocessing
import sys
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

# A helper takes about this long to start, so a shorter run is better off alone.
ALONE_FOR_S = 1.0
TASKS_PER_HELPER = 2
# A helper whose parent was killed leaves after this long.
_IDLE_S = 20
_MOST_HELPERS = 60  # Windows can wait on no more


@dataclass(frozen=True)
class _Job:
    future: Future[Any]
    redo: Callable[[], Any]

    def result(self) -> Any:
        try:
            return self.future.result()
        except BrokenExecutor:  # a helper died
            return self.redo()


class Crew:
    """A task goes to a helper if one is free, and is done here otherwise. Tasks are pure, so that changes no result."""

    def __init__(self, cores: int) -> None:
        self._helpers = min(cores - 1, _MOST_HELPERS) if _can_start_python() else 0
        self._hire_at = time.monotonic() + ALONE_FOR_S
        self._pool: Any = None
        self._ready: Future[Any] = Future()
        self._busy: list[Future[Any]] = []

    def submit(self, function: Callable[[Any], Any], task: Any) -> _Job | Future[Any]:
        if self._has_a_free_helper(function):
            try:
                self._busy.append(self._pool.submit(function, task))
                return _Job(self._busy[-1], lambda: function(task))
            except BrokenExecutor:
                self._helpers = 0
        done: Future[Any] = Future()
        done.set_result(function(task))
        return done

    def dismiss(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)

    def _has_a_free_helper(self, function: Callable[[Any], Any]) -> bool:
        if self._helpers and self._pool is None and time.monotonic() >= self._hire_at:
            self._hire(getattr(function, "func", function).__module__)
        self._busy = [future for future in self._busy if not future.done()]
        return self._ready.done() and len(self._busy) < TASKS_PER_HELPER * self._helpers

    def _hire(self, module: str) -> None:
        # Unlike the standard library's pool, loky's does not run the user's script again in each process.
        from loky import ProcessPoolExecutor

        try:
            self._pool = ProcessPoolExecutor(
                self._helpers, timeout=_IDLE_S, initializer=import_module, initargs=(module,)
            )
            self._ready = self._pool.submit(int)
        except (OSError, NotImplementedError):  # the system allows no more processes, or has no semaphores
            self._helpers = 0


def _can_start_python() -> bool:
    """Inside QGIS the executable is QGIS itself; and another pool's worker may have no children."""
    return Path(sys.executable).name.lower().startswith("python") and not multiprocessing.current_process().daemon
