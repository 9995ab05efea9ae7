# SPDX-License-Identifier: MIT
"""What one process has asked of the daemon on one bus, and the connection that it shares.

The daemon knows a client only by its connection, so it cannot tell two requests of a process apart.
The session therefore keeps the requests that one call would undo in a Slot, and makes that call
only when the last of them has ended.
"""

import contextlib
import os
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from .bus import SERVICE, Call, Connection, OnReply
from .errors import Error, NoDaemon
from .worker import Result, Worker

if TYPE_CHECKING:
    from .shot_request import ShotRequest
    from .undo import Undo

# These are the calls that undo a torch and a trigger. A claim's is Led.Release with its name.
TORCH: Call = "Torch.Release", ""
TRIGGER: Call = "Led.SetTrigger", "sa{sv}", "none"


class Slot:
    """The requests on one LED that the same call would undo."""

    def __init__(self) -> None:
        self.requests: list["Undo"] = []
        # A request has ended, but others in the slot have kept it from being undone.
        self.needs_undo = False

    def drop(self, condition: Callable[["Undo"], bool]) -> bool:
        """Forget the requests that meet the condition, and return whether there were any."""
        count = len(self.requests)
        self.requests = [each for each in self.requests if not condition(each)]
        return len(self.requests) < count


class Session:
    _all: dict[tuple[int, str | None], "Session"] = {}

    @classmethod
    def of(cls, address: str | None) -> "Session":
        key = os.getpid(), address or os.environ.get("DBUS_SYSTEM_BUS_ADDRESS")
        return cls._all.get(key) or cls._all.setdefault(key, cls(key[1]))

    def __init__(self, address: str | None) -> None:
        self.address = address
        self.worker = Worker(self._retry_lost_claims)
        # An LED's path and the call that undoes the slot's requests are the key.
        self.slots: defaultdict[tuple[str, Call], Slot] = defaultdict(Slot)
        self.shot_requests: set["ShotRequest"] = set()
        self.sent = 0  # It numbers the requests in the order in which they were sent.
        # The LEDs that this process has lit by setting a level, with `sent` at that time.
        self.lit_by_level: dict[str, int] = {}
        self._connection: Connection | None = None

    def call(self, path: str, call: Call, replaces: tuple[Call, ...] = (),
             lights: bool = False) -> Any:
        """Return a method's results.

        `replaces` names the slots that its success empties. `lights` says that it sets a level
        above 0.
        """
        def send(result: Result) -> None:
            def on_reply(reply: Any) -> None:
                if not isinstance(reply, Error):
                    for undo in replaces:
                        self.forget(path, undo, lambda each: each._number <= sent)
                    if lights:
                        self.lit_by_level[path] = sent
                result.set(reply)

            sent = self.sent
            self.connection().call(path, call, on_reply)

        return self.worker.call(send)

    def release(self, path: str, undo: Call) -> None:
        """Empty a slot, and make the call that undoes it."""
        def send(result: Result) -> None:
            self.slots.pop((path, undo), None)
            self.connection().call(path, undo, result.set)

        self.worker.call(send)

    def cancel(self, path: str, id_: int) -> None:
        def send(result: Result) -> None:
            own = [each for each in self.shot_requests if each._path == path and not id_]
            waiting = own.copy()

            def on_reply(reply: Any) -> None:
                waiting.pop()
                # A request that ends meanwhile closes its connection, which gives NoDaemon.
                if isinstance(reply, Error) and not isinstance(reply, NoDaemon):
                    result.set(reply)
                elif not waiting:
                    result.set()

            for each in own:
                each._cancel(on_reply)
            if not own:
                self.connection().call(path, ("Flash.Cancel", "u", id_), result.set)

        self.worker.call(send)

    # The methods below run on the worker.

    def connection(self) -> Connection:
        if not self._connection or not self._connection.is_open:
            self._connection = Connection(self.worker, self.address, self._on_daemon)
        return self._connection

    def watch(self, path: str) -> None:
        self.connection().listen(path, "PropertiesChanged", partial(self._on_properties, path))

    def forget(self, path: str, undo: Call, condition: Callable[["Undo"], bool]) -> None:
        """Drop requests that the daemon no longer has, so that there is nothing to undo."""
        if undo == TORCH:
            self.lit_by_level.pop(path, None)
        self.slots[path, undo].drop(condition)
        if not self.slots[path, undo].requests:
            del self.slots[path, undo]

    def settle(self, path: str, undo: Call, done: OnReply) -> None:
        """Undo a slot's requests if the last has ended, and then call `done`."""
        if not self.slots[path, undo].requests and self.slots.pop((path, undo)).needs_undo:
            try:
                return self.connection().call(path, (*undo, {}) if undo == TRIGGER else undo, done)
            except NoDaemon as error:
                return done(error)
        done(None)

    def _requests(self) -> list["Undo"]:
        return sorted((each for slot in self.slots.values() for each in slot.requests),
                      key=lambda each: each._number)

    def _on_daemon(self, is_there: bool) -> None:
        if not is_there:
            self.lit_by_level.clear()
        for each in self._requests():
            each._on_daemon(is_there)

    def _retry_lost_claims(self) -> None:
        """No signal says that the bus itself is back, or that a rejected claim would now do."""
        if any(each._is_lost for each in self._requests()):
            with contextlib.suppress(NoDaemon):
                if self.connection().has_daemon:
                    self._on_daemon(True)

    def _on_properties(self, path: str, interface: str, changed: dict[str, Any], *_: Any) -> None:
        """Forget the requests that a time-out, a fault or another client has ended."""
        values = {name: value for name, (_signature, value) in changed.items()}
        # A daemon that stops gives the reason "sleep". That torch is kept, to raise NoDaemon.
        if interface == f"{SERVICE}.Torch" and values.get("EndReason") not in (None, "", "sleep"):
            self.forget(path, TORCH, lambda each: each._is_in_force)
        if interface == f"{SERVICE}.Led" and "Claims" in values:
            # A daemon that stops also reports that its claims are gone, but it answers no call.
            if self._missing_claims(path, values["Claims"]):
                self.connection().call(path, ("Properties.Get", "ss", interface, "Claims"),
                                       partial(self._on_claims, path), may_start=False)

    def _on_claims(self, path: str, reply: Any) -> None:
        if not isinstance(reply, Error):
            for undo in self._missing_claims(path, reply[0][1]):
                self.forget(path, undo, lambda each: each._is_in_force)

    def _missing_claims(self, path: str, claims: list[tuple[str, int]]) -> list[Call]:
        """Return the undo call of each claim slot whose name is not among the daemon's claims."""
        names = {name for name, _priority in claims}
        return [undo for slot_path, undo in self.slots
                if slot_path == path and undo[0] == "Led.Release" and undo[2] not in names]


# A later process can get the id of an ancestor, and must not find that ancestor's sessions.
os.register_at_fork(after_in_child=Session._all.clear)
