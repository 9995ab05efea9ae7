# SPDX-License-Identifier: MIT
"""Requests shots one at a time, and waits for the Strobed signal of each."""

from typing import Any

from .bus import Call
from .errors import NoDaemon
from .session import Session
from .shot_request import ShotRequest
from .shots import Shot
from .worker import TIMEOUT_S, Result


class SingleShots(ShotRequest):
    """A context manager. Leaving its `with` block cancels a shot that has not ended yet."""

    def __init__(self, session: Session, led: str, path: str) -> None:
        super().__init__(session, led, path)
        self._shot = Result(self._worker)
        self._lost: NoDaemon | None = None

    def fire(self, duration_us: int) -> None:
        self._fire(("Flash.Strobe", "u", duration_us))

    def fire_at(self, start_ns: int, duration_us: int) -> None:
        self._fire(("Flash.StrobeAt", "tuuu", start_ns, duration_us, 1, 0))

    def result(self, due_in_s: float) -> Shot:
        shot: Shot = self._shot.wait(max(due_in_s, 0) + TIMEOUT_S)
        return shot

    def _fire(self, call: Call) -> None:
        def send(result: Result) -> None:
            if self._lost:
                raise self._lost
            self._connect("Strobed")
            self._shot = Result(self._worker)
            self._request(call, result.set)

        self._worker.call(send)

    # The methods below run on the worker.

    def _on_signal(self, id_: int, *arguments: Any) -> None:
        if id_ == self._id:
            self._may_be_running = False
            self._shot.set(Shot(*arguments))

    def _on_lost(self, error: NoDaemon) -> None:
        self._lost = error
        self._shot.set(error)
