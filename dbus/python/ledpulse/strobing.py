# SPDX-License-Identifier: MIT
"""Runs a Flash.Follow or Flash.Repeat request, and collects the daemon's reports of its shots."""

import contextlib
import math
import threading
from typing import Any, TypeVar

from .bus import TIMEOUT_S, Connection
from .errors import Ended, Error, NoDaemon
from .shots import LightHistory, Shot

Self = TypeVar("Self", bound="Strobing")


class Strobing:
    """A series of shots that runs until close(), the end of its `with` block, or process exit.

    `shots` is the number of shots reported so far, and `missed` is how many of those were not
    fired.
    """

    def __init__(self, led: str, bus: str | None, path: str) -> None:
        self.shots = 0
        self.missed = 0
        self._led = led
        self._path = path
        self._changed = threading.Condition()
        self._history = LightHistory()
        self._id: int | None = None
        # The reader thread can see a report before _request() has stored the request's id. Such
        # reports wait here.
        self._early_reports: list[tuple[Any, ...]] | None = None
        self._is_over = False
        self._is_closing = False
        self._failure: Exception | None = None
        # The daemon identifies a request's owner by its connection, so each request has its own.
        self._connection = Connection(bus)
        self._connection.listen(path, "Reported", self._on_report, self._on_disconnect)

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind:
            self._stop()
        else:
            self.close()

    def check(self) -> None:
        """If an error or another client has ended the shots, raise the exception for that."""
        if self._failure:
            raise self._failure

    def close(self) -> None:
        """Stop the shots, wait for the daemon's last report, and then call check()."""
        self._stop()
        self.check()

    def _stop(self) -> None:
        with self._changed:
            # Flash.Stop ends any client's request, so it is sent only while ours is still running.
            is_running = self._id is not None and not self._is_over
            self._is_closing = True
        with contextlib.closing(self._connection), contextlib.suppress(Error):
            if is_running:
                self._connection.call(self._path, "Flash.Stop")
                with self._changed:
                    self._changed.wait_for(lambda: self._is_over, TIMEOUT_S)

    def _request(self, method: str, signature: str, *arguments: int) -> None:
        if self._id is None:
            self._early_reports = []
        id_ = self._id
        try:
            (id_,) = self._connection.call(self._path, method, signature, *arguments)
        finally:
            with self._changed:
                self._id = id_ if self._id is None else self._id
                reports, self._early_reports = self._early_reports, None
                for report in reports or ():
                    self._on_report(*report)
        if id_ != self._id:
            # This call was meant to retime our request, but that had just been ended, so the daemon
            # started a new one. Stop it, because a request that was ended must stay dark.
            self._connection.call(self._path, "Flash.Stop")

    def _on_report(self, id_: int, first: int, shots: list[tuple[int, int, int, str]],
                   missed: int, end: str) -> None:
        with self._changed:
            if self._early_reports is not None:
                self._early_reports.append((id_, first, shots, missed, end))
            if id_ != self._id:
                return
            if first != self.shots:  # The times of some shots were lost.
                self._history.mark_unknown_until(shots[0][0] if shots else math.inf)
            for planned_ns, on_ns, off_ns, outcome in shots:
                self._history.mark_dark_until(planned_ns)
                self._history.add(Shot(on_ns, off_ns, outcome))
            self.shots, self.missed = first + len(shots), missed
            if end:
                self._history.mark_dark_until(math.inf)
                self._finish(Ended(self._led, end))
            self._on_change()

    def _on_disconnect(self) -> None:
        with self._changed:
            self._history.mark_unknown_until(math.inf)
            self._finish(NoDaemon(f"{self._led}: ledpulsed or the bus went away"))
            self._on_change()

    def _finish(self, cause: Error) -> None:
        if not self._is_over and not self._is_closing:
            self._failure = self._failure or cause
        self._is_over = True

    def _on_change(self) -> None:
        self._changed.notify_all()
