# SPDX-License-Identifier: MIT
"""A D-Bus connection to the daemon.

This is the only file that imports jeepney, because jeepney has no type annotations.
"""

import contextlib
import itertools
import os
import socket
import sys
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import jeepney  # type: ignore[import]
import jeepney.auth  # type: ignore[import]
import jeepney.bus  # type: ignore[import]

from . import errors
from .worker import TIMEOUT_S, Worker, start_thread

SERVICE = "io.ledpulse1"
_BUS = "org.freedesktop.DBus"

_DAEMON_ERRORS: dict[str, type[errors.Error]] = {
    "InvalidArgs": errors.InvalidArgs, "Busy": errors.Busy, "NotReady": errors.NotReady,
    "TooLate": errors.TooLate, "Timing": errors.TimingError, "Hardware": errors.HardwareError,
}
_STOPPED_EARLY = ("stopped before it was lit", "stopped before they began")

# A method such as "Led.Fade" or "Properties.Get", its signature, and then its arguments.
Call = tuple[Any, ...]
# It is given the method's tuple of results, or an Error.
OnReply = Callable[[Any], None]

# The daemon ends a client's lights when its socket closes, so a forked child must not keep a copy.
# The lock holds a fork back while a socket is open but not in the set.
_sockets: set[socket.socket] = set()
_sockets_lock = threading.RLock()


def _no_fork() -> contextlib.AbstractContextManager[Any]:
    # An interpreter that exits may have stopped the worker while it had the lock.
    if sys.is_finalizing():
        return contextlib.nullcontext()
    return _sockets_lock


def _close_inherited_sockets() -> None:
    _sockets_lock.release()
    while _sockets:
        _sockets.pop().close()


os.register_at_fork(before=_sockets_lock.acquire, after_in_parent=_sockets_lock.release,
                    after_in_child=_close_inherited_sockets)


class Connection:
    """A bus connection. Only the worker uses it, and all of its callbacks run on the worker.

    `on_daemon` is called with True when a daemon is found, and with False when it or the bus goes.
    """

    def __init__(self, worker: Worker, address: str | None,
                 on_daemon: Callable[[bool], None]) -> None:
        self.is_open = True
        self._worker = worker
        self._on_daemon = on_daemon
        self._serials = itertools.count(1)
        self._replies: dict[int, OnReply] = {}
        self._handlers: dict[tuple[str, str], Callable[..., None]] = {}
        self._daemon = ""  # its unique name
        self._may_reply = {_BUS}  # A daemon can still reply after it has given up its name.
        self._socket = _connect(address)
        start_thread(self._read)
        self._send(jeepney.message_bus.Hello(), self._close_on_error)
        self._add_match(f"sender='{_BUS}',member='NameOwnerChanged',arg0='{SERVICE}'")
        self._send(jeepney.message_bus.GetNameOwner(SERVICE),
                   lambda reply: self._set_daemon(reply[0] if isinstance(reply, tuple) else ""))

    @property
    def has_daemon(self) -> bool:
        return bool(self._daemon)

    def call(self, path: str, call: Call, on_reply: OnReply, may_start: bool = True) -> None:
        """Call a method. Unless `may_start`, only the daemon that is running now can get it."""
        interface, method = call[0].split(".")
        owner = _BUS if interface in ("Properties", "ObjectManager") else SERVICE
        name = SERVICE if may_start else self._daemon
        target = jeepney.DBusAddress(path, name, f"{owner}.{interface}")
        self._send(jeepney.new_method_call(target, method, call[1] or None, call[2:]), on_reply)

    def listen(self, path: str, signal: str, handler: Callable[..., None]) -> None:
        """Call `handler` with the arguments of each such signal that the daemon itself sends."""
        if (path, signal) not in self._handlers:
            self._handlers[path, signal] = handler
            self._add_match(f"sender='{SERVICE}',path='{path}',member='{signal}'")

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)

    def _add_match(self, rule: str) -> None:
        self._send(jeepney.message_bus.AddMatch(f"type='signal',{rule}"), self._close_on_error)

    def _close_on_error(self, reply: Any) -> None:
        if isinstance(reply, errors.Error):
            self.close()

    def _send(self, message: Any, on_reply: OnReply) -> None:
        if not self.is_open:
            return on_reply(errors.NoDaemon("the connection to the bus is closed"))
        serial = next(self._serials)
        data = message.serialise(serial=serial)
        self._replies[serial] = on_reply
        try:
            self._socket.sendall(data)
        except OSError:
            self.close()

    def _read(self) -> None:
        """Run on a thread of its own, which only passes messages on to the worker."""
        parser = jeepney.Parser()
        try:
            with contextlib.suppress(OSError):
                while data := self._socket.recv(4096):
                    for message in parser.feed(data):
                        self._worker.post(partial(self._dispatch, message))
        finally:
            self._worker.post(self._on_closed)

    def _on_closed(self) -> None:
        self.is_open = False
        _close(self._socket)
        self._daemon = ""
        self._on_daemon(False)
        while self._replies:
            self._replies.popitem()[1](errors.NoDaemon("the connection to the bus is closed"))

    def _dispatch(self, message: Any) -> None:
        # Any client can send a message straight to this one, whatever the match rules say.
        field, names = message.header.fields.get, jeepney.HeaderFields
        sender, kind = field(names.sender), message.header.message_type
        if kind == jeepney.MessageType.signal:
            member = field(names.member)
            if sender == _BUS and member == "NameOwnerChanged" and message.body[0] == SERVICE:
                self._set_daemon(message.body[2])
            elif sender == self._daemon and (field(names.path), member) in self._handlers:
                self._handlers[field(names.path), member](*message.body)
        elif sender in self._may_reply and field(names.reply_serial) in self._replies:
            self._replies.pop(field(names.reply_serial))(
                _exception(field(names.error_name), *message.body[:1])
                if kind == jeepney.MessageType.error else message.body)

    def _set_daemon(self, name: str) -> None:
        old, self._daemon = self._daemon, name
        if old and old != name:
            self._on_daemon(False)
        if name and old != name:
            self._may_reply.add(name)
            self._on_daemon(True)


