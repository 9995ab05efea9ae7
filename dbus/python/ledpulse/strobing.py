# SPDX-License-Identifier: MIT
"""Runs a Flash.Follow or Flash.Repeat request, and collects the daemon's reports of its shots."""

import math
from typing import Any

from .arguments import integer
from .bus import Call, OnReply
from .errors import Ended, Error, NoDaemon
from .session import Session
from .shot_request import ShotRequest
from .shots import LightHistory, Shot
from .worker import Result


def schedule(start_ns: int, duration_us: int, period_ns: int) -> tuple[int, int, int]:
    return (integer("start_ns", start_ns, most=2**64 - 1),
            integer("duration_us", duration_us, least=1),
            integer("period_ns", period_ns, most=2**64 - 1))


class Strobing(ShotRequest):
    """A series of shots that runs until close(), the end of its `with` block, or process exit.

    `shots` is the number of shots reported so far, and `missed` is how many of those were not
    fired. Both are final once close() has returned.
    """

    def __init__(self, session: Session, led: str, path: str, call: Call | None = None) -> None:
        super().__init__(session, led, path)
        self.shots = 0
        self.missed = 0
        self._first_call = call
        self._history = LightHistory()
        self._awaits_last_report = False

    @property
    def id(self) -> int:
        """The daemon's id for the request, as Flash.cancel takes it, or 0 before it has begun."""
        return self._id

    # The methods below run on the worker.

    def _begin(self, result: Result) -> None:
        self._connect("Reported")
        if self._first_call:
            self._request(self._first_call, result.set)
        else:
            result.set()

    def _move(self, times: tuple[int, int, int], done: OnReply) -> None:
        self._call(("Flash.Move", "utut", self._id, *times), done)

    def _on_cancelled(self, reply: Any) -> None:
        if self._id and self._may_be_running and not isinstance(reply, Error):
            self._awaits_last_report = True
        else:
            self._history.mark_unknown_until(math.inf)
            self._on_change()
            super()._on_cancelled(reply)

    def _on_signal(self, id_: int, *arguments: Any) -> None:
        if id_ != self._id:
            return
        first, shots, missed, end = arguments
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

    def _on_lost(self, error: NoDaemon) -> None:
        self._history.mark_unknown_until(math.inf)
        self._finish(error)
        self._on_change()

    def _finish(self, cause: Error) -> None:
        self._may_be_running = False
        if not self._is_ending:
            self._failure = self._failure or cause
        elif self._awaits_last_report:
            self._on_cancelled(None)

    def _on_change(self) -> None:
        pass


class Repeating(Strobing):
    """Shots at a fixed period. Flash.repeat creates it."""

    def move(self, *, start_ns: int, duration_us: int, period_ns: int) -> None:
        """Change the times of the shots. If they have ended, raise Ended and light nothing."""
        times = schedule(start_ns, duration_us, period_ns)

        def send(result: Result) -> None:
            self.check()
            if self._is_ending:
                raise Ended(self._led, "it was closed")
            self._move(times, result.set)

        self._worker.call(send)
