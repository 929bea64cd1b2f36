"""Shares tasks between this process and helper processes. Threads would only queue for Python's lock.

Tasks and answers travel as files, and the pool is given only their names. It would pack a task later, in a thread of
its own, while the run fills caches in it; and it waits for ever on a helper that dies part way through a long answer.
"""

import multiprocessing
import os
import pickle
import shutil
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from itertools import count
from pathlib import Path
from threading import Thread, Timer
from typing import Any

from geo_risk.common.garbage import sweep_seldom

# A shorter run would be over before a helper had started.
ALONE_FOR_S = 1.0
TASKS_PER_HELPER = 2
_MOST_HELPERS = 60  # Windows can wait on no more
# A helper imports these before it takes tasks, so that nobody waits for that.
_HOMES_OF_TASKS = ("geo_risk.field.survey", "geo_risk.measures.societal.casualties")


@dataclass(frozen=True)
class _Job:
    future: Future[Any]
    parcel: Path
    redo: Callable[[], Any]

    def result(self) -> Any:
        try:
            self.future.result()
            return _unpack(self.parcel)
        except (BrokenExecutor, OSError):  # a helper died, or its answer did not fit on the disk
            return self.redo()
        finally:
            with suppress(OSError):
                self.parcel.unlink()


class Crew:
    """A task goes to a helper if one is free, and is done here otherwise. Tasks are pure, so that changes no result."""

    def __init__(self, cores: int) -> None:
        self._helpers = min(cores - 1, _MOST_HELPERS) if _can_start_python() else 0
        self._pool: Any = None
        self._tray: Path | None = None
        self._numbers = count()
        self._ready: Future[Any] = Future()
        self._busy: list[Future[Any]] = []
        self._hiring = Timer(ALONE_FOR_S, self._hire)
        if self._helpers:
            self._hiring.start()

    def submit(self, function: Callable[[Any], Any], task: Any) -> _Job | Future[Any]:
        self._busy = [future for future in self._busy if not future.done()]
        if self._tray and self._ready.done() and len(self._busy) < TASKS_PER_HELPER * self._helpers:
            parcel = self._tray / str(next(self._numbers))
            try:
                _pack((function, task), parcel)
                self._busy.append(self._pool.submit(_answer, parcel))
                return _Job(self._busy[-1], parcel, lambda: function(task))
            except (BrokenExecutor, OSError):
                self._helpers = 0
        done: Future[Any] = Future()
        done.set_result(function(task))
        return done

    def dismiss(self) -> None:
        self._hiring.cancel()
        if self._hiring.is_alive():
            self._hiring.join()
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
        if self._tray is not None:
            shutil.rmtree(self._tray, ignore_errors=True)

    def _hire(self) -> None:
        # Unlike the standard library's pool, loky's does not run the user's script again in each process.
        from loky import ProcessPoolExecutor

        try:
            self._tray = Path(tempfile.mkdtemp(prefix="geo-risk-"))
            self._pool = ProcessPoolExecutor(self._helpers, initializer=_prepare, initargs=(os.getpid(), self._tray))
            self._ready = self._pool.submit(int)
        except (OSError, NotImplementedError):  # the system allows no more processes, or has no semaphores
            self._helpers = 0


def _pack(content: Any, parcel: Path) -> None:
    try:
        packed = pickle.dumps(content, pickle.HIGHEST_PROTOCOL)
    except (pickle.PicklingError, AttributeError):  # it holds a local function; cloudpickle is half as fast
        import cloudpickle

        packed = cloudpickle.dumps(content)
    parcel.write_bytes(packed)


def _unpack(parcel: Path) -> Any:
    return pickle.loads(parcel.read_bytes())


def _answer(parcel: Path) -> None:
    function, task = _unpack(parcel)
    _pack(function(task), parcel)


def _prepare(parent_id: int, tray: Path) -> None:
    Thread(target=_leave_with, args=(parent_id, tray), daemon=True).start()
    sweep_seldom()
    for module in _HOMES_OF_TASKS:
        import_module(module)


def _leave_with(parent_id: int, tray: Path) -> None:
    """A parent that is killed cannot dismiss its helpers."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        psutil.Process(parent_id).wait()
    shutil.rmtree(tray, ignore_errors=True)
    os._exit(1)


def _can_start_python() -> bool:
    """Inside QGIS the executable is QGIS itself; and another pool's worker may have no children."""
    return Path(sys.executable).name.lower().startswith("python") and not multiprocessing.current_process().daemon
