# SPDX-License-Identifier: MIT
"""The D-Bus connection to the daemon.

This is the only file that imports jeepney, because jeepney has no type annotations.
"""

import contextlib
import os
import socket
import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any

import jeepney  # type: ignore[import]
import jeepney.io.blocking  # type: ignore[import]

from . import errors

SERVICE = "io.ledpulse1"
TIMEOUT_S = 25

_DAEMON_ERRORS: dict[str, type[errors.Error]] = {
    "InvalidArgs": errors.InvalidArgs, "Busy": errors.Busy, "NotReady": errors.NotReady,
    "TooLate": errors.TooLate, "Timing": errors.TimingError, "Hardware": errors.HardwareError,
}


class Connection:
    """A bus connection with a thread that keeps reading it, so that signals never pile up."""

    def __init__(self, address: str | None) -> None:
        try:
            self._dbus = jeepney.io.blocking.open_dbus_connection(
                address or "SYSTEM", auth_timeout=TIMEOUT_S)
        except OSError as error:
            raise errors.NoDaemon(f"cannot reach {address or 'the system bus'}: {error}") from None
        except (ValueError, RuntimeError):
            raise errors.InvalidArgs(f"{address!r} is no address such as unix:path=/bus") from None
        self.is_open = True
        self._send_lock = threading.Lock()
        self._replies: dict[int, SimpleQueue[Any]] = {}
        self._handlers: dict[str, Callable[..., None]] = {}
        self._on_disconnect: Callable[[], None] = lambda: None
        self._reader = threading.Thread(target=self._read, name="ledpulse", daemon=True)
        self._reader.start()

    def call(self, path: str, member: str, signature: str = "", *arguments: Any) -> Any:
        """Call a method such as "Led.Fade" or "Properties.Get", and return its tuple of results."""
        interface, method = member.split(".")
        owner = "org.freedesktop.DBus" if interface in ("Properties", "ObjectManager") else SERVICE
        target = jeepney.DBusAddress(path, SERVICE, f"{owner}.{interface}")
        return self._send_and_wait(
            jeepney.new_method_call(target, method, signature or None, arguments))

    def listen(self, path: str, signal: str, handler: Callable[..., None],
               on_disconnect: Callable[[], None]) -> None:
        """Call `handler` for each such signal, and `on_disconnect` if the daemon or bus goes.

        Both are called on the reader thread.
        """
        def on_new_owner(_name: str, old: str, _new: str) -> None:
            if old:
                on_disconnect()

        self._on_disconnect = on_disconnect
        self._handlers = {signal: handler, "NameOwnerChanged": on_new_owner}
        for rule in (f"sender='{SERVICE}',path='{path}',member='{signal}'",
                     f"sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='{SERVICE}'"):
            self._send_and_wait(jeepney.message_bus.AddMatch(f"type='signal',{rule}"))

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._dbus.sock.shutdown(socket.SHUT_RDWR)
        self._reader.join()

    def _send_and_wait(self, message: Any) -> Any:
        serial = next(self._dbus.outgoing_serial)
        replies = self._replies[serial] = SimpleQueue()
        try:
            with self._send_lock:
                self._dbus.send(message, serial=serial)
            reply = replies.get(timeout=TIMEOUT_S)
        except OSError:
            reply = None
        except Empty:
            raise errors.NoDaemon(f"ledpulsed has not answered in {TIMEOUT_S} s") from None
        finally:
            del self._replies[serial]
        if reply is None:
            raise errors.NoDaemon("the connection to the bus is closed")
        if reply.header.message_type == jeepney.MessageType.error:
            raise _exception(reply.header.fields[jeepney.HeaderFields.error_name], *reply.body[:1])
        return reply.body

    def _read(self) -> None:
        try:
            with contextlib.suppress(OSError):
                while True:
                    self._dispatch(self._dbus.receive())
        finally:
            self.is_open = False
            with self._send_lock:
                self._dbus.close()
            for replies in list(self._replies.values()):
                replies.put(None)
            self._on_disconnect()

    def _dispatch(self, message: Any) -> None:
        fields = message.header.fields
        if message.header.message_type == jeepney.MessageType.signal:
            if handler := self._handlers.get(fields[jeepney.HeaderFields.member]):
                handler(*message.body)
        elif replies := self._replies.get(fields.get(jeepney.HeaderFields.reply_serial)):
            replies.put(message)


def _exception(name: str, message: str = "") -> errors.Error:
    kind = name.rpartition(".")[2]
    if kind in _DAEMON_ERRORS:
        return _DAEMON_ERRORS[kind](message)
    if kind == "AccessDenied":
        return errors.AccessDenied("only root and the group ledpulse may change an LED; "
                                   "join it with adduser, then log in again")
    if kind in ("ServiceUnknown", "NameHasNoOwner", "NoReply", "TimedOut") \
            or ".Spawn." in name or ".systemd1." in name:
        return errors.NoDaemon(f"ledpulsed is not running; try ledpulsectl doctor ({message})")
    return errors.Error(f"{name}: {message}")


_shared: dict[tuple[int, str | None], Connection] = {}
_shared_lock = threading.Lock()


def shared(address: str | None) -> Connection:
    """Return this process's shared connection to a bus, and open it if necessary.

    The daemon ends a held claim or torch when the connection that asked for it closes. This
    connection stays open, so they last until the process ends.
    """
    key = os.getpid(), address or os.environ.get("DBUS_SYSTEM_BUS_ADDRESS")
    with _shared_lock:
        if key not in _shared or not _shared[key].is_open:
            _shared[key] = Connection(address)
        return _shared[key]
