# SPDX-License-Identifier: MIT
"""The requests on the shared connection: torches, triggers and claims."""

import math
import threading
import time
from typing import Any

from .bus import SERVICE, Call
from .errors import Error, HardwareError, NoDaemon, TimingError
from .request import Request
from .session import TORCH, TRIGGER, Session, Slot
from .worker import Result


def _is_rejection(reply: Any) -> bool:
    """Whether a call has changed nothing. After the other errors, its request may be in force."""
    return isinstance(reply, Error) and not isinstance(reply, (HardwareError, TimingError))


class Undo(Request):
    """A request that is undone by close(), or when its `with` block ends.

    The request is already in force when this object is returned, so using `with` is optional.
    """

    def __init__(self, session: Session, led: str, path: str, call: Call) -> None:
        super().__init__(session.worker, led)
        self._session = session
        self._path = path
        self._call = call
        self._thread = threading.get_ident()
        self._number = 0
        self._is_in_force = False  # The daemon that is running now has accepted the request.
        self._is_lost = False  # The request waits to be made again.

    @property
    def _undo(self) -> Call:
        raise NotImplementedError

    # The methods below run on the worker.

    @property
    def _slot(self) -> Slot:
        return self._session.slots[self._path, self._undo]

    def _begin(self, result: Result) -> None:
        def on_reply(reply: Any) -> None:
            if _is_rejection(reply):
                self._slot.drop(lambda each: each is self)
                # The bus can give up on a slow daemon, which then still carries the call out.
                self._slot.needs_undo |= isinstance(reply, NoDaemon) and connection.has_daemon
            else:
                self._on_accepted()
            self._session.settle(self._path, self._undo, lambda _: result.set(reply))

        connection = self._session.connection()
        self._session.sent += 1
        self._number = self._session.sent
        self._slot.requests.append(self)
        connection.call(self._path, self._call, on_reply)

    def _on_accepted(self) -> None:
        self._is_in_force = True
        if self._slot.drop(lambda each: each._number < self._number and self._replaces(each)):
            self._slot.needs_undo = True

    def _replaces(self, older: "Undo") -> bool:
        return True

    def _end(self) -> None:
        ending = [each for each in self._slot.requests
                  if each is self or self._is_updated_by(each)]
        self._slot.drop(ending.__contains__)
        if not all(each._is_lost for each in ending):
            self._slot.needs_undo = True
        self._session.settle(self._path, self._undo, self._ended.set)

    def _is_updated_by(self, other: "Undo") -> bool:
        """Whether `other` is a plain call in this request's `with` block that has replaced it."""
        return (bool(self._entered) and not other._entered and other._thread == self._thread
                and other._number > self._number and other._replaces(self))

    def _on_daemon(self, is_there: bool) -> None:
        pass


class Trigger(Undo):
    @property
    def _undo(self) -> Call:
        return TRIGGER

    def _on_accepted(self) -> None:
        super()._on_accepted()
        self._session.forget(self._path, TORCH, lambda each: each._number < self._number)


class Torch(Undo):
    @property
    def _undo(self) -> Call:
        return TORCH

    def _begin(self, result: Result) -> None:
        def on_active(reply: Any) -> None:
            if reply == (("b", False),):
                self._slot.drop(older.__contains__)

        self._session.watch(self._path)
        # Holds that have been ended from outside must not count, or they would keep this one lit.
        # The signal is not enough, because the daemon merges changes that come close together.
        if older := [each for each in self._slot.requests if each._is_in_force]:
            self._session.connection().call(
                self._path, ("Properties.Get", "ss", f"{SERVICE}.Torch", "Active"), on_active)
        super()._begin(result)

    def _on_accepted(self) -> None:
        super()._on_accepted()
        self._session.lit_by_level.pop(self._path, None)
        self._session.forget(self._path, TRIGGER, lambda each: each._number < self._number)

    def _replaces(self, older: Undo) -> bool:
        return not self._call[0] == older._call[0] == "Torch.Hold"

    def _end(self) -> None:
        # A level that was set in the `with` block has no owner, so Release would leave it lit.
        if self._entered and not self._slot.requests \
                and self._session.lit_by_level.get(self._path, 0) >= self._number:
            self._session.forget(self._path, TORCH, lambda _: True)
            return self._session.connection().call(self._path, ("Torch.Off", ""), self._ended.set)
        # Release ends only this process's light, so it is sent even for a forgotten request.
        if self._is_in_force:
            self._slot.needs_undo = True
        super()._end()

    def _on_daemon(self, is_there: bool) -> None:
        if self._is_in_force and not is_there:
            self._is_in_force = False
            self._failure = NoDaemon(f"{self._led}: ledpulsed or the bus went away, "
                                     "which ended the torch")
            self._session.forget(self._path, TORCH, lambda each: each is self)


class Claim(Undo):
    _accepted_at = 0.0

    @property
    def _undo(self) -> Call:
        return "Led.Release", "s", self._call[2]

    def _begin(self, result: Result) -> None:
        self._session.watch(self._path)
        super()._begin(result)

    def _on_accepted(self) -> None:
        super()._on_accepted()
        self._accepted_at = time.monotonic()

    def _on_daemon(self, is_there: bool) -> None:
        if self._is_in_force and not is_there:
            self._is_in_force, self._is_lost = False, True
            self._slot.needs_undo = False
        elif self._is_lost and is_there and self._slot.requests[-1] is self:
            self._claim_again()

    def _claim_again(self) -> None:
        def on_reply(reply: Any) -> None:
            self._is_lost = _is_rejection(reply)
            self._is_in_force = not self._is_lost
            self._failure = reply if self._is_lost and not isinstance(reply, NoDaemon) else None

        state = dict(self._call[-1])
        signature, timeout_ms = state.get("timeout_ms", ("x", 0))
        if signature != "au" and int(timeout_ms):
            left_ms = math.ceil(int(timeout_ms) - 1000 * (time.monotonic() - self._accepted_at))
            if left_ms <= 0:
                return self._session.forget(self._path, self._undo, lambda each: each is self)
            state["timeout_ms"] = "x", left_ms
        self._is_lost = False
        self._session.watch(self._path)
        self._session.connection().call(self._path, (*self._call[:-1], state), on_reply)
