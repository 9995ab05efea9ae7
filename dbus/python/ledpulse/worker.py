# SPDX-License-Identifier: MIT
"""The thread that owns all of the module's state for one bus.

Python runs signal handlers, and raises KeyboardInterrupt, only on the main thread. So the caller's
thread changes no shared state and takes no shared lock. It posts a job, which is one atomic call,
and waits for a Result. Jobs run in order, and never wait for the daemon.
"""

import _thread
import contextlib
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
_TICK_S = 1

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
            if sys.is_finalizing():
                # The interpreter has stopped the worker, but a last off() must still be sent.
                self._worker.run_posted_jobs()
            # The garbage collector can also run a program's __del__ on one of the module's threads.
            if sys.is_finalizing() or hasattr(_this_thread, "is_ours"):
                return self._value if self._is_set else Error(
                    "the call is made, but a finalizer cannot wait for the answer of ledpulsed")
            if time.monotonic() > deadline:
                return NoDaemon(f"ledpulsed has not answered in {timeout_s:.0f} s")
            self._pending.acquire(timeout=_POLL_S)
        return self._value


class Worker:
    """Runs the jobs given to post(), and `periodic` every one to two seconds."""

    def __init__(self, periodic: Callable[[], None]) -> None:
        self._periodic = periodic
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

    def run_posted_jobs(self) -> None:
        """Do the worker's work on this thread, which must be the only one that still runs."""
        while not self._jobs.empty():
            self._jobs.get()()

    def _run(self) -> None:
        if not self._running.acquire(blocking=False):
            return  # Two callers have each started a thread.
        tick = time.monotonic() + _TICK_S
        while True:
            try:
                if time.monotonic() < tick:
                    with contextlib.suppress(Empty):
                        self._jobs.get(timeout=_TICK_S)()
                else:
                    tick = time.monotonic() + _TICK_S
                    self._periodic()
            except Exception:
                traceback.print_exc()