def _connect(address: str | None) -> socket.socket:
    """Connect and authenticate. jeepney would open a socket that a fork could copy unnoticed."""
    try:
        path = jeepney.bus.get_bus(address or "SYSTEM")
    except (ValueError, RuntimeError, KeyError):
        raise errors.InvalidArgs(f"{address!r} is no address such as unix:path=/bus") from None
    new = None
    try:
        with _no_fork():
            _sockets.add(new := socket.socket(socket.AF_UNIX))
        new.settimeout(TIMEOUT_S)
        new.connect(path)
        authenticator = jeepney.auth.Authenticator()
        for line in authenticator:
            new.sendall(line)
            if not (answer := new.recv(1024)):
                raise ConnectionResetError("the bus has closed the connection")
            authenticator.feed(answer)
        new.sendall(jeepney.auth.BEGIN)
        new.settimeout(None)
        return new
    except (OSError, ValueError) as error:
        if new:
            _close(new)
        raise errors.NoDaemon(f"cannot reach {address or 'the system bus'}: {error}") from None


def _close(old: socket.socket) -> None:
    with _no_fork():
        _sockets.discard(old)
        old.close()


def _exception(name: str, message: str = "") -> errors.Error:
    kind = name.rpartition(".")[2]
    # The daemon answers Busy, and no error of its own, to shots that were stopped at once.
    if kind == "Ended" or (kind == "Busy" and message.endswith(_STOPPED_EARLY)):
        return errors.Ended(message.rpartition(": ")[0], "stopped")
    if kind in _DAEMON_ERRORS:
        return _DAEMON_ERRORS[kind](message)
    if kind == "AccessDenied":
        return errors.AccessDenied("only root and the group ledpulse may change an LED; "
                                   "join it with adduser, then log in again")
    if kind in ("ServiceUnknown", "NameHasNoOwner", "NoReply", "TimedOut") \
            or ".Spawn." in name or ".systemd1." in name:
        return errors.NoDaemon(f"ledpulsed is not running; try ledpulsectl doctor ({message})")
    return errors.Error(f"{name}: {message}")
