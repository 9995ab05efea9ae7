# SPDX-License-Identifier: MIT
"""The thread that owns all of the module's state for one bus.

Python runs signal handlers, and raises KeyboardInterrupt, only on the main thread. So the caller's
thread changes no shared state and takes no shared lock. It posts a job, which is one atomic call,
and waits for a Result. Jobs run in order, and never wait for the daemon.
"""

import _thread
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any

from .errors import Error, NoDaemon

TIMEOUT_S = 25
_POLL_S = 0.05
_IDLE_S = 1

_this_thread = threading.local()


def start_thread(function: Callable[[], None]) -> None:
    def run() -> None:
        _this_thread.is_ours = True
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        function()

    # threading.Thread.start() takes locks, so it is not safe in a signal handler.
    _thread.start_new_thread(run, ())


class Result:
    """A value or an exception that the worker sets once, and that any thread may wait for."""

    def __init__(self, worker: "Worker") -> None:
        self._worker = worker
        self._value: Any = None
        self._is_set = False
        self._pending = threading.Lock()
        self._pending.acquire()

    def set(self, value: Any = None) -> None:
        if not self._is_set:
            self._value = value
            self._is_set = True
            self._pending.release()

    def wait(self, timeout_s: float = TIMEOUT_S) -> Any:
        value = self.outcome(timeout_s)
        if isinstance(value, Exception):
            raise value
        return value

    def outcome(self, timeout_s: float) -> Any:
        """Like wait(), but return an error. Only a signal handler's exception is raised here."""
        deadline = time.monotonic() + timeout_s
        # The lock only shortens the wait. Polling serves a second waiter, and notices a fork.
        while not self._is_set:
            if self._worker.is_inherited:
                return Error("the request belongs to the parent process")
            if sys.is_finalizing() or hasattr(_this_thread, "is_ours"):
                return Error("a finalizer cannot wait for ledpulsed")
            if time.monotonic() > deadline:
                return NoDaemon(f"ledpulsed has not answered in {timeout_s:.0f} s")
            self._pending.acquire(timeout=_POLL_S)
        return self._value


class Worker:
    """Runs the jobs given to post(), and `on_idle` whenever there has been none for a second."""

    def __init__(self, on_idle: Callable[[], None]) -> None:
        self._on_idle = on_idle
        self._pid = os.getpid()
        self._jobs: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._running = threading.Lock()
        self.post = self._jobs.put

    @property
    def is_inherited(self) -> bool:
        """Whether this is a forked child's copy, which has no thread."""
        return self._pid != os.getpid()

    def call(self, job: Callable[[Result], None], timeout_s: float = TIMEOUT_S) -> Any:
        """Run `job` on the worker, and wait until the Result that it is given has been set."""
        result = Result(self)

        def run() -> None:
            try:
                job(result)
            except Exception as error:
                result.set(error)

        self.start()
        self.post(run)
        return result.wait(timeout_s)

    def start(self) -> None:
        if not self._running.locked() and not self.is_inherited:
            start_thread(self._run)

    def _run(self) -> None:
        if not self._running.acquire(blocking=False):
            return  # Two callers have each started a thread.
        while True:
            try:
                job = self._jobs.get(timeout=_IDLE_S)
            except Empty:
                job = self._on_idle
            try:
                job()
            except Exception:
                traceback.print_exc()
