# SPDX-License-Identifier: MIT
"""Requests shots one at a time, and waits for the Strobed signal of each."""

import contextlib
from queue import Empty, SimpleQueue
from typing import Any

from .bus import TIMEOUT_S, Connection
from .errors import Error, NoDaemon
from .shots import Shot


class SingleShots:
    """A context manager. Leaving its `with` block cancels a shot that has not ended yet."""

    def __init__(self, bus: str | None, path: str) -> None:
        self._path = path
        self._id: int | None = None
        self._strobed: SimpleQueue[tuple[Any, ...] | None] = SimpleQueue()
        self._connection = Connection(bus)
        self._connection.listen(path, "Strobed", lambda *signal: self._strobed.put(signal),
                                lambda: self._strobed.put(None))

    def __enter__(self) -> "SingleShots":
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.closing(self._connection), contextlib.suppress(Error):
            # Flash.Stop ends any client's request, so it is sent only while ours is still running.
            if self._id is not None and not self._wait_for_shot(timeout_s=0):
                self._connection.call(self._path, "Flash.Stop")

    def fire(self, duration_us: int) -> None:
        self._id, _ = self._connection.call(self._path, "Flash.Strobe", "u", duration_us)

    def fire_at(self, start_ns: int, duration_us: int) -> None:
        (self._id,) = self._connection.call(self._path, "Flash.StrobeAt", "tuuu",
                                            start_ns, duration_us, 1, 0)

    def result(self, due_in_s: float) -> Shot:
        shot = self._wait_for_shot(max(due_in_s, 0) + TIMEOUT_S)
        if not shot:
            raise NoDaemon("ledpulsed never said what became of the flash")
        return shot

    def _wait_for_shot(self, timeout_s: float) -> Shot | None:
        try:
            while signal := self._strobed.get(timeout=timeout_s):
                if signal[0] == self._id:
                    self._id = None
                    return Shot(*signal[1:])
        except Empty:
            return None
        self._id = None
        raise NoDaemon("ledpulsed or the bus went away during the flash")
